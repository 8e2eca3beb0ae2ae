"""Table 6.1 of the thesis: the share of the pickers' capacity, with and without moves.

python benchmarks/repositioning.py table [FLOOR]... [KEY=VALUE]...
python benchmarks/repositioning.py runs RUN...      beside the rules, over a night and two days
"""

from itertools import product
from pathlib import Path
from statistics import mean

from comparing import run_part
from pages import print_table

from rmfs_agents import evaluate
from rmfs_agents.cli.options import assignments
from rmfs_agents.evaluation.table import table as as_text
from rmfs_agents.playing.base import Policy
from rmfs_agents.playing.episodes import play
from rmfs_gym import load_scenario
from rmfs_gym.rules import RuleSet

NIGHTS = Path(__file__).parent.parent / "configs" / "scenarios" / "night-sorting.yaml"
SEEDS = range(2)
PICKING = "fcfs/nearest"
"""The thesis says only that its other rules were simple."""
FLOORS = {
    "Small": (9, 11, 4, 673),
    "Wide": (17, 11, 8, 1271),
    "Long": (9, 23, 4, 1407),
    "Large": (17, 23, 8, 2658),
}
"""Rows and columns of blocks, stations of each kind, and pods."""
MECHANISMS = {
    "C-C": ("cache", "cache"),
    "U-U": ("utility", "utility"),
    "N-C": ("nearest", "cache"),
    "N-U": ("nearest", "utility"),
}
AROUND_THE_CLOCK = {
    "shifts": {"pause_h": None, "evening_orders": 0},
    "replenishment": {"kind": "thresholds", "stop_above": 0.85},
    "repositioning.idle_robots": "never",
}
SETUPS = {
    "Nights, no moves": ({}, 4, 0),
    "Nights, moves": ({}, 4, 0),
    "No pause, 4 robots a station": (AROUND_THE_CLOCK, 4, 0),
    "3, and 1 for moves": (AROUND_THE_CLOCK, 3, 1),
    "4, and 1 for moves": (AROUND_THE_CLOCK, 4, 1),
}
"""The changes; and for each pick station the robots that work, and those that move pods."""
TABLE_6_1 = """
    52.9 53.6 55.0 55.0  50.6 50.5 52.7 52.7  43.3 46.0 47.8 47.8  42.6 44.8 46.3 46.3
    52.9 53.5 55.5 55.9  50.5 50.4 53.1 53.5  42.8 46.3 49.0 49.7  42.2 45.1 47.6 48.2
    52.6 51.7 55.6 55.6  50.3 48.9 53.3 53.3  43.3 43.4 48.2 48.2  42.4 42.4 46.6 46.6
    40.9 40.7 44.6 43.8  39.7 38.1 43.3 42.3  31.7 33.8 39.1 38.1  31.5 32.8 38.8 37.8
    51.9 51.5 55.3 54.5  50.3 48.5 53.7 53.0  41.6 44.0 49.3 48.1  41.2 42.6 48.9 47.6
"""
PUBLISHED = dict(zip(product(SETUPS, FLOORS, MECHANISMS), TABLE_6_1.split(), strict=True))


def row(floor: str, setup: str, more: dict) -> list[str]:
    (rows, columns, stations, pods), (changes, working, moving) = FLOORS[floor], SETUPS[setup]
    own = {
        "floor": {"block_rows": rows, "block_columns": columns},
        "floor.pick_stations": stations,
        "floor.replenishment_stations": stations,
        "stock.pods": pods,
        "fleet.robots": (working + moving) * stations,
        "repositioning.robots": moving * stations,
        "shifts.evening_orders": 1500 * stations,
        "measured_h": 64,
    }
    scenario, cells = load_scenario(NIGHTS, own | changes | more), []
    for name, (passive, active) in MECHANISMS.items():
        move = "stay" if setup.endswith("no moves") else active
        rules = RuleSet.parse(f"{PICKING}/{passive},move={move}")
        episodes = play(Policy(rules), scenario, SEEDS)
        share = mean(1 - episode.measures["station_idle"] for episode in episodes)
        cells.append(f"{100 * share:.1f} ({PUBLISHED[setup, floor, name]})")
    return [floor, setup, *cells]


def table(*words: str) -> None:
    floors = [word for word in words if word in FLOORS] or FLOORS
    more = assignments([word for word in words if word not in FLOORS])
    rows = (row(floor, setup, more) for floor, setup in product(floors, SETUPS))
    print_table(["Floor", "Setup", *MECHANISMS], rows)


def runs(*folders: str) -> None:
    rules = [f"{PICKING}/nearest,move={move}" for move in ("stay", "cache", "utility")]
    two_days = load_scenario(NIGHTS, {"measured_h": 40})
    print(as_text(evaluate([*rules, *folders], two_days, episodes=4)))


if __name__ == "__main__":
    run_part(__doc__, table, runs)
