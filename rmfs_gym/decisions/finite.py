"""A simulation with so few states that a policy is a table, which can be priced exactly."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..compiled import Array
from .batch import Batch

AT_RANDOM = -1
"""Stands in a policy table in place of a choice's id, and means a random choice."""


class StateMap(NamedTuple):
    """How the states are laid out on panels, for a picture of a table."""

    panels: Sequence[str]
    across: str
    up: str
    places: Array  # (states, 3): the panel, and the place across and up
    choices: Sequence[str]
    """The name of each choice, by id."""


class FiniteBatch(Batch):
    @classmethod
    @abstractmethod
    def state_map(cls, scenario: Any) -> StateMap: ...

    @abstractmethod
    def show_states(self, states: Array) -> None:
        """Put each warehouse into one of these states, halted at its decision."""

    @abstractmethod
    def random_rows(self, indexes: Array) -> Array:
        """The rows that `AT_RANDOM` in a table would take at the pending decisions."""

    @abstractmethod
    def follow(self, table: Array) -> None:
        """Follow a policy table, which has a choice's id for each state, instead of the rules."""
