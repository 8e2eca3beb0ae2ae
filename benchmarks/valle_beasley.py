"""Our planners on Valle and Beasley's instances, beside their published results.

    RMFS_DATA=FOLDER python benchmarks/valle_beasley.py PART

PART is search, exact, heuristics [METHOD]..., largest or sequencing.
FOLDER/valle-beasley holds the authors' `rack` and `sequencing` folders, and `published.csv`.
Every plan and every sequence passes the checker, or the run stops.
"""

import csv
import json
import resource
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import comparing
from comparing import RMFS, run_part

from rmfs_agents.interruption import in_threads
from rmfs_agents.planners.waves.instances import pose
from rmfs_agents.planners.waves.methods import METHODS
from rmfs_agents.planners.waves.sequencing import sequence
from rmfs_agents.planners.waves.task import Task
from rmfs_gym import InputError
from rmfs_gym.formats.instances import read_instance
from rmfs_gym.wave import Plan, check_plan

DATA = comparing.DATA / "valle-beasley"


class Setting(NamedTuple):
    instance: str
    stations: int
    orders: int
    published: int
    proven: bool


def settings() -> list[Setting]:
    with (DATA / "published.csv").open() as file:
        rows = list(csv.reader(file))[1:]
    return [Setting(name, *map(int, numbers), proven == "yes") for name, *numbers, proven in rows]


def excess(method: str, seconds: float, chosen: list[Setting]) -> list[float]:
    """Pods above the published number, with a setting on each core."""

    def solve(setting: Setting) -> float:
        problem = pose(read_instance(DATA / "rack" / setting.instance), *setting[1:3]).problem
        start_s = time.monotonic()
        try:
            plan = METHODS[method].plan(problem, Task(seconds, per_kj=0.0, per_visit=1.0))
        except InputError as error:
            print(*setting, error)
            return float("inf")
        _, visits, unserved = check_plan(problem, plan)
        if unserved:
            sys.exit(f"{setting}: orders are missing")
        print(*setting, f"{method}: {visits}, gap {plan.gap}, {time.monotonic() - start_s:.1f} s")
        return visits - setting.published

    return in_threads(solve, chosen)


def tally(label: str, differences: list[float]) -> None:
    signs = Counter((difference > 0) - (difference < 0) for difference in differences)
    counts = f"{signs[-1]} better, {signs[0]} equal, {signs[1]} worse"
    print(f"{label}: {counts}; {sum(differences):+} pods")


def search() -> None:
    for proven in (True, False):
        chosen = [setting for setting in settings() if setting.proven == proven]
        tally("Proven" if proven else "Open", excess("search", 10, chosen))


def exact() -> None:
    tally(
        "One station", excess("ilp", 300, [s for s in settings() if s.proven and s.stations == 1])
    )


def heuristics(*methods: str) -> None:
    chosen = [s for s in settings() if "_O50_" in s.instance and s.stations > 1]
    for method in methods or ("spb", "pio", "pio-2"):
        tally(method, excess(method, 10, chosen))


def largest() -> None:
    path = DATA / "rack" / "amazonInstance_N6000_R5000_O3200_RS25"
    options = ["--stations", "20", "--orders-per-station", "20", "--json"]
    start_s = time.monotonic()
    output = subprocess.check_output([RMFS, "plan", path, *options])
    seconds, usage = time.monotonic() - start_s, resource.getrusage(resource.RUSAGE_CHILDREN)
    print(
        f"{json.loads(output)['pod_visits']} pods, {seconds:.0f} s, {usage.ru_maxrss / 1000:.0f} MB"
    )


def sequencing() -> None:
    def verdict(path: Path) -> tuple[str, bool]:
        instance = read_instance(path)
        problem = pose(instance, 1, len(instance.orders)).problem
        plan = Plan([range(len(problem.orders))], [range(len(problem.pods))])
        for seconds in (9, 60):
            start_s = time.monotonic()
            result = sequence(problem, plan, 0, 4, seconds, revisits=False).without_revisits
            took_s = time.monotonic() - start_s
            if result != "unknown":
                break
        print(f"{path.name}, {len(problem.pods)} pods: {result}, {took_s:.2f} s")
        return result, seconds < 10 and took_s <= 10

    verdicts = Counter(in_threads(verdict, sorted((DATA / "sequencing").iterdir())))
    for (result, in_time), count in verdicts.items():
        print(f"{count} {result}, {'within' if in_time else 'after more than'} 10 s")


if __name__ == "__main__":
    run_part(__doc__, search, exact, heuristics, largest, sequencing)
