"""What a planner is given besides its problem, and how it says that it has no plan."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from rmfs_gym import InputError
from rmfs_gym.compiled import Array
from rmfs_gym.wave.problem import Units


class Infeasible(InputError):
    """No plan exists."""


class DeadEnd(Infeasible):
    """A heuristic has left itself no plan, though one may exist."""


class OutOfTime(InputError):
    """No plan was found, though one may exist."""


@dataclass(frozen=True)
class Outlook:
    """What is known of the waves to come."""

    waves: int
    wave_orders: int
    chances: Array
    """For each SKU, that a wave wants it."""
    sample: Callable[[], Sequence[Units]]
    """Draws the orders of a wave that could come."""
    arrivals: Sequence[Sequence[Units]] = ()
    """The orders that will really arrive before each. Only the oracle is told."""


@dataclass(frozen=True)
class Task:
    seconds: float
    per_kj: float = 1.0
    per_visit: float = 0.0
    seed: int = 0
    outlook: Outlook | None = None
    started_s: float = field(default_factory=time.monotonic, init=False)

    @property
    def left_s(self) -> float:
        return self.seconds - (time.monotonic() - self.started_s)

    def out_of_time(self) -> OutOfTime:
        return OutOfTime(f"No plan was found in {self.seconds:g} s. Allow more seconds.")
