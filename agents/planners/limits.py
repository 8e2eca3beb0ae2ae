"""A planner's time limit, and the errors that it raises if it has no plan."""

import time
from dataclasses import dataclass, field

from rmfs_gym import InputError


class Infeasible(InputError):
    """No plan exists."""


class DeadEnd(Infeasible):
    """A heuristic's earlier choices left no feasible plan, though one may exist."""


class OutOfTime(InputError):
    """No plan was found, though one may exist."""


@dataclass(frozen=True)
class TimeLimit:
    """A time limit whose clock starts when the object is created."""

    seconds: float
    started_s: float = field(default_factory=time.monotonic, init=False)

    @property
    def left_s(self) -> float:
        return self.seconds - (time.monotonic() - self.started_s)

    def out_of_time(self) -> OutOfTime:
        return OutOfTime(f"No plan was found in {self.seconds:g} s. Allow more seconds.")
