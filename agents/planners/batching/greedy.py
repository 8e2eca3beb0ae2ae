"""The greedy start of Xie et al., and the tours in plain Python on which their VNS works."""

import math
import random
from collections import Counter
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import pairwise
from typing import Any, Self

from rmfs_gym.cobots import Plan, Problem, Route

from ...interruption import STOP
from .packing import pack
from .task import Task


@dataclass
class Batch:
    depot: int
    orders: list[int] = field(default_factory=list)
    weight_g: int = 0
    stops: list[int] = field(default_factory=list)
    """The spots that the tour visits, without the depot."""
    taken: Counter[int] = field(default_factory=Counter)
    """The units taken from each stock entry."""


class Draft:
    """Batches, and the stock that they leave."""

    def __init__(self, problem: Problem, seed: int) -> None:
        goods = problem.goods
        self.problem, self.random, self.batches = problem, random.Random(seed), list[Batch]()
        self.spots, self.left = (goods.copies[name].tolist() for name in ("spot", "units"))
        self.order_g, self.capacity_g = goods.order_g.tolist(), goods.capacity_g
        self.from_spot: Any = cache(lambda spot: goods.distances_mm[spot].data)
        self.lines_of = cache(problem.lines_of)
        self.copies_of = cache(lambda sku: range(*goods.first_copy[sku : sku + 2]))

    def copied(self) -> Self:
        twin = copy(self)
        twin.left = self.left.copy()
        twin.batches = [
            replace(own, orders=own.orders.copy(), stops=own.stops.copy(), taken=own.taken.copy())
            for own in self.batches
        ]
        return twin

    def length_mm(self, batch: Batch) -> int:
        return sum(
            self.from_spot(a)[b] for a, b in pairwise([batch.depot, *batch.stops, batch.depot])
        )

    @property
    def whole_mm(self) -> int:
        return sum(map(self.length_mm, self.batches))

    def take(self, batch: Batch, own: int, units: int) -> None:
        batch.taken[own] += units
        self.left[own] -= units

    def release(self, batch: Batch) -> None:
        for own, units in batch.taken.items():
            self.left[own] += units
        batch.stops, batch.taken = [], Counter()

    def add(self, batch: Batch, order: int) -> None:
        """Algorithm 5: each unit from the shelf, and at the position, with the least detour."""
        batch.orders.append(order)
        batch.weight_g += self.order_g[order]
        for sku, units in self.lines_of(order):
            while units:
                legs = list(enumerate(pairwise([batch.depot, *batch.stops, batch.depot])))
                _, own, at = min(
                    (way[a] + way[b] - self.from_spot(a)[b], own, at)
                    for own in self.copies_of(sku)
                    if self.left[own] and (way := self.from_spot(self.spots[own]))
                    for at, (a, b) in legs
                )
                if self.spots[own] not in batch.stops:
                    batch.stops.insert(at, self.spots[own])
                self.take(batch, own, some := min(units, self.left[own]))
                units -= some

    def nearest_mm(self, spot: int, sku: int) -> int:
        return min(self.from_spot(spot)[self.spots[own]] for own in self.copies_of(sku))

    def plan(self, most_batches: int) -> Plan:
        routes, copies = [], self.problem.goods.copies
        for batch in self.batches:
            along = sorted(batch.taken, key=lambda own: batch.stops.index(self.spots[own]))
            picks = [
                (int(copies["shelf"][c]), int(copies["sku"][c]), batch.taken[c]) for c in along
            ]
            routes.append(Route(batch.depot, batch.orders, picks))
        busiest = max(Counter(batch.depot for batch in self.batches).values())
        return Plan(routes, self.whole_mm / 1000, max(most_batches, busiest))


def check_time(task: Task) -> None:
    STOP.check()
    if task.left_s < 0:
        raise task.out_of_time()


def greedy(problem: Problem, task: Task) -> Plan:
    return greedy_draft(problem, task).plan(pack(problem).most_batches)


def greedy_draft(problem: Problem, task: Task) -> Draft:
    """Algorithm 4: from a random order on, a batch takes the nearest order that fits."""
    draft = Draft(problem, task.seed)
    nearest_mm = cache(draft.nearest_mm)
    for depot, orders in enumerate(orders_by_depot(draft, task)):
        while orders:
            check_time(task)
            draft.batches.append(batch := Batch(depot))
            order: int | None = draft.random.choice(orders)
            while order is not None:
                draft.add(batch, order)
                orders.remove(order)
                away = (
                    (
                        min(
                            nearest_mm(s, sku) for s in batch.stops for sku, _ in draft.lines_of(o)
                        ),
                        o,
                    )
                    for o in orders
                    if batch.weight_g + draft.order_g[o] <= draft.capacity_g
                )
                order = min(away, default=(0, None))[1]
    return draft


def orders_by_depot(draft: Draft, task: Task) -> list[list[int]]:
    """Algorithm 3, by regret. An order that fits nowhere goes to the lightest depot."""
    depots = range(draft.problem.goods.depots)
    most_g = math.ceil(sum(draft.order_g) / draft.capacity_g / len(depots)) * draft.capacity_g
    choices = {
        order: sorted(
            (
                sum(units * draft.nearest_mm(depot, sku) for sku, units in draft.lines_of(order)),
                depot,
            )
            for depot in depots
        )
        for order in range(len(draft.order_g))
    }
    orders, loads_g = [list[int]() for _ in depots], [0 for _ in depots]
    while choices:
        check_time(task)
        order = max(
            choices,
            key=lambda o: choices[o][1][0] - choices[o][0][0] if choices[o][1:] else math.inf,
        )
        depot = choices[order].pop(0)[1]
        if loads_g[depot] + draft.order_g[order] > most_g:
            if choices[order]:
                continue
            depot = min(depots, key=loads_g.__getitem__)
        orders[depot].append(order)
        loads_g[depot] += draft.order_g[order]
        del choices[order]
    return orders
