"""Our figures on realtime-study beside those of RAWSim-O, the thesis's simulator."""

from statistics import mean

from rmfs_agents.evaluation.episodes import play_rules
from rmfs_gym import load_scenario
from rmfs_gym.decisions import RuleSet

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


def figures(rules: str, robots: int, hours: int) -> list[float]:
    scenario = load_scenario("realtime-study", {"fleet.robots": robots, "measured_h": hours})
    episodes = play_rules([RuleSet.parse(rules)] * len(SEEDS), scenario, SEEDS)
    scales = {"units_per_hour": 1 / 2, "pile_on": 1, "distance_m": 1 / hours, "late_share": 100}
    return [mean(e.measures[name] for e in episodes) * scale for name, scale in scales.items()]


if __name__ == "__main__":
    print("| Rules | Robots | Hours | Units/h/station | Pile-on | m/robot/h | Late % |")
    print("|---" * 7 + "|")
    for run, theirs in RAWSIM_O.items():
        pairs = zip(figures(*run), theirs, DIGITS, strict=True)
        cells = [f"{ours:,.{n}f} ({other:,.{n}f})" for ours, other, n in pairs]
        print("|", " | ".join([*map(str, run), *cells]), "|")
    for rules in ("pod-match/demand/nearest", "random"):
        print(f"{rules}, 48 h: {figures(rules, 8, 48)[0] / 240:.1%} of capacity")
