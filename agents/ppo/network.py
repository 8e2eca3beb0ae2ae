"""A network that scores every candidate with the same weights, and masks empty rows."""

from typing import Any

import torch
from gymnasium import spaces
from stable_baselines3.common.policies import ActorCriticPolicy
from stable_baselines3.common.type_aliases import Schedule
from torch import Tensor, nn

from rmfs_gym import InputError
from rmfs_gym.compiled import Array
from rmfs_gym.decisions.scoring import Network, padded_network
from rmfs_gym.envs import ENVIRONMENTS

MASKED = -1e8
CRITIC_WIDTH = 64


class CandidateScorer(nn.Module):
    """The actor and the critic. As SB3's MLP extractor, it returns logits as the actor's latent."""

    def __init__(self, candidates: int, features: int, context: int, width: int) -> None:
        super().__init__()
        self.latent_dim_pi, self.latent_dim_vf = candidates, CRITIC_WIDTH
        self.features, self.context = features, context
        self.embed_row = nn.Linear(features, width, bias=False)
        self.embed_context = nn.Linear(context, width)
        self.mix = nn.Linear(width, width)
        self.score = nn.Linear(width, 1, bias=False)
        self.score_directly = nn.Linear(features, 1, bias=False)
        self.critic = nn.Sequential(
            nn.Linear(2 * features + context, CRITIC_WIDTH),
            nn.Tanh(),
            nn.Linear(CRITIC_WIDTH, CRITIC_WIDTH),
            nn.Tanh(),
        )
        for last in (self.score, self.score_directly):
            nn.init.normal_(last.weight, std=0.01)

    def split(self, observations: Tensor) -> tuple[Tensor, Tensor]:
        rows = observations[:, : -self.context].unflatten(1, (-1, self.features))
        return rows.contiguous(), observations[:, -self.context :]

    def forward(self, observations: Tensor) -> tuple[Tensor, Tensor]:
        rows, context = self.split(observations)
        logits = self.logits(rows, context)
        return logits, self.value_head(rows, context, logits)

    def forward_actor(self, observations: Tensor) -> Tensor:
        return self.logits(*self.split(observations))

    def forward_critic(self, observations: Tensor) -> Tensor:
        return self.forward(observations)[1]

    def logits(self, rows: Tensor, context: Tensor) -> Tensor:
        hidden = self.embed_row(rows).add_(self.embed_context(context)[:, None]).relu_()
        scores = self.score(self.mix(hidden).relu_()) + self.score_directly(rows)
        return scores.squeeze(-1).masked_fill(~validity(rows), MASKED)

    def compiled(self) -> tuple[Array, Network]:
        """The actor as arrays for the simulation: the linear weights, and the hidden layers."""
        parts = (
            *(self.embed_row.weight.T, self.embed_context.weight.T, self.embed_context.bias),
            *(self.mix.weight.T, self.mix.bias, self.score.weight[0]),
        )
        linear = self.score_directly.weight[0].detach().cpu().numpy().astype(float)
        return linear, padded_network(*(part.detach().cpu().numpy() for part in parts))

    def value_head(self, rows: Tensor, context: Tensor, logits: Tensor) -> Tensor:
        """The critic sees the candidate that the actor is likely to take, and the average one."""
        weights = torch.stack([logits.detach().softmax(1), validity(rows) / rows.shape[1]], 1)
        return self.critic(torch.cat([(weights @ rows).flatten(1), context], 1))


def validity(rows: Tensor) -> Tensor:
    """Which rows hold a candidate, even if a wrapper has normalized the observations.

    After normalization, `valid` is above zero in those rows. It is exactly zero only in a row that
    has always been valid or never has, and the latter is zero throughout.
    """
    valid = rows[..., 0]
    if (valid[:, 0] == 1).all():
        return valid > 0
    return (valid > 0) | ((valid == 0) & rows.any(-1))


class CandidatePolicy(ActorCriticPolicy):
    """A policy for SB3's PPO that scores each row of the candidate list, and masks empty rows.

    - `width`: units per hidden layer. Give it in `policy_kwargs`.

    ```python
    from stable_baselines3 import PPO

    from rmfs_agents import CandidatePolicy, WarehouseVecEnv

    envs = WarehouseVecEnv(num_envs=4, scenario="realtime-small")
    model = PPO(CandidatePolicy, envs, n_steps=64, policy_kwargs={"width": 64}).learn(256)
    ```
    """

    def __init__(self, *args: Any, width: int = 32, **kwargs: Any) -> None:
        self.width = width
        super().__init__(*args, **kwargs)

    def _build(self, lr_schedule: Schedule) -> None:
        assert isinstance(self.action_space, spaces.Discrete)
        candidates = int(self.action_space.n)
        features, context = row_sizes(candidates, self.features_dim)
        self.mlp_extractor: Any = CandidateScorer(candidates, features, context, self.width)
        self.action_net = nn.Identity()
        self.value_net = nn.Linear(CRITIC_WIDTH, 1)
        settings = {"lr": lr_schedule(1), **self.optimizer_kwargs}
        self.optimizer = self.optimizer_class(self.parameters(), **settings)

    def _get_constructor_parameters(self) -> dict[str, Any]:
        return super()._get_constructor_parameters() | {"width": self.width}


def row_sizes(candidates: int, observation_size: int) -> tuple[int, int]:
    """The numbers of candidate features and context features in an observation of this size."""
    for simulation in (env.batch_type for env in ENVIRONMENTS.values()):
        if simulation.observation_size_for(candidates) == observation_size:
            return len(simulation.candidate_row.fields), len(simulation.context_row.fields)
    raise InputError("CandidatePolicy needs the unchanged observations of an rmfs-gym environment.")
