"""Keep the average reward at zero, by what a unit of work is paid.

Decisions are not evenly spaced, and the discount counts decisions. With any other average, an agent
would gain from having more of them, or fewer, for the same work.
"""

from typing import Any

import numpy as np
from stable_baselines3.common.vec_env import VecEnv, VecEnvWrapper
from stable_baselines3.common.vec_env.base_vec_env import VecEnvStepReturn

MEMORY_STEPS = 50_000


class CentredReward(VecEnvWrapper):
    """Rewards come out in units of work: the work of a step, less its cost at the average rate."""

    def __init__(self, envs: VecEnv, work_term: str, work_weight: float) -> None:
        super().__init__(envs)
        self.work_term, self.work_weight = work_term, work_weight
        self.work = self.cost = 0.0

    def reset(self) -> Any:
        return self.venv.reset()

    def step_wait(self) -> VecEnvStepReturn:
        observations, rewards, ended, infos = self.venv.step_wait()
        work = np.array([info["terms"][self.work_term] for info in infos])
        cost = work * self.work_weight - rewards
        kept = 1 - self.num_envs / MEMORY_STEPS
        self.work = kept * self.work + float(work.sum())
        self.cost = kept * self.cost + float(cost.sum())
        if self.work > 0 and self.cost > 0:
            rewards = (work - cost * self.work / self.cost).astype(np.float32)
        return observations, rewards, ended, infos
