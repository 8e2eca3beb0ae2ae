"""The interface through which a policy is played."""

import time
from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence

from rmfs_gym.compiled import Array
from rmfs_gym.compiled.cores import available_cores
from rmfs_gym.decisions import Batch, Rules
from rmfs_gym.decisions.batch import DEFAULT_CANDIDATES
from rmfs_gym.decisions.scoring import Network
from rmfs_gym.envs import Description, description_for
from rmfs_gym.scenario import Scenario

EPISODES_A_THREAD = 8


class Policy:
    """On its own, this leaves every decision to rules, which run inside the simulation."""

    decisions: Collection[str] | None = ()
    """The kinds that `choose` takes; None for all."""
    candidates = DEFAULT_CANDIDATES
    env: Description | None = None
    """The environment that it plays. If unset, the scenario's own."""
    takes_own_steps = False
    """Whether `act` does more than take the row that `choose` gives."""

    def __init__(self, rules: Rules | None = None) -> None:
        """Without rules, the environment's usual ones take the other decisions."""
        self.rules = rules

    @property
    def is_memoryless(self) -> bool:
        """Whether it is known to choose by the present state alone."""
        return self.decisions == ()

    def make_batch(self, scenario: Scenario, size: int) -> Batch:
        threads = max(min(available_cores(), size // EPISODES_A_THREAD), 1)
        settings = self.decisions, self.candidates, self.rules, threads
        return description_for(scenario, self.env).make_batch(scenario, size, *settings)

    def begin(self, batch: Batch, seeds: Sequence[int]) -> None:
        """Called before a batch is reset."""

    def act(self, batch: Batch, slots: Array) -> Array | float:
        """Take a decision in each of these warehouses. Return the seconds of thought for each."""
        start_s = time.perf_counter()
        rows = self.choose(batch, slots)
        thinking_s = time.perf_counter() - start_s
        batch.step(rows, slots)
        return thinking_s / len(slots)

    def remarks(self, slot: int) -> dict[str, float]:
        """Measures of its own, for an episode that has ended."""
        return {}

    def choose(self, batch: Batch, slots: Array) -> Array:
        """A row of the candidate list for each of these warehouses."""
        scores = self.scores(batch, slots)
        return batch.rule_actions()[slots] if scores is None else scores.argmax(axis=1)

    def scores(self, batch: Batch, slots: Array) -> Array | None:
        """What it thinks of each row, if it chooses by such a number."""
        return None


class Scorer(Policy, ABC):
    """One that the simulation can play by itself, which rollouts need."""

    is_memoryless = True

    @abstractmethod
    def scores(self, batch: Batch, slots: Array) -> Array: ...

    @abstractmethod
    def compiled(self, batch: Batch) -> tuple[Array, Network]:
        """The weights on the features and the network whose sum gives those scores."""
