"""A trained agent as a policy for evaluation. It always plays on the CPU."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import deepcopy
from typing import Any

import torch
from gymnasium import spaces
from stable_baselines3.common.utils import obs_as_tensor

from rmfs_gym import InputError
from rmfs_gym.compiled import Array
from rmfs_gym.decisions import Batch
from rmfs_gym.decisions.scoring import Network
from rmfs_gym.envs import Description, description_of
from rmfs_gym.envs.forms import observer_for

from ..playing.base import Policy, Scorer
from ..runs.config import TrainingConfig
from .network import CandidateScorer
from .own_network import MaskedNetwork


class TrainedAgent(Policy):
    """An agent takes the decisions that it learned, and leaves the rest to its training's rules."""

    env: Description
    is_memoryless = True

    def __init__(self, config: TrainingConfig) -> None:
        env = description_of(config.env)
        super().__init__(env.parse_rules(config.rules), env)
        self.config, self.decisions, self.candidates = config, config.decisions, config.candidates


class AgentPolicy(TrainedAgent, Scorer):
    """An agent with the network `candidates`, which the simulation can run by itself."""

    def __init__(self, network: CandidateScorer, config: TrainingConfig) -> None:
        super().__init__(config)
        self.network = network

    def compiled(self, batch: Batch) -> tuple[Array, Network]:
        return self.network.compiled()

    def scores(self, batch: Batch, indexes: Array) -> Array:
        with one_torch_thread(), torch.inference_mode():
            return self.network.forward_actor(
                torch.from_numpy(batch.state.observation[indexes])
            ).numpy()


class OwnNetworkAgent(TrainedAgent):
    """An agent whose network runs in PyTorch, and is built anew for the spaces of each scenario."""

    def __init__(self, weights: Mapping[str, torch.Tensor], config: TrainingConfig) -> None:
        super().__init__(config)
        self.weights = weights

    def begin(self, batch: Batch, seeds: Sequence[int]) -> None:
        self.observer = observer_for(self.env, self.config.observation, batch)
        name, actions = self.config.ppo.network, spaces.Discrete(batch.candidates)
        with torch.random.fork_rng(devices=[]):
            self.network = MaskedNetwork(self.config.ppo, self.observer.space, actions)
        try:
            self.network.load_state_dict(self.weights)
        except RuntimeError as error:
            raise weights_do_not_fit(name, error) from None

    def scores(self, batch: Batch, indexes: Array) -> Array:
        with one_torch_thread(), torch.inference_mode():
            observations = obs_as_tensor(self.observer.some(indexes), torch.device("cpu"))
            return self.network(observations)[0].numpy()

    def choose(self, batch: Batch, indexes: Array) -> Array:
        return self.scores(batch, indexes).argmax(axis=1)


def weights_do_not_fit(network: str, error: RuntimeError) -> InputError:
    cause = str(error).splitlines()[-1].strip().rstrip(".")
    return InputError(
        f"The stored weights do not fit the network {network} ({cause}). Use the class as it was "
        "in training. If its size follows the observation space, use the scenario of the training."
    )


def policy_of(model: Any, config: TrainingConfig) -> Policy:
    """A snapshot of a model that `train` or `load_agent` has built."""
    network = model.policy.mlp_extractor
    if isinstance(network, MaskedNetwork):
        weights = {name: tensor.cpu().clone() for name, tensor in network.state_dict().items()}
        return OwnNetworkAgent(weights, config)
    return AgentPolicy(deepcopy(network).cpu(), config)


@contextmanager
def one_torch_thread() -> Iterator[None]:
    """Limit PyTorch to one thread.

    Our network is too small to gain from more, and results would depend on their number.
    """
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(threads)
