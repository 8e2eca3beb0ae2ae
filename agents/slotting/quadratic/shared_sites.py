"""Tabu search where a site takes several items. On the way it may be overloaded, at a price."""

import math

from rmfs_gym.compiled import NOBODY, Array, entry_point, inlined_kernel, kernel, refer

from .costs import Costs, shift_flows, swap_delta, tabulate
from .tabu import begin, forbid, goes_on, keep_if_best

PRICE_STEP, PRICE_RANGE = 1.1, 1e6
"""The factor by which the overload penalty rises at each step with an overload, or else falls, and
the largest factor by which it may differ from its initial value."""


@entry_point
def search_shared_sites(state: Costs, halt: Array) -> None:
    costs, walk = refer(state), refer(state.walk)
    begin(walk, tabulate(costs))
    price = usual = usual_price(costs)
    while True:
        if weigh_sites(costs):
            keep_if_best(walk, walk.status.cost)
            price = max(price / PRICE_STEP, usual / PRICE_RANGE)
        else:
            price = min(price * PRICE_STEP, usual * PRICE_RANGE)
        if not goes_on(walk, halt):
            return
        item, site, other = best_move(costs, price)
        if other != NOBODY:
            move(costs, other, walk.sites[item])
        if item != NOBODY:
            move(costs, item, site)


@kernel
def usual_price(costs: Costs) -> float:
    """The initial penalty per unit of overload. Zero for a problem without capacities."""
    size = 0.0
    for own in costs.sizes:
        size += own
    return (abs(costs.walk.status.cost) + 1) / size if size else 0.0


@kernel
def weigh_sites(costs: Costs) -> bool:
    """Update each site's free room, and return whether all sites have room for their items."""
    fits = True
    costs.room[:] = 0
    for item, site in enumerate(costs.walk.sites):
        costs.room[site] -= costs.sizes[item]
    for site, capacity in enumerate(costs.capacities):
        costs.room[site] += capacity
        fits &= costs.room[site] >= -1e-13 * capacity
    return fits


@inlined_kernel
def added_overload(costs: Costs, start: int, end: int, size: float) -> float:
    here, there = costs.room[start], costs.room[end]
    return min(here, 0) + min(there, 0) - min(here + size, 0) - min(there - size, 0)


@kernel
def best_move(costs: Costs, price: float) -> tuple[int, int, int]:
    """The best move: an item, its new site, and any item that takes its place.

    Swaps are tried only with capacities, since they help only to make room.
    """
    walk, least, best = costs.walk, math.inf, (NOBODY, NOBODY, NOBODY)
    until, step = walk.tabu_until, walk.status.step
    for item, here in enumerate(walk.sites):
        for site in range(len(costs.room)):
            delta = costs.at_site[item, site] - costs.at_site[item, here]
            delta += price * added_overload(costs, here, site, costs.sizes[item]) if price else 0
            if delta < least and site != here and until[item, site] <= step:
                least, best = delta, (item, site, NOBODY)
        for other, there in enumerate(walk.sites[: item if price else 0]):
            delta = swap_delta(costs, item, other)
            size = costs.sizes[item] - costs.sizes[other]
            delta += price * added_overload(costs, here, there, size)
            is_free = max(until[item, there], until[other, here]) <= step
            if delta < least and there != here and is_free:
                least, best = delta, (item, there, other)
    return best


@kernel
def move(costs: Costs, item: int, site: int) -> None:
    walk, start = costs.walk, costs.walk.sites[item]
    walk.status.cost += costs.at_site[item, site] - costs.at_site[item, start]
    walk.sites[item] = site
    forbid(walk, item, start)
    for way in range(len(costs.flows)):
        shift_flows(costs, way, costs.flows[way, item], start, site)
