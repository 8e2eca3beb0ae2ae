"""Throughput against fleet size in both traffic modes, and an agent's lead under traffic.

The argument names the agent: a run folder, or a shipped one.
"""

import sys
from pathlib import Path
from statistics import mean

from matplotlib.figure import Figure
from pages import print_table

from rmfs_agents import evaluate
from rmfs_agents.evaluation.baselines import best_rule
from rmfs_agents.evaluation.episodes import play_rules
from rmfs_agents.evaluation.table import percent
from rmfs_gym import load_scenario
from rmfs_gym.decisions import RuleSet

PICTURE = Path(__file__).parent.parent / "docs" / "congestion.svg"
FLEETS, SEEDS = (6, 12, 18, 24, 36, 48, 72, 96, 150), range(2)
MODES = {"free": "#0072b2", "reserved": "#d55e00"}
# Quick pickers with many orders and few picks a pod, so that the robots are what limits.
BUSY = {
    "warmup_h": 0.25,
    "measured_h": 1,
    "floor": {"pick_stations": 6, "replenishment_stations": 6},
    "picking": {"order_slots": 24, "pick_s": 1, "handle_s": 2},
}


def throughput(robots: int, traffic: str) -> float:
    scenario = load_scenario("realtime-study", BUSY | {"fleet.robots": robots}, traffic=traffic)
    episodes = play_rules([RuleSet.parse("fcfs/nearest/nearest")] * len(SEEDS), scenario, SEEDS)
    return mean(episode.measures["units_per_hour"] for episode in episodes)


def fleet_curve() -> None:
    curves = {mode: [throughput(robots, mode) for robots in FLEETS] for mode in MODES}
    print_table(["Robots", *map(str, FLEETS)], ([m, *map(round, c)] for m, c in curves.items()))
    figure = Figure((6, 3.4), layout="constrained")
    axes = figure.subplots()
    for mode, colour in MODES.items():
        axes.plot(FLEETS, curves[mode], "o-", color=colour, label=f"{mode} traffic")
    axes.set(xlabel="Robots", ylabel="Units an hour", xlim=(0, None), ylim=(0, None))
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    figure.savefig(PICTURE, metadata={"Date": None})


def lead(agent: str, traffic: str) -> list[str]:
    """Against the winner of the free grid, and the two rule sets that come next to it."""
    rivals = [str(best_rule(load_scenario("realtime-lean"), "throughput"))]
    rivals += ["pod-match/nearest/nearest", "pod-match/pile-on/nearest"]
    scenario = load_scenario("realtime-lean", traffic=traffic)
    results = evaluate([*rivals, agent], scenario, episodes=10)
    rival = max(rivals, key=lambda name: results.mean(name, "units_per_hour").mean)
    base, own = (results.mean(name, "units_per_hour").mean for name in (rival, agent))
    change = percent(results.difference(agent, "units_per_hour", rival), base)
    return [traffic, rival, f"{base:.1f}", f"{own:.1f}", change]


if __name__ == "__main__":
    fleet_curve()
    for name in sys.argv[1:]:
        print_table(["Traffic", "Rules", "Units/h", name, "Lead"], (lead(name, m) for m in MODES))
