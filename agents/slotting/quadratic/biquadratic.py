"""Tabu search for the biquadratic problem.

A swap of the items r and s is the reflection I - e e', where e has 1 at r and -1 at s. Applied to
all four axes, it changes the cost by a term for each set of axes: the product of the two arrays,
both contracted with e along those axes. It is subtracted for a set of one or three.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rmfs_gym.compiled import NOBODY, Array, entry_point, kernel, refer, summing_kernel
from rmfs_gym.formats.assignments import Assignment

from .tabu import Walk, begin, exact_type, goes_on, keep_if_best, take_best_swap, walk_for

VIEWS = {
    (0, 1, 2, 3): (-1, 1, -1, 1),
    (1, 2, 3, 0): (-1, 1, -1, 0),
    (2, 3, 0, 1): (-1, 1, -1, 0),
    (3, 0, 1, 2): (-1, 1, -1, 0),
    (0, 2, 1, 3): (0, 1, 0, 0),
    (1, 3, 0, 2): (0, 1, 0, 0),
}
"""Orders of the axes, with weights for their first one to four, so that each set counts once."""
SYMMETRIC_VIEW = {(0, 1, 2, 3): (-4, 6, -4, 1)}


class Views(NamedTuple):
    walk: Walk
    weights: Array  # (views, 4)
    flows: Array  # (views, items ** 4)
    distances: Array
    placed: Array  # the distances, by the items that are now at their sites
    contracted: Array  # scratch: two pairs of flows and distances, used in turn


def views_for(problem: Assignment) -> Views:
    arrays, items = (problem.flows, problem.distances), problem.items
    is_symmetric = all(
        (a == a.swapaxes(*axes)).all() for a in arrays for axes in pairwise(range(4))
    )
    views = SYMMETRIC_VIEW if is_symmetric else VIEWS
    flow, distance = (max(abs(array).max(), 1) for array in arrays)
    dtype = exact_type(problem.is_whole, 4 * max(items, 4) ** 3 * flow * distance)
    flows, distances = (
        np.array([array.transpose(view).ravel() for view in views], dtype) for array in arrays
    )
    return Views(
        walk_for(items, items, np.float64),
        np.array([*views.values()]),
        flows,
        distances,
        distances.copy(),
        np.zeros((2, 2, items**3), dtype),
    )


@entry_point
def search_biquadratic(state: Views, halt: Array) -> None:
    views, walk = refer(state), refer(state.walk)
    begin(walk, place(views))
    keep_if_best(walk, walk.status.cost)
    while goes_on(walk, halt):
        for item in range(len(walk.sites)):
            for lower in range(item):
                walk.deltas[item, lower] = swap_delta(views, item, lower)
        one, other = take_best_swap(walk)
        for view in range(len(views.placed) * (one != NOBODY)):
            swap_placed(views.placed[view], len(walk.sites), one, other)


@kernel
def place(views: Views) -> float:
    """Arrange the distances by the items' current sites, and return the cost."""
    sites, items, cost = views.walk.sites, len(views.walk.sites), 0.0
    for view in range(len(views.placed)):
        for line in range(items**3):
            first, second, third = line // items**2, line // items % items, line % items
            start = ((sites[first] * items + sites[second]) * items + sites[third]) * items
            for last, site in enumerate(sites):
                views.placed[view, line * items + last] = views.distances[view, start + site]
    for at, flow in enumerate(views.flows[0]):
        cost += np.float64(flow) * views.placed[0, at]
    return cost


@kernel
def swap_placed(placed: Array, items: int, one: int, other: int) -> None:
    for stride in (items**3, items**2, items, 1):
        for start in range(0, len(placed), stride * items):
            ones, others = placed[start + one * stride :], placed[start + other * stride :]
            for at in range(stride):
                ones[at], others[at] = others[at], ones[at]


@kernel
def swap_delta(views: Views, one: int, other: int) -> float:
    delta, items = 0.0, len(views.walk.sites)
    for view in range(len(views.weights)):
        flows, distances, size = views.flows[view], views.placed[view], items**3
        for axis in range(4):
            delta += views.weights[view, axis] * product(flows, distances, size, one, other)
            contract(flows, views.contracted[axis % 2, 0], size, items, one, other)
            contract(distances, views.contracted[axis % 2, 1], size, items, one, other)
            flows, distances = views.contracted[axis % 2, 0], views.contracted[axis % 2, 1]
            size //= items
    return delta


@kernel
def contract(values: Array, out: Array, size: int, items: int, one: int, other: int) -> None:
    """Contract along the first axis, whose rows have this size. Only two result rows are needed."""
    for start in (one * size // items, other * size // items):
        ones, others, row = (
            values[one * size + start :],
            values[other * size + start :],
            out[start:],
        )
        for at in range(size // items):
            row[at] = ones[at] - others[at]


@summing_kernel
def product(flows: Array, distances: Array, size: int, one: int, other: int) -> float:
    """The inner product of flows and distances, both contracted along their first axis."""
    total, ones, others = flows.dtype.type(0), flows[one * size :], flows[other * size :]
    here, there = distances[one * size :], distances[other * size :]
    for at in range(size):
        total += (ones[at] - others[at]) * (here[at] - there[at])
    return total
