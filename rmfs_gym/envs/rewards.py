"""A reward is a weighted sum of the terms that a simulation books."""

import math
from collections.abc import Mapping
from numbers import Real

import numpy as np

from ..compiled import Array
from ..decisions import Batch
from ..errors import InputError, look_up

Reward = str | Mapping[str, float]
"""A name, or weights on terms and on named rewards, which add up."""


def reward_weights(simulation: type[Batch], reward: Reward | None) -> Array:
    """The weight of each term."""
    if reward is None:
        reward = default_reward(simulation)
    if isinstance(reward, str):
        reward = look_up("reward", reward, simulation.rewards)
    if not isinstance(reward, Mapping) or not reward:
        raise InputError(
            f"A reward is a name or a mapping of terms to weights, not {reward!r:.60}."
        )
    known = {term: {term: 1.0} for term in simulation.terms} | simulation.rewards
    weights = np.zeros(len(simulation.terms))
    for name, weight in reward.items():
        parts = look_up("reward term", name, known)
        if not (isinstance(weight, Real) and math.isfinite(weight)):
            raise InputError(f"The weight of '{name}' must be a finite number, not {weight!r:.60}.")
        weights += [float(weight) * parts.get(term, 0.0) for term in simulation.terms]
    return weights


def default_reward(simulation: type[Batch]) -> str:
    return next(iter(simulation.rewards))
