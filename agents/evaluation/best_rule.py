"""Find the best of all order x pod x storage rules on validation seeds, by successive halving."""

from dataclasses import replace
from itertools import product

import numpy as np

from rmfs_gym.decisions import RuleSet
from rmfs_gym.envs.rewards import Reward
from rmfs_gym.envs.simulations import SIMULATIONS
from rmfs_gym.scenario import Scenario, on_part
from rmfs_gym.seeds import VALIDATION_SEEDS

from ..progress import progress
from .episodes import Episode, play_rules

SEEDS_BY_ROUND = (1, 2, 4, 8, 16, 32)
"""The seeds that the survivors of each round have played."""

Played = dict[tuple[RuleSet, int], Episode]


def aims(scenario: Scenario) -> list[str]:
    """The named rewards that matter in a scenario, and for which a preset ships its winners."""
    rewards = list(SIMULATIONS[scenario.kind].rewards)
    if scenario.kind == "wave":
        return rewards
    matters = {"cost": scenario.costs.lost_sales, "sorting": scenario.repositioning.is_on}
    return [reward for reward in rewards if matters.get(reward, True)]


def search(scenario: Scenario, reward: Reward, played: Played) -> RuleSet:
    """`played` is filled as it goes, so that a search for another reward can reuse it."""
    scenario = on_part(scenario, "validation")
    grid = list(SIMULATIONS[scenario.kind].rule_grid(scenario).items())
    winner = RuleSet()
    # The rules for moves and the fleet, where there are any, are chosen for the winner of the rest.
    for stage in filter(None, (dict(grid[:3]), dict(grid[3:]))):
        names = [decision.label for decision in stage]
        field = [
            replace(winner, **dict(zip(names, rules, strict=True)))
            for rules in product(*stage.values())
        ]
        winner = halve(field, scenario, reward, played)
    return winner


def halve(field: list[RuleSet], scenario: Scenario, reward: Reward, played: Played) -> RuleSet:
    for number, count in enumerate(SEEDS_BY_ROUND, start=1):
        seeds = VALIDATION_SEEDS[:count]
        due = [pair for pair in product(field, seeds) if pair not in played]
        with progress(f"Finding best-rule, round {number} of {len(SEEDS_BY_ROUND)}") as report:
            episodes = play_rules([r for r, _ in due], scenario, [s for _, s in due], report)
        played.update(zip(due, episodes, strict=True))
        means = {
            rules: np.mean([played[rules, seed].score(scenario.kind, reward) for seed in seeds])
            for rules in field
        }
        field = sorted(field, key=lambda rules: -means[rules])[: max(2, len(field) // 2)]
    return field[0]
