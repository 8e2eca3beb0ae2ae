"""Find the best of all order x pod x storage rules on validation seeds, by successive halving."""

from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from rmfs_gym.compiled import Array
from rmfs_gym.decisions import Rules
from rmfs_gym.envs import Description, description_of
from rmfs_gym.envs.rewards import Reward
from rmfs_gym.scenario import Scenario
from rmfs_gym.seeds import VALIDATION_SEEDS

from ..playing.base import Policy
from ..playing.episodes import Episode, play
from ..playing.ties import best_of, merits_of, tied_for_best
from ..progress import progress
from ..tuned.baselines import BEST_RULE, recall

SEEDS_BY_ROUND = (1, 2, 4, 8, 16, 32)
"""The number of seeds that the survivors of each round have played."""

Played = dict[tuple[Rules, int], Episode]


def best_rule(env: Description, scenario: Scenario, reward: Reward) -> Policy:
    if env.same_rules_as and isinstance(reward, str):
        env = description_of(env.same_rules_as)

    def find() -> dict[str, Any]:
        return {"rules": str(search(env, scenario, reward, {}))}

    return Policy(env.parse_rules(recall(BEST_RULE, env, scenario, reward, find)["rules"]))


def search(env: Description, scenario: Scenario, reward: Reward, played: Played) -> Rules:
    """Find the best rules. `played` caches episodes, for reuse in a search for another reward."""
    scenario = scenario.on_part("validation")
    grid = [pair for pair in env.batch_type.rule_grid(scenario).items() if pair[1]]
    winner = env.parse_rules(None)
    # The rules for moves and the fleet, where there are any, are chosen for the winner of the rest.
    for stage in filter(None, (dict(grid[:3]), dict(grid[3:]))):
        names = [decision.label for decision in stage]
        field = [
            replace(winner, **dict(zip(names, rules, strict=True)))
            for rules in product(*stage.values())
        ]
        winner = halve(field, env, scenario, reward, played)
    return winner


def halve(
    field: list[Rules], env: Description, scenario: Scenario, reward: Reward, played: Played
) -> Rules:
    places = len(field)
    for number, count in enumerate(SEEDS_BY_ROUND, start=1):
        seeds = VALIDATION_SEEDS[: count * env.seeds_a_trial]
        due = [pair for pair in product(field, seeds) if pair not in played]
        own_rules, own_seeds = [rules for rules, _ in due], [seed for _, seed in due]
        with progress(f"Finding best-rule, round {number} of {len(SEEDS_BY_ROUND)}") as report:
            episodes = play(Policy(env=env), scenario, own_seeds, report, rules=own_rules)
        played.update(zip(due, episodes, strict=True))
        merits = [merits_of([played[own, seed] for seed in seeds], env, reward) for own in field]
        winner, places = field[best_of(merits)], max(2, places // 2)
        field = [field[index] for index in survivors(np.array(merits), places)]
    return winner


def survivors(merits: Array, places: int) -> list[int]:
    """Keep the rules with the best scores, and among tied rules the best by each tie-breaker.

    With few seeds most rules are tied, so the tie-breakers must not drop a rule that leads in
    score.
    """
    kept: list[int] = []
    for criterion, means in enumerate(merits.mean(axis=2).T):
        ranked = sorted(tied_for_best(merits, criterion), key=(-means).__getitem__)
        kept += ranked[: max(2, places // 3) if criterion else places]
    return list(dict.fromkeys(kept))
