"""What there is to slot: the stock that random placing would put on a scenario's pods."""

import math
from typing import NamedTuple

import numpy as np

from rmfs_gym import InputError
from rmfs_gym.compiled import Array
from rmfs_gym.demand.history import popularity_of
from rmfs_gym.formats.order_file import OrderFile
from rmfs_gym.scenario import RealtimeScenario

from ...planners.limits import DeadEnd
from .spreading import Room, copies_of, dealt, fewest_copies

USUAL_LINES = 2
"""A SKU's units per line are estimated as if it had this many extra lines of the median size."""


class Spread(NamedTuple):
    exponent: float
    """A SKU's pods grow with this power of the lines that its stock can serve."""
    fill: float
    """The target fill of the pods in use. The other pods stay empty."""


class Goods(NamedTuple):
    units: Array  # by SKU
    room: Room
    puts: int  # the put operations that random placing takes

    def check_budget(self, puts: int) -> None:
        if puts < (fewest := int(fewest_copies(self.units, self.room).sum())):
            raise InputError(
                f"{len(self.units):,} SKUs with {self.units.sum():,} units take {fewest:,} puts at "
                f"the least, not {puts:,}. Raise --puts."
            )
        if puts > (most := min(self.units.sum(), self.room.pods * self.room.pod_skus)):
            raise InputError(
                f"These goods and pods allow {most:,} puts, not {puts:,}. Lower --puts."
            )


def goods_of(scenario: RealtimeScenario, history: OrderFile) -> Goods:
    """The stock: one lot per SKU, and the rest split by popularity in the training part."""
    stock, skus = scenario.stock, len(history.names)
    room = Room(stock.pods, stock.pod_slots // stock.unit_slots[1], stock.pod_skus)
    if skus > (places := room.pods * min(room.pod_units, room.pod_skus)):
        raise InputError(
            f"There are {skus:,} SKUs, and {room.pods:,} pods have places for {places:,}. Raise "
            "stock.pods, stock.pod_skus or stock.pod_slots."
        )
    lot = min(sum(scenario.replenishment.lot_units) / 2, room.pod_units)
    total = max(int(stock.initial_fill * room.pods * room.pod_units), skus)
    first = min(lot, total / skus)
    ends = np.cumsum(first + (total - first * skus) * popularity_of(history))
    units = np.maximum(np.diff(np.floor(ends + 1e-6), prepend=0), 1).astype(int)
    return Goods(units, room, max(int(total / lot), int(fewest_copies(units, room).sum())))


def spread_out(
    goods: Goods, history: OrderFile, orders: int, spread: Spread, puts: int, seed: int
) -> Array:
    """Split the stock into holdings on random pods, judging by the first `orders` orders."""
    room, skus = goods.room, len(goods.units)
    ordered, units = (column[: history.starts[orders]] for column in (history.skus, history.units))
    line_units = np.bincount(ordered, units, skus) + USUAL_LINES * np.median(units)
    line_units /= np.bincount(ordered, minlength=skus) + USUAL_LINES
    needed = max(goods.units.sum() / room.pod_units, puts / room.pod_skus)
    used = min(math.ceil(needed / spread.fill), room.pods)
    weights = (goods.units / line_units) ** spread.exponent
    try:
        return dealt(
            goods.units, copies_of(goods.units, weights, puts, room, used), room, used, seed
        )
    except DeadEnd:
        raise DeadEnd(
            f"{goods.units.sum():,} units in {puts:,} puts could not be packed on {room.pods:,} "
            f"pods of {room.pod_units:,} units. Lower stock.initial_fill, or raise --puts."
        ) from None
