"""Find a table's header, and in it the columns that are needed."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from ..errors import InputError, unknown
from .cells import Column
from .roles import ROLES, plays, words_of
from .tables import Row, Table

ROWS_ABOVE_HEADER, MOST_COLUMNS, MOST_LISTED = 30, 2000, 100
DIGIT, NUMERIC = re.compile(r"\D*\d"), re.compile(r"[-+#]?\d[\d .,:/-]*$")
Named = Mapping[str, Sequence[str]]
"""The user's own choice of columns for some roles: by name, or by number from 1."""


@dataclass(frozen=True)
class Header:
    table: Table
    first: int
    """The index of the first row below the header."""
    names: Row
    is_named: bool = True
    known: dict[int, Column] = field(default_factory=dict)
    """The columns that have been read."""

    def read(self, positions: Sequence[int]) -> list[Column]:
        """The columns at these positions. A call that needs new ones reads the whole table once."""
        if wanted := sorted(set(positions) - self.known.keys()):
            columns = self.table.columns(self.first, len(self.names), wanted)
            self.known.update(zip(wanted, map(Column.plain, columns), strict=True))
        return [self.known[at] for at in positions]

    def column(self, at: int) -> Column:
        return self.read([at])[0]

    def sample(self, at: int) -> list[str]:
        """The column's first cells."""
        return [
            row[at] if at < len(row) else "" for row in self.table.top[self.first :] if any(row)
        ]

    @property
    def is_widest(self) -> bool:
        """Whether all rows above the header have fewer filled cells, as a title does."""
        above = self.table.top[: self.first - 1]
        return all(sum(map(bool, row)) < sum(map(bool, self.names)) for row in above)

    @property
    def listing(self) -> str:
        cells = (
            f"{at + 1} '{name:.40}'" for at, name in enumerate(self.names[:MOST_LISTED]) if name
        )
        return ", ".join(cells) + " and more" * (len(self.names) > MOST_LISTED)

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
                raise InputError(
                    f"{self.table.path}: {unknown('column', name, self.names[:MOST_LISTED])}"
                )
        return [self.position(name) or 0 for name in names]

    def has(self, role: str, named: Named) -> bool:
        if names := named.get(role):
            return any(self.position(name) is not None for name in names if not is_number(name))
        return plays(role, *self.names)

    def candidates(self, role: str) -> list[list[int]]:
        return ROLES[role].candidates(self.names)

    def best(self, role: str) -> list[int]:
        return next(iter(self.candidates(role)), [])

    def only(self, role: str, group: Sequence[int], remedy: str) -> int:
        if len(group) > 1:
            rivals = " and ".join(f"'{self.names[at]}'" for at in group)
            raise InputError(
                f"{self.table.path}: {rivals:.300} could each be the {role}. {remedy} "
                f"The columns are {self.listing}."
            )
        return group[0]


def is_number(name: str) -> bool:
    return name.isascii() and name.isdigit() and len(name) < 6 and int(name) > 0


def headers_of(tables: Sequence[Table], roles: Sequence[str], named: Named) -> list[Header]:
    """Find each table's first row that names the most of these roles. Keep only the best tables."""
    found: list[tuple[int, Header]] = []
    for table in tables:
        rows = enumerate(table.top[:ROWS_ABOVE_HEADER], start=1)
        headers = [Header(table, first, row) for first, row in rows if could_be_header(row)]
        scored = [(sum(header.has(role, named) for role in roles), header) for header in headers]
        found += [max(scored, key=lambda pair: pair[0])] if scored else []
    most = max((score for score, _ in found), default=0)
    return [header for score, header in found if score == most > 0]


def could_be_header(row: Row) -> bool:
    return 1 < sum(map(bool, row)) <= MOST_COLUMNS


def unfamiliar_header(tables: Sequence[Table]) -> Header:
    """Find a header with unfamiliar names. A table without one gets numbers as names."""
    table = most_divided(tables)
    rows = [(at, row) for at, row in enumerate(table.top) if sum(map(bool, row)) > 1]
    widest = 0
    for place, (at, row) in enumerate(rows[:ROWS_ABOVE_HEADER]):
        below = [own for _, own in rows[place + 1 :]]
        if sum(map(bool, row)) > widest and could_be_header(row) and is_heading(row, below):
            return Header(table, at + 1, row)
        widest = max(widest, sum(map(bool, row)))
    numbers = [str(number + 1) for number in range(max(map(len, table.top), default=0))]
    return Header(table, rows[0][0] if rows else 0, numbers, False)


def is_heading(row: Row, below: Sequence[Row]) -> bool:
    """Whether the row has no number, and a familiar name or a word above a column of numbers."""
    widths = Counter(sum(map(bool, own)) for own in below)
    if any(map(NUMERIC.fullmatch, row)) or sum(map(bool, row)) < min(widths, default=0):
        return False
    if any(plays(role, *row) for role in ("order", "sku", "quantity", "time")):
        return True
    for name, *cells in zip_longest(row, *below, fillvalue=""):
        filled, digits = list(filter(None, cells)), NUMERIC if DIGIT.match(name) else DIGIT
        if name and sum(bool(digits.match(cell)) for cell in filled) > 0.9 * len(filled):
            return True
    return False


def most_divided(tables: Sequence[Table]) -> Table:
    return max(tables, key=lambda table: sum(len(row) > 1 for row in table.top))
