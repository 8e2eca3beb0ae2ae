"""A user's model with SB3's `predict`, played as in the user's own loop."""

import time
from collections.abc import Sequence
from dataclasses import replace
from inspect import signature
from typing import Any

import numpy as np
from gymnasium import spaces
from stable_baselines3.common.vec_env import VecNormalize
from stable_baselines3.common.vec_env.stacked_observations import StackedObservations

from rmfs_gym import InputError
from rmfs_gym.compiled import Array
from rmfs_gym.decisions import Batch
from rmfs_gym.decisions.batch import AllCandidates
from rmfs_gym.envs import ENVIRONMENTS, Description, description_of
from rmfs_gym.envs.adapter import MADE_WITH
from rmfs_gym.envs.forms import observer_for
from rmfs_gym.envs.single import WarehouseEnv
from rmfs_gym.envs.warehouses import Warehouses
from rmfs_gym.errors import warn

from ..playing.base import Policy
from .wrappers import LOAD_WITH_ENV, Wrapping, wrapping_of


class ModelPolicy(Policy):
    """A user's model, with the decisions and observations of the model's own environment."""

    env: Description

    def __init__(self, model: Any) -> None:
        envs = model.get_env() if hasattr(model, "get_env") else None
        self.model, self.wrapping = model, wrapping_of(envs) if envs else Wrapping()
        actions = self.wrapping.action_space or model.action_space
        if not isinstance(actions, spaces.Discrete):
            raise InputError(f"The model's actions are {actions}, and not rows. {LOAD_WITH_ENV}")
        self.candidates = self.rows = int(actions.n)
        made_with = getattr(actions, MADE_WITH, None) or self.guess_environment()
        self.env, self.decisions = description_of(made_with["env"]), made_with["decisions"]
        self.observation = made_with["observation"]
        if made_with.get("lists_all"):
            self.candidates = AllCandidates(self.rows)
        super().__init__(self.env.parse_rules(made_with["rules"]))
        if not self.wrapping.inner and not self.wrapping.batched:
            self.check_unwrapped()
        self.takes_own_steps = bool(self.wrapping.single)
        self.parameters = signature(model.predict).parameters

    @property
    def is_plain(self) -> bool:
        """Whether the model takes all decisions, and no wrapper changes what it sees or does."""
        return self.decisions is None and not (self.wrapping.single or self.wrapping.batched)

    def guess_environment(self) -> dict[str, Any]:
        """Guess the environment from the observation size, if the model does not name it."""
        for env in ENVIRONMENTS.values():
            size = env.batch_type.observation_size_for(self.rows)
            if self.model.observation_space.shape == (size,):
                warn(
                    f"The model does not say what it learned, so it takes all decisions of "
                    f"{env.id}. Otherwise load it with its environment: PPO.load(path, env=env)."
                )
                return {"env": env.id, "decisions": None, "rules": None, "observation": "features"}
        raise InputError(f"The model was made for other observations. {LOAD_WITH_ENV}")

    def check_unwrapped(self) -> None:
        """Refuse a model whose saved last observations show that a wrapper had changed them."""
        seen, raw = (getattr(self.model, n, None) for n in ("_last_obs", "_last_original_obs"))
        if isinstance(seen, dict) and "candidates" in seen:
            seen, raw = (
                tables and tables["candidates"].reshape(len(tables["candidates"]), -1)
                for tables in (seen, raw)
            )
        if not isinstance(seen, np.ndarray) or (seen.reshape(len(seen), -1)[:, 0] == 1).all():
            return
        if raw is None:
            raise InputError(f"The model was trained on changed observations. {LOAD_WITH_ENV}")
        raise InputError(
            "The model was trained under VecNormalize. Load it with those statistics: "
            "PPO.load(path, env=VecNormalize.load(statistics, envs))."
        )

    def begin(self, batch: Batch, seeds: Sequence[int]) -> None:
        self.observer = observer_for(self.env, self.observation, batch)
        inner = self.wrapping.inner
        space = inner._warehouses.space if inner else self.model.observation_space
        if self.wrapping.batched and not inner:
            space = self.wrapping.batched[0].venv.observation_space
        if shapes(space) != shapes(self.observer.space):
            remedy = "Evaluate it on its own scenario." if inner else LOAD_WITH_ENV
            raise InputError(f"The model was made for other observations. {remedy}")
        self.seeds, self.wrapped_envs, self.seen = seeds, dict[int, Any](), dict[int, Any]()
        self.stacks: dict[tuple[int, int], StackedObservations[Any]] = {}
        self.recurrent_state: list[Array] | None = None
        self.episode_starts = np.ones(batch.size, bool)

    def begin_again(self, index: int, seed: int) -> None:
        self.episode_starts[index] = True
        self.stacks = {key: stack for key, stack in self.stacks.items() if key[1] != index}

    def act(self, batch: Batch, indexes: Array) -> Array | float:
        """Step through the model's wrappers, which may change an action or take extra steps."""
        if not self.wrapping.single:
            return super().act(batch, indexes)
        for index in set(indexes.tolist()) - self.wrapped_envs.keys():
            self.wrapped_envs[index] = self.wrapping.around(self.view(batch, index))
            self.seen[index] = self.wrapped_envs[index].reset(seed=self.seeds[index])[0]
        start_s = time.perf_counter()
        actions = self.choose(batch, indexes)
        choosing_s = time.perf_counter() - start_s
        for index, action in zip(indexes.tolist(), actions, strict=True):
            if not batch.ended[index]:
                self.seen[index] = self.wrapped_envs[index].step(action)[0]
        return choosing_s / len(indexes)

    def view(self, batch: Batch, index: int) -> WarehouseEnv:
        """One warehouse of the batch as a Gymnasium environment with the model's settings."""
        assert self.wrapping.inner
        env = WarehouseEnv.view(self.wrapping.inner, index)
        settings = replace(env._warehouses.settings, render_mode=None, threads=batch.threads)
        env._attach(Warehouses.around(settings, batch.scenario, batch), self.wrapping.inner.reward)
        env._move_seed = int  # The seeds are used as given, even with seeds="training".
        return env

    def choose(self, batch: Batch, indexes: Array) -> Array:
        observations = (self.observe(index) for index in indexes.tolist())
        options: dict[str, Any] = {}
        if "action_masks" in self.parameters:
            options["action_masks"] = np.array(
                [self.mask(batch, index) for index in indexes.tolist()]
            )
        if self.recurrent_state:
            options["state"] = tuple(part[:, indexes] for part in self.recurrent_state)
            options["episode_start"] = self.episode_starts[indexes]
        actions, state = self.model.predict(
            stacked(list(observations)), deterministic=True, **options
        )
        self.episode_starts[indexes] = False
        if state is not None:
            self.store_state(state, indexes, batch.size)
        if not self.wrapping.single and not np.isin(actions, range(self.rows)).all():
            raise InputError(f"The model must answer with rows from 0 to {self.rows - 1}.")
        return actions

    def observe(self, index: int) -> Any:
        """One warehouse's observation, after all of the model's wrappers."""
        seen = self.seen[index] if self.wrapping.single else self.observer.one(index)
        for number, wrapper in enumerate(self.wrapping.batched):
            seen = stacked([seen])
            if isinstance(wrapper, VecNormalize):
                seen = wrapper.normalize_obs(seen)
            elif stack := self.stacks.get((number, index)):
                seen = stack.update(seen, np.zeros(1, bool), [{}])[0]
            else:
                model_stack = wrapper.stacked_obs
                stack = StackedObservations(
                    1,
                    model_stack.n_stack,
                    model_stack.observation_space,
                    channels_order(model_stack),
                )
                seen = self.stacks.setdefault((number, index), stack).reset(seen)
            seen = (
                {key: table[0] for key, table in seen.items()}
                if isinstance(seen, dict)
                else seen[0]
            )
        return seen

    def mask(self, batch: Batch, index: int) -> Array:
        if self.wrapping.single:
            return self.wrapped_envs[index].get_wrapper_attr("action_masks")()
        return batch.masks(index)

    def store_state(self, state: Any, indexes: Array, size: int) -> None:
        """Store recurrent state. As in SB3, each part has the shape (layers, envs, units)."""
        if not all(np.ndim(part) == 3 and part.shape[1] == len(indexes) for part in state):
            raise InputError("A model's state must be arrays of (layers, environments, units).")
        blank = (np.zeros((len(part), size, part.shape[2]), part.dtype) for part in state)
        self.recurrent_state = self.recurrent_state or list(blank)
        for kept, part in zip(self.recurrent_state, state, strict=True):
            kept[:, indexes] = part


def stacked(observations: list[Any]) -> Any:
    if isinstance(observations[0], dict):
        return {key: np.stack([one[key] for one in observations]) for key in observations[0]}
    return np.stack(observations)


def shapes(space: Any) -> Any:
    return (
        {key: part.shape for key, part in space.items()}
        if isinstance(space, spaces.Dict)
        else space.shape
    )


def channels_order(stack: StackedObservations[Any]) -> Any:
    if isinstance(stack.observation_space, spaces.Dict):
        return {key: channels_order(part) for key, part in stack.sub_stacked_observations.items()}
    return "first" if stack.channels_first else "last"
