"""Many warehouses as a Gymnasium vector environment, stepped by one compiled call."""

import math
from collections.abc import Sequence
from copy import deepcopy
from functools import cached_property
from typing import Any, Self

import numpy as np
from gymnasium import Space
from gymnasium.error import ResetNeeded
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space

from ..compiled import Array
from ..errors import InputError, unknown
from ..seeds import checked_seed
from .adapter import METADATA, Adapter, checked_options, listed
from .single import WarehouseEnv
from .warehouses import Warehouses

SHARED_WITH_FORKS = (
    *("_chosen", "_info_form", "_move_seed"),
    *("candidate_features", "context_features", "entity_columns"),
)


class WarehouseVectorEnv(Adapter, VectorEnv[Any, Array, Array]):
    """Behaves exactly as a `SyncVectorEnv` of single environments would."""

    metadata = METADATA

    def __init__(
        self,
        kind: str | None = None,
        num_envs: int = 1,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        max_episode_steps: int | None = None,
        **settings: Any,
    ) -> None:
        modes = [mode.value for mode in AutoresetMode]
        if not isinstance(autoreset_mode, AutoresetMode) and autoreset_mode not in modes:
            raise InputError(unknown("autoreset_mode", autoreset_mode, modes))
        limit = -1 if max_episode_steps is None else max_episode_steps
        if not (isinstance(limit, int | np.integer) and (limit >= 1 or limit == -1)):
            raise InputError(f"max_episode_steps must be at least 1, not {limit!r}.")
        super().__init__(num_envs, kind, **settings)
        self._most_steps = math.inf if limit == -1 else int(limit)
        self._set_up(AutoresetMode(autoreset_mode))

    @classmethod
    def _like(cls, original: Adapter, warehouses: Warehouses, reward: Any) -> Self:
        """A vector environment on other warehouses, with the original's arguments."""
        envs = cls.__new__(cls)
        vars(envs).update({name: getattr(original, name) for name in SHARED_WITH_FORKS})
        envs._choices = deepcopy(original._choices)
        envs._most_steps = getattr(original, "_most_steps", math.inf)
        envs._attach(warehouses, reward)
        envs._set_up(AutoresetMode.NEXT_STEP)
        return envs

    def _set_up(self, autoreset_mode: AutoresetMode) -> None:
        self.num_envs, self.autoreset_mode = self._warehouses.size, autoreset_mode
        self.metadata = METADATA | {"autoreset_mode": autoreset_mode}
        self.single_observation_space = self._warehouses.space
        self.single_action_space = self._choices
        self.action_space = batch_space(self.single_action_space, self.num_envs)
        self._singles: list[WarehouseEnv] = []

    @cached_property
    def observation_space(self) -> Space[Any]:  # type: ignore[override]
        """Built on first use, since its bounds take more memory than the observations."""
        return batch_space(self.single_observation_space, self.num_envs)

    def _own_indexes(self) -> range:
        return range(self.num_envs)

    def reset(
        self,
        *,
        seed: int | Sequence[int | None] | None = None,
        options: dict[str, Any] | None = None,
    ) -> tuple[Any, dict[str, Any]]:
        """With a single seed, environment i gets that seed plus i."""
        known = checked_options(options, "reset_mask")
        chosen = np.asarray(known.get("reset_mask", np.ones(self.num_envs)), bool)
        seeds: Sequence[int | None]
        if isinstance(seed, Sequence | np.ndarray):
            seeds = list(seed)
        elif seed is None:
            seeds = [None] * self.num_envs
        else:
            super().reset(seed=(seed := checked_seed(seed)))
            seeds = range(seed, seed + self.num_envs)
        if len(seeds) != self.num_envs or chosen.shape != (self.num_envs,):
            raise InputError(f"A list of seeds, or a reset_mask, needs {self.num_envs} entries.")

        scenarios = listed(known.get("scenario"), self.num_envs)
        indexes = np.flatnonzero(chosen).tolist()
        self._reset(
            {index: seeds[index] for index in indexes},
            {index: scenarios[index % len(scenarios)] for index in indexes},
        )
        return self._warehouses.observations(), self._infos.all(chosen)

    def step(self, actions: Array) -> tuple[Any, Array, Array, Array, dict[str, Any]]:
        warehouses, mode = self._warehouses, self.autoreset_mode
        was_over, steps = warehouses.over.copy(), warehouses.steps
        if not warehouses.started.all() or (mode == AutoresetMode.DISABLED and was_over.any()):
            raise ResetNeeded("Call reset before the first step, and after an episode has ended.")
        warehouses.step(self._checked_actions(actions, (self.num_envs,)))
        steps += 1
        if was_over.any():
            warehouses.reset(dict.fromkeys(np.flatnonzero(was_over).tolist()))
        warehouses.update_window()
        ended = warehouses.gathered(lambda group: group.batch.ended) & ~was_over
        terminated = ended.copy()
        if ended.any():
            terminated &= warehouses.gathered(lambda group: group.batch.terminated())
        truncated = (ended & ~terminated) | (steps >= self._most_steps)
        warehouses.over[:] = over = terminated | truncated
        terms = warehouses.gathered(lambda group: group.batch.state.step_terms)
        rewards = self._rewards.all(terms, was_over)

        results = {index: self._infos.results(index) for index in np.flatnonzero(ended).tolist()}
        if mode == AutoresetMode.SAME_STEP and over.any():
            for index in (finished := np.flatnonzero(over).tolist()):
                group, batch_index = warehouses.places[index]
                results[index] = {
                    "final_obs": group.observer.one(batch_index),
                    "final_info": self._infos.one(index) | results.get(index, {}),
                }
            warehouses.reset(dict.fromkeys(finished))
        observations = warehouses.observations()
        infos = self._infos.all(np.ones(self.num_envs, bool))
        for index, result in results.items():
            self._add_info(infos, result, index)
        return observations, rewards, terminated, truncated, infos

    def action_masks(self) -> Array:
        """A mask of the valid actions per environment: true for each row that holds a candidate."""
        return self._warehouses.gathered(lambda group: group.batch.masks())

    def call(self, name: str, *args: Any, **kwargs: Any) -> tuple[Any, ...]:
        """Call a method of each single environment, or get an attribute."""
        found = tuple(getattr(env, name) for env in self.singles())
        if name == "reward":  # A reward function is a value here, not a method.
            return found
        return tuple(own(*args, **kwargs) if callable(own) else own for own in found)

    def get_attr(self, name: str) -> tuple[Any, ...]:
        return self.call(name)

    def set_attr(self, name: str, values: Any) -> None:
        """Set an attribute of all environments. A list or tuple gives one value per environment."""
        values = values if isinstance(values, list | tuple) else [values] * self.num_envs
        if len(values) != self.num_envs:
            raise InputError(f"{self.num_envs} values are needed, not {len(values)}.")
        for env, value in zip(self.singles(), values, strict=True):
            env.set_wrapper_attr(name, value)

    def singles(self) -> list[WarehouseEnv]:
        """The warehouses as single environments, which share state with this vector environment."""
        if not self._singles:
            self._singles = [WarehouseEnv.view(self, index) for index in range(self.num_envs)]
        return self._singles

    def render(self) -> Any:
        if not self._warehouses.started.all():
            raise ResetNeeded("Call reset before render.")
        frames = tuple(
            group.renderer.render(batch_index) for group, batch_index in self._warehouses.places
        )
        return None if frames[0] is None else frames

    def close_extras(self, **_: Any) -> None:
        """Gymnasium 1.2 also closes an environment whose arguments were refused."""
        if hasattr(self, "_warehouses"):
            self._warehouses.close()
