"""Gymnasium adapters for the simulations. They hold no warehouse logic."""

import gymnasium as gym

ENVIRONMENTS = {"realtime": "RMFS-Realtime-v0", "wave": "RMFS-Wave-v0"}
"""The id for each kind of scenario."""


def register_environments() -> None:
    for kind, name in ENVIRONMENTS.items():
        gym.register(
            name,
            entry_point="rmfs_gym.envs.single:WarehouseEnv",
            vector_entry_point="rmfs_gym.envs.vector:WarehouseVectorEnv",
            kwargs={"kind": kind},
        )
