"""The time limit and the other settings of a batching method."""

from dataclasses import dataclass

from ..limits import TimeLimit


@dataclass(frozen=True)
class Task(TimeLimit):
    seed: int = 0
    threads: int = 1
    keeps_best: bool = False
    """Whether Ctrl-C ends a search with its best plan so far."""
