"""Keep the average reward at zero.

Decisions are not evenly spaced, and the discount counts decisions. With any other average, an agent
would gain from having more of them, or fewer, for the same work.
"""

from typing import Any

import numpy as np
from stable_baselines3.common.vec_env import VecEnv, VecEnvWrapper
from stable_baselines3.common.vec_env.base_vec_env import VecEnvStepReturn

MEMORY_STEPS = 50_000
ROUNDING = 1e-6
"""A cost below this share of the pay is only the error of rewards in single precision."""
STEP_SIZE = 0.1
"""Such rewards stay high or low for many steps, and their sums should remain near 1."""


class CentredReward(VecEnvWrapper):
    """Rewards come out in units of work: the work of a step, less its cost at the average rate."""

    def __init__(self, envs: VecEnv, work_term: str, work_weight: float) -> None:
        super().__init__(envs)
        self.work_term, self.work_weight = work_term, work_weight
        self.sums = np.zeros(2)

    def reset(self) -> Any:
        return self.venv.reset()

    def step_wait(self) -> VecEnvStepReturn:
        observations, rewards, ended, infos = self.venv.step_wait()
        work = np.array([info["terms"][self.work_term] for info in infos])
        cost = work * self.work_weight - rewards
        self.sums = (1 - self.num_envs / MEMORY_STEPS) * self.sums + [work.sum(), cost.sum()]
        if self.sums[0] > 0 and self.sums[1] > ROUNDING * abs(self.work_weight) * self.sums[0]:
            rewards = (work - cost * self.sums[0] / self.sums[1]).astype(np.float32)
        return observations, rewards, ended, infos


class StandardReward(VecEnvWrapper):
    """For a reward that pays nothing for work: less its running mean, over its deviation."""

    def __init__(self, envs: VecEnv) -> None:
        super().__init__(envs)
        self.sums = np.zeros(3)

    def reset(self) -> Any:
        return self.venv.reset()

    def step_wait(self) -> VecEnvStepReturn:
        observations, rewards, ended, infos = self.venv.step_wait()
        powers = [len(rewards), rewards.sum(dtype=float), np.square(rewards, dtype=float).sum()]
        self.sums = (1 - self.num_envs / MEMORY_STEPS) * self.sums + powers
        mean, mean_square = self.sums[1:] / self.sums[0]
        deviation = np.sqrt(max(mean_square - mean**2, 1e-12))
        return observations, (STEP_SIZE * (rewards - mean) / deviation).astype("f4"), ended, infos
