"""A method of batching as a policy."""

from collections.abc import Sequence

import numpy as np
from pydantic import Field

from rmfs_gym import CobotsV0
from rmfs_gym.cobots import Plan, check_plan
from rmfs_gym.cobots.batch import CobotsBatch
from rmfs_gym.compiled import Array
from rmfs_gym.compiled.announcing import stopwatch
from rmfs_gym.decisions import Batch
from rmfs_gym.envs import description_of
from rmfs_gym.scenario.section import Section

from ..interruption import in_threads
from ..planners.batching.methods import BATCHING
from ..planners.batching.task import Task
from ..playing.base import Policy


class BatchingOptions(Section):
    seconds: float | None = Field(None, gt=0, le=1e6)
    """Time limit of the batching method, in seconds per episode."""


class BatchingPolicy(Policy):
    decisions, takes_own_steps = None, True
    env = description_of(CobotsV0.id)

    def __init__(self, name: str, options: BatchingOptions) -> None:
        super().__init__()
        self.method = BATCHING[name]
        self.seconds = options.seconds or self.method.seconds

    def begin(self, batch: Batch, seeds: Sequence[int]) -> None:
        self.seeds, self.plans = seeds, dict[int, Plan]()

    def act(self, batch: Batch, indexes: Array) -> Array:
        assert isinstance(batch, CobotsBatch)

        def timed(index: int) -> float:
            problem, elapsed_s = batch.problem(index), stopwatch()
            self.plans[index] = self.method.plan(problem, Task(self.seconds, self.seeds[index]))
            took_s = elapsed_s()
            check_plan(problem, self.plans[index])
            batch.end_with(index, self.plans[index])
            return took_s

        return np.array(in_threads(timed, indexes.tolist()))

    def remarks(self, index: int) -> dict[str, float]:
        return {} if (gap := self.plans[index].gap) is None else {"gap": gap}
