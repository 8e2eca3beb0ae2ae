"""Control policies, which show how much of a gain is due to the candidate list alone."""

from collections.abc import Sequence

import numpy as np

from rmfs_gym.compiled import Array
from rmfs_gym.decisions import Batch
from rmfs_gym.decisions.finite import FiniteBatch

from .base import Policy


class FirstCandidate(Policy):
    """Always takes row 0. The list is sorted by a heuristic, so an agent has to beat this."""

    about = "row 0 of the candidate list"
    decisions, is_memoryless = None, True

    def choose(self, batch: Batch, indexes: Array) -> Array:
        return np.zeros(len(indexes), int)


class RandomCandidate(Policy):
    about = "any row of the candidate list"
    decisions, is_memoryless = None, True

    def begin(self, batch: Batch, seeds: Sequence[int]) -> None:
        self.generators = [np.random.default_rng(seed) for seed in seeds]

    def begin_again(self, index: int, seed: int) -> None:
        self.generators[index] = np.random.default_rng(seed)

    def choose(self, batch: Batch, indexes: Array) -> Array:
        if isinstance(batch, FiniteBatch):
            return batch.random_rows(indexes)
        draws = np.array([self.generators[index].random() for index in indexes])
        return (draws * batch.state.turn["candidates"][indexes]).astype(int)


CONTROLS: dict[str, type[RandomCandidate | FirstCandidate]] = {
    "random-candidate": RandomCandidate,
    "first-candidate": FirstCandidate,
}
