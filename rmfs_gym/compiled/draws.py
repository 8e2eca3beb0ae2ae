"""Random numbers without state: draw n of a stream is a hash of the stream's key and n.

So a draw never depends on which others were made, on the batch, or on the thread.
"""

import math
from enum import IntEnum

import numpy as np

from .kernels import kernel
from .records import Array


class Stream(IntEnum):
    """A seed's independent sources of randomness."""

    WAREHOUSE = 1
    DEMAND = 2
    ARRIVALS = 3
    REDRAWS = 4
    REPLENISHMENT = 5
    TIE_BREAKS = 6
    TRAFFIC = 7
    FAILURES = 8
    PICK_TIMES = 9


@kernel
def derive(key: int, n: int) -> int:
    """A new key of 63 bits: the SplitMix64 finaliser, applied to step n + 1 from `key`."""
    bits = np.uint64(key) + np.uint64(n + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(1)))


@kernel
def key_of(seed: int, stream: int, n: int) -> int:
    """The key for all draws about item n (an order, a decision) of a seed's stream."""
    return derive(derive(seed, stream), n)


@kernel
def uniform(key: int, n: int) -> float:
    """A uniform random number from 0 up to, but not including, 1."""
    return (derive(key, n) >> 10) * 2.0**-53


@kernel
def below(key: int, n: int, limit: int) -> int:
    return int(uniform(key, n) * limit)


@kernel
def exponential(key: int, n: int, mean: float) -> float:
    return -mean * math.log(1.0 - uniform(key, n))


@kernel
def standard_normal(key: int, n: int) -> float:
    """A standard normal random number, by the Box-Muller method."""
    radius = math.sqrt(2 * exponential(key, 2 * n, 1.0))
    return radius * math.cos(2 * math.pi * uniform(key, 2 * n + 1))


@kernel
def weighted(key: int, n: int, cumulative: Array) -> int:
    """A random index, drawn with the given cumulative probabilities, which end in 1."""
    target = uniform(key, n)
    low, high = 0, len(cumulative) - 1
    while low < high:
        middle = (low + high) >> 1
        if cumulative[middle] > target:
            high = middle
        else:
            low = middle + 1
    return low


@kernel
def shuffle(key: int, values: Array) -> None:
    for last in range(len(values) - 1, 0, -1):
        other = below(key, last, last + 1)
        values[last], values[other] = values[other], values[last]
