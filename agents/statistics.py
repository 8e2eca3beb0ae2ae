"""Means with 95% intervals."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit


class Estimate(NamedTuple):
    mean: float
    margin: float
    """Half the width of Student's interval; NaN for a single value."""


def estimate(values: Sequence[float]) -> Estimate:
    """Values that are not defined are left out."""
    known = np.array([value for value in values if not math.isnan(value)])
    if len(known) < 2:
        return Estimate(float(known[0]) if len(known) else math.nan, math.nan)
    error = known.std(ddof=1) / math.sqrt(len(known))
    return Estimate(float(known.mean()), float(stdtrit(len(known) - 1, 0.975) * error))


def paired(values: Sequence[float], baseline: Sequence[float]) -> Estimate:
    """The difference, seed by seed."""
    return estimate([value - base for value, base in zip(values, baseline, strict=True)])


def finite(value: float) -> float | None:
    """As JSON and CSV want it."""
    return value if math.isfinite(value) else None
