"""Split each SKU's units into holdings, and deal these out to pods."""

import heapq
import math
from typing import NamedTuple

import numpy as np

from rmfs_gym.compiled import Array, Record, zeros

from ...planners.limits import DeadEnd


class Holding(Record):
    """Units of one SKU on one pod. Each takes a put."""

    sku: int
    units: int
    pod: int
    origin: int  # the pod that it was on at first


class Room(NamedTuple):
    pods: int
    pod_units: int
    pod_skus: int


def fewest_copies(units: Array, room: Room) -> Array:
    return -(-units // room.pod_units)


def copies_of(units: Array, weights: Array, puts: int, room: Room, most: int) -> Array:
    """The number of pods per SKU: by its weight, within its units, and `puts` in total at most."""
    fewest, low, high = fewest_copies(units, room), 0.0, most / weights.min()
    limits = fewest, np.maximum(np.minimum(units, most), fewest)
    # SKUs of equal weight must not all round up at once.
    offsets = np.arange(len(units)) * (math.sqrt(5) - 1) / 2 % 1

    def copies(factor: float) -> Array:
        return np.clip((factor * weights + offsets).astype(int), *limits)

    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if copies(middle).sum() <= puts else (low, middle)
    return copies(low)


def dealt(units: Array, copies: Array, room: Room, used: int, seed: int) -> Array:
    """Deal out the holdings, the largest first, each to the emptiest pod in use.

    The result is sorted by SKU.
    """
    generator, spare = np.random.default_rng(seed), list(range(room.pods - 1, used - 1, -1))
    draws = iter(generator.random(used + int(copies.sum())).tolist())
    emptiest = sorted((0, next(draws), pod, 0) for pod in range(used))
    rows = zeros(Holding, copies.sum(), sku=np.repeat(np.arange(len(units)), copies))
    starts = np.cumsum(copies) - copies
    for sku in np.lexsort([generator.random(len(units)), -(units // copies)]):
        taken = []
        for copy in range(copies[sku]):
            depth = int(units[sku] + copies[sku] - 1 - copy) // int(copies[sku])
            if emptiest and emptiest[0][0] + depth <= room.pod_units:
                load, _, pod, skus = heapq.heappop(emptiest)
            elif spare:
                load, pod, skus = 0, spare.pop(), 0
            else:
                raise DeadEnd
            rows[starts[sku] + copy] = sku, depth, pod, pod
            taken += [(load + depth, next(draws), pod, skus + 1)] * (skus + 1 < room.pod_skus)
        for entry in taken:
            heapq.heappush(emptiest, entry)
    return rows
