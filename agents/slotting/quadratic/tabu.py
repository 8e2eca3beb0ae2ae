"""What the tabu searches share: the walk so far, and the choice of a swap."""

import math
from typing import Any, NamedTuple

import numpy as np

from rmfs_gym.compiled import NOBODY, Array, Int64, Record, inlined_kernel, kernel, zeros
from rmfs_gym.compiled.draws import below

LANES = 32
"""Rows are padded to a multiple of this, so that their loops are all vector instructions."""


class Status(Record):
    key: Int64
    patience: Int64  # the steps without a better assignment, after which the search ends
    tenure: int  # the most steps for which a move stays tabu
    step: Int64
    best_step: Int64
    cost: float
    best_cost: float


class Walk(NamedTuple):
    status: Status
    sites: Array  # (items,)
    best_sites: Array
    tabu_until: Array  # a step for each item and a lower item, or for each item and site
    deltas: Array  # what swapping an item with a lower one adds; infinite for no swap


def padded(values: Array, dtype: Any, fill: float = 0) -> Array:
    widths = [(0, 0)] * (values.ndim - 1) + [(0, -values.shape[-1] % LANES)]
    return np.ascontiguousarray(np.pad(values.astype(dtype), widths, constant_values=fill))


def walk_for(items: int, sites: int, dtype: Any) -> Walk:
    tabu_until = padded(np.zeros((items, max(items, sites))), np.int32)
    deltas = padded(np.full((items, items), math.inf), dtype, math.inf)
    return Walk(zeros(Status), np.zeros(items, int), np.zeros(items, int), tabu_until, deltas)


def exact_type(is_whole: bool, largest: float) -> Any:
    """Single precision is twice as fast, and exact for small whole numbers."""
    return np.float32 if is_whole and largest < 2**24 else np.float64


@kernel
def begin(walk: Walk, cost: float) -> None:
    status = walk.status
    status.step, status.best_step, status.cost, status.best_cost = 0, 0, cost, math.inf
    walk.tabu_until[:] = 0


@inlined_kernel
def goes_on(walk: Walk, halt: Array) -> bool:
    walk.status.step += 1
    return walk.status.step - walk.status.best_step <= walk.status.patience and not halt[0]


@inlined_kernel
def keep_if_best(walk: Walk, cost: float) -> None:
    status = walk.status
    if cost + 1e-15 * abs(cost) < status.best_cost:
        status.best_cost, status.best_step = cost, status.step
        for item, site in enumerate(walk.sites):
            walk.best_sites[item] = site


@inlined_kernel
def forbid(walk: Walk, item: int, other: int) -> None:
    """Make a move tabu. The tenure is random, which breaks cycles."""
    status = walk.status
    walk.tabu_until[item, other] = status.step + 2 + below(status.key, status.step, status.tenure)


@inlined_kernel
def lower_items(item: int) -> int:
    """The number of items below `item`, rounded up to a multiple of `LANES`."""
    return (item + LANES - 1) // LANES * LANES


@kernel
def take_best_swap(walk: Walk) -> tuple[int, int]:
    """Make the best swap that is not tabu, or gives a new best. The caller updates the tables."""
    status, deltas, as_delta = walk.status, walk.deltas, walk.deltas.dtype.type
    least, aspired = as_delta(math.inf), as_delta(status.best_cost - status.cost)
    one, other, step = NOBODY, NOBODY, np.int32(status.step)
    for item in range(1, len(walk.sites)):
        row, until, has_better = deltas[item], walk.tabu_until[item], False
        for lower in range(lower_items(item)):
            has_better |= (row[lower] < least) & ((until[lower] <= step) | (row[lower] < aspired))
        for lower in range(item * has_better):
            if row[lower] < least and (until[lower] <= step or row[lower] < aspired):
                least, one, other = row[lower], item, lower
    if one != NOBODY:
        walk.sites[one], walk.sites[other] = walk.sites[other], walk.sites[one]
        status.cost += least
        forbid(walk, one, other)
        keep_if_best(walk, status.cost)
    return one, other
