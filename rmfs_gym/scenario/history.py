"""Load a scenario's order file, and compute the arrival rate of its orders."""

from functools import lru_cache
from pathlib import Path

import numpy as np

from ..formats.cells import Array
from ..formats.dates import DAY_S
from ..formats.order_file import OrderFile, ReadOptions
from ..formats.orders import read_orders
from ..formats.text import stamp
from .demand import Demand


def history_of(demand: Demand) -> OrderFile | None:
    if demand.orders is None:
        return None
    path = Path(demand.orders)
    return cached_history(path, demand.read_options, path.absolute(), stamp(path))


@lru_cache(maxsize=2)
def cached_history(path: Path, options: ReadOptions, *identity: object) -> OrderFile:
    return read_orders(path, options)


def days_covered(times_s: Array) -> Array:
    """For each order, the number of dates on which the file covers that order's time of day.

    The file covers the period from its first order to its last, except dates that have no order. A
    date whose orders have no times counts as fully covered. If a date has a single order, at
    midnight, that order is taken to have a time.
    """
    days, clock_s = np.divmod(times_s, DAY_S)
    _, day_of, orders = np.unique(days, return_inverse=True, return_counts=True)
    has_times = ((np.bincount(day_of, clock_s) > 0) | (orders == 1))[day_of]
    end_s = clock_s[-1] if has_times[-1] else DAY_S
    return len(orders) - (has_times & (clock_s < clock_s[0])) - (clock_s > end_s)


def mean_per_hour(times_s: Array, amounts: Array | float = 1.0) -> float:
    """The orders per hour, averaged over all 24 hours. With `amounts`, their sum per hour."""
    return float((amounts / days_covered(times_s)).sum() / 24)


def daily_profile(times_s: Array) -> Array:
    """The mean number of orders in each hour of the day. Flat if the file has only dates."""
    clock_s = times_s % DAY_S
    by_hour = np.bincount((clock_s // 3600).astype(int), 1 / days_covered(times_s), minlength=24)
    return by_hour if clock_s.any() else np.ones(1)
