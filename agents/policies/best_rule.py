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
from ..tuned.baselines import BEST_RULE, shipped_or_cached

SEEDS_BY_ROUND = (1, 2, 4, 8, 16, 32)
"""The number of seeds that the survivors of each round have played."""

Played = dict[tuple[Rules, int], Episode]


def best_rule(env: Description, scenario: Scenario, reward: Reward) -> Policy:
    if env.same_rules_as and isinstance(reward, str):
        env = description_of(env.same_rules_as)

    def find() -> dict[str, Any]:
        return {"rules": str(search(env, scenario, reward, {}))}

    found = shipped_or_cached(BEST_RULE, env, scenario, reward, find)
    return Policy(env.parse_rules(found["rules"]))


def search(env: Description, scenario: Scenario, reward: Reward, played: Played) -> Rules:
    """Find the best rules. `played` caches episodes, for reuse in a search for another reward."""
    scenario = scenario.on_part("validation")
    grid = [pair for pair in env.batch_type.rule_grid(scenario).items() if pair[1]]
    winner = env.parse_rules(None)
    # The order, pod and storage rules are searched first. Any rules for further decisions, such as
    # moves and the fleet, are then searched with that winner fixed.
    for stage in filter(None, (dict(grid[:3]), dict(grid[3:]))):
        names = [decision.label for decision in stage]
        contenders = [
            replace(winner, **dict(zip(names, rules, strict=True)))
            for rules in product(*stage.values())
        ]
        winner = successive_halving(contenders, env, scenario, reward, played)
    return winner


def successive_halving(
    contenders: list[Rules], env: Description, scenario: Scenario, reward: Reward, played: Played
) -> Rules:
    keep = len(contenders)
    for number, count in enumerate(SEEDS_BY_ROUND, start=1):
        seeds = VALIDATION_SEEDS[: count * env.seeds_a_trial]
        unplayed = [pair for pair in product(contenders, seeds) if pair not in played]
        unplayed_rules = [rules for rules, _ in unplayed]
        unplayed_seeds = [seed for _, seed in unplayed]
        with progress(f"Finding best-rule, round {number} of {len(SEEDS_BY_ROUND)}") as report:
            episodes = play(Policy(env=env), scenario, unplayed_seeds, report, rules=unplayed_rules)
        played.update(zip(unplayed, episodes, strict=True))
        merits = [
            merits_of([played[rules, seed] for seed in seeds], env, reward) for rules in contenders
        ]
        winner, keep = contenders[best_of(merits)], max(2, keep // 2)
        contenders = [contenders[index] for index in survivors(np.array(merits), keep)]
    return winner


def survivors(merits: Array, keep: int) -> list[int]:
    """Keep the rules with the best scores, and among tied rules the best by each tie-breaker.

    With few seeds most rules are tied, so the tie-breakers must not drop a rule that leads in
    score.
    """
    kept: list[int] = []
    for criterion, means in enumerate(merits.mean(axis=2).T):
        ranked = sorted(tied_for_best(merits, criterion), key=(-means).__getitem__)
        kept += ranked[: max(2, keep // 3) if criterion else keep]
    return list(dict.fromkeys(kept))
