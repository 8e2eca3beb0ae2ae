"""A reward is a weighted sum of the terms that a simulation records."""

import math
from collections.abc import Mapping, Sequence
from numbers import Real

import numpy as np

from ..compiled import Array
from ..errors import InputError, look_up

Reward = str | Mapping[str, float]
"""A reward's name, or a mapping from terms and named rewards to weights for a weighted sum."""


def reward_weights(
    reward: Reward, terms: Sequence[str], named: Mapping[str, Mapping[str, float]]
) -> Array:
    """The weight of each term."""
    if isinstance(reward, str):
        reward = look_up("reward", reward, named)
    if callable(reward):
        raise InputError(
            "Only an environment takes a reward function. Baselines need a named reward such as "
            f"'{next(iter(named))}', or weights on the terms."
        )
    if not isinstance(reward, Mapping) or not reward:
        raise InputError(
            f"A reward is a name or a mapping of terms to weights, not {reward!r:.60}."
        )
    known: dict[str, Mapping[str, float]] = {term: {term: 1.0} for term in terms}
    known |= named
    weights = np.zeros(len(terms))
    for name, weight in reward.items():
        parts = look_up("reward term", name, known)
        if not (isinstance(weight, Real) and math.isfinite(weight)):
            raise InputError(f"The weight of '{name}' must be a finite number, not {weight!r:.60}.")
        weights += [float(weight) * parts.get(term, 0.0) for term in terms]
    return weights
