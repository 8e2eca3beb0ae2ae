"""Table 6.1 of the thesis: the share of the pickers' capacity, with and without moves.

Run folders that are given as arguments are compared with the rules over one night and two days.
"""

import sys
from pathlib import Path
from statistics import mean

from pages import print_table

from rmfs_agents import evaluate
from rmfs_agents.evaluation.table import table
from rmfs_agents.policies.episodes import play_rules
from rmfs_gym import load_scenario
from rmfs_gym.rules import RuleSet

NIGHTS = Path(__file__).parent.parent / "configs" / "scenarios" / "night-sorting.yaml"
SEEDS = range(2)
PICKING = "fcfs/nearest"
"""The thesis says only that its other rules were simple."""
FLOORS = {"Small": {"floor.block_columns": 11, "stock.pods": 673}, "Long": {}}
MECHANISMS = {
    "C-C": ("cache", "cache"),
    "U-U": ("utility", "utility"),
    "N-C": ("nearest", "cache"),
    "N-U": ("nearest", "utility"),
}
AROUND_THE_CLOCK = {
    "shifts": {"pause_h": None, "evening_orders": 0},
    "replenishment": {"kind": "thresholds", "stop_above": 0.85},
    "fleet.replenishment_robots": 4,
    "repositioning.idle_robots": "never",
}
# Each setup's changes, and the thesis's figures for the mechanisms on the Small and the Long floor.
SETUPS = {
    "Nights, no moves": ({}, (52.9, 53.6, 55.0, 55.0, 43.3, 46.0, 47.8, 47.8)),
    "Nights, moves": ({}, (52.9, 53.5, 55.5, 55.9, 42.8, 46.3, 49.0, 49.7)),
    "12 picking robots": (AROUND_THE_CLOCK, (52.6, 51.7, 55.6, 55.6, 43.3, 43.4, 48.2, 48.2)),
    "8, and 4 for moves": (
        AROUND_THE_CLOCK | {"repositioning.robots": 4},
        (40.9, 40.7, 44.6, 43.8, 31.7, 33.8, 39.1, 38.1),
    ),
    "12, and 4 for moves": (
        AROUND_THE_CLOCK | {"repositioning.robots": 4, "fleet.robots": 20},
        (51.9, 51.5, 55.3, 54.5, 41.6, 44.0, 49.3, 48.1),
    ),
}


def row(setup: str) -> list[str]:
    changes, published = SETUPS[setup]
    ours = []
    for floor in FLOORS.values():
        scenario = load_scenario(NIGHTS, floor | changes | {"measured_h": 64})
        for passive, active in MECHANISMS.values():
            move = "stay" if setup.endswith("no moves") else active
            rules = RuleSet.parse(f"{PICKING}/{passive},move={move}")
            episodes = play_rules([rules] * len(SEEDS), scenario, SEEDS)
            ours.append(100 * mean(1 - episode.measures["station_idle"] for episode in episodes))
    return [setup, *(f"{a:.1f} ({b})" for a, b in zip(ours, published, strict=True))]


if __name__ == "__main__":
    if not sys.argv[1:]:
        print_table(["Setup", *(f"{f} {m}" for f in FLOORS for m in MECHANISMS)], map(row, SETUPS))
    else:
        rules = [f"{PICKING}/nearest,move={move}" for move in ("stay", "cache", "utility")]
        two_days = load_scenario(NIGHTS, {"measured_h": 40})
        print(table(evaluate([*rules, *sys.argv[1:]], two_days, episodes=4)))
