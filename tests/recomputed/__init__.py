"""Every feature and every measure, worked out again in plain Python from its description.

The sources are the scenario, the floor's tables of routes, the event log, and the primary state:
robots, pods, orders and stock. None is an index or a running sum of the simulation.

Each environment has a class that follows one episode, with these methods:

- `features(ids)` returns a dictionary for each candidate and one for the context, unclipped. A
  feature that is left out must be zero. One that cannot be known at this decision is `UNKNOWN`.
- `note_choice(id)` is told what the agent then chooses.
- `measures()` returns those of the ended episode, each as a number, as a range, or as None where
  this episode does not show it.
"""

import math
from types import SimpleNamespace

import pytest

UNKNOWN = math.nan
"""Whatever is computed from it is unknown too."""


def records(array):
    """The rows of a structured array, as plain objects."""
    names = array.dtype.names
    return [SimpleNamespace(**dict(zip(names, row, strict=True))) for row in array.tolist()]


def ratio(amount, count):
    return amount / count if count else math.nan


def between(low, high):
    """Any value in the range."""
    if math.isnan(low):
        return low
    return pytest.approx((low + high) / 2, abs=(high - low) / 2 + 1e-6 * (1 + high))


def clamp(value, low, high):
    return value if math.isnan(value) else min(max(value, low), high)


def split(allocation, workers, robots):
    """The workers and the robots that pick, by Table 5.5 of Merschformann's thesis, from row 0."""
    if allocation in (0, 10):
        return (workers, robots) if allocation else (0, 0)
    percents = [(45, 60, 75)[at] for at in divmod(allocation - 1, 3)]
    return max(workers * percents[0] // 100, 1), max(robots * percents[1] // 100, 1)
