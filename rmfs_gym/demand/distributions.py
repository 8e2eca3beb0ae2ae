"""The probabilities behind order sizes and SKU popularity."""

import math

import numpy as np

from ..compiled import Array
from ..errors import InputError
from ..scenario.demand import Popularity, Size


def size_probabilities(size: Size) -> Array:
    """The probability of each size from 0 to `size.high`."""
    sizes = np.arange(size.low, size.high + 1)
    if size.kind == "geometric":
        weights = (1 - 1 / size.mean) ** (sizes - size.low)
    else:
        weights = np.array([normal_mass(abs(n - size.mean), size.sigma) for n in sizes])
    if not weights.any():
        raise InputError(f"A mean of {size.mean} gives no size from {size.low} to {size.high}.")
    return np.concatenate([np.zeros(size.low), weights / weights.sum()])


def normal_mass(from_mean: float, sigma: float) -> float:
    """Twice the normal probability within 0.5 of a point. `erfc` stays accurate in the far tail."""
    scale = sigma * math.sqrt(2)
    return math.erfc((from_mean - 0.5) / scale) - math.erfc((from_mean + 0.5) / scale)


def sku_probabilities(popularity: Popularity, skus: int) -> Array:
    """The probability of each SKU, the most popular first."""
    if popularity.kind == "exponential":
        weights = -np.log((np.arange(skus) + 0.5) / skus)
    else:
        # The ABC curve F(x) = (1 + s) x / (s + x), with s such that F(0.2) is the skew.
        top = popularity.skew / 100
        s = 0.2 * (1 - top) / (top - 0.2)
        x = np.linspace(0, 1, skus + 1)
        weights = np.diff((1 + s) * x / (s + x))
    return weights / weights.sum()


def cumulative(probabilities: Array) -> Array:
    sums = np.cumsum(probabilities)
    return sums / sums[-1]
