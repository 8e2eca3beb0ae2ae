"""Read a file that holds nothing but numbers."""

import math
import re
from pathlib import Path

import numpy as np

from ..errors import InputError
from .cells import Array
from .text import beginning, read_text

MOST_MB = 50
ONLY_NUMBERS = re.compile(r"[\s\d.,;eE+\-\ufeff]+")
BETWEEN = str.maketrans(',;"', "   ")


def has_only_numbers(path: Path) -> bool:
    small = path.is_file() and path.stat().st_size <= MOST_MB * 1e6
    return small and bool(ONLY_NUMBERS.fullmatch(beginning(path, MOST_MB)))


def read_numbers(path: Path) -> tuple[Array, int]:
    """All numbers in a file, and how many are on its first line. Commas separate like spaces."""
    text = read_text(path, MOST_MB).translate(BETWEEN)
    try:
        numbers = np.array(text.split(), float)
    except ValueError:
        numbers = np.array([math.nan])
    if not np.isfinite(numbers).all():
        for line, content in enumerate(text.split("\n"), start=1):
            for word in (word for word in content.split() if not is_number(word)):
                raise InputError(f"{path}, line {line}: '{word:.20}' is no number. Correct it.")
    if not len(numbers):
        raise InputError(f"{path} is empty.")
    return numbers, len(text.lstrip().partition("\n")[0].split())


def is_number(word: str) -> bool:
    try:
        return math.isfinite(float(word))
    except ValueError:
        return False


def count_in(path: Path, number: float, what: str, most: int) -> int:
    if number % 1 or not 1 <= number <= most:
        raise InputError(
            f"{path} gives {number:,.10g} {what}. It must be a whole number from 1 to {most:,}."
        )
    return int(number)
