"""Draw the orders of a simulation without running it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..compiled import Array, Grid, Record, Table, entry_point, refer, zeros
from ..errors import InputError
from ..scenario import Demand
from ..scenario.loading import load_demand
from ..seeds import checked_seed
from .arrivals import ArrivalClock, next_arrival, start_arrivals
from .baskets import Item, chosen_basket, draw_basket, due_time, is_priority
from .history import history_of
from .model import DemandModel, build_demand

CHUNK = 1024


@dataclass(frozen=True)
class Order:
    """An order, as `OrderSampler` draws it.

    - `number`: the order's position in the sequence, from 0.
    - `lines`: the number of units of each SKU.
    - `arrival_s`: the arrival time. Zero with a constant backlog, where an order arrives when the
      policy makes room for it.
    - `due_s`: the due time, after which the order is late.
    - `priority`: whether this is a priority order, which is due after `priority_due_s`.
    """

    number: int
    lines: dict[int, int]
    arrival_s: float
    due_s: float
    priority: bool


class Drawn(Record):
    lines: int
    arrival_s: float
    due_s: float
    priority: bool


class OrderSampler:
    """Draws the same orders that a simulation with the same seed would receive.

    - `demand`: a scenario's `demand`, or its settings as a mapping.
    - `seed`: the same seed gives the same orders.

    ```python
    from rmfs_gym import OrderSampler

    first, second = OrderSampler({"skus": 50}, seed=1).sample(2)
    assert all(sku < 50 for sku in first.lines)
    ```
    """

    def __init__(self, demand: Demand | Mapping[str, Any] | None = None, seed: int = 0) -> None:
        self.demand = demand if isinstance(demand, Demand) else load_demand(demand or {})
        self.seed = checked_seed(seed)
        self._model = build_demand(self.demand)
        self._clock = zeros(ArrivalClock, 1)
        self._drawn = 0

    @property
    def sku_names(self) -> tuple[str, ...]:
        """The name of each SKU in the order file. Without a file, each SKU's number as text."""
        history = history_of(self.demand)
        return tuple(history.names if history else map(str, range(self.demand.skus)))

    def sample(self, count: int) -> list[Order]:
        """The next `count` orders, or as many as a replay or `total_orders` has left."""
        if count < 0:
            raise InputError(f"Cannot draw {count} orders.")
        if self.demand.replay:
            count = min(count, np.asarray(self._model.settings)["replay_orders"] - self._drawn)
        elif self.demand.total_orders:
            count = min(count, self.demand.total_orders - self._drawn)
        orders: list[Order] = []
        while len(orders) < count:
            drawn = zeros(Drawn, min(CHUNK, count - len(orders)))
            baskets = zeros(Item, len(drawn), self._model.most_lines)
            draw_orders(self._model, self._clock, self.seed, self._drawn, drawn, baskets)
            for (lines, *terms), basket in zip(drawn.tolist(), baskets, strict=True):
                orders.append(Order(self._drawn, dict(basket[:lines].tolist()), *terms))
                self._drawn += 1
        return orders


@entry_point
def draw_orders(
    model: DemandModel,
    clocks: Table[ArrivalClock],
    seed: int,
    first: int,
    orders: Table[Drawn],
    baskets: Grid[Item],
) -> None:
    demand, clock = refer(model), clocks[0]
    if first == 0:
        start_arrivals(demand, clock, seed)
    for row, order in enumerate(orders):
        order.lines = draw_basket(demand, seed, first + row, baskets[row, :], 0)
        order.arrival_s = clock.next_s
        order.due_s = due_time(demand, seed, first + row, clock.next_s)[0]
        order.priority = is_priority(demand, seed, first + row)
        next_arrival(demand, clock, seed)


@entry_point
def find_baskets(model: DemandModel, seed: int, baskets: Array) -> None:
    """For each order number from 0, write the index of the file order that supplies its lines."""
    demand = refer(model)
    for number in range(len(baskets)):
        baskets[number] = chosen_basket(demand, seed, number, 0)
