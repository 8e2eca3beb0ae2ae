"""What an order file holds, whichever format it had."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..errors import InputError, warn
from .cells import Array, Column

MOST_SKUS = 1_000_000
MOST_LINES = 5_000
MOST_UNITS = 100_000


@dataclass(frozen=True)
class ReadOptions:
    """What the user says about how a file is to be read."""

    columns: tuple[tuple[str, tuple[str, ...]], ...] = ()
    day_first: bool | None = None
    baskets: bool | None = None
    skip_bad_rows: bool = False
    keeps_ids: bool = False


@dataclass(frozen=True)
class OrderFile:
    """The orders of a file, sorted by time if the file has times, and otherwise in file order."""

    names: Sequence[str]
    """The names of the SKUs, in alphabetical order."""
    starts: Array
    """Order n has the lines from `starts[n]` up to `starts[n + 1]`."""
    skus: Array
    units: Array
    times_s: Array | None
    """The time of each order, in seconds since 1970."""
    columns: dict[str, list[str]] = field(default_factory=dict)
    """The names of the columns that were used, by role."""
    skipped: dict[str, int] = field(default_factory=dict)
    """The number of skipped rows, by reason."""
    ids: Column | None = None
    """The id of each order, if ids were asked for."""

    @property
    def orders(self) -> int:
        return len(self.starts) - 1

    @property
    def order_units(self) -> Array:
        """The units of each order, summed over its lines."""
        return np.add.reduceat(self.units, self.starts[:-1], dtype=float)


def warn_of_spellings(path: Path, skus: Sequence[str]) -> None:
    spelt: dict[str, str] = {}
    for name in skus:
        if (other := spelt.setdefault(name.casefold().rstrip("."), name)) != name:
            warn(f"{path}: '{other}' and '{name}' are counted as two SKUs, as is any such pair.")
            break


def collect(
    path: Path,
    orders: Column,
    skus: Column,
    units: Array,
    times_s: Array | None,
    keeps_ids: bool = False,
) -> OrderFile:
    """Build an `OrderFile` from a row per order line and a time per order.

    A SKU that occurs twice in an order becomes one line.
    """
    if not len(units):
        raise InputError(f"{path} holds no orders.")
    if len(skus.texts) > MOST_SKUS:
        raise InputError(f"{path} has {len(skus.texts):,} SKUs, and the limit is {MOST_SKUS:,}.")
    skus, first_rows = skus.alphabetical(), orders.first_rows
    sequence = np.lexsort([first_rows] if times_s is None else [first_rows, times_s])
    keys = np.argsort(sequence)[orders.codes] * len(skus.texts) + skus.codes
    by_key = np.argsort(keys)
    keys = keys[by_key]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    lines, units = keys[starts], np.add.reduceat(units[by_key], starts, dtype=np.int64)
    del keys, by_key, starts
    sizes = np.bincount(lines // len(skus.texts))
    if sizes.max() > MOST_LINES:
        raise InputError(
            f"{path}: the order '{orders.texts[sequence[sizes.argmax()]]}' has {sizes.max():,} "
            f"lines, and the limit is {MOST_LINES:,}. Is demand.columns.order the right column?"
        )
    if units.max() > MOST_UNITS:
        order, sku = divmod(lines[units.argmax()], len(skus.texts))
        raise InputError(
            f"{path}: the order '{orders.texts[sequence[order]]}' has {units.max():,.0f} units of "
            f"'{skus.texts[sku]}', and the limit is {MOST_UNITS:,}."
        )
    return OrderFile(
        skus.texts,
        np.concatenate([[0], np.cumsum(sizes)]),
        (lines % len(skus.texts)).astype(np.int32),
        units.astype(np.int32),
        None if times_s is None else times_s[sequence],
        ids=Column(orders.texts, sequence) if keeps_ids else None,
    )
