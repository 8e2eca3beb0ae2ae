"""A column of a table as its distinct texts, so that each is examined only once."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, time
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


@dataclass(frozen=True)
class Column:
    texts: Sequence[str]
    codes: Array
    """For each row, the position of its text."""

    def __getitem__(self, row: int) -> str:
        return self.texts[self.codes[row]]

    def where(self, test: Callable[[str], object]) -> Array:
        return np.fromiter(map(bool, map(test, self.texts)), bool, len(self.texts))[self.codes]

    def rows(self, chosen: Array) -> "Column":
        """These rows alone, without the texts that only others have."""
        used, codes = np.unique(self.codes[chosen], return_inverse=True)
        return Column([self.texts[code] for code in used.tolist()], codes)

    def alphabetical(self) -> "Column":
        order = sorted(range(len(self.texts)), key=self.texts.__getitem__)
        return Column([self.texts[code] for code in order], np.argsort(order)[self.codes])


class Coder:
    """Collects a column piece by piece, and trims its cells."""

    def __init__(self, cells: Iterable[str] = ()) -> None:
        self.known: defaultdict[str, int] = defaultdict(count().__next__)
        self.pieces: list[Array] = []
        self.add(cells)

    def add(self, cells: Iterable[str]) -> None:
        self.pieces.append(
            np.fromiter(map(self.known.__getitem__, map(str.strip, cells)), np.int32)
        )

    def column(self) -> Column:
        return Column(list(self.known), np.concatenate(self.pieces))


def joined(columns: Sequence[Column], glue: str) -> Column:
    """One key from several columns. Different keys stay apart, even if they read the same."""
    key, *others = columns
    for other in others:
        size = len(other.texts)
        pairs, codes = np.unique(
            key.codes.astype(np.int64) * size + other.codes, return_inverse=True
        )
        parts = ((key.texts[pair // size], other.texts[pair % size]) for pair in pairs.tolist())
        key = Column([glue.join(filter(None, part)) for part in parts], codes)
    return key


def cell_text(value: Any) -> str:
    """A typed cell as it would be written. Spreadsheets keep whole numbers as floats."""
    if isinstance(value, str):
        return value
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if value is None or value != value:
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, datetime) and value.time() == time() and not value.tzinfo:
        return str(value.date())
    return str(value)
