"""Find a table's header, and in it the columns that are needed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..errors import InputError, unknown
from .cells import Column
from .roles import ROLES, words_of
from .tables import Row, Table

ROWS_ABOVE_HEADER = 30
Named = Mapping[str, Sequence[str]]
"""The user's own choice of columns for some roles: by name, or by number from 1."""


@dataclass(frozen=True)
class Header:
    table: Table
    first: int
    """The first row below it."""
    names: Row
    is_named: bool = True

    def read(self, positions: Sequence[int]) -> dict[int, Column]:
        wanted = sorted(set(positions))
        columns = self.table.columns(self.first, len(self.names), wanted)
        return dict(zip(wanted, columns, strict=True))

    def place(self, row: int) -> str:
        return self.table.place(self.first + int(row))

    def position(self, name: str) -> int | None:
        for match in (str.strip, lambda text: "".join(words_of(text))):
            if match(name) in (names := list(map(match, self.names))):
                return names.index(match(name))
        return int(name) - 1 if is_number(name) and int(name) <= len(self.names) else None

    def positions(self, names: Sequence[str]) -> list[int]:
        for name in names:
            if self.position(name) is None:
                raise InputError(f"{self.table.path}: {unknown('column', name, self.names)}")
        return [self.position(name) or 0 for name in names]

    def has(self, role: str, named: Named) -> bool:
        if names := named.get(role):
            return any(self.position(name) is not None for name in names if not is_number(name))
        return bool(ROLES[role].candidates(self.names))

    def only(self, role: str, group: Sequence[int], remedy: str) -> int:
        if len(group) > 1:
            rivals = " and ".join(f"'{self.names[at]}'" for at in group)
            raise InputError(f"{self.table.path}: {rivals} could each be the {role}. {remedy}")
        return group[0]


def is_number(name: str) -> bool:
    return name.isascii() and name.isdigit() and len(name) < 6 and int(name) > 0


def headers_of(tables: Sequence[Table], roles: Sequence[str], named: Named) -> list[Header]:
    """For each table, the first row with the most of these roles; only the best of those."""
    found: list[tuple[int, Header]] = []
    for table in tables:
        rows = enumerate(table.top[:ROWS_ABOVE_HEADER], start=1)
        headers = [Header(table, first, row) for first, row in rows if sum(map(bool, row)) > 1]
        scored = [(sum(header.has(role, named) for role in roles), header) for header in headers]
        found += [max(scored, key=lambda pair: pair[0])] if scored else []
    most = max((score for score, _ in found), default=0)
    return [header for score, header in found if score == most > 0]


def numbered_header(tables: Sequence[Table]) -> Header:
    """For a table that has none."""
    table = most_divided(tables)
    width = max(map(len, table.top), default=0)
    first = next((at for at, row in enumerate(table.top) if sum(map(bool, row)) > 1), 0)
    return Header(table, first, [str(number) for number in range(1, width + 1)], False)


def most_divided(tables: Sequence[Table]) -> Table:
    return max(tables, key=lambda table: sum(len(row) > 1 for row in table.top))
