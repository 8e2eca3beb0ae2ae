"""The reward of each environment in a batch: weights on the terms, or a user's function of them."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..compiled import Array
from ..errors import InputError, UserCodeError
from .description import Description
from .rewards import Reward

RewardFunction = Callable[[Mapping[str, Any]], Any]


class Rewards:
    def __init__(self, env: Description, reward: Reward | RewardFunction | None, size: int) -> None:
        self.env, self.terms = env, env.batch_type.terms
        self.weights = np.zeros((size, len(self.terms)))
        self.given: list[Any] = [None] * size
        self.set(range(size), reward)

    def set(self, indexes: range, reward: Reward | RewardFunction | None) -> None:
        self.weights[indexes] = 0 if callable(reward) else self.env.reward_weights(reward)
        for index in indexes:
            self.given[index] = reward if callable(reward) else self.env.reward_or_default(reward)
        functions = {id(own): own for own in self.given if callable(own)}.values()
        self.users = [(own, np.array([one is own for one in self.given])) for own in functions]
        """Each function, with a mask of the environments that use it."""

    def one(self, index: int, terms: Array) -> float:
        if not callable(function := self.given[index]):
            return float((terms * self.weights[index]).sum())
        reward = float(self.called(function, terms.tolist(), ()))
        if not math.isfinite(reward):
            raise self.not_finite(reward, terms)
        return reward

    def all(self, terms: Array, skipped: Array) -> Array:
        """The reward of each environment.

        A `skipped` one was reset instead of stepped: it gets 0.
        """
        # Not a matrix product, whose rounding would depend on the size of the batch.
        rewards = (terms * self.weights).sum(axis=1)
        for function, uses in self.users:
            if (paid := uses & ~skipped).any():
                rewards[paid] = self.called(function, terms[uses].T, (uses.sum(),))[paid[uses]]
            for index in np.flatnonzero(~np.isfinite(rewards)):
                raise self.not_finite(rewards[index], terms[index])
        return rewards

    def called(self, function: RewardFunction, terms: Any, shape: tuple[int, ...]) -> Array:
        try:
            reward = function(dict(zip(self.terms, terms, strict=True)))
        except Exception as error:
            hint = f"It gets numbers named {', '.join(self.terms)}."
            if shape:
                hint += " In a batch they are arrays, so use np.where in place of if."
            raise UserCodeError("The reward function", error, hint) from error
        # A NumPy scalar has most likely been summed over the environments by mistake.
        shapes = ((), shape) if type(reward) in (int, float) or shape == (1,) else (shape,)
        values = np.asarray(reward) if np.isscalar(reward) or hasattr(reward, "shape") else None
        if values is None or values.dtype.kind not in "biuf" or values.shape not in shapes:
            wanted = f"a number for each of the {shape[0]} environments" if shape else "a number"
            raise InputError(f"The reward function must return {wanted}, not {reward!r:.60}.")
        return np.broadcast_to(values, shape)

    def not_finite(self, reward: float, terms: Array) -> InputError:
        shown = ", ".join(
            f"{name}={value:g}" for name, value in zip(self.terms, terms, strict=True)
        )
        return InputError(
            f"The reward function returned {reward} for {shown}. A reward must be finite. Most "
            "terms are zero in most steps, so do not divide by one."
        )
