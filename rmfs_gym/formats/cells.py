"""A column of a table as its distinct texts, so that each is examined only once."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, time
from functools import cached_property
from itertools import compress, count
from operator import not_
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
        passed = np.zeros(len(self.texts), bool)
        passed[list(compress(count(), map(test, self.texts)))] = True
        return passed[self.codes]

    @cached_property
    def filled(self) -> Array:
        return ~self.where(not_)

    def rows(self, chosen: Array) -> "Column":
        """These rows alone, without the texts that only others have."""
        is_used = np.bincount(self.codes[chosen], minlength=len(self.texts)) > 0
        texts = list(compress(self.texts, is_used.tolist()))
        return Column(texts, (np.cumsum(is_used) - 1)[self.codes[chosen]])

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


def encoded(cells: Any) -> Column:
    """From a chunked Arrow array."""
    from pyarrow import compute, large_string, timestamp, types

    if types.is_dictionary(cells.type):
        cells = cells.cast(cells.type.value_type)
    if types.is_timestamp(cells.type):
        cells = cells.cast(timestamp("s", cells.type.tz), safe=False)
    if types.is_floating(cells.type) or types.is_decimal(cells.type):
        numbers = cells.combine_chunks().dictionary_encode(null_encoding="encode")
        texts = Coder(map(cell_text, numbers.dictionary.to_pylist())).column()
        return Column(texts.texts, texts.codes[numbers.indices.to_numpy()])
    trimmed = compute.utf8_trim_whitespace(cells.cast(large_string()).fill_null(""))
    distinct = trimmed.combine_chunks().dictionary_encode()
    return Column(distinct.dictionary.to_pylist(), distinct.indices.to_numpy())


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
