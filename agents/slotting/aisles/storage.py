"""The problem, and the storage policies that warehouses use. Each gives the slot of every SKU."""

from typing import NamedTuple

import numpy as np

from rmfs_gym.aisles.one_block import route_lengths_m
from rmfs_gym.aisles.settings import Aisles
from rmfs_gym.compiled import Array

from ..task import Task


class Problem(NamedTuple):
    aisles: Aisles
    sku_count: int
    starts: Array  # order n has the SKUs from starts[n] up to starts[n + 1]
    skus: Array

    @property
    def frequencies(self) -> Array:
        return np.bincount(self.skus, minlength=self.sku_count)

    @property
    def slots_m(self) -> Array:
        """The distance from the depot to each slot."""
        aisle, row = np.divmod(np.arange(self.aisles.slots) // 2, self.aisles.rows)
        return aisle * self.aisles.pitch_m + (row + 1) * self.aisles.row_m

    def part(self, orders: range) -> "Problem":
        starts = self.starts[orders.start : orders.stop + 1]
        return self._replace(starts=starts - starts[0], skus=self.skus[starts[0] : starts[-1]])

    def lengths_m(self, slot_of: Array) -> Array:
        return route_lengths_m(self.aisles, self.starts, self.skus, slot_of)


def random(problem: Problem, task: Task) -> Array:
    return np.random.default_rng(task.seed).permutation(problem.aisles.slots)[: problem.sku_count]


def by_turnover(problem: Problem, slots: Array, seed: int) -> Array:
    """The most frequent SKUs get the first of the slots. Chance breaks ties."""
    drawn = np.random.default_rng(seed).random(problem.sku_count)
    return slots[np.argsort(np.lexsort([drawn, -problem.frequencies]))]


def diagonal(problem: Problem, task: Task) -> Array:
    return by_turnover(problem, np.argsort(problem.slots_m, kind="stable"), task.seed)


def within_aisle(problem: Problem, task: Task) -> Array:
    return by_turnover(problem, np.arange(problem.aisles.slots), task.seed)


def turnover(problem: Problem, task: Task) -> Array:
    """The better of diagonal and within-aisle storage."""
    both = diagonal(problem, task), within_aisle(problem, task)
    return min(both, key=lambda slot_of: problem.lengths_m(slot_of).sum())


def with_unordered(problem: Problem, slot_of: Array) -> Array:
    """SKUs that no order has take the nearest slots that are left."""
    is_ordered, nearest = problem.frequencies > 0, np.argsort(problem.slots_m, kind="stable")
    free = nearest[~np.isin(nearest, slot_of[is_ordered])]
    slot_of[~is_ordered] = free[: np.count_nonzero(~is_ordered)]
    return slot_of
