"""The results of several policies on the same test seeds."""

import math
from dataclasses import dataclass

from rmfs_gym import InputError
from rmfs_gym.envs import Column, Description, description_for
from rmfs_gym.envs.rewards import Reward
from rmfs_gym.errors import look_up, unknown
from rmfs_gym.scenario import Scenario

from ..playing.episodes import Episode
from ..statistics import Estimate, estimate, paired
from .measures import ALSO_SUMMARISED, FIRST_COLUMNS, with_own


@dataclass
class Comparison:
    """The test episodes of each policy. In the methods, `policy` is a label given to `evaluate`."""

    scenario: Scenario
    reward: Reward
    seeds: range
    baseline: str
    """The policy that the others are compared with: `best-rule` if present, else the first."""
    episodes: dict[str, list[Episode]]
    best_rule: str | None = None
    """The rules that `best-rule` stands for."""
    env: Description | None = None
    """The environment. If unset, the scenario's default environment."""

    @property
    def description(self) -> Description:
        return description_for(self.scenario, self.env)

    @property
    def measures(self) -> list[str]:
        return with_own(FIRST_COLUMNS + ALSO_SUMMARISED, self.description)

    @property
    def columns(self) -> tuple[Column, ...]:
        return tuple(self.description.columns(self.scenario, self.reward))

    @property
    def lead_column(self) -> Column:
        """The measure that the reward is mostly about."""
        return self.description.lead_column(self.scenario, self.reward)

    def values(self, policy: str, measure: str) -> list[float]:
        """The policy's value of a measure on each seed; NaN where the measure does not apply."""
        if measure not in self.measures:
            raise InputError(unknown("measure", measure, self.measures))
        episodes = look_up("policy", policy, self.episodes)
        return [episode.measures.get(measure, math.nan) for episode in episodes]

    def mean(self, policy: str, measure: str) -> Estimate:
        """The mean of a measure over the seeds, and half the width of its 95% interval."""
        return estimate(self.values(policy, measure))

    def difference(self, policy: str, measure: str, baseline: str | None = None) -> Estimate:
        """The mean of policy minus baseline, paired by seed, and half the width of its 95%
        interval.

        The default baseline is the policy labelled `best-rule`, or else the first policy.
        """
        return paired(self.values(policy, measure), self.values(baseline or self.baseline, measure))

    def limit(self, policy: str) -> str | None:
        """The policy's bottleneck: robots, pickers, replenishment, chargers or demand."""
        means = {name: self.mean(policy, name).mean for name in self.description.measures}
        return self.description.limit(means)

    def is_cut_off(self, policy: str, measure: str) -> bool:
        """Whether the episode's end capped the measure on at least half of the seeds.

        A longer episode would then give a larger value.
        """
        own = [self.description.is_cut_off(measure, e.measures) for e in self.episodes[policy]]
        return 2 * sum(own) >= len(own)
