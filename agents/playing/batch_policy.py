"""A user's own policy that decides for a whole batch of warehouses at once."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

import numpy as np

from rmfs_gym import InputError
from rmfs_gym.compiled import Array
from rmfs_gym.decisions import Batch
from rmfs_gym.decisions.batch import DEFAULT_CANDIDATES, Candidates
from rmfs_gym.envs import Description
from rmfs_gym.envs.forms import observer_for, parse_observation
from rmfs_gym.errors import explained

from ..importing import import_environment
from .base import Policy


class BatchPolicy(Policy):
    """Your own function as a policy for `evaluate`, `run_benchmark` and `rmfs replay`.

    - `function`: `function(observations, masks)` returns a valid row for each warehouse. Both
      arguments are NumPy arrays, batched as in a vector environment. Warehouses whose episodes
      have ended are left out, so the size of the batch varies.
    - `env`: the id of the environment that the policy plays.
    - `observation`, `decisions`, `candidates`, `rules`: as for `gym.make`.

    ```python
    from rmfs_agents import BatchPolicy, evaluate


    def last_row(observations, masks):
        return masks.sum(axis=1) - 1


    results = evaluate({"mine": BatchPolicy(last_row)}, "realtime-small", episodes=2)
    ```
    """

    env: Description

    def __init__(
        self,
        function: Callable[[Any, Array], Any],
        env: str = "RMFS-Realtime-v1",
        observation: str = "features",
        decisions: Collection[str] | None = None,
        candidates: Candidates = DEFAULT_CANDIDATES,
        rules: str | None = None,
    ) -> None:
        if not callable(function):
            raise InputError(f"BatchPolicy needs a function, not {function!r:.60}.")
        description = import_environment(str(env))
        parse_observation(description, observation)
        super().__init__(description.parse_rules(rules), description)
        self.function, self.observation, self.candidates = function, observation, candidates
        self.decisions = [decisions] if isinstance(decisions, str) else decisions

    def begin(self, batch: Batch, seeds: Sequence[int]) -> None:
        self.observer = observer_for(self.env, self.observation, batch)
        self.usage = (
            f"BatchPolicy calls function(observations, masks) with the {self.observation} of "
            f"{self.env.id}. If your policy is for another environment, give BatchPolicy its env."
        )

    def choose(self, batch: Batch, indexes: Array) -> Array:
        with explained(self.usage):
            answer = self.function(self.observer.some(indexes), batch.masks(indexes))
        rows = np.asarray(answer.detach().cpu() if hasattr(answer, "detach") else answer)
        if rows.shape != indexes.shape or rows.dtype.kind not in "iu":
            raise InputError(
                f"A BatchPolicy's function must return {len(indexes)} integers, a row for each "
                f"observation. It returned {rows.dtype} values of the shape {rows.shape}."
            )
        counts = batch.state.turn["candidates"][indexes]
        for wrong in np.flatnonzero((rows < 0) | (rows >= counts)):
            raise InputError(
                f"A BatchPolicy's function chose row {rows[wrong]}, where only rows 0 to "
                f"{counts[wrong] - 1} hold a candidate. Choose a row whose mask is true."
            )
        return rows
