"""What each item would cost at each site, with all others where they are."""

from typing import NamedTuple

import numpy as np

from rmfs_gym.compiled import Array, inlined_kernel, kernel
from rmfs_gym.formats.assignments import Assignment

from .tabu import Walk, exact_type, padded, walk_for


class Costs(NamedTuple):
    walk: Walk
    flows: Array  # (ways, items, items): one way is enough where either matrix is symmetric
    distances: Array  # (ways, sites, sites)
    pair_flows: Array  # (items, items): both ways together
    pair_distances: Array  # (sites, sites): there and back, minus each site's own distance
    alone: Array  # (items, sites): the part that depends on no other item
    at_site: Array  # (items, sites)
    flow_shifts: Array  # scratch, by item
    site_shifts: Array  # scratch, by site
    item_shifts: Array  # scratch, by item: the entry of `site_shifts` for its site
    sizes: Array
    capacities: Array
    room: Array  # (sites,): negative where a site is overloaded


def costs_for(problem: Assignment) -> Costs:
    distances, within = problem.distances, problem.distances.diagonal()
    alone = problem.site_costs + np.outer(problem.flows.diagonal(), within)
    flows = problem.flows - np.diag(problem.flows.diagonal())
    ways = [(flows, distances), (flows.T, distances.T)]
    if (distances == distances.T).all():
        ways = [(flows + flows.T, distances)]
    elif (flows == flows.T).all():
        ways = [(flows, distances + distances.T)]
    largest = (abs(flows) + abs(flows.T)).sum(axis=1).max() * abs(distances).max() + abs(
        alone
    ).max()
    dtype = exact_type(problem.is_whole and not problem.shares_sites, 8 * largest)
    tables = {
        "flows": np.array([own for own, _ in ways]),
        "distances": np.array([own for _, own in ways]),
        "pair_flows": flows + flows.T,
        "pair_distances": distances + distances.T - within - within[:, None],
        "alone": alone,
        "at_site": alone,
        "flow_shifts": np.zeros(problem.items),
        "site_shifts": np.zeros(problem.sites),
        "item_shifts": np.zeros(problem.items),
    }
    return Costs(
        walk_for(problem.items, problem.sites, dtype),
        **{name: padded(table, dtype) for name, table in tables.items()},
        sizes=problem.sizes,
        capacities=problem.capacities,
        room=problem.capacities.copy(),
    )


@kernel
def tabulate(costs: Costs) -> float:
    """Fill the table `at_site`, and return the cost of the whole assignment."""
    sites, twice = costs.walk.sites, 0.0
    for item, site in enumerate(sites):
        row = costs.at_site[item]
        for at in range(len(row)):
            row[at] = costs.alone[item, at]
        for way in range(len(costs.flows)):
            for other, its_site in enumerate(sites):
                add_scaled(row, costs.flows[way, other, item], costs.distances[way, its_site])
        twice += row[site] + costs.alone[item, site]
    return twice / 2


@inlined_kernel
def add_scaled(row: Array, factor: float, values: Array) -> None:
    for at in range(len(row)):
        row[at] += factor * values[at]


@kernel
def shift_flows(costs: Costs, way: int, flows: Array, start: int, end: int) -> None:
    """Update `at_site` for flows, one per item, that now lead to site `end` and not `start`."""
    shifts = costs.site_shifts
    for site in range(len(shifts)):
        shifts[site] = costs.distances[way, end, site] - costs.distances[way, start, site]
    for item in range(len(costs.at_site)):
        if flows[item]:
            add_scaled(costs.at_site[item], flows[item], shifts)


@inlined_kernel
def swap_delta(costs: Costs, one: int, other: int) -> float:
    at_site, here, there = costs.at_site, costs.walk.sites[one], costs.walk.sites[other]
    apart = at_site[one, there] - at_site[one, here] + at_site[other, here] - at_site[other, there]
    return apart + costs.pair_flows[one, other] * costs.pair_distances[here, there]
