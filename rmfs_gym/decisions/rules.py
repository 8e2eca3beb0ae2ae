"""Rules take the decisions that are not the agent's. Each simulation names its own."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields
from enum import IntEnum
from itertools import product
from typing import ClassVar, Self

from ..errors import InputError, look_up


class Named(IntEnum):
    """The base of a simulation's kinds of decision, and of its rules. Both count from 0."""

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", "-")


RuleGrid = Mapping[Named, Collection[Named]]
"""For each kind of decision, some of its rules."""


@dataclass(frozen=True)
class Rules:
    """A rule set. A subclass has a field per kind of decision, whose default is the usual rule."""

    named_sets: ClassVar[Mapping[str, str]] = {}

    @classmethod
    def known(cls) -> Mapping[str, Mapping[str, Named]]:
        """For each field, the rules that it can hold."""
        return {name: {r.label: r for r in type(usual)} for name, usual in vars(cls()).items()}

    @classmethod
    def parse(cls, name: str) -> Self:
        """Parse a name that has one rule per field, joined by slashes."""
        parts, known = [part.strip() for part in name.lower().split("/")], cls.known()
        if len(parts) != len(known):
            raise InputError(f"'{name}' names {len(parts)} rules. Give {'/'.join(known)}.")
        pairs = zip(known, parts, strict=True)
        return cls(*(look_up(f"{what} rule", part, known[what]) for what, part in pairs))

    @classmethod
    def expand(cls, name: str, grid: RuleGrid) -> list[str]:
        """Expand each `*` in a rule set's name into the grid's rules, in all combinations."""
        head, comma, options = name.partition(",")
        parts, known = head.split("/"), cls.in_a_row(grid)
        if len(parts) > len(known):
            return [name]
        pairs = zip(parts, known, strict=False)
        choices = [rules if part == "*" else [part] for part, rules in pairs]
        return ["/".join(rules) + comma + options for rules in product(*choices)]

    @classmethod
    def in_a_row(cls, grid: RuleGrid) -> list[list[str]]:
        """For each part of a name, the rules that `*` stands for."""
        return [[rule.label for rule in rules] for rules in grid.values()]

    def of(self, decision: Named) -> Named:
        return getattr(self, decision.label)

    def __str__(self) -> str:
        return "/".join(getattr(self, field.name).label for field in fields(self))
