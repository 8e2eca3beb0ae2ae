"""Means with 95% intervals."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit


class Estimate(NamedTuple):
    mean: float
    margin: float
    """Half the width of the 95% Student's t interval; NaN for a single value."""


def estimate(values: Sequence[float]) -> Estimate:
    """The mean and its margin. NaN values are left out."""
    known = np.array([value for value in values if not math.isnan(value)])
    if len(known) < 2:
        return Estimate(float(known[0]) if len(known) else math.nan, math.nan)
    error = known.std(ddof=1) / math.sqrt(len(known))
    return Estimate(float(known.mean()), float(stdtrit(len(known) - 1, 0.975) * error))


def paired(values: Sequence[float], baseline: Sequence[float]) -> Estimate:
    """The mean difference from the baseline and its margin, paired by seed."""
    return estimate([value - base for value, base in zip(values, baseline, strict=True)])


def finite(value: float) -> float | None:
    """The value, or None if it is NaN or infinite, for writing to JSON and CSV."""
    return value if math.isfinite(value) else None
