"""A real order history, split in time so that an agent is tested on orders that it never saw."""

import numpy as np

from ..compiled import Array
from ..errors import InputError
from ..formats.dates import DAY_S
from ..formats.order_file import OrderFile
from ..scenario import Demand
from ..scenario.history import daily_profile, mean_per_hour
from ..scenario.history import history_of as history_of

PARTS = {"training": (0, 60), "validation": (60, 80), "test": (80, 100), "all": (0, 100)}
HELD_OUT = (PARTS["training"][1], 100)
FEWEST_ORDERS = 5
MOST_REPLAY_DAYS = 4000


def percents_used(demand: Demand) -> tuple[int, int]:
    """The start and end of the part of the file that is used, in percent of its orders."""
    if demand.replay and not demand.part:
        return HELD_OUT if demand.held_out else PARTS["all"]
    return PARTS[demand.part or "training"]


def orders_used(history: OrderFile, demand: Demand) -> range:
    percents = percents_used(demand)
    if percents != PARTS["all"] and history.orders < FEWEST_ORDERS:
        raise InputError(
            f"{demand.orders} has {history.orders} orders, and the split needs {FEWEST_ORDERS}. "
            "To do without it: --set demand.part=all"
            + " --set demand.held_out=false"
            * demand.held_out
        )
    return range(*(history.orders * percent // 100 for percent in percents))


def orders_until(history: OrderFile, part: str) -> int:
    """The number of orders up to the end of a part."""
    return history.orders * PARTS[part][1] // 100


def popularity_of(history: OrderFile, part: str = "training") -> Array:
    """Each SKU's share of the units up to the end of a part. The later parts stay unseen."""
    lines = slice(history.starts[max(orders_until(history, part), 1)])
    units = np.bincount(history.skus[lines], history.units[lines], len(history.names))
    return units / units.sum()


def replay_times_s(history: OrderFile, demand: Demand) -> Array:
    """Arrival times, counted from the midnight before the first order.

    If the file has no times, all orders arrive at time zero.
    """
    used = orders_used(history, demand)
    if history.times_s is None:
        return np.zeros(len(used))
    times_s = history.times_s[used.start : used.stop]
    if (days := np.ptp(times_s) / DAY_S) > MOST_REPLAY_DAYS:
        raise InputError(
            f"{demand.orders} spans {days:,.0f} days, and a replay {MOST_REPLAY_DAYS:,} at most. "
            "Is one of its dates wrong?"
        )
    return times_s - times_s[0] // DAY_S * DAY_S


def daily_rhythm(history: OrderFile, demand: Demand) -> tuple[float, Array]:
    """The order file's mean orders per hour, and its profile of arrivals over the day."""
    if history.times_s is None:
        raise InputError(
            f"{demand.orders} has no times, and so no rate for demand.volume to multiply. Give one "
            "with --set demand.arrivals.kind=poisson --set demand.arrivals.orders_per_hour=N"
        )
    return mean_per_hour(history.times_s), daily_profile(history.times_s)


def resampled(demand: Demand, keeps_rhythm: bool) -> Demand:
    """Turn a replay into random sampling of the file's orders.

    Other demand is unchanged. With `keeps_rhythm`, orders arrive at the file's average rate for
    each hour of the day.
    """
    if not demand.replay:
        return demand
    history = history_of(demand)
    has_rhythm = keeps_rhythm and history and history.times_s is not None
    volume = (demand.volume or 1.0) if has_rhythm else None
    return demand.model_copy(update={"replay": False, "volume": volume})
