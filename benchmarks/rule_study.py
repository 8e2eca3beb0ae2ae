"""The rule study beside Tables 4.7 to 4.11 of the thesis.

rmfs sweep configs/sweeps/study-phase-1.yaml
python benchmarks/rule_study.py first sweeps/study-phase-1
python benchmarks/rule_study.py second [KEY=VALUE]...    the rows of Table 4.10 with two stations
python benchmarks/rule_study.py sets [ROBOTS]... [KEY=VALUE]...   likewise Table 4.11
"""

import csv
from collections import defaultdict
from itertools import combinations
from pathlib import Path
from statistics import correlation, mean

from comparing import run_part
from pages import print_table
from scipy.stats import tukey_hsd

from rmfs_agents.cli.options import assignments
from rmfs_agents.playing.base import Policy
from rmfs_agents.playing.episodes import play
from rmfs_agents.sweeps.config import read_sweep
from rmfs_agents.sweeps.grid import plan_jobs
from rmfs_agents.sweeps.jobs import work
from rmfs_gym import load_scenario
from rmfs_gym.rules import RuleSet

PHASE_2 = Path(__file__).parent.parent / "configs" / "sweeps" / "study-phase-2.yaml"
POINTS_PER_UNIT_H = 100 / 240
"""For one station."""
TABLE_4_7 = {
    "orders_per_hour": 1.0,
    "turnover_s": -0.95,
    "distance_m": -0.952,
    "offset_s": -0.95,
    "late_share": -0.59,
    "pile_on": 0.899,
    "station_idle": -1.0,
}
"""The correlations with unit throughput."""
TABLE_4_8 = {
    "Order": {"pod-match": 81.18, "fast-lane": 76.13, "common-lines": 50.93}
    | {"due-time": 41.93, "fcfs": 41.81, "random": 41.71},
    "Pod": {"nearest": 62.16, "age": 61.5, "pile-on": 59.82}
    | {"demand": 52.7, "random": 48.88, "lateness": 48.63},
    "Storage": {"nearest": 58.79, "class": 55.91, "station-based": 55.7}
    | {"fixed": 54.08, "random": 53.6},
    "Replenishment station": {"pod-batch": 57.99, "random": 53.71},
    "Replenishment pod": {"emptiest": 59.63, "nearest": 58.42, "least-demand": 57.71}
    | {"class": 56.16, "random": 47.56},
}
TABLE_4_9 = {
    "pod-match/demand/nearest": 94.81,
    "pod-match/demand/station-based": 94.63,
    "pod-match/nearest/nearest": 94.43,
    "pod-match/demand/class": 94.0,
}
TABLE_4_10 = {1000: (60, 90, 95, 98, 98), 10_000: (28, 46, 61, 75, 84)}
TABLE_4_11 = {
    "pod-match/demand/nearest": (43, 68, 81, 89, 93),
    "pod-match/demand/station-based": (41, 67, 80, 89, 93),
    "pod-match/nearest/nearest": (44, 69, 81, 88, 93),
    "pod-match/demand/class": (40, 65, 79, 87, 91),
    "demand": (18, 29, 41, 52, 62),
    "speed": (29, 48, 63, 75, 83),
    "nearest": (26, 41, 56, 68, 78),
    "class": (32, 47, 59, 69, 77),
    "greedy": (43, 64, 77, 85, 89),
    "random": (12, 23, 29, 37, 47),
}
"""With two stations."""
ROBOTS_A_STATION = range(2, 7)


def episodes_in(folder: str) -> list[dict[str, str]]:
    with Path(folder, "episodes.csv").open() as file:
        return list(csv.DictReader(file))


def points(row: dict) -> float:
    return float(row["units_per_hour"]) * POINTS_PER_UNIT_H / 2


def first(folder: str) -> None:
    runs = episodes_in(folder)

    def row(at: int, decision: str) -> list[str]:
        theirs = TABLE_4_8[decision]
        groups = [
            [points(r) for r in runs if r["policy"].split("/")[at] == rule] for rule in theirs
        ]
        ours, p_values = (
            dict(zip(theirs, map(mean, groups), strict=True)),
            tukey_hsd(*groups).pvalue,
        )
        spreads = [max(means.values()) / min(means.values()) for means in (ours, theirs)]
        cells = ", ".join(f"`{rule}` {ours[rule]:.1f} ({theirs[rule]:.1f})" for rule in theirs)
        furthest = max((ours[rule] - theirs[rule] for rule in theirs), key=abs)
        pairs = combinations(enumerate(theirs), 2)
        alike = ", ".join(f"{a}={b}" for (i, a), (j, b) in pairs if p_values[i, j] > 0.05)
        return [decision, cells, "{:.2f} ({:.2f})".format(*spreads), f"{furthest:+.1f}", alike]

    header = ["Decision", "Rules", "Best / worst", "Largest difference", "Alike by Tukey's test"]
    print_table(header, (row(*own) for own in enumerate(TABLE_4_8)))
    for name, theirs in TABLE_4_7.items():
        ours = correlation([*map(points, runs)], [float(run[name]) for run in runs])
        print(f"Correlation with {name}: {ours:.2f} ({theirs:.2f})")
    scores = defaultdict(list)
    for run in runs:
        scores[str(RuleSet.parse(run["policy"]))].append(points(run))
    ranked = sorted(scores, key=lambda name: -mean(scores[name]))
    for name, theirs in TABLE_4_9.items():
        print(f"{name}: {mean(scores[name]):.1f} ({theirs}), rank {ranked.index(name) + 1}")


def second(*changes: str) -> None:
    rules = [RuleSet.parse(name) for name in read_sweep(PHASE_2, {}).policies]

    def best(skus: int, robots: int) -> float:
        own = {"demand.skus": skus, "fleet.robots": 2 * robots, **assignments([*changes])}
        episodes = play(
            Policy(), load_scenario("realtime-study", own), [0] * len(rules), rules=rules
        )
        return max(points(episode.measures) for episode in episodes)

    def row(skus: int) -> list[str]:
        pairs = zip(ROBOTS_A_STATION, TABLE_4_10[skus], strict=True)
        return [f"{skus:,}", *(f"{best(skus, n):.1f} ({theirs})" for n, theirs in pairs)]

    print_table(["SKUs", *map(str, ROBOTS_A_STATION)], map(row, TABLE_4_10))


def sets(*words: str) -> None:
    shown = [int(word) for word in words if word.isdecimal()] or ROBOTS_A_STATION
    changes = assignments([word for word in words if not word.isdecimal()])
    own = {f"overrides.{key}": value for key, value in changes.items()}
    jobs = plan_jobs(read_sweep(PHASE_2, own))

    def cell(name: str, robots: int, theirs: int) -> str:
        own = (j for j in jobs if (j.policy, j.point["stations_x_robots"]) == (name, f"2x{robots}"))
        return f"{mean(points(work(job).episodes[0]) for job in own):.0f} ({theirs})"

    rows = (
        [f"`{name}`", *(cell(name, n, theirs[ROBOTS_A_STATION.index(n)]) for n in shown)]
        for name, theirs in TABLE_4_11.items()
    )
    print_table(["Robots per station", *map(str, shown)], rows)


if __name__ == "__main__":
    run_part(__doc__, first, second, sets)
