"""Tabu search for the bottleneck problem.

Few swaps change the largest product. So the search counts the clashes, which are the products that
reach the best bottleneck so far, and has a better one when none is left.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from rmfs_gym.compiled import NOBODY, Array, entry_point, inlined_kernel, kernel, refer
from rmfs_gym.compiled.draws import uniform
from rmfs_gym.formats.assignments import Assignment

from .tabu import Walk, begin, exact_type, forbid, goes_on, keep_if_best, padded, walk_for


class Clashes(NamedTuple):
    walk: Walk
    flows: Array  # (items, items)
    distances: Array  # (2, sites, sites): from a site, and to it
    at_site: Array  # (items, sites): an item's clashes there, with all others where they are


def clashes_for(problem: Assignment) -> Clashes:
    flows, distances = problem.flows, problem.distances
    dtype: Any = exact_type(problem.is_whole, max(abs(flows).max(), 1) * abs(distances).max())
    return Clashes(
        walk_for(problem.items, problem.sites, dtype),
        padded(flows, dtype),
        padded(np.array([distances, distances.T]), dtype),
        padded(np.zeros(flows.shape), np.int32),
    )


@entry_point
def search_bottleneck(state: Clashes, halt: Array) -> None:
    clashes, walk = refer(state), refer(state.walk)
    begin(walk, 0.0)
    while goes_on(walk, halt) or walk.status.step == 1:
        if walk.status.cost == 0:
            tighten(clashes)
        one, other, delta = best_swap(clashes)
        if one != NOBODY:
            here, there = walk.sites[one], walk.sites[other]
            move(clashes, one, there)
            move(clashes, other, here)
            walk.status.cost += delta


@kernel
def tighten(clashes: Clashes) -> None:
    """Take the present bottleneck as the one to beat, and count again."""
    walk, largest = clashes.walk, -math.inf
    for item, site in enumerate(walk.sites):
        for other, its_site in enumerate(walk.sites):
            largest = max(
                largest, clashes.flows[item, other] * clashes.distances[0, site, its_site]
            )
    walk.status.best_cost = math.inf
    keep_if_best(walk, largest)
    for item in range(len(walk.sites)):
        for site in range(len(walk.sites)):
            clashes.at_site[item, site] = between(clashes, item, site, item, site) // 2
    for item, site in enumerate(walk.sites):
        count(clashes, item, site, 1)
    for item, site in enumerate(walk.sites):
        own = between(clashes, item, site, item, site) // 2
        walk.status.cost += (clashes.at_site[item, site] + own) / 2


@inlined_kernel
def between(clashes: Clashes, item: int, site: int, other: int, its_site: int) -> int:
    flows, distances, limit = clashes.flows, clashes.distances, clashes.walk.status.best_cost
    out = flows[item, other] * distances[0, site, its_site] >= limit
    return out + (flows[other, item] * distances[1, site, its_site] >= limit)


@kernel
def count(clashes: Clashes, item: int, site: int, sign: int) -> None:
    """Add the clashes that all others would have with the item at this site, or remove them."""
    limit = clashes.flows.dtype.type(clashes.walk.status.best_cost)
    outward, inward = clashes.distances[0, site], clashes.distances[1, site]
    for other in range(len(clashes.at_site)):
        row, out, back = (
            clashes.at_site[other],
            clashes.flows[item, other],
            clashes.flows[other, item],
        )
        for at in range(len(row) * (other != item)):
            row[at] += sign * ((out * outward[at] >= limit) + (back * inward[at] >= limit))


@kernel
def move(clashes: Clashes, item: int, site: int) -> None:
    start, clashes.walk.sites[item] = clashes.walk.sites[item], site
    count(clashes, item, start, -1)
    count(clashes, item, site, 1)
    forbid(clashes.walk, item, start)


@kernel
def best_swap(clashes: Clashes) -> tuple[int, int, int]:
    """The best swap that involves an item with a clash. The many ties are broken at random."""
    walk, at_site, least, best = clashes.walk, clashes.at_site, math.inf, (NOBODY, NOBODY, 0)
    until, status, items = walk.tabu_until, walk.status, len(walk.sites)
    for one, here in enumerate(walk.sites):
        for other, there in enumerate(walk.sites[: items * (at_site[one, here] > 0)]):
            delta = at_site[one, there] - at_site[one, here]
            delta += at_site[other, here] - at_site[other, there]
            delta += between(clashes, one, there, other, here)
            delta += between(clashes, one, here, other, there)
            delta -= between(clashes, one, here, other, here)
            delta -= between(clashes, one, there, other, there)
            is_free = min(until[one, there], until[other, here]) <= status.step
            if delta < least and other != one and (is_free or delta == -status.cost):
                drawn = delta + uniform(status.key, (status.step * items + one) * items + other)
                if drawn < least:
                    least, best = drawn, (one, other, delta)
    return best
