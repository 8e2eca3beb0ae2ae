"""Batching and routing with cobots, on the files of xor-lab/rafs-datasets and on generated orders.

RMFS_DATA=FOLDER python benchmarks/cobots.py optima [METHOD] [SECONDS]
RMFS_DATA=FOLDER python benchmarks/cobots.py table_6 [METHOD]...
python benchmarks/cobots.py large [SECONDS]
python benchmarks/cobots.py agent [POLICY]...
"""

import csv
import re
import resource
import time
from collections.abc import Iterator

import numpy as np
from comparing import DATA, change, compare, run_part
from pages import print_table

from rmfs_agents.planners.batching.methods import BATCHING
from rmfs_agents.planners.batching.task import Task
from rmfs_gym import InputError, load_scenario
from rmfs_gym.cobots import Problem, check_plan
from rmfs_gym.cobots.batch import CobotsBatch
from rmfs_gym.cobots.sources import problem_in
from rmfs_gym.compiled.cores import available_cores
from rmfs_gym.formats.order_file import ReadOptions

FILES = DATA / "cobots"
LARGE = {
    "orders": 3000,
    "floor": {"aisles": 18, "blocks": 3, "block_shelves": 30},
    "demand": {"skus": 3000, "popularity.kind": "exponential"},
    "stock.shelves_a_sku": 5,
}


def published(tables: str) -> Iterator[tuple[str, str, float, list[Problem], str]]:
    """The rows whose three files are there and can be served."""
    with (FILES / "published.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["table"] in tables]
    for row in rows:
        stem, storage = row["instance"].split()[0], row["setting"].split(",")[0]
        folder, spread = FILES / f"sku{stem.split('_')[-1]}", re.findall(r"\d+", storage)
        stock = f"mixed_shevels_1-{spread[0]}" if spread else "dedicated_1"
        files = (
            folder / f"layout_sku_{stem.split('_')[-1]}_2.xml",
            folder / f"pods_items_{stock}.txt",
        )
        try:
            orders = (folder / f"{stem}{end}.xml" for end in ("", "_a", "_b"))
            problems = [problem_in(*files, own, 18, ReadOptions())[0] for own in orders]
            for problem in problems:
                problem.check_orders()
        except InputError:
            continue
        yield stem, storage, float(row["published_m"]), problems, row["use"]


def metres(method: str, problem: Problem, seconds: float) -> float:
    plan = BATCHING[method].plan(problem, Task(seconds, threads=available_cores()))
    check_plan(problem, plan)
    return plan.distance_m


def optima(method: str = "search", seconds: str = "10") -> None:
    def row(
        stem: str, storage: str, paper_m: float, problems: list[Problem], use: str
    ) -> list[str]:
        start_s = time.perf_counter()
        mean_m = np.mean([metres(method, problem, float(seconds)) for problem in problems])
        return [
            stem,
            storage,
            f"{paper_m}",
            use,
            f"{mean_m:.2f}",
            f"{(time.perf_counter() - start_s) / 3:.1f}",
        ]

    print_table(
        ["Orders", "Stock", "Table 5", "Which", method, "Seconds"],
        (row(*own) for own in published("5")),
    )


def table_6(*methods: str) -> None:
    """Each has 10 s for a file."""
    methods = methods or ("search", "vns", "savings")

    def row(stem: str, storage: str, paper_m: float, problems: list[Problem], _: str) -> list[str]:
        means_m = (np.mean([metres(method, own, 10) for own in problems]) for method in methods)
        return [
            stem,
            storage,
            f"{paper_m:,.0f}",
            *(f"{m:,.0f} ({m / paper_m - 1:+.0%})" for m in means_m),
        ]

    print_table(["Orders", "Stock", "Table 6", *methods], (row(*own) for own in published("6")))


def large(seconds: str = "55") -> None:
    batch = CobotsBatch(load_scenario("cobots-small", LARGE), 1, (), 16, None, 1)
    batch.reset([0])
    problem = batch.problem(0)

    def row(method: str) -> list[str]:
        start_s = time.perf_counter()
        plan = BATCHING[method].plan(problem, Task(float(seconds), threads=available_cores()))
        took_s, peak_mb = (
            time.perf_counter() - start_s,
            resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
        )
        check_plan(problem, plan)
        return [
            method,
            f"{plan.distance_m:,.0f}",
            str(len(plan.routes)),
            f"{took_s:.0f}",
            f"{peak_mb:.0f}",
        ]

    print_table(
        ["Method", "Metres", "Batches", "Seconds", "MB so far"],
        map(row, ("search", "seed", "fcfs", "savings")),
    )


def agent(*names: str) -> None:
    names = names or ("fcfs", "seed", "savings", "first-candidate", "tuned", "ppo-cobots")
    for preset in ("cobots-small", "cobots-medium"):
        policies = {name: name for name in ("best-rule", *names, "search")}
        results = compare(policies, load_scenario(preset), "distance", 60)
        rows = (
            [
                name,
                f"{results.mean(name, 'distance_m').mean:,.1f}",
                *(change(results, name, rival) for rival in ("best-rule", "search")),
                f"{results.mean(name, 'decision_ms').mean:.2f}",
            ]
            for name in policies
        )
        print_table([preset, "Metres", "Against best-rule", "Against search", "ms"], rows)


if __name__ == "__main__":
    run_part(__doc__, optima, table_6, large, agent)
