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
LOOK_ALIKES = {0xA0: 0x20} | {code + 0xFEE0: code for code in range(0x21, 0x7F)}
"""Translates the no-break space and the full-width characters to their ASCII forms."""


@dataclass(frozen=True)
class Column:
    texts: Sequence[str]
    codes: Array
    """For each row, the position of its text."""

    def __getitem__(self, row: int) -> str:
        return self.texts[self.codes[row]]

    def numbers(self) -> Array:
        """Each row's cell as a whole number of up to six digits, or 0 if it is anything else."""
        whole = (int(text) if text.isdecimal() and len(text) < 7 else 0 for text in self.texts)
        return np.fromiter(whole, np.int32, len(self.texts))[self.codes]

    @cached_property
    def first_rows(self) -> Array:
        """For each text, the first row that has it, or the number of rows if none does."""
        first = np.full(len(self.texts), len(self.codes), np.int32)
        np.minimum.at(first, self.codes, np.arange(len(self.codes), dtype=np.int32))
        return first

    def where(self, test: Callable[[str], object]) -> Array:
        passed = np.zeros(len(self.texts), bool)
        passed[list(compress(count(), map(test, self.texts)))] = True
        return passed[self.codes]

    @cached_property
    def filled(self) -> Array:
        return ~self.where(not_) if "" in self.texts else np.ones(len(self.codes), bool)

    def rows(self, chosen: Array) -> "Column":
        """A column of only the chosen rows, without the texts that only other rows have."""
        codes, is_used = self.codes[chosen], np.zeros(len(self.texts), bool)
        is_used[codes] = True
        if is_used.all():
            return Column(self.texts, codes)
        texts = list(compress(self.texts, is_used.tolist()))
        return Column(texts, (np.cumsum(is_used, dtype=np.int32) - 1)[codes])

    def continued(self, rows: Array) -> "Column":
        """A copy in which each of the given rows takes the cell of the nearest other row above."""
        above = np.maximum.accumulate(np.where(rows, 0, np.arange(len(rows))))
        return Column(self.texts, self.codes[above])

    def plain(self) -> "Column":
        """A copy with ordinary spaces, letters and digits in place of their Unicode look-alikes."""
        if all(map(str.isascii, self.texts)):
            return self
        texts = Coder(text.translate(LOOK_ALIKES) for text in self.texts).column()
        return Column(texts.texts, texts.codes[self.codes])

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
    """Convert a chunked Arrow array to a `Column`."""
    from pyarrow import (
        compute,
        default_memory_pool,
        large_string,
        system_memory_pool,
        timestamp,
        types,
    )

    if types.is_dictionary(cells.type):
        cells = cells.cast(cells.type.value_type)
    if types.is_timestamp(cells.type):
        cells = cells.cast(timestamp("s", cells.type.tz), safe=False)
    if types.is_floating(cells.type) or types.is_decimal(cells.type):
        numbers = cells.combine_chunks().dictionary_encode(null_encoding="encode")
        texts = Coder(map(cell_text, numbers.dictionary.to_pylist())).column()
        return Column(texts.texts, texts.codes[numbers.indices.to_numpy()])
    if not types.is_string(cells.type):
        cells = cells.cast(large_string())
    cells = cells.fill_null("") if cells.null_count else cells
    if not len(cells):
        return Coder().column()
    # Arrow's own pool would keep the memory of its hash table.
    chunks = compute.dictionary_encode(cells, memory_pool=system_memory_pool()).chunks
    texts, codes = chunks[-1].dictionary, np.concatenate([c.indices.to_numpy() for c in chunks])
    del cells, chunks
    default_memory_pool().release_unused()
    trimmed = compute.utf8_trim_whitespace(texts, memory_pool=system_memory_pool())
    if trimmed.equals(texts):
        return Column(texts.to_pylist(), codes)
    distinct = trimmed.dictionary_encode()
    return Column(distinct.dictionary.to_pylist(), distinct.indices.to_numpy()[codes])


def joined(columns: Sequence[Column], glue: str) -> Column:
    """Join several columns into one key. Different keys stay apart, even if they read the same."""
    key, *others = columns
    for other in others:
        size = len(other.texts)
        pairs, codes = np.unique(
            key.codes.astype(np.int64) * size + other.codes, return_inverse=True
        )
        parts = ((key.texts[pair // size], other.texts[pair % size]) for pair in pairs.tolist())
        key = Column([glue.join(filter(None, part)) for part in parts], codes)
    return key


def either(first: Column, second: Column) -> Column:
    """A column with the cells of `first`, and those of `second` where `first` is blank."""
    texts = Coder([*first.texts, *second.texts]).column()
    codes = np.where(first.filled, first.codes, second.codes + len(first.texts))
    return Column(texts.texts, texts.codes[codes])


def cell_text(value: Any) -> str:
    """A typed cell as text. Whole floats lose their `.0`, since spreadsheets have no integers."""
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
