"""The findings of Silva et al. (2022), on the paper's floors, settings and horizon.

    python benchmarks/wave_findings.py FINDING FLOOR SEEDS [searched]

FINDING is integrated, oracle, matheuristic, visits, waiting or skew. Each of the paper's settings
for the floor gets SEEDS instances, where the paper has 20. Every model is solved to its optimum,
with no time limit, which takes very long on the large floor. With `searched`, a fixed
number of iterations of `search` solves the two-phase model instead.

Finished episodes are kept in results/wave-findings.json, so a stopped run resumes. Delete that file
after a change to the planners.
"""

import json
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from comparing import run_part
from pages import print_table

from rmfs_agents.files import make_folder, write_json
from rmfs_agents.planners.waves import integrated as integrated_models
from rmfs_agents.planners.waves import matheuristic as pooling
from rmfs_agents.planners.waves.search import search
from rmfs_agents.planners.waves.storage import store_nearest
from rmfs_agents.planners.waves.task import Task
from rmfs_agents.playing.episodes import play
from rmfs_agents.policies.wave_planner import PlannerOptions, PlannerPolicy
from rmfs_agents.statistics import paired
from rmfs_gym import load_scenario
from rmfs_gym.wave import Plan, Problem, check_plan

EPISODES = Path("results/wave-findings.json")
STOCKS = {
    "tiny": [(10, 3)],
    "small": list(product((20, 40), (5, 10))),
    "medium": list(product((50, 100), (7, 15))),
    "large": list(product((200, 500), (10, 25))),
}
"""The SKUs, and the SKUs per pod, of the paper's Table 4."""
SKEWS = 33, 50, 80
NO_LIMIT_S, SEARCH_ITERATIONS = 1e6, 100_000


class Variant(NamedTuple):
    """One side of a comparison."""

    method: str
    waves: int = 2
    waits: bool = False
    """Whether the first wave may take any half of both waves' orders."""
    skews: tuple[int, ...] = SKEWS


def searched_two_phase(problem: Problem, task: Task) -> Plan:
    """With the way back free, `search` has the objective of the two-phase model."""
    geometry = replace(problem.geometry, back_kj=np.zeros_like(problem.geometry.back_kj))
    with patch("rmfs_agents.planners.waves.search.ITERATIONS_A_CALL", SEARCH_ITERATIONS):
        one_call = replace(task, seconds=0, outlook=None)
        return store_nearest(problem, search(replace(problem, geometry=geometry), one_call))


def bounded_matheuristic(problem: Problem, task: Task) -> Plan:
    """The matheuristic's own plan, found sooner: no plan of its pool can beat `integrated`."""
    least_kj = check_plan(problem, integrated_models.integrated(problem, task)).energy_kj
    return pooling.matheuristic(problem, task, least_kj + 1e-6)


def episode(floor, skus, pod_skus, skew, seed, variant: Variant, is_searched) -> dict[str, float]:
    key = json.dumps([floor, skus, pod_skus, skew, seed, *variant[:3], is_searched])
    kept = json.loads(EPISODES.read_text()) if EPISODES.exists() else {}
    if key in kept:
        return kept[key]
    changes = {"waves": variant.waves, "stock.pod_skus": pod_skus, "demand.skus": skus}
    changes["demand.popularity.skew"] = skew
    if variant.waits:
        changes["picking.backlog"] = 2 * load_scenario(f"wave-{floor}").picking.wave_orders
    scenario = load_scenario(f"wave-{floor}", changes)
    aim = "visits" if variant.method == "fewest-visits" else "energy"
    policy = PlannerPolicy(variant.method, PlannerOptions(seconds=NO_LIMIT_S), scenario, aim)
    if is_searched:
        policy.method = replace(policy.method, solve=searched_two_phase)
    elif variant.method == "matheuristic" and floor != "large":
        policy.method = replace(policy.method, solve=bounded_matheuristic)
    measures = play(policy, scenario, [seed])[0].measures
    kept[key] = {name: measures[name] for name in ("energy_kj", "pod_visits", "unserved_orders")}
    make_folder(EPISODES.parent)
    write_json(EPISODES, kept)
    return kept[key]


def compare(own: Variant, base: Variant, floor: str, seeds: str, searched: str = "") -> None:
    """Print the change from `base` to `own`, with a 95% interval over the seeds.

    A seed's instances share their stock, so their skews are summed into one observation. As in the
    paper, an instance with an infeasible wave is left out.
    """
    if searched and not {own.method, base.method} <= {"ilp", "fewest-visits"}:
        raise SystemExit("search stands in for the two-phase model only. Leave out `searched`.")

    def instances(stock: tuple[int, int], number: int) -> np.ndarray:
        """(instances, sides, measures)"""
        seed, found = 1000 * STOCKS[floor].index(stock) + number, []
        for skews in zip(own.skews, base.skews, strict=True):
            sides = [
                episode(floor, *stock, skew, seed, variant, bool(searched))
                for skew, variant in zip(skews, (own, base), strict=True)
            ]
            if not any(side["unserved_orders"] for side in sides):
                found.append([[side["energy_kj"], side["pod_visits"]] for side in sides])
        return np.reshape(found, (-1, 2, 2))

    def row(label: str, by_seed: list[np.ndarray]) -> list[object]:
        totals = np.array([found.sum(axis=0) for found in by_seed if len(found)])
        changes = (100 * np.array(paired(*sides)) / sides[1].mean() for sides in totals.T)
        return [label, sum(map(len, by_seed)), *("{:+.2f}% ± {:.2f}".format(*c) for c in changes)]

    def rows():
        everything = []
        for stock in STOCKS[floor]:
            by_seed = [instances(stock, number) for number in range(int(seeds))]
            everything += by_seed
            yield row("{}, {}".format(*stock), by_seed)
        yield row("All", everything)

    print_table(["SKUs, and SKUs per pod", "Instances", "Energy", "Pod visits"], rows())


def integrated(*arguments: str) -> None:
    compare(Variant("integrated", waves=1), Variant("ilp", waves=1), *arguments)


def oracle(*arguments: str) -> None:
    compare(Variant("oracle"), Variant("integrated"), *arguments)


def matheuristic(*arguments: str) -> None:
    compare(Variant("matheuristic"), Variant("ilp"), *arguments)


def visits(*arguments: str) -> None:
    compare(Variant("fewest-visits"), Variant("ilp"), *arguments)


def waiting(floor: str, seeds: str, searched: str = "") -> None:
    variant = Variant("ilp" if searched else "matheuristic")
    compare(variant._replace(waits=True), variant, floor, seeds, searched)


def skew(*arguments: str) -> None:
    compare(Variant("ilp", skews=(80,)), Variant("ilp", skews=(33,)), *arguments)


if __name__ == "__main__":
    run_part(__doc__, integrated, oracle, matheuristic, visits, waiting, skew)
