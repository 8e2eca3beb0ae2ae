"""Two changes to a rollout's advantages: credit by station, and a KL penalty."""

import numpy as np
import torch
from stable_baselines3.common.buffers import RolloutBuffer
from torch import Tensor

from rmfs_gym.compiled import Array

from .network import CandidateScorer

ROWS_AT_ONCE = 2**15


def advantages_by_station(
    stations: Array, rewards: Array, values: Array, ended: Array, gamma: float, gae_lambda: float
) -> Array:
    """Generalised advantages, by step and environment. `stations` and `values` have a step more.

    A decision is credited with what follows at its own station. The stations' decisions take turns
    by chance. Counting them all buries a choice's effect in the noise of the others, and the
    critic, which sees one station at a time, then favours quick pay.

    A station's last decision in an episode or a rollout has no successor, and gets none.
    """
    envs, advantages = np.arange(rewards.shape[1]), np.zeros(rewards.shape)
    later = np.full((stations.max() + 2, len(envs)), np.nan)
    later[stations[-1], envs] = values[-1]
    for step in reversed(range(len(rewards))):
        later[:, ended[step]] = np.nan
        own = stations[step], envs
        advantages[step] = np.nan_to_num(rewards[step] + gamma * later[own] - values[step])
        later[own] = values[step] + gae_lambda * advantages[step]
    return advantages


class KlPenalty:
    """Keep PPO near its initial network, and remove the advantages' linear part in the features.

    The linear weights were tuned on whole episodes. PPO's credit has a shorter horizon, and would
    undo that tuning: it learns to put off hard orders.
    """

    def __init__(self, start: CandidateScorer, weight: float) -> None:
        self.start, self.weight = start, weight

    @torch.no_grad()
    def apply(self, buffer: RolloutBuffer) -> None:
        rows, context = self.start.split(torch.from_numpy(buffer.observations).flatten(0, 1))
        taken = torch.arange(len(rows)), torch.from_numpy(buffer.actions.ravel()).long()
        log_chances = self.start.logits(rows, context).log_softmax(1)
        surprise = rows[taken] - (log_chances.exp()[:, None] @ rows)[:, 0]
        advantages = unexplained(torch.from_numpy(buffer.advantages.ravel()), surprise)
        divergence = torch.from_numpy(buffer.log_probs.ravel()) - log_chances[taken]
        advantages = advantages / (advantages.std() + 1e-8) - self.weight * divergence
        buffer.advantages[:] = advantages.view(buffer.advantages.shape)


def unexplained(values: Tensor, causes: Tensor) -> Tensor:
    """The residuals of a linear regression of `values` on the columns of `causes`."""
    products = 1e-6 * len(causes) * torch.eye(causes.shape[1], dtype=torch.float64)
    moments, parts = torch.zeros_like(products[0]), causes.split(ROWS_AT_ONCE)
    for part, own in zip(parts, values.split(ROWS_AT_ONCE), strict=True):
        products += part.double().T @ part.double()
        moments += part.double().T @ own.double()
    slopes = torch.linalg.solve(products, moments).float()
    return values.float() - torch.cat([part.float() @ slopes for part in parts])
