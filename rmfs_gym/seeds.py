"""Which seeds are for what, so that nothing is ever tested on a warehouse that it was fitted to."""

from collections.abc import Callable
from numbers import Integral

from .errors import InputError

TEST_SEEDS = range(10**9)
VALIDATION_SEEDS = range(10**9, 2 * 10**9)
TRAINING_SEEDS = range(2 * 10**9, 2**62)
FOLLOWING_SEEDS = range(2**62, 2**63)
"""An episode that is reset without a seed gets one of these, derived from the one before."""


def checked_seed(seed: object) -> int:
    if not isinstance(seed, Integral) or not 0 <= int(seed) < FOLLOWING_SEEDS.stop:
        raise InputError(f"A seed is a whole number from 0 to 2**63 - 1, not {seed!r}.")
    return int(seed)


def training_seed(seed: int) -> int:
    """The seed itself if it is a training seed, and otherwise one that stands for it."""
    return seed if seed in TRAINING_SEEDS else TRAINING_SEEDS[seed % len(TRAINING_SEEDS)]


SEED_RANGES: dict[str, Callable[[int], int]] = {"given": int, "training": training_seed}
"""For each value of an environment's argument `seeds`, what it makes of a seed."""
