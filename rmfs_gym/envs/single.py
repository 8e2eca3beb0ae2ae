"""One warehouse as a Gymnasium environment: a batch of one."""

from typing import Any, Self

import gymnasium as gym
import numpy as np
from gymnasium.error import ResetNeeded

from ..compiled import Array
from ..seeds import checked_seed
from .adapter import METADATA, Adapter, checked_options, warn_if_fixed


class WarehouseEnv(Adapter, gym.Env[Any, Any]):
    metadata = METADATA

    def __init__(self, kind: str | None = None, **settings: Any) -> None:
        super().__init__(1, kind, **settings)
        self.observation_space, self.action_space = self._warehouses.space, self._choices

    @classmethod
    def view(cls, owner: Adapter, index: int) -> Self:
        """A single environment for one of the owner's warehouses. Both can reset and step it."""
        env = cls.__new__(cls)
        vars(env).update(vars(owner), _index=index, metadata=METADATA)
        env.observation_space, env.action_space = owner._warehouses.space, owner._choices
        return env

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        super().reset(seed=None if seed is None else checked_seed(seed))
        self._reset({self._index: seed}, {self._index: checked_options(options).get("scenario")})
        group, batch_index = self._warehouses.places[self._index]
        return group.observer.one(batch_index), self._infos.one(self._index)

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        warehouses, index = self._warehouses, self._index
        group, batch_index = warehouses.places[index]
        batch = group.batch
        if warehouses.over[index] or not batch.started[batch_index]:
            raise ResetNeeded("Call reset before the first step, and after an episode has ended.")
        if not (isinstance(action, int | np.integer) and 0 <= action < batch.candidates):
            action = self._checked_actions(action, ())
        batch.step(action, batch_index)
        warehouses.update_window()
        observation = group.observer.one(batch_index)
        ended, info = bool(batch.ended[batch_index]), self._infos.one(index)
        if ended:
            warehouses.over[index] = True
            info |= self._infos.results(index)
        reward = self._rewards.one(index, batch.state.step_terms[batch_index])
        terminated = ended and bool(batch.terminated()[batch_index])
        return observation, reward, terminated, ended and not terminated, info

    def action_masks(self) -> Array:
        """A mask of the valid actions: true for each row that holds a candidate."""
        group, batch_index = self._warehouses.places[self._index]
        return group.batch.masks(batch_index)

    def set_wrapper_attr(self, name: str, value: Any, *, force: bool = True) -> bool:
        warn_if_fixed(name)
        return super().set_wrapper_attr(name, value, force=force)

    def render(self) -> Any:
        group, batch_index = self._warehouses.places[self._index]
        if not group.batch.started[batch_index]:
            raise ResetNeeded("Call reset before render.")
        return group.renderer.render(batch_index)

    def close(self) -> None:
        self._warehouses.close()
