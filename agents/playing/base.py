"""The interface through which a policy is played."""

import time
from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence

from rmfs_gym.compiled import Array
from rmfs_gym.compiled.cores import available_cores
from rmfs_gym.decisions import Batch, Rules
from rmfs_gym.decisions.batch import DEFAULT_CANDIDATES, Candidates
from rmfs_gym.decisions.scoring import Network
from rmfs_gym.envs import Description

EPISODES_PER_THREAD = 8


class Policy:
    """The base class leaves every decision to rules, which run inside the simulation."""

    decisions: Collection[str] | None = ()
    """The kinds of decision that `choose` takes; None for all."""
    candidates: Candidates = DEFAULT_CANDIDATES
    env: Description | None = None
    """The environment that the policy plays. If unset, the scenario's default environment."""
    takes_own_steps = False
    """Whether `act` does more than take the row that `choose` gives."""

    def __init__(self, rules: Rules | None = None, env: Description | None = None) -> None:
        """Without `rules`, the environment's default rules take the other decisions."""
        self.rules, self.env = rules, env or self.env

    @property
    def is_memoryless(self) -> bool:
        """Whether the policy is known to choose by the present state alone."""
        return self.decisions == ()

    def threads_for(self, episodes: int) -> int:
        """The threads to use. Episodes that return to Python at every decision gain little."""
        if self.decisions == ():
            return available_cores()
        return max(min(available_cores(), episodes // EPISODES_PER_THREAD), 1)

    def begin(self, batch: Batch, seeds: Sequence[int]) -> None:
        """Prepare to play an episode with each seed in this batch."""

    def begin_again(self, index: int, seed: int) -> None:
        """Forget one warehouse's episode, because another has taken its place."""

    def act(self, batch: Batch, indexes: Array) -> Array | float:
        """Take a decision in each of these warehouses. Return the seconds spent per decision."""
        start_s = time.perf_counter()
        rows = self.choose(batch, indexes)
        thinking_s = time.perf_counter() - start_s
        batch.step(rows, indexes)
        return thinking_s / len(indexes)

    def remarks(self, index: int) -> dict[str, float]:
        """The policy's own measures, for an episode that has ended."""
        return {}

    def choose(self, batch: Batch, indexes: Array) -> Array:
        """A row of the candidate list for each of these warehouses."""
        return batch.rule_actions()[indexes]

    def scores(self, batch: Batch, indexes: Array) -> Array | None:
        """The score of each row, if the policy chooses by such a number."""
        return None


class Scorer(Policy, ABC):
    """A policy that the simulation can play by itself, as rollouts require.

    The simulation makes each of its choices, so that rounding is the same wherever it plays.
    """

    is_memoryless = True

    @abstractmethod
    def scores(self, batch: Batch, indexes: Array) -> Array: ...

    @abstractmethod
    def compiled(self, batch: Batch) -> tuple[Array, Network]:
        """The weights on the features and the network whose sum gives the scores."""

    def threads_for(self, episodes: int) -> int:
        return available_cores()

    def begin(self, batch: Batch, seeds: Sequence[int]) -> None:
        self.in_simulation = self.compiled(batch)

    def choose(self, batch: Batch, indexes: Array) -> Array:
        batch.set_scorer(*self.in_simulation)
        return batch.best_scored_rows(indexes)

    def act(self, batch: Batch, indexes: Array) -> float:
        """Step, and time the scoring in Python, which is what a user's own loop would run."""
        start_s = time.perf_counter()
        self.scores(batch, indexes)
        thinking_s = time.perf_counter() - start_s
        batch.step(self.choose(batch, indexes), indexes)
        return thinking_s / len(indexes)
