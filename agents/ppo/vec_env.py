"""The native vector environment as a Stable-Baselines3 `VecEnv`."""

from collections.abc import Sequence
from typing import Any

import gymnasium as gym
import numpy as np
from gymnasium.vector import AutoresetMode
from stable_baselines3.common.vec_env import VecEnv
from stable_baselines3.common.vec_env.base_vec_env import VecEnvIndices, VecEnvStepReturn

from rmfs_gym import InputError
from rmfs_gym.compiled import Array
from rmfs_gym.envs.adapter import checked_options
from rmfs_gym.envs.single import WarehouseEnv
from rmfs_gym.errors import warn
from rmfs_gym.seeds import checked_seed


class WarehouseVecEnv(VecEnv):
    """Many warehouses, simulated together, as a Stable-Baselines3 `VecEnv`.

    - `id`: an environment's id.
    - `num_envs`: the number of warehouses.
    - `settings`: the other arguments of `gym.make_vec`, except `autoreset_mode`.

    ```python
    from rmfs_agents import WarehouseVecEnv

    envs = WarehouseVecEnv("RMFS-Wave-v0", num_envs=8, scenario="wave-small")
    assert len(envs.reset()) == 8
    ```
    """

    def __init__(self, id: str = "RMFS-Realtime-v0", num_envs: int = 64, **settings: Any) -> None:
        if "autoreset_mode" in settings:
            raise InputError("A VecEnv always resets in the same step. Leave autoreset_mode out.")
        self.envs: Any = gym.make_vec(
            id, num_envs, autoreset_mode=AutoresetMode.SAME_STEP, **settings
        )
        super().__init__(
            self.envs.num_envs, self.envs.single_observation_space, self.envs.single_action_space
        )

    def seed(self, seed: int | None = None) -> Sequence[int | None]:
        return super().seed(None if seed is None else checked_seed(seed))

    def reset(self) -> Array:
        scenarios = [checked_options(options).get("scenario") for options in self._options]
        if isinstance(scenarios[0], list | tuple):  # `set_options` gives it to every env.
            scenarios = [*scenarios[0]]
        observations, infos = self.envs.reset(seed=self._seeds, options={"scenario": scenarios})
        self.reset_infos = split_infos(infos)
        self._reset_seeds()
        self._reset_options()
        return observations

    def step_async(self, actions: Array) -> None:
        if any(self._options):
            warn(
                "The options of set_options have no effect until the next reset(). Call "
                "model.set_env(envs) before learn(reset_num_timesteps=False), which then resets."
            )
        self.actions = actions

    def step_wait(self) -> VecEnvStepReturn:
        observations, rewards, terminated, truncated, batched = self.envs.step(self.actions)
        infos, ended = split_infos(batched), terminated | truncated
        for index in np.flatnonzero(ended):
            self.reset_infos[index] = infos[index]
            infos[index] = info_of(batched["final_info"], index)
            infos[index]["terminal_observation"] = batched["final_obs"][index]
        for info, is_cut_off in zip(infos, (truncated & ~terminated).tolist(), strict=True):
            info["TimeLimit.truncated"] = is_cut_off
        return observations, rewards.astype(np.float32), ended, infos

    def close(self) -> None:
        self.envs.close()

    def get_images(self) -> Sequence[Array | None]:
        return self.envs.render() or [None] * self.num_envs

    def get_attr(self, attr_name: str, indices: VecEnvIndices = None) -> list[Any]:
        return [getattr(env, attr_name) for env in self.chosen(indices)]

    def set_attr(self, attr_name: str, value: Any, indices: VecEnvIndices = None) -> None:
        for env in self.chosen(indices):
            env.set_wrapper_attr(attr_name, value)

    def env_method(
        self, method_name: str, *args: Any, indices: VecEnvIndices = None, **kwargs: Any
    ) -> list[Any]:
        return [getattr(env, method_name)(*args, **kwargs) for env in self.chosen(indices)]

    def chosen(self, indices: VecEnvIndices) -> list[WarehouseEnv]:
        indexes = [indices] if isinstance(indices, np.integer) else self._get_indices(indices)
        return [self.envs.unwrapped.singles()[index] for index in indexes]

    def env_is_wrapped(self, wrapper_class: type, indices: VecEnvIndices = None) -> list[bool]:
        return [False for _ in self._get_indices(indices)]


def split_infos(infos: dict[str, Any]) -> list[dict[str, Any]]:
    """Split batched infos into a dict per environment, with the keys that all of them have."""

    def by_environment(values: Any) -> Any:
        if isinstance(values, dict):
            return split_infos(values)
        return values if values.ndim > 1 else values.tolist()

    columns = {
        name: by_environment(values)
        for name, values in infos.items()
        if not name.startswith(("_", "final_"))
    }
    return [dict(zip(columns, row, strict=False)) for row in zip(*columns.values(), strict=True)]


def info_of(infos: dict[str, Any], index: Any) -> dict[str, Any]:
    """One environment's part of batched infos, with all the keys that it has."""
    return {
        name: info_of(value, index) if isinstance(value, dict) else value[index]
        for name, value in infos.items()
        if not name.startswith("_") and infos[f"_{name}"][index]
    }
