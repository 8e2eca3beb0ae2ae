"""Read an instance of Silva's storage location problem."""

from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from .numbers import count_in, has_only_numbers, read_numbers
from .order_file import MOST_LINES, MOST_SKUS, OrderFile
from .tables import MOST_MB
from .text import beginning

HEADER = 6


def is_storage_instance(path: Path) -> bool:
    """Whether the file holds only numbers, with 2, 2, 1 and 1 of them on its first four lines."""
    if not has_only_numbers(path):
        return False
    lines = beginning(path, MOST_MB).replace(",", " ").replace(";", " ").split("\n")
    return [len(words) for line in lines[:20] if (words := line.split())][:4] == [2, 2, 1, 1]


def read_storage_instance(path: Path) -> tuple[dict[str, Any], OrderFile]:
    """An instance's aisle settings and orders. Products are named from 1, as in the file."""
    numbers, _ = read_numbers(path)
    if len(numbers) < HEADER:
        raise InputError(f"{path} is cut short: its header alone takes {HEADER} numbers.")
    products = count_in(path, numbers[4], "products", MOST_SKUS)
    orders = count_in(path, numbers[5], "orders", 10**7)
    sizes = [count_in(path, size, "lines", MOST_LINES) for size in numbers[HEADER:][:orders]]
    if len(numbers) != (expected := HEADER + orders + sum(sizes)):
        raise InputError(
            f"{path} {'is cut short' if len(numbers) < expected else 'is too long'}: its orders "
            f"take {expected:,} numbers, and it has {len(numbers):,}. Take the whole file."
        )
    ordered = [count_in(path, own, "as a product", products) for own in numbers[HEADER + orders :]]
    lines = np.unique(np.repeat(np.arange(orders), sizes) * products + ordered - 1)
    settings = dict(zip(("count", "rows", "pitch_m", "row_m"), numbers[:4].tolist(), strict=True))
    starts = np.searchsorted(lines // products, np.arange(orders + 1))
    names = [str(product + 1) for product in range(products)]
    return settings, OrderFile(names, starts, lines % products, np.ones_like(lines), None)
