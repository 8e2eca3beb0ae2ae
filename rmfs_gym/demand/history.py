"""A real order history, split in time so that an agent is tested on orders that it never saw."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from ..compiled import Array
from ..errors import InputError
from ..formats.orders import read_orders
from ..scenario.demand import Part

PARTS = {"training": (0, 60), "validation": (60, 80), "test": (80, 100), "all": (0, 100)}
FEWEST_ORDERS = 5
MOST_LINES = 5_000
MOST_UNITS = 100_000


@dataclass(frozen=True)
class History:
    names: tuple[str, ...]
    """Each SKU's name in the file."""
    starts: Array
    """Order n has the lines from `starts[n]` up to `starts[n + 1]`."""
    skus: Array
    units: Array

    def part(self, part: Part) -> Array:
        """The `starts` of the orders in one part."""
        first, last = ((len(self.starts) - 1) * percent // 100 for percent in PARTS[part])
        return self.starts[first : last + 1]

    def popularity(self) -> Array:
        """Each SKU's share of the units in the training part. The later parts stay unseen."""
        lines = slice(self.part("training")[-1])
        units = np.bincount(self.skus[lines], self.units[lines], len(self.names))
        return units / units.sum()


def load_history(path: Path, day_first: bool | None) -> History:
    stamp = (path.stat().st_mtime_ns, path.stat().st_size) if path.is_file() else None
    return cached_history(path.absolute(), day_first, stamp)


@lru_cache(maxsize=2)
def cached_history(path: Path, day_first: bool | None, stamp: object) -> History:
    baskets = read_orders(path, day_first).baskets
    if len(baskets) < FEWEST_ORDERS:
        raise InputError(f"{path} has {len(baskets)} orders; the split needs {FEWEST_ORDERS}.")
    if any(len(basket) > MOST_LINES or max(basket.values()) > MOST_UNITS for basket in baskets):
        raise InputError(
            f"{path} has an order of over {MOST_LINES:,} lines or a line of over {MOST_UNITS:,} "
            "units. Remove it."
        )
    names = tuple(sorted({sku for basket in baskets for sku in basket}))
    ids = {name: number for number, name in enumerate(names)}
    return History(
        names,
        np.cumsum([0, *map(len, baskets)]),
        np.array([ids[sku] for basket in baskets for sku in basket], np.int32),
        np.array([units for basket in baskets for units in basket.values()], np.int32),
    )
