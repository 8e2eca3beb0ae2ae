"""Turn reward terms into training rewards whose average is zero.

Decisions are not evenly spaced, and the discount counts decisions. With any other average, an agent
would gain from taking more decisions, or fewer, for the same work.
"""

import numpy as np

from rmfs_gym.compiled import Array

MEMORY_STEPS = 50_000
"""The running sums decay with this time constant, in steps of all warehouses together."""
ROUNDING = 1e-6
"""A cost below this share of the reward for work is only a rounding error of float32."""
STANDARDIZED_SCALE = 0.1
"""The scale of standardized rewards. It is small, because rewards stay high or low for many steps,
and returns should remain near 1."""
MIXED_DEVIATION, ROLLOUTS_REMEMBERED = 1.5, 10


class RunningReward:
    """A reward that depends on running sums over the warehouses of one scenario."""

    def __init__(self, weights: Array, sums: int) -> None:
        self.weights, self.sums = weights, np.zeros(sums)

    def plain(self, terms: Array) -> Array:
        return (terms * self.weights).sum(axis=-1).astype(np.float32)

    def accumulate(self, *amounts: Array) -> Array:
        """Add amounts by step and warehouse. Returns their sums after each step, as columns."""
        decay, found = 1 - amounts[0].shape[1] / MEMORY_STEPS, []
        for added in np.transpose([amount.sum(axis=1, dtype=float) for amount in amounts]):
            self.sums = decay * self.sums + added
            found.append(self.sums)
        return np.transpose(found)[..., None]


class CentredReward(RunningReward):
    """A step's work minus its cost, which is converted to work at the average work per cost."""

    def __init__(self, weights: Array, work_term: int) -> None:
        super().__init__(weights, 2)
        self.work_term = work_term

    def update(self, terms: Array) -> Array:
        work = terms[..., self.work_term]
        cost = work * self.weights[self.work_term] - self.plain(terms)
        return self.centred_by(self.accumulate(work, cost), terms)

    def centred_by(self, sums: Array, terms: Array) -> Array:
        work, work_weight = terms[..., self.work_term], self.weights[self.work_term]
        plain = self.plain(terms)
        has_rate = (sums[0] > 0) & (sums[1] > ROUNDING * abs(work_weight) * sums[0])
        with np.errstate(all="ignore"):
            centred = work - (work * work_weight - plain) * sums[0] / sums[1]
        return np.where(has_rate, centred, plain).astype(np.float32)

    def reward_for_extra(self, terms: Array) -> Array:
        """The reward that these extra terms would add."""
        return self.centred_by(self.sums, terms)


class StandardReward(RunningReward):
    """For a reward that pays nothing for work: subtract the running mean, and divide by the running
    standard deviation."""

    def __init__(self, weights: Array) -> None:
        super().__init__(weights, 3)

    def update(self, terms: Array) -> Array:
        rewards = self.plain(terms)
        sums = self.accumulate(np.ones(rewards.shape), rewards, np.square(rewards, dtype=float))
        centred = rewards - sums[1] / sums[0]
        return (STANDARDIZED_SCALE * centred / deviation(sums)).astype(np.float32)

    def reward_for_extra(self, terms: Array) -> Array:
        """The reward that these extra terms would add."""
        return STANDARDIZED_SCALE * self.plain(terms) / deviation(self.sums)


class ScaledReward:
    """A centred reward whose steps have the same standard deviation in all training scenarios.

    Otherwise the scenarios with large orders would dominate the critic's loss.
    """

    def __init__(self, centred: CentredReward) -> None:
        self.centred, self.deviation = centred, 0.0

    @property
    def sums(self) -> Array:
        return np.append(self.centred.sums, self.deviation)

    @sums.setter
    def sums(self, sums: Array) -> None:
        self.centred.sums, self.deviation = sums[:-1], float(sums[-1])

    def update(self, terms: Array) -> Array:
        rewards = self.centred.update(terms)
        latest = float(rewards.std())
        self.deviation += (
            (latest - self.deviation) / ROLLOUTS_REMEMBERED if self.deviation else latest
        )
        return self.scaled(rewards)

    def reward_for_extra(self, terms: Array) -> Array:
        return self.scaled(self.centred.reward_for_extra(terms))

    def scaled(self, rewards: Array) -> Array:
        return rewards * np.float32(MIXED_DEVIATION / self.deviation if self.deviation else 1)


def deviation(sums: Array) -> Array:
    """The standard deviation, from a count, a sum and a sum of squares."""
    return np.sqrt(np.maximum(sums[2] / sums[0] - (sums[1] / sums[0]) ** 2, 1e-12))
