"""Play whole episodes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rmfs_gym.decisions import Batch, RuleSet
from rmfs_gym.envs.rewards import Reward, reward_weights
from rmfs_gym.envs.simulations import SIMULATIONS, make_batch
from rmfs_gym.scenario import Scenario

from ..policies.base import Policy
from ..progress import Report, silent

SIDE_BY_SIDE = 32
"""Episodes in one batch. Rules run a whole episode in one call, which Ctrl-C has to wait for."""


@dataclass(frozen=True)
class Episode:
    seed: int
    measures: dict[str, float]
    terms: dict[str, float]
    """The reward terms of the measured time."""

    def score(self, kind: str, reward: Reward) -> float:
        """How well it served the reward's aim. Higher is better."""
        simulation = SIMULATIONS[kind]
        if isinstance(reward, str) and reward in simulation.objectives:
            powers = simulation.objectives[reward].items()
            with np.errstate(all="ignore"):
                score = math.prod(np.float64(self.measures[name]) ** n for name, n in powers)
            return 0.0 if math.isnan(score) else float(score)
        return float(reward_weights(simulation, reward) @ list(self.terms.values()))


def play(
    policy: Policy, scenario: Scenario, seeds: Sequence[int], report: Report = silent
) -> list[Episode]:
    if policy.decisions == ():
        return play_rules([policy.rules] * len(seeds), scenario, seeds, report)
    episodes: list[Episode] = []
    for first in range(0, len(seeds), SIDE_BY_SIDE):
        some = seeds[first : first + SIDE_BY_SIDE]
        batch = make_batch(scenario, len(some), policy.decisions, policy.candidates, policy.rules)
        policy.begin(batch, some)
        batch.reset(some)
        thinking_s, decisions = np.zeros((2, len(some)))
        while len(slots := np.flatnonzero(~batch.ended)):
            thinking_s[slots] += policy.act(batch, slots)
            decisions[slots] += 1
            report((first + batch.elapsed().sum()) / len(seeds))
        for slot, seed in enumerate(some):
            decision_ms = 1000 * thinking_s[slot] / max(decisions[slot], 1)
            episodes.append(
                episode_of(
                    batch, slot, seed, decision_ms=float(decision_ms), **policy.remarks(slot)
                )
            )
    return episodes


def play_rules(
    rules: Sequence[RuleSet], scenario: Scenario, seeds: Sequence[int], report: Report = silent
) -> list[Episode]:
    """An episode for each pair of a rule set and a seed."""
    episodes: list[Episode] = []
    for first in range(0, len(seeds), SIDE_BY_SIDE):
        some = slice(first, first + SIDE_BY_SIDE)
        batch = make_batch(scenario, len(seeds[some]), decisions=(), rules=rules[some])
        batch.reset(seeds[some])
        episodes += [episode_of(batch, slot, seed) for slot, seed in enumerate(seeds[some])]
        report(len(episodes) / len(seeds))
    return episodes


def episode_of(batch: Batch, slot: int, seed: int, **more: float) -> Episode:
    return Episode(seed, batch.measures(slot) | more, batch.ledger(slot)["measured"])
