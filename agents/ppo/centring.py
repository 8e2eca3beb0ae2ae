"""Keep the average reward at zero.

Decisions are not evenly spaced, and the discount counts decisions. With any other average, an agent
would gain from having more of them, or fewer, for the same work.
"""

import numpy as np

from rmfs_gym.compiled import Array

MEMORY_STEPS = 50_000
ROUNDING = 1e-6
"""A cost below this share of the pay is only the error of rewards in single precision."""
STEP_SIZE = 0.1
"""The scale of standardized rewards. They stay high or low for many steps, and their sums should
remain near 1."""
MIXED_DEVIATION, ROLLOUTS_REMEMBERED = 1.5, 10


class RunningReward:
    """A reward that depends on running sums over the warehouses of one scenario."""

    def __init__(self, weights: Array, sums: int) -> None:
        self.weights, self.sums = weights, np.zeros(sums)

    def plain(self, terms: Array) -> Array:
        return (terms * self.weights).sum(axis=-1).astype(np.float32)

    def running(self, *amounts: Array) -> Array:
        """Add amounts by step and warehouse. Returns their sums after each step, as columns."""
        kept, found = 1 - amounts[0].shape[1] / MEMORY_STEPS, []
        for added in np.transpose([own.sum(axis=1, dtype=float) for own in amounts]):
            self.sums = kept * self.sums + added
            found.append(self.sums)
        return np.transpose(found)[..., None]


class CentredReward(RunningReward):
    """Rewards come out in units of work: the work of a step, less its cost at the average rate."""

    def __init__(self, weights: Array, work_term: int) -> None:
        super().__init__(weights, 2)
        self.work_term = work_term

    def update(self, terms: Array) -> Array:
        work = terms[..., self.work_term]
        cost = work * self.weights[self.work_term] - self.plain(terms)
        return self.at(self.running(work, cost), terms)

    def at(self, sums: Array, terms: Array) -> Array:
        work, pay = terms[..., self.work_term], self.weights[self.work_term]
        plain = self.plain(terms)
        has_rate = (sums[0] > 0) & (sums[1] > ROUNDING * abs(pay) * sums[0])
        with np.errstate(all="ignore"):
            centred = work - (work * pay - plain) * sums[0] / sums[1]
        return np.where(has_rate, centred, plain).astype(np.float32)

    def worth(self, terms: Array) -> Array:
        """The reward that these extra terms would add."""
        return self.at(self.sums, terms)


class StandardReward(RunningReward):
    """For a reward that pays nothing for work: subtract the running mean, and divide by the running
    standard deviation."""

    def __init__(self, weights: Array) -> None:
        super().__init__(weights, 3)

    def update(self, terms: Array) -> Array:
        rewards = self.plain(terms)
        sums = self.running(np.ones(rewards.shape), rewards, np.square(rewards, dtype=float))
        return (STEP_SIZE * (rewards - sums[1] / sums[0]) / deviation(sums)).astype(np.float32)

    def worth(self, terms: Array) -> Array:
        """The reward that these extra terms would add."""
        return STEP_SIZE * self.plain(terms) / deviation(self.sums)


class ScaledReward:
    """A centred reward whose steps have the same deviation in every scenario of a mix.

    Otherwise the scenarios with large orders would take up most of the critic.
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

    def worth(self, terms: Array) -> Array:
        return self.scaled(self.centred.worth(terms))

    def scaled(self, rewards: Array) -> Array:
        return rewards * np.float32(MIXED_DEVIATION / self.deviation if self.deviation else 1)


def deviation(sums: Array) -> Array:
    return np.sqrt(np.maximum(sums[2] / sums[0] - (sums[1] / sums[0]) ** 2, 1e-12))
