"""Our figures on realtime-study beside those of RAWSim-O, the thesis's simulator.

python benchmarks/rawsim_o.py table [KEY=VALUE]...
python benchmarks/rawsim_o.py timing
"""

import time
from statistics import mean

from comparing import run_part
from pages import print_table

from rmfs_agents.cli.options import assignments
from rmfs_agents.playing.base import Policy
from rmfs_agents.playing.episodes import play
from rmfs_gym import load_scenario
from rmfs_gym.rules import RuleSet

SEEDS = range(5)
# Rules, robots, hours: units per hour a station, pile-on, metres a robot an hour, percent late.
RAWSIM_O = {
    ("pod-match/demand/nearest", 8, 48): (227.7, 5.99, 1562, 9.2),
    ("pod-match/nearest/nearest", 8, 48): (226.7, 4.00, 1398, 9.8),
    ("pod-match/nearest/nearest", 4, 48): (138.8, 3.02, 1805, 17.1),
    ("pod-match/pile-on/station-based", 8, 42): (212.7, 4.46, 1912, 10.5),
    ("fcfs/nearest/nearest", 8, 17): (125.6, 1.11, 2097, 20.2),
    ("random", 8, 27): (58.7, 1.11, 3105, 44.9),
}
DIGITS = (1, 2, 0, 1, 1, 1)


def with_visits(robots: int, units: float, pile_on: float, metres: float, late: float) -> list:
    """And the metres and the seconds of robots for each visit at a pick station."""
    robot_hours = robots * pile_on / (2 * units)
    return [units, pile_on, metres, late, metres * robot_hours, 3600 * robot_hours]


def row(rules: str, robots: int, hours: int, changes: dict) -> list[object]:
    scenario = load_scenario(
        "realtime-study", {"fleet.robots": robots, "measured_h": hours} | changes
    )
    episodes = play(Policy(RuleSet.parse(rules)), scenario, SEEDS)
    scales = {"units_per_hour": 1 / 2, "pile_on": 1, "distance_m": 1 / hours, "late_share": 100}
    ours = [mean(e.measures[name] for e in episodes) * scale for name, scale in scales.items()]
    both = (with_visits(robots, *own) for own in (ours, RAWSIM_O[rules, robots, hours]))
    pairs = zip(*both, DIGITS, strict=True)
    return [rules, robots, hours, *(f"{a:,.{n}f} ({a / b - 1:+.1%})" for a, b, n in pairs)]


def table(*changes: str) -> None:
    header = ["Rules", "Robots", "Hours", "Units/h/station", "Pile-on", "m/robot/h", "Late %"]
    rows = (row(*run, assignments([*changes])) for run in RAWSIM_O)
    print_table([*header, "m per visit", "s a visit"], rows)


def timing() -> None:
    for traffic in ("free", "reserved", "whca-volatile"):
        scenario = load_scenario("realtime-study", traffic=traffic)
        for rules in ("fcfs/nearest/nearest", "pod-match/demand/nearest", "random") * 2:
            start = time.perf_counter()
            play(Policy(RuleSet.parse(rules)), scenario, [0])
            print(f"48 h under {rules}, {traffic}: {time.perf_counter() - start:.2f} s")


if __name__ == "__main__":
    run_part(__doc__, table, timing)
