"""Search the grid of zone sizes in Silva's thesis, coarse to fine, on common random numbers."""

from collections.abc import Callable
from itertools import product

from rmfs_gym.aisles.zones import Simulator, Sizes

LARGEST = 75
FIRST_STEP = 6
ROUNDS = ((4, 2, 3), (2, 1, 10))
"""For each round: how many of the best points it keeps, the step to their neighbours, and the
factor on the number of routes."""
MEAN_SIZES = 18, 35
"""The best sizes of the zones A and B on average, from Table 3.2 of Silva's thesis."""


def is_on_grid(sizes: Sizes) -> bool:
    return 1 <= min(sizes) <= max(sizes) <= LARGEST and sum(sizes) <= 100


def best_sizes(
    simulator: Simulator,
    routes: int,
    is_over: Callable[[], bool] = lambda: False,
    rounded: Callable[[Sizes], Sizes] = lambda sizes: sizes,
) -> Sizes | None:
    """The zone sizes with the shortest mean route, or None if the time runs out first.

    The search simulates about 400 times `routes` routes. Each point of the grid stands for the
    sizes that `rounded` makes of it.
    """
    coarse = range(3, LARGEST, FIRST_STEP)
    tried: list[Sizes] = list(product(coarse, coarse))
    for kept, step, factor in ((len(tried), 0, 1), *ROUNDS):
        offsets = list(product((-step, 0, step), repeat=2))
        near = {(a + more_a, b + more_b) for a, b in tried[:kept] for more_a, more_b in offsets}
        points = {rounded(point): point for point in sorted(filter(is_on_grid, near))}
        means_m = {}
        for sizes, point in points.items():
            if is_over():
                return None
            means_m[point] = simulator.lengths_m(sizes, factor * routes).mean()
        tried = sorted(means_m, key=means_m.__getitem__)
    return rounded(tried[0])


def routes_needed(routes: int) -> int:
    """The most routes that `best_sizes` simulates for one pair of sizes."""
    return routes * ROUNDS[-1][-1]
