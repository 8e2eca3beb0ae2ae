"""The contents of the n-th order, which depend only on the seed and n."""

import math
from enum import IntEnum
from typing import TypeVar

from ..compiled import Record, Table, kernel
from ..compiled.draws import Stream, below, derive, key_of, uniform, weighted
from ..formats.dates import DAY_S
from .model import DemandModel


class Item(Record):
    """A line of an order that has just been drawn."""

    sku: int
    units: int


Line = TypeVar("Line", bound=Item)


class Draw(IntEnum):
    """The random draws that make up one order."""

    PRIORITY = 0
    BASKET = 1
    LINES = 2
    SKUS = 3
    UNITS = 4


@kernel
def draw_basket(
    demand: DemandModel, seed: int, number: int, basket: Table[Line], known: int
) -> int:
    """Write the order's lines, each with a different SKU, and return their number.

    If `known` is not 0, only the first `known` orders of a replay may be used, and one of them is
    drawn at random.
    """
    key = key_of(seed, Stream.DEMAND, number)
    if len(demand.basket_starts):
        chosen = chosen_basket(demand, seed, number, known)
        start, stop = demand.basket_starts[chosen], demand.basket_starts[chosen + 1]
        for line in range(start, stop):
            basket[line - start].sku = demand.basket_skus[line]
            basket[line - start].units = demand.basket_units[line]
        return stop - start

    lines = weighted(key, Draw.LINES, demand.cumulative_lines)
    filled = attempt = 0
    while filled < lines:
        sku = draw_sku(demand, number, derive(key, Draw.SKUS), attempt)
        attempt += 1
        if not holds(basket, filled, sku):
            basket[filled].sku = sku
            basket[filled].units = weighted(
                derive(key, Draw.UNITS), filled, demand.cumulative_units
            )
            filled += 1
    return lines


@kernel
def chosen_basket(demand: DemandModel, seed: int, number: int, known: int) -> int:
    """The file order that supplies the lines of order `number`, indexed within the part in use."""
    key = key_of(seed, Stream.DEMAND, number)
    if demand.settings.replay_orders and known:
        return replayed(demand, below(key, Draw.BASKET, known))
    if demand.settings.replay_orders:
        # Above a volume of 1, drawn baskets follow each order of the file.
        own = replayed(demand, number)
        if number == 0 or own != replayed(demand, number - 1):
            return own
    return below(key, Draw.BASKET, len(demand.basket_starts) - 1)


@kernel
def replayed(demand: DemandModel, number: int) -> int:
    """The index of the file order that gives order `number` its arrival time."""
    return min(int(number / demand.settings.volume), len(demand.basket_times_s) - 1)


@kernel
def draw_sku(demand: DemandModel, number: int, key: int, n: int) -> int:
    """Draw a SKU, weighted by popularity at the time of order `number`."""
    rank = weighted(key, n, demand.cumulative_popularity)
    cycle, skus = demand.settings.drift_orders, demand.settings.ordered_skus
    return (rank - number % cycle * skus // cycle) % skus if cycle else rank


@kernel
def holds(basket: Table[Line], lines: int, sku: int) -> bool:
    found = False
    for item in basket[:lines]:
        found |= item.sku == sku
    return found


@kernel
def is_priority(demand: DemandModel, seed: int, number: int) -> bool:
    key = key_of(seed, Stream.DEMAND, number)
    return uniform(key, Draw.PRIORITY) < demand.settings.priority_share


@kernel
def due_time(demand: DemandModel, seed: int, number: int, arrival_s: float) -> tuple[float, int]:
    """The order's due time, and the index of the cut-off that it meets (0 without cut-offs)."""
    cutoffs, settings = demand.cutoffs, demand.settings
    if len(cutoffs) == 0:
        priority = is_priority(demand, seed, number)
        return arrival_s + (settings.priority_due_s if priority else settings.due_s), 0
    day_s, first = math.floor(arrival_s / DAY_S) * DAY_S, 0
    while first < len(cutoffs) and day_s + cutoffs[first].order_by_s < arrival_s:
        first += 1
    if first == len(cutoffs):
        day_s, first = day_s + DAY_S, 0
    return day_s + cutoffs[first].ship_by_s, first
