"""Keep what the tuned scorer knows about the long run.

PPO's credit reaches about a hundred decisions ahead. What a choice does to the backlog and to the
layout shows after thousands, and only the scorer, which is judged on whole episodes, has seen that.
"""

from typing import Any

import numpy as np
from stable_baselines3.common.vec_env import VecEnv, VecEnvWrapper
from stable_baselines3.common.vec_env.base_vec_env import VecEnvStepReturn

from rmfs_gym.compiled import Array


class AnchoredReward(VecEnvWrapper):
    """A choice costs the score by which it falls short of the best on the list."""

    def __init__(self, envs: VecEnv, candidates: int, features: int) -> None:
        super().__init__(envs)
        self.candidates, self.weights = candidates, np.zeros(features, np.float32)

    def reset(self) -> Any:
        self.observations: Any = self.venv.reset()
        return self.observations

    def step_async(self, actions: Array) -> None:
        rows = self.observations[:, : self.candidates * len(self.weights)]
        rows = rows.reshape(self.num_envs, self.candidates, -1)
        scores = np.where(rows[..., 0], rows @ self.weights, -np.inf)
        self.regrets = scores.max(axis=1) - scores[np.arange(self.num_envs), actions]
        self.venv.step_async(actions)

    def step_wait(self) -> VecEnvStepReturn:
        self.observations, rewards, ended, infos = self.venv.step_wait()
        return self.observations, rewards - self.regrets, ended, infos
