"""Find the wrappers between a user's model and its environment, and copy them."""

import re
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

import gymnasium as gym
from stable_baselines3.common import vec_env

from rmfs_gym import InputError
from rmfs_gym.envs.adapter import Adapter

HARMLESS_WRAPPERS = {
    *("Monitor", "OrderEnforcing", "PassiveEnvChecker", "TimeLimit", "Autoreset"),
    *("RecordEpisodeStatistics", "RecordVideo", "RenderCollection", "HumanRendering"),
    *("ClipReward", "NormalizeReward", "TransformReward"),
    *("VecMonitor", "VecCheckNan", "VecVideoRecorder"),
}
"""Wrappers that change neither a model's observations nor the effect of its actions."""
LOAD_WITH_ENV = (
    "Build the environment with its wrappers, in a DummyVecEnv, and load the model with it: "
    "PPO.load(path, env=env)."
)


@dataclass
class Wrapping:
    """The wrappers between a model and its environment."""

    inner: Adapter | None = None
    """The unwrapped environment, if it can be reached in this process."""
    single: gym.Env[Any, Any] | None = None
    """The outermost Gymnasium wrapper around `inner`, unless all wrappers are harmless."""
    batched: list[Any] = field(default_factory=list)
    """`VecNormalize` and `VecFrameStack`, from the inside out."""
    action_space: Any = None
    """The action space of the environment itself, if the model has an environment."""

    def around(self, env: gym.Env[Any, Any]) -> gym.Env[Any, Any]:
        """A copy of the Gymnasium wrappers, with their state, around another environment."""
        copies: dict[int, Any] = {id(self.inner): env}
        for layer in reversed(layers_of(self.single)):
            try:
                env = copies[id(layer)] = env if is_harmless(layer) else deepcopy(layer, copies)
            except (TypeError, RuntimeError) as error:
                raise InputError(
                    f"The wrapper {type(layer).__name__} cannot be copied ({error}). Load the "
                    "model with an environment that leaves it out, or give it a __deepcopy__."
                ) from None
        return env


def is_harmless(wrapper: Any) -> bool:
    library = type(wrapper).__module__.partition(".")[0]
    return (
        library in ("gymnasium", "stable_baselines3")
        and type(wrapper).__name__ in HARMLESS_WRAPPERS
    )


def layers_of(env: Any) -> list[Any]:
    return [env, *layers_of(env.env)] if isinstance(env, gym.Wrapper) else []


def wrapping_of(envs: Any) -> Wrapping:
    found = Wrapping()
    while isinstance(envs, vec_env.VecEnvWrapper):
        if type(envs) in (vec_env.VecNormalize, vec_env.VecFrameStack):
            found.batched.insert(0, envs)
        elif not is_harmless(envs):
            raise InputError(
                f"The model plays through {type(envs).__name__}, which evaluate cannot follow. "
                f"Write that as a Gymnasium wrapper. {LOAD_WITH_ENV}"
            )
        envs = envs.venv
    found.action_space = envs.action_space
    if isinstance(getattr(envs, "envs", None), Adapter):  # A `WarehouseVecEnv`.
        found.inner = envs.envs
    elif isinstance(envs, vec_env.DummyVecEnv) and isinstance(envs.envs[0].unwrapped, Adapter):
        found.inner = envs.envs[0].unwrapped
        found.single = None if all(map(is_harmless, layers_of(envs.envs[0]))) else envs.envs[0]
        found.action_space = found.inner._choices
    elif not (isinstance(envs, vec_env.SubprocVecEnv) and has_only_harmless_wrappers(envs)):
        raise InputError(
            f"evaluate cannot see what the model's {type(envs).__name__} does. {LOAD_WITH_ENV}"
        )
    return found


def has_only_harmless_wrappers(envs: vec_env.SubprocVecEnv) -> bool:
    """Judge the wrappers in a subprocess by their names. A closed `VecEnv` is assumed to pass."""
    if envs.closed:
        return True
    names = re.findall(r"<(\w+)(?=<| instance)", envs.env_method("__str__", indices=0)[0])
    return set(names) <= {*HARMLESS_WRAPPERS, "WarehouseEnv"}
