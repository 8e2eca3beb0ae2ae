"""Our figures on realtime-study beside those of RAWSim-O, the thesis's simulator."""

import time
from statistics import mean

from pages import print_table

from rmfs_agents.policies.episodes import play_rules
from rmfs_gym import load_scenario
from rmfs_gym.rules import RuleSet

SEEDS = range(5)
# Rules, robots, hours: units an hour a station, pile-on, metres a robot an hour, percent late.
RAWSIM_O = {
    ("pod-match/demand/nearest", 8, 48): (227.7, 5.99, 1562, 9.2),
    ("pod-match/nearest/nearest", 8, 48): (226.7, 4.00, 1398, 9.8),
    ("pod-match/nearest/nearest", 4, 48): (138.8, 3.02, 1805, 17.1),
    ("pod-match/pile-on/station-based", 8, 42): (212.7, 4.46, 1912, 10.5),
    ("fcfs/nearest/nearest", 8, 17): (125.6, 1.11, 2097, 20.2),
    ("random", 8, 27): (58.7, 1.11, 3105, 44.9),
}
DIGITS = (1, 2, 0, 1)


def row(rules: str, robots: int, hours: int, traffic: str) -> list[object]:
    changes = {"fleet.robots": robots, "measured_h": hours}
    scenario = load_scenario("realtime-study", changes, traffic=traffic)
    episodes = play_rules([RuleSet.parse(rules)] * len(SEEDS), scenario, SEEDS)
    scales = {"units_per_hour": 1 / 2, "pile_on": 1, "distance_m": 1 / hours, "late_share": 100}
    ours = [mean(e.measures[name] for e in episodes) * scale for name, scale in scales.items()]
    pairs = zip(ours, RAWSIM_O[rules, robots, hours], DIGITS, strict=True)
    return [rules, robots, hours, *(f"{a:,.{n}f} ({a / b - 1:+.1%})" for a, b, n in pairs)]


if __name__ == "__main__":
    header = ["Rules", "Robots", "Hours", "Units/h/station", "Pile-on", "m/robot/h", "Late %"]
    for traffic in ("reserved", "free"):
        print(f"\n{traffic}; in brackets, the difference from RAWSim-O")
        print_table(header, (row(*run, traffic) for run in RAWSIM_O))
        for rules in ("pod-match/demand/nearest", "fcfs/nearest/nearest", "random"):
            start = time.perf_counter()
            play_rules(
                [RuleSet.parse(rules)], load_scenario("realtime-study", traffic=traffic), [0]
            )
            print(f"48 h under {rules}: {time.perf_counter() - start:.2f} s")
