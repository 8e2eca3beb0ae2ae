"""Separate seed ranges for testing, validation and training, so that tests use unseen seeds."""

from collections.abc import Callable
from numbers import Integral

from .errors import InputError

TEST_SEEDS = range(10**9)
VALIDATION_SEEDS = range(10**9, 2 * 10**9)
TRAINING_SEEDS = range(2 * 10**9, 2**62)
FOLLOWING_SEEDS = range(2**62, 2**63)
"""An episode that is reset without a seed gets one from this range, derived from the last seed."""


def checked_seed(seed: object) -> int:
    if not isinstance(seed, Integral) or not 0 <= int(seed) < FOLLOWING_SEEDS.stop:
        raise InputError(f"A seed is a whole number from 0 to 2**63 - 1, not {seed!r}.")
    return int(seed)


def training_seed(seed: int) -> int:
    """Map a seed into the training range. A training seed stays unchanged."""
    return seed if seed in TRAINING_SEEDS else TRAINING_SEEDS[seed % len(TRAINING_SEEDS)]


SEED_RANGES: dict[str, Callable[[int], int]] = {"given": int, "training": training_seed}
"""For each value of an environment's `seeds` argument, the function applied to a reset's seed."""
