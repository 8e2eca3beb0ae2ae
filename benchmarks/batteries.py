"""An agent that decides charging, against the same agent under each rule with tuned levels."""

from copy import copy
from itertools import combinations

import numpy as np
from comparing import change
from pages import print_table

from rmfs_agents.evaluation.comparison import Comparison
from rmfs_agents.evaluation.names import policy_for
from rmfs_agents.playing.episodes import play
from rmfs_gym import load_scenario
from rmfs_gym.seeds import VALIDATION_SEEDS

AGENT, SEEDS = "ppo-throughput-v1", range(20)
LEVELS = (0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0)
TRIED = {2: 6, 8: 1}
"""For each round of tuning, its seeds and the pairs of levels that it leaves."""
CASES = {"`realtime-battery`": {}, "With a pause at night": {"shifts.pause_h": (22, 6)}}


def with_levels(scenario, levels: tuple[float, float]):
    return load_scenario(scenario, {"battery.low": levels[0], "battery.high": levels[1]})


def tuned_levels(policy, scenario) -> tuple[float, float]:
    def units(levels: tuple[float, float], seeds: int) -> float:
        episodes = play(
            policy, with_levels(scenario, levels), VALIDATION_SEEDS[:seeds], timed=False
        )
        return np.mean([episode.measures["units_per_hour"] for episode in episodes])

    pairs = list(combinations(LEVELS, 2))
    for seeds, kept in TRIED.items():
        pairs = sorted(pairs, key=lambda levels: -units(levels, seeds))[:kept]
    return pairs[0]


def rows(case: str):
    """Four days are measured, so that the charge which is left at the end hardly counts."""
    scenario = load_scenario("realtime-battery", CASES[case] | {"measured_h": 96})
    agent, episodes = policy_for(AGENT, scenario, "throughput"), {}
    for rule in ("threshold", "opportunity"):
        policy = copy(agent)
        policy.decisions = [kind for kind in agent.decisions if kind != "charge"]
        policy.rules = agent.env.parse_rules(f"{agent.rules},charge={rule}")
        low, high = levels = tuned_levels(policy, scenario)
        label = f"`{rule}`, {low:.0%} to {high:.0%}"
        episodes[label] = play(policy, with_levels(scenario, levels), SEEDS, timed=False)
    episodes["The agent"] = play(agent, scenario, SEEDS, timed=False)
    results = Comparison(scenario, "throughput", SEEDS, next(iter(episodes)), episodes)
    for label in episodes:
        units, *shares = (
            results.mean(label, name).mean
            for name in ("units_per_hour", "charger_wait", "late_share")
        )
        gain = change(results, label, results.baseline)
        yield [case, label, f"{units:.1f}", gain, *(f"{share:.1%}" for share in shares)]


if __name__ == "__main__":
    header = ["Scenario", "Charging", "Units/h", "Change", "Robots waiting", "Late"]
    print_table(header, (row for case in CASES for row in rows(case)))
