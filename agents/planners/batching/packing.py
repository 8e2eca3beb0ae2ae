"""Bin packing, to find the lowest limit on batches per depot at which all orders fit."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rmfs_gym.cobots import Problem
from rmfs_gym.cobots.problem import Goods
from rmfs_gym.compiled import Array

from ...interruption import STOP

TRIES, CONSIDERED = 20_000, 48
"""Orders placed over all tries of the heuristic, and orders considered for one batch."""
MOST_EXACT_ORDERS, MOST_NODES = 60, 200_000

Bins = list[list[int]]


class Packing(NamedTuple):
    batches: Bins
    most_batches: int
    is_proven: bool
    """Whether it is proven that no lower limit is feasible."""


@lru_cache(maxsize=4)
def pack(problem: Problem) -> Packing:
    goods = problem.goods
    unit = int(np.gcd.reduce(goods.order_g))
    weights, capacity = goods.order_g // unit, goods.capacity_g // unit
    least = math.ceil(fewest_bins(weights, capacity) / goods.depots)
    generator, best = np.random.default_rng(0), best_fit(weights, capacity)
    for attempt in range(min(TRIES // len(weights) + 1, 50)):
        if len(best) > least * goods.depots:
            best = min(best, filled(weights, capacity, generator, 0.1 * bool(attempt)), key=len)
    is_proven = True
    while (limit := math.ceil(len(best) / goods.depots)) > least:
        exact = Exact(weights, capacity)
        if not (fewer := exact.packed((limit - 1) * goods.depots)):
            is_proven = exact.nodes < MOST_NODES
            break
        best = fewer
    return Packing(best, limit, is_proven)


def fewest_bins(weights: Array, capacity: int) -> int:
    """The bound L2 of Martello and Toth."""
    large, bound = weights[2 * weights > capacity], 1
    small = weights[2 * weights <= capacity]
    for least in (0, *np.unique(small)):
        room = (capacity - large[capacity - large >= least]).sum()
        bound = max(
            bound, len(large) + max(-(-(small[small >= least].sum() - room) // capacity), 0)
        )
    return int(bound)


def best_fit(weights: Array, capacity: int) -> Bins:
    """Best-fit decreasing: the heaviest order first, into the fullest batch that takes it."""
    bins: Bins = []
    room = np.full(len(weights), capacity)
    for order in np.argsort(-weights, kind="stable").tolist():
        spare = room[: len(bins) + 1] - weights[order]
        at = int(np.where(spare >= 0, spare, capacity).argmin())
        bins += [[]] * (at == len(bins))
        bins[at].append(order)
        room[at] -= weights[order]
    return bins


def filled(weights: Array, capacity: int, generator: np.random.Generator, noise: float) -> Bins:
    """Each batch takes the heaviest order, and the others that fill it best: a subset sum."""
    left = np.argsort(-weights * generator.uniform(1 - noise, 1, len(weights)), kind="stable")
    bins, is_left = [], np.ones(len(weights), bool)
    while len(left):
        STOP.check()
        room, others = capacity - int(weights[left[0]]), left[1:]
        fitting = others[weights[others] <= room]
        if len(fitting) > CONSIDERED:
            step = (len(fitting) - CONSIDERED // 2) // (CONSIDERED // 2)
            fitting = np.r_[fitting[: CONSIDERED // 2], fitting[CONSIDERED // 2 :: step]]
        sums, own = [1], [int(left[0])]
        for weight in weights[fitting].tolist():
            sums.append((sums[-1] | sums[-1] << weight) & ((2 << room) - 1))
        rest = sums[-1].bit_length() - 1
        for at in reversed(range(len(fitting))):
            if not sums[at] >> rest & 1:
                own.append(int(fitting[at]))
                rest -= int(weights[fitting[at]])
        is_left[own] = False
        room, left = capacity - weights[own].sum(), left[is_left[left]]
        for order in left[weights[left] <= room].tolist():
            if weights[order] <= room:
                own.append(order)
                room -= weights[order]
        bins.append(own)
        is_left[own] = False
        left = left[is_left[left]]
    return bins


class Exact:
    """Complete one batch after another, in every way that wastes no more than there is to spare."""

    def __init__(self, weights: Array, capacity: int) -> None:
        self.weights, self.capacity = weights.tolist(), capacity
        self.nodes = 0 if len(weights) <= MOST_EXACT_ORDERS else MOST_NODES

    def packed(self, bins: int) -> Bins | None:
        orders = sorted(range(len(self.weights)), key=lambda order: -self.weights[order])
        return self.rest(orders, bins * self.capacity - sum(self.weights))

    def rest(self, orders: list[int], spare: int) -> Bins | None:
        if not orders:
            return []
        first, *others = orders
        for taken, waste in self.completions(others, self.capacity - self.weights[first], math.inf):
            if waste <= spare:
                later = self.rest([order for order in others if order not in taken], spare - waste)
                if later is not None:
                    return [[first, *taken], *later]
        return None

    def completions(
        self, orders: list[int], room: int, skipped: float
    ) -> Iterator[tuple[list[int], int]]:
        """Yield the sets of orders that leave no room for another, each with its unused room.

        `skipped` is the weight of the lightest order that was left out.
        """
        self.nodes += 1
        fitting = [order for order in orders if self.weights[order] <= room]
        if not fitting and skipped > room:
            yield [], room
        for at, order in enumerate(fitting):
            if self.nodes < MOST_NODES and (weight := self.weights[order]) != skipped:
                for taken, waste in self.completions(fitting[at + 1 :], room - weight, skipped):
                    yield [order, *taken], waste
                skipped = weight


def placed(batches: Bins) -> Array:
    """For each order, the number of its batch."""
    tour_of = np.zeros(sum(map(len, batches)), np.int64)
    for number, orders in enumerate(batches):
        tour_of[orders] = number
    return tour_of


def repacked(goods: Goods, tour_of: Array, tours: int, otherwise: Array) -> Array:
    """Repack the overloaded tours together with a few of the lightest, or return `otherwise`."""
    loads_g, generator = np.bincount(tour_of, goods.order_g, tours), np.random.default_rng(0)
    by_need = np.argsort(np.where(loads_g > goods.capacity_g, -1, loads_g))
    count = int((loads_g > goods.capacity_g).sum())
    while count < tours:
        count += count // 2 + 1
        orders = np.flatnonzero(np.isin(tour_of, by_need[:count]))
        bins = filled(goods.order_g[orders], goods.capacity_g, generator, 0)
        if len(bins) <= min(count, tours):
            tour_of = tour_of.astype(np.int64)
            tour_of[orders] = by_need[placed(bins)]
            return tour_of
    return otherwise
