"""The policy that takes the candidate whose features have the highest weighted sum."""

from collections.abc import Collection, Mapping

import numpy as np

from rmfs_gym.compiled import Array
from rmfs_gym.decisions import Batch, Rules
from rmfs_gym.decisions.batch import DEFAULT_CANDIDATES, Candidates
from rmfs_gym.decisions.scoring import NO_NETWORK, Network
from rmfs_gym.envs import Description

from ..playing.base import Scorer


class LinearScorer(Scorer):
    def __init__(
        self,
        weights: Mapping[str, float],
        decisions: Collection[str] | None = None,
        rules: Rules | None = None,
        candidates: Candidates = DEFAULT_CANDIDATES,
        env: Description | None = None,
    ) -> None:
        """`weights` maps feature names to weights. A missing feature has the weight zero."""
        super().__init__(rules)
        self.weights, self.decisions, self.candidates = dict(weights), decisions, candidates
        self.env = env

    def compiled(self, batch: Batch) -> tuple[Array, Network]:
        names = batch.candidate_row.fields
        return np.array([self.weights.get(name, 0.0) for name in names]), NO_NETWORK

    def scores(self, batch: Batch, indexes: Array) -> Array:
        names = batch.candidate_row.fields
        rows = batch.state.observation[indexes, : batch.candidates * len(names)]
        # Not a matrix product, whose rounding would depend on the size of the batch.
        sums = (rows.reshape(len(indexes), -1, len(names)) * self.compiled(batch)[0]).sum(axis=2)
        return np.where(batch.masks(indexes), sums, -np.inf)
