"""The rule study beside Tables 4.8 and 4.10 of the thesis.

rmfs sweep configs/sweeps/study-phase-1.yaml
python benchmarks/rule_study.py sweeps/study-phase-1
"""

import csv
import sys
from pathlib import Path
from statistics import mean

from pages import print_table

from rmfs_agents.policies.episodes import play_rules
from rmfs_agents.sweeps.config import read_sweep
from rmfs_gym import load_scenario
from rmfs_gym.rules import RuleSet

PHASE_2 = Path(__file__).parent.parent / "configs" / "sweeps" / "study-phase-2.yaml"
POINTS_PER_UNIT_H = 100 / 480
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
TABLE_4_10 = {1000: (60, 90, 95, 98, 98), 10_000: (28, 46, 61, 75, 84)}
ROBOTS_A_STATION = range(2, 7)


def first_phase(folder: Path) -> None:
    with (folder / "episodes.csv").open() as file:
        runs = [
            (row["policy"].split("/"), float(row["units_per_hour"]) * POINTS_PER_UNIT_H)
            for row in csv.DictReader(file)
        ]
    rows = []
    for at, (decision, theirs) in enumerate(TABLE_4_8.items()):
        ours = {rule: mean(score for rules, score in runs if rules[at] == rule) for rule in theirs}
        spreads = [max(means.values()) / min(means.values()) for means in (ours, theirs)]
        cells = ", ".join(f"`{rule}` {ours[rule]:.1f} ({theirs[rule]:.1f})" for rule in theirs)
        furthest = max((ours[rule] - theirs[rule] for rule in theirs), key=abs)
        rows.append([decision, cells, "{:.2f} ({:.2f})".format(*spreads), f"{furthest:+.1f}"])
    print_table(["Decision", "Rules", "Best / worst", "Largest difference"], rows)
    for rules, score in sorted(runs, key=lambda run: -run[1])[:10]:
        print(f"{'/'.join(rules)}: {score:.1f}")


def best_of_second_phase(skus: int, robots: int) -> float:
    rules = [RuleSet.parse(name) for name in read_sweep(PHASE_2, {}).policies]
    scenario = load_scenario("realtime-study", {"demand.skus": skus, "fleet.robots": 2 * robots})
    episodes = play_rules(rules, scenario, [0] * len(rules))
    return max(episode.measures["units_per_hour"] for episode in episodes) * POINTS_PER_UNIT_H


def second_phase(skus: int) -> list[str]:
    pairs = zip(ROBOTS_A_STATION, TABLE_4_10[skus], strict=True)
    return [
        f"{skus:,}",
        *(f"{best_of_second_phase(skus, n):.1f} ({theirs})" for n, theirs in pairs),
    ]


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    first_phase(Path(sys.argv[1]))
    print_table(["SKUs", *map(str, ROBOTS_A_STATION)], map(second_phase, TABLE_4_10))
