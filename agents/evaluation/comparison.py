"""Several policies on the same test seeds."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rmfs_gym import InputError, load_scenario
from rmfs_gym.envs.rewards import Reward, default_reward, reward_weights
from rmfs_gym.envs.simulations import SIMULATIONS, make_batch
from rmfs_gym.errors import look_up
from rmfs_gym.scenario import Scenario, Source, on_part
from rmfs_gym.seeds import TEST_SEEDS

from ..policies.base import Policy
from ..policies.custom import as_policy
from ..policies.names import BEST_RULE, RANDOM_CANDIDATE, checked_policy
from ..progress import progress
from .baselines import policy_for
from .episodes import Episode, play
from .measures import FURTHER_MEASURES, MEASURES
from .statistics import Estimate, estimate, paired

MOST_EPISODES = 100_000


@dataclass
class Comparison:
    scenario: Scenario
    reward: Reward
    seeds: range
    baseline: str
    """The policy from which differences are taken: `best-rule` if it is there, else the first."""
    episodes: dict[str, list[Episode]]
    best_rule: str | None = None
    """The rules that `best-rule` stands for."""

    def values(self, policy: str, measure: str) -> list[float]:
        """One for each seed; NaN where the measure does not apply."""
        look_up("measure", measure, MEASURES | FURTHER_MEASURES)
        episodes = look_up("policy", policy, self.episodes)
        return [episode.measures.get(measure, math.nan) for episode in episodes]

    def mean(self, policy: str, measure: str) -> Estimate:
        return estimate(self.values(policy, measure))

    def difference(self, policy: str, measure: str, baseline: str | None = None) -> Estimate:
        return paired(self.values(policy, measure), self.values(baseline or self.baseline, measure))


class Contest:
    """A comparison whose input has been checked. `comparison` grows as the policies are played."""

    def __init__(
        self,
        policies: Mapping[str, Any],
        scenario: Scenario,
        reward: Reward | None,
        episodes: int,
        seed: int,
    ) -> None:
        if not 1 <= episodes <= MOST_EPISODES:
            raise InputError(f"episodes must be from 1 to {MOST_EPISODES:,}, not {episodes}.")
        if seed not in TEST_SEEDS or seed + episodes - 1 not in TEST_SEEDS:
            raise InputError(f"Test seeds are from 0 to {TEST_SEEDS[-1]:,}.")
        simulation = SIMULATIONS[scenario.kind]
        reward = default_reward(simulation) if reward is None else reward
        reward_weights(simulation, reward)
        scenario = on_part(scenario, "test")
        make_batch(scenario, 1)
        named = {**policies, RANDOM_CANDIDATE: RANDOM_CANDIDATE}
        self.policies = {
            name: checked_policy(thing, scenario, reward)
            if isinstance(thing, str)
            else as_policy(thing)
            for name, thing in named.items()
        }
        self.named = named
        baseline = BEST_RULE if BEST_RULE in named else next(iter(named))
        seeds = range(seed, seed + episodes)
        self.comparison = Comparison(scenario, reward, seeds, baseline, {})

    def policy(self, name: str) -> Policy:
        """One that has to be searched for is found now."""
        comparison = self.comparison
        policy = self.policies[name] or policy_for(
            self.named[name], comparison.scenario, comparison.reward
        )
        if self.named[name] == BEST_RULE:
            comparison.best_rule = str(policy.rules)
        self.policies[name] = policy
        return policy

    def run(self) -> Comparison:
        comparison = self.comparison
        for name in sorted(self.policies, key=lambda name: name != comparison.baseline):
            policy = self.policy(name)
            with progress(f"Evaluating {name}") as report:
                played = play(policy, comparison.scenario, comparison.seeds, report)
            comparison.episodes[name] = played
        return comparison


def evaluate(
    policies: Sequence[str] | Mapping[str, Any] = (BEST_RULE,),
    scenario: Source = "realtime-lean",
    reward: Reward | None = None,
    episodes: int = 20,
    seed: int = 0,
) -> Comparison:
    """Play each policy, and `random-candidate`, on the test seeds from `seed` on.

    Give policies by name, or as a mapping from labels to names, functions or SB3 models.
    """
    names = [policies] if isinstance(policies, str) else policies
    labelled = names if isinstance(names, Mapping) else {name: name for name in names}
    return Contest(labelled, load_scenario(scenario), reward, episodes, seed).run()
