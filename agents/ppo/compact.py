"""Store and multiply only the features of each decision's own kind.

In `RMFS-Realtime-v1`, a row has 88 features, and a decision uses 31 of them at most.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import torch
from gymnasium import spaces
from stable_baselines3.common.buffers import RolloutBuffer
from stable_baselines3.common.type_aliases import RolloutBufferSamples
from torch import Tensor

from rmfs_gym.compiled import Array
from rmfs_gym.decisions import Batch
from rmfs_gym.decisions.experience import Experience

from .network import MASKED, CandidatePolicy

VALUED_AT_ONCE = 2048


def experience_for(simulation: type[Batch], size: int, steps: int, rows: int) -> Experience:
    widest, context = np.diff(simulation.spans()).max(), len(simulation.context_row.fields)
    return Experience.empty(size, steps, len(simulation.terms), rows, context, widest)


class OneKind(NamedTuple):
    """Decisions of one kind."""

    span: slice
    """The columns of this kind's features in a full row."""
    rows: Tensor  # (decisions, rows, its features)
    context: Tensor
    valid: Tensor  # (decisions, rows)


class Decisions:
    """The decisions of an `Experience`, numbered warehouse by warehouse."""

    def __init__(self, experience: Experience, spans: Array, device: torch.device) -> None:
        self.spans, self.device, self.shape = spans.tolist(), device, experience.samples.shape
        self.kinds, self.taken = (experience.samples[name].ravel() for name in ("decision", "row"))
        self.rows, self.context, logits = (
            torch.from_numpy(part).flatten(0, 1).to(device)
            for part in (experience.rows, experience.context, experience.logits)
        )
        counts = torch.tensor(experience.samples["candidates"].ravel(), device=device)
        self.valid = torch.arange(logits.shape[1], device=device) < counts[:, None]
        self.log_probs = logits.masked_fill(~self.valid, MASKED).log_softmax(1)

    def by_kind(self, numbers: Array) -> list[OneKind]:
        """Split decisions into one `OneKind` per kind. `numbers` must be sorted by kind."""
        kinds, starts = np.unique(self.kinds[numbers], return_index=True)
        parts = []
        for kind, of_kind in zip(kinds, np.split(numbers, starts[1:]), strict=True):
            (first, end), indexes = self.spans[kind], torch.from_numpy(of_kind).to(self.device)
            shape = len(of_kind), self.valid.shape[1], end - first
            rows = self.rows[:, : shape[1] * shape[2]].index_select(0, indexes).view(shape)
            context = self.context.index_select(0, indexes)
            valid = self.valid.index_select(0, indexes)
            parts.append(OneKind(slice(first, end), rows, context, valid))
        return parts

    @torch.no_grad()
    def values_by(self, policy: Any) -> Array:
        """The critic's values by warehouse and step, given the sampling probabilities."""
        values, order = np.zeros(len(self.kinds), np.float32), np.argsort(self.kinds, kind="stable")
        for numbers in np.split(order, range(VALUED_AT_ONCE, len(order), VALUED_AT_ONCE)):
            probs = self.log_probs[numbers].exp()
            values[numbers] = policy.values_of(self.by_kind(numbers), probs).cpu().numpy()[:, 0]
        return values.reshape(self.shape)

    def chosen_minus_first(self, features: Sequence[int]) -> Array:
        """The given features of the chosen row minus those of row 0, by warehouse and step."""
        rows, found = self.rows.cpu().numpy(), np.zeros((len(self.kinds), len(features)))
        for kind, (first, end) in enumerate(self.spans):
            (of_kind,) = np.nonzero(self.kinds == kind)
            for column, offset in enumerate(np.array(features, int) - first):
                if 0 <= offset < end - first:
                    taken = rows[of_kind, self.taken[of_kind] * (end - first) + offset]
                    found[of_kind, column] = taken - rows[of_kind, offset]
        return found.reshape(*self.shape, len(features))[:, :-1]


class CompactBuffer(RolloutBuffer):
    """A rollout buffer that leaves its observations in `Decisions`.

    A minibatch's observations are a list of `OneKind`.
    """

    def __init__(self, steps: int, _: spaces.Space[Any], *args: Any, **kwargs: Any) -> None:
        super().__init__(steps, spaces.Box(0, 1, (1,)), *args, **kwargs)

    def fill(self, decisions: Decisions, values: Array) -> None:
        self.reset()
        self.decisions, self.values[:], self.pos, self.full = decisions, values, len(values), True
        taken = torch.tensor(decisions.taken, dtype=torch.int64, device=decisions.device)
        log_probs = decisions.log_probs.gather(1, taken[:, None]).cpu().numpy()
        self.log_probs[:] = log_probs.reshape(decisions.shape).T[:-1]
        self.actions[..., 0] = decisions.taken.reshape(decisions.shape).T[:-1]

    def _get_samples(self, batch_inds: Array, env: Any = None) -> RolloutBufferSamples:
        # Each warehouse has one decision more than it has steps.
        numbers = batch_inds + batch_inds // self.buffer_size
        order = np.argsort(self.decisions.kinds[numbers], kind="stable")
        observations: Any = self.decisions.by_kind(numbers[order])
        return super()._get_samples(batch_inds[order])._replace(observations=observations)


class CompactPolicy(CandidatePolicy):
    """`CandidatePolicy`'s network, trained on minibatches that are lists of `OneKind`.

    The feature `valid` is not stored. It is 1 for every candidate, so its weights act as a bias.
    """

    def evaluate_actions(self, obs: Any, actions: Tensor) -> tuple[Tensor, Tensor, Tensor | None]:
        log_probs = torch.cat([self.logits_of(part) for part in obs]).log_softmax(1)
        probs = log_probs.exp()
        taken = log_probs.gather(1, actions[:, None])[:, 0]
        return self.values_of(obs, probs.detach()), taken, -(probs * log_probs).sum(1)

    def logits_of(self, part: OneKind) -> Tensor:
        network, rows = self.mlp_extractor, part.rows
        from_row = network.embed_row.weight
        shared = network.embed_context(part.context) + from_row[:, 0]
        hidden = (rows @ from_row[:, part.span].T).add_(shared[:, None]).relu_()
        scores = network.mix(hidden.flatten(0, 1)).relu_() @ network.score.weight[0]
        scores = scores.addmv(rows.flatten(0, 1), network.score_directly.weight[0, part.span])
        return scores.view(part.valid.shape).masked_fill(~part.valid, MASKED)

    def values_of(self, parts: list[OneKind], probs: Tensor) -> Tensor:
        first, features = self.mlp_extractor.critic[0], self.mlp_extractor.features
        hidden = []
        for part, part_probs in zip(parts, probs.split([len(p.rows) for p in parts]), strict=True):
            weights = torch.stack([part_probs, part.valid / part_probs.shape[1]], 1)
            means = torch.cat([weights.sum(2, keepdim=True), weights @ part.rows], 2)
            used = np.r_[0, part.span]
            columns = np.r_[used, features + used, 2 * features : first.in_features]
            inputs = torch.cat([means.flatten(1), part.context], 1)
            hidden.append(torch.addmm(first.bias, inputs, first.weight[:, columns].T))
        return self.value_net(self.mlp_extractor.critic[1:](torch.cat(hidden)))
