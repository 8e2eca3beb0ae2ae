"""Tabu search for the plain problem, with Taillard's update of each swap in constant time."""

from rmfs_gym.compiled import NOBODY, Array, entry_point, kernel, refer

from .costs import Costs, shift_flows, swap_delta, tabulate
from .tabu import begin, goes_on, keep_if_best, lower_items, take_best_swap


@entry_point
def search_plain(state: Costs, halt: Array) -> None:
    costs, walk = refer(state), refer(state.walk)
    begin(walk, tabulate(costs))
    keep_if_best(walk, walk.status.cost)
    for item in range(len(walk.sites)):
        price_swaps(costs, item)
    while goes_on(walk, halt):
        one, other = take_best_swap(walk)
        if one != NOBODY:
            for way in range(len(costs.flows)):
                follow_swap(costs, way, one, other)
            price_swaps(costs, one)
            price_swaps(costs, other)


@kernel
def price_swaps(costs: Costs, item: int) -> None:
    for other in range(len(costs.at_site)):
        if other != item:
            costs.walk.deltas[max(item, other), min(item, other)] = swap_delta(costs, item, other)


@kernel
def follow_swap(costs: Costs, way: int, one: int, other: int) -> None:
    """Update the table, and the swaps of all other items."""
    sites, flows, distances = costs.walk.sites, costs.flow_shifts, costs.item_shifts
    for item in range(len(flows)):
        flows[item] = costs.flows[way, one, item] - costs.flows[way, other, item]
    shift_flows(costs, way, flows, sites[other], sites[one])
    for item, site in enumerate(sites):
        distances[item] = costs.site_shifts[site]
    for item in range(1, len(sites)):
        row, flow, distance = costs.walk.deltas[item], flows[item], distances[item]
        for lower in range(lower_items(item)):
            row[lower] += (flow - flows[lower]) * (distances[lower] - distance)
