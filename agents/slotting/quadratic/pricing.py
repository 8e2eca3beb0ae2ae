"""The cost of an assignment, by its definition. It shares nothing with the search."""

from collections.abc import Sequence

import numpy as np

from rmfs_gym.formats.assignments import Assignment


def price(problem: Assignment, sites: Sequence[int]) -> float:
    """The cost, given each item's site. Whole numbers in the problem give an integer cost."""
    if len(sites) != problem.items or not all(0 <= site < problem.sites for site in sites):
        raise ValueError("Each item needs one of the sites.")
    if not problem.shares_sites and len(set(sites)) < len(sites):
        raise ValueError("Two items share a site.")
    if (np.bincount(sites, problem.sizes, problem.sites) > problem.capacities * (1 + 1e-12)).any():
        raise ValueError("A site is overloaded.")
    terms = problem.flows * problem.distances[np.ix_(*[sites] * problem.flows.ndim)]
    cost = terms.max() if problem.kind == "bottleneck" else terms.sum()
    cost += sum(problem.site_costs[item, site] for item, site in enumerate(sites))
    return int(cost) if problem.is_whole else float(cost)
