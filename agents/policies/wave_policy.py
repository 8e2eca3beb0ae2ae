"""A policy that plans each wave as a whole, and then plays its plan."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from rmfs_gym import WaveV0
from rmfs_gym.compiled import Array
from rmfs_gym.compiled.announcing import stopwatch
from rmfs_gym.decisions import Batch
from rmfs_gym.envs import description_of
from rmfs_gym.wave import Plan, Problem, WaveBatch, check_plan

from ..playing.base import Policy

T = TypeVar("T")


class WavePolicy(Policy, ABC):
    decisions, takes_own_steps = None, True
    env = description_of(WaveV0.id)
    storage_policy: Policy | None = None
    """If set, this policy takes the `storage` decisions in place of the plan."""

    def leave_storage_to(self, policy: Policy) -> None:
        self.storage_policy, self.candidates, self.rules = policy, policy.candidates, policy.rules

    def begin(self, batch: Batch, seeds: Sequence[int]) -> None:
        self.seeds = seeds
        self.gaps: list[list[float]] = [[] for _ in seeds]
        if self.storage_policy:
            self.storage_policy.begin(batch, seeds)

    @abstractmethod
    def plan(self, batch: WaveBatch, index: int, problem: Problem) -> Plan: ...

    def plan_all(self, work: Callable[[int], T], indexes: list[int]) -> list[T]:
        return [work(index) for index in indexes]

    def act(self, batch: Batch, indexes: Array) -> Array:
        assert isinstance(batch, WaveBatch)

        def timed(index: int) -> tuple[Problem, Plan, float]:
            problem, elapsed_s = batch.problem(index), stopwatch()
            return problem, self.plan(batch, index, problem), elapsed_s()

        results = self.plan_all(timed, indexes.tolist())
        for index, (problem, plan, _) in zip(indexes.tolist(), results, strict=True):
            self.play(batch, index, problem, plan)
        return np.array([seconds for *_, seconds in results])

    def play(self, batch: WaveBatch, index: int, problem: Problem, plan: Plan) -> None:
        check_plan(problem, plan)
        self.gaps[index] += [] if plan.gap is None else [plan.gap]
        batch.allocate_by(index, plan)
        if self.storage_policy is None:
            batch.store_by(index, plan)
        while self.storage_policy and batch.is_storing(index):
            self.storage_policy.act(batch, np.array([index]))

    def remarks(self, index: int) -> dict[str, float]:
        return {"gap": float(np.mean(self.gaps[index]))} if self.gaps[index] else {}
