"""A `torch.nn.Module`, a user's own or our graph network, as the actor and the critic of PPO."""

from typing import Any

import numpy as np
import torch
from gymnasium import Space, spaces
from stable_baselines3.common.distributions import Distribution
from stable_baselines3.common.policies import ActorCriticPolicy
from stable_baselines3.common.type_aliases import Schedule
from torch import Tensor, nn

from rmfs_gym import InputError
from rmfs_gym.errors import explained
from rmfs_gym.importing import import_object

from ..runs.sections import GRAPH, PPOSettings
from .graph_network import GraphNetwork
from .network import MASKED, row_sizes

PROBE_SIZE = 3
"""The size of the batch with which a new network's outputs are checked."""


class MaskedNetwork(nn.Module):
    """Wraps a network: casts its inputs, checks the shapes of its outputs, and masks empty rows."""

    def __init__(self, ppo: PPOSettings, observation_space: Space[Any], action_space: Any) -> None:
        super().__init__()
        self.name, self.rows = ppo.network, int(action_space.n)
        self.network, name = build_network(ppo, observation_space, action_space), ppo.network
        if isinstance(observation_space, spaces.Dict):
            probe: Any = {key: zero_batch(space) for key, space in observation_space.items()}
            probe["candidate_mask"][:, 0] = 1
            self.dtypes = {key: table.dtype for key, table in probe.items()}
        else:
            probe = zero_batch(observation_space)
            probe[:, 0] = 1
            self.features = row_sizes(self.rows, probe.shape[1])[0]
        usage = (
            f"{name} was tried on observations of the space {observation_space}. If it is for "
            "another environment, give the training its env, such as RMFS-Realtime-v1."
        )
        with explained(usage), torch.no_grad():  # This also gives lazy layers their weights.
            self.eval()(probe)
        if not any(parameter.requires_grad for parameter in self.parameters()):
            raise InputError(f"The network {name} has no parameters to train. Give it some layers.")

    def forward(self, observations: Any) -> tuple[Tensor, Tensor]:
        """The masked logits, and a column of values."""
        if isinstance(observations, dict):
            observations = {key: table.to(self.dtypes[key]) for key, table in observations.items()}
            mask = observations["candidate_mask"] > 0
        else:
            mask = observations[:, : self.rows * self.features : self.features] > 0
        outputs, size = self.network(observations), len(mask)
        is_pair = isinstance(outputs, tuple | list) and len(outputs) == 2
        parts = outputs if isinstance(outputs, tuple | list) else [outputs]
        shapes = [tuple(p.shape) if isinstance(p, Tensor) else type(p).__name__ for p in parts]
        if not (is_pair and shapes[0] == (size, self.rows) and shapes[1] in ((size,), (size, 1))):
            raise InputError(
                f"The network {self.name} must return logits of the shape (batch, {self.rows}) and "
                f"values of the shape (batch,) or (batch, 1). For a batch of {size}, it returned "
                f"{' and '.join(map(str, shapes))}."
            )
        logits, values = outputs
        return logits.float().masked_fill(~mask, MASKED), values.float().reshape(size, 1)


def build_network(ppo: PPOSettings, *both_spaces: Any) -> nn.Module:
    if ppo.network == GRAPH:
        sizes = {"width": ppo.width, "graph_width": ppo.graph_width, "layers": ppo.graph_layers}
        return GraphNetwork(*both_spaces, **sizes)
    network_type = import_object(name := ppo.network, "network")
    if not (isinstance(network_type, type) and issubclass(network_type, nn.Module)):
        raise InputError(f"ppo.network must name a subclass of torch.nn.Module. {name} is not one.")
    with explained(f"The trainer builds {name} as Class(observation_space, action_space)."):
        return network_type(*both_spaces)


def zero_batch(space: Any) -> Tensor:
    return torch.from_numpy(np.zeros((PROBE_SIZE, *space.shape), space.dtype))


class OwnNetworkPolicy(ActorCriticPolicy):
    """Stable-Baselines3's interface around a `MaskedNetwork`."""

    def __init__(self, *args: Any, settings: PPOSettings, **kwargs: Any) -> None:
        self.settings = settings
        super().__init__(*args, **kwargs)

    def _build(self, lr_schedule: Schedule) -> None:
        arguments = self.settings, self.observation_space, self.action_space
        self.mlp_extractor: Any = MaskedNetwork(*arguments)
        settings = {"lr": lr_schedule(1), **self.optimizer_kwargs}
        self.optimizer = self.optimizer_class(self.parameters(), **settings)

    def _get_constructor_parameters(self) -> dict[str, Any]:
        return super()._get_constructor_parameters() | {"settings": self.settings}

    def outputs(self, observations: Any) -> tuple[Distribution, Tensor]:
        logits, values = self.mlp_extractor(observations)
        if logits.isnan().any():
            raise InputError(
                f"The network {self.settings.network} has returned logits that are not numbers. "
                "Look for a division by zero in it, or lower ppo.learning_rate."
            )
        return self.action_dist.proba_distribution(logits), values

    def forward(self, obs: Any, deterministic: bool = False) -> tuple[Tensor, Tensor, Tensor]:
        distribution, values = self.outputs(obs)
        actions = distribution.get_actions(deterministic)
        return actions, values, distribution.log_prob(actions)

    def evaluate_actions(self, obs: Any, actions: Tensor) -> tuple[Tensor, Tensor, Tensor | None]:
        distribution, values = self.outputs(obs)
        return values, distribution.log_prob(actions), distribution.entropy()

    def get_distribution(self, obs: Any) -> Distribution:
        return self.outputs(obs)[0]

    def predict_values(self, obs: Any) -> Tensor:
        return self.outputs(obs)[1]
