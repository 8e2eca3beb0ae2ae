"""ABC zone sizes, beside chapter 3 of Silva's thesis.

python benchmarks/zones.py checked      the gap of 18/35/47 under aisle-by-aisle routing
python benchmarks/zones.py table        writes the table that the predictors are fitted to
python benchmarks/zones.py predictors   their gaps, on other warehouses
python benchmarks/zones.py rounding     what whole subaisles change in the forest's routes
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import get_args

import numpy as np
from comparing import run_part
from pages import print_table

from rmfs_agents.files import write_csv
from rmfs_agents.interruption import in_threads
from rmfs_agents.slotting.zones.predictors import (
    BOUNDS,
    PREDICTORS,
    TABLE,
    predicted_sizes,
)
from rmfs_agents.slotting.zones.search import MEAN_SIZES, best_sizes, routes_needed
from rmfs_agents.statistics import estimate
from rmfs_gym.aisles.settings import BlockRouting, Storage, Zones
from rmfs_gym.aisles.zones import Simulator, Sizes, drawn_lists, in_whole_subaisles

POLICIES = list(product(get_args(Storage), get_args(BlockRouting)))
TABLE_ROUTES, TEST_ROUTES, JUDGING_ROUTES = 500, 3000, 20_000
CHECKED = {
    "across-aisle": ("1.55", "1.34 ± 0.15"),
    "nearest-location": ("0.76", "0.42 ± 0.07"),
    "nearest-subaisle": ("1.31", "1.13 ± 0.13"),
    "within-aisle": ("2.24", "2.22 ± 0.34"),
}
"""In Table B.1, and by an independent simulation of 60 warehouses."""
PUBLISHED = {"18/35/47": 1.50, "linear": 1.05, "tree": 0.76, "forest": 0.65, "perceptron": 0.65}
PUBLISHED_ROUNDING = {
    "across-aisle": -0.01,
    "nearest-location": 0.05,
    "nearest-subaisle": -0.31,
    "within-aisle": -0.30,
    "all": -0.15,
}
"""The change in the forest's gap in Table 3.8, as a mean over the four routings."""


def warehouse(seed: int, storage: str, routing: str) -> Zones:
    generator = np.random.default_rng(seed)
    *whole, (low, high) = BOUNDS.values()
    values = [*(int(generator.integers(a, b + 1)) for a, b in whole), generator.uniform(low, high)]
    factors = {name: round(value, 3) for name, value in zip(BOUNDS, values, strict=True)}
    return Zones.checked({**factors, "storage": storage, "routing": routing})


def searched(zones: Zones, routes: int, seed: int) -> Sizes:
    lists = drawn_lists(zones, routes_needed(routes), seed)
    return best_sizes(Simulator(zones, lists, seed), routes)


def gaps(zones: Zones, others: list[Sizes], seed: int, base: Sizes | None = None) -> list[float]:
    """In percent, from `base` or the search's sizes, on routes that the search has not seen."""
    fresh = Simulator(zones, drawn_lists(zones, JUDGING_ROUTES, seed + 10**6), seed + 10**6)
    best, *means_m = (
        fresh.lengths_m(sizes, JUDGING_ROUTES).mean()
        for sizes in (base or searched(zones, TEST_ROUTES, seed), *others)
    )
    return [100 * (mean_m / best - 1) for mean_m in means_m]


def shown(values) -> str:
    return "{:.2f} ± {:.2f}".format(*estimate(values))


def checked(count: str = "60") -> None:
    def row(storage: str) -> list[str]:
        def gap(seed: int) -> float:
            return gaps(warehouse(seed, storage, "aisle-by-aisle"), [MEAN_SIZES], seed)[0]

        return [
            storage,
            *CHECKED[storage],
            shown(in_threads(gap, range(10**4, 10**4 + int(count)))),
        ]

    print_table(["Storage", "Published", "Checked", "Ours"], map(row, CHECKED))


def table(count: str = "670") -> None:
    def row(seed: int) -> list[float]:
        all_zones = [warehouse(seed, *policies) for policies in POLICIES]
        sizes = [size for zones in all_zones for size in searched(zones, TABLE_ROUTES, seed)]
        return [*(f"{getattr(all_zones[0], name):g}" for name in BOUNDS), *sizes]

    rows = in_threads(row, range(int(count)))
    header = [f"{storage}/{routing}/{zone}" for storage, routing in POLICIES for zone in "AB"]
    write_csv(TABLE, [*BOUNDS, *header], rows)
    a, b = np.array([row[len(BOUNDS) :] for row in rows]).reshape(-1, 2).mean(axis=0)
    print(f"The mean best sizes are {a:.1f}/{b:.1f}/{100 - a - b:.1f}.")


def held_out_warehouses(count: int) -> Iterator[tuple[list[Zones], range]]:
    """So many for each pair of policies, with their seeds. No two pairs share a warehouse."""
    for number, policies in enumerate(POLICIES, start=2):
        seeds = range(number * 10**4, number * 10**4 + count)
        yield [warehouse(seed, *policies) for seed in seeds], seeds


def predictors(count: str = "30") -> None:
    cases = []
    for own, seeds in held_out_warehouses(int(count)):
        sizes = zip(*(predicted_sizes(name, own) for name in PREDICTORS), strict=True)
        cases += zip(own, ([MEAN_SIZES, *each] for each in sizes), seeds, strict=True)
    found = np.transpose(in_threads(lambda case: gaps(*case), cases))
    rows = (
        [name, f"{PUBLISHED[name]:.2f}", shown(own), f"{own.max():.1f}"]
        for name, own in zip(PUBLISHED, found, strict=True)
    )
    print_table(["Sizes", "Published", "Ours", "Worst"], rows)


def rounding(count: str = "30") -> None:
    changes = defaultdict(list)
    for own, seeds in held_out_warehouses(int(count)):
        for zones, sizes, seed in zip(own, predicted_sizes("forest", own), seeds, strict=True):
            change = gaps(zones, [in_whole_subaisles(zones, sizes)], seed, base=sizes)
            changes[zones.storage] += change
            changes["all"] += change
    rows = ([name, theirs, shown(changes[name])] for name, theirs in PUBLISHED_ROUNDING.items())
    print_table(["Storage", "Published change, %", "Ours"], rows)


if __name__ == "__main__":
    run_part(__doc__, checked, table, predictors, rounding)
