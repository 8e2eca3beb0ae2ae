"""A simulation with so few states that a policy is a table, which can be priced exactly."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..compiled import Array
from .batch import Batch

AT_RANDOM = -1
"""In a table, in place of the id of a choice."""


class StateMap(NamedTuple):
    """How the states are laid out on panels, for a picture of a table."""

    panels: Sequence[str]
    across: str
    up: str
    places: Array  # (states, 3): the panel, and the place across and up
    choices: Sequence[str]
    """By id."""


class FiniteBatch(Batch):
    @classmethod
    @abstractmethod
    def state_map(cls, scenario: Any) -> StateMap: ...

    @abstractmethod
    def show_states(self, states: Array) -> None:
        """Halt each warehouse at the decision in one of these."""

    @abstractmethod
    def random_rows(self, indexes: Array) -> Array:
        """The rows that `AT_RANDOM` in a table would take at the pending decisions."""

    @abstractmethod
    def follow(self, table: Array) -> None:
        """Let the id that it has for each state take the place of the rules."""
