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
    """GAE by step and environment. `stations` and `values` have one step more than `rewards`.

    A decision is credited only with the rewards of later decisions at its own station. The
    stations' decisions interleave at random. Counting them all would bury a choice's effect in the
    noise of the others. The critic sees one station at a time, and would then favour immediate
    rewards.

    A station's last decision in an episode or a rollout has no successor, so its advantage is zero.
    """
    envs, advantages = np.arange(rewards.shape[1]), np.zeros(rewards.shape)
    next_values = np.full((stations.max() + 2, len(envs)), np.nan)
    next_values[stations[-1], envs] = values[-1]
    for step in reversed(range(len(rewards))):
        next_values[:, ended[step]] = np.nan
        station = stations[step], envs
        advantage = rewards[step] + gamma * next_values[station] - values[step]
        advantages[step] = np.nan_to_num(advantage)
        next_values[station] = values[step] + gae_lambda * advantages[step]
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
        log_probs = self.start.logits(rows, context).log_softmax(1)
        beyond_expected = rows[taken] - (log_probs.exp()[:, None] @ rows)[:, 0]
        advantages = linear_residuals(torch.from_numpy(buffer.advantages.ravel()), beyond_expected)
        divergence = torch.from_numpy(buffer.log_probs.ravel()) - log_probs[taken]
        advantages = advantages / (advantages.std() + 1e-8) - self.weight * divergence
        buffer.advantages[:] = advantages.view(buffer.advantages.shape)


def linear_residuals(values: Tensor, regressors: Tensor) -> Tensor:
    """The residuals of a linear regression of `values` on the columns of `causes`."""
    products = 1e-6 * len(regressors) * torch.eye(regressors.shape[1], dtype=torch.float64)
    moments, parts = torch.zeros_like(products[0]), regressors.split(ROWS_AT_ONCE)
    for part, targets in zip(parts, values.split(ROWS_AT_ONCE), strict=True):
        products += part.double().T @ part.double()
        moments += part.double().T @ targets.double()
    slopes = torch.linalg.solve(products, moments).float()
    return values.float() - torch.cat([part.float() @ slopes for part in parts])
