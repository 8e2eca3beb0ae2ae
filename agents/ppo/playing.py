"""A trained agent as a policy for evaluation."""

from collections.abc import Iterator
from contextlib import contextmanager

import torch

from rmfs_gym.compiled import Array
from rmfs_gym.decisions import Batch
from rmfs_gym.decisions.scoring import Network
from rmfs_gym.envs import description_of

from ..policies.base import Scorer
from ..runs.config import TrainingConfig
from .network import CandidateScorer


class AgentPolicy(Scorer):
    """It takes the decisions that it learned, and leaves the rest to the rules it learned with."""

    def __init__(self, network: CandidateScorer, config: TrainingConfig) -> None:
        self.env = env = description_of(config.env)
        super().__init__(env.parse_rules(config.rules))
        self.decisions, self.candidates = config.decisions, config.candidates
        self.network = network

    def compiled(self, batch: Batch) -> tuple[Array, Network]:
        return self.network.compiled()

    def scores(self, batch: Batch, slots: Array) -> Array:
        with one_torch_thread(), torch.inference_mode():
            return self.network.forward_actor(
                torch.from_numpy(batch.state.observation[slots])
            ).numpy()


@contextmanager
def one_torch_thread() -> Iterator[None]:
    """The network is too small to gain from more, and results would depend on their number."""
    usual = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(usual)
