"""What a planner is given besides its problem."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rmfs_gym.compiled import Array
from rmfs_gym.wave.problem import Units

from ..limits import TimeLimit


@dataclass(frozen=True)
class Outlook:
    """What is known of the waves to come."""

    waves: int
    wave_orders: int
    chances: Array
    """For each SKU, the probability that a wave orders it."""
    sample: Callable[[], Sequence[Units]]
    """Draws the orders of a wave that could come."""
    arrivals: Sequence[Sequence[Units]] = ()
    """The orders that will really arrive before each later wave. Only the oracle gets them."""


@dataclass(frozen=True)
class Task(TimeLimit):
    per_kj: float = 1.0
    per_visit: float = 0.0
    seed: int = 0
    outlook: Outlook | None = None
