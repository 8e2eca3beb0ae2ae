"""A table of text cells, and how a text file is read as one."""

import csv
import io
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path
from typing import Any

from ..errors import InputError
from .cells import Coder, Column, encoded

MOST_MB = 2000
MOST_ROWS = 50_000_000
SEPARATORS = ",;\t|"
TOP_ROWS = 500
CHUNK_ROWS, CHUNK_LETTERS = 500, 2**20

Row = list[str]


class Table(ABC):
    """Rows are numbered from 0, the empty ones and those above the header included."""

    def __init__(self, path: Path) -> None:
        self.path = path

    @abstractmethod
    def rows(self) -> Iterator[Row]: ...

    @cached_property
    def top(self) -> list[Row]:
        return [[cell.strip() for cell in row] for row in islice(self.rows(), TOP_ROWS)]

    def place(self, row: int) -> str:
        return f"{self.path}, row {row + 1}"

    def columns(self, first: int, width: int, positions: Sequence[int]) -> list[Column]:
        """From the row `first` on."""
        coders, rows = [Coder() for _ in positions], islice(self.rows(), first, None)
        while chunk := list(islice(rows, CHUNK_ROWS)):
            if set(map(len, chunk)) != {width}:
                chunk = [self.fitted(row, first + at, width) for at, row in enumerate(chunk)]
            for coder, position in zip(coders, positions, strict=True):
                coder.add(map(itemgetter(position), chunk))
            first += len(chunk)
        return [coder.column() for coder in coders]

    def fitted(self, row: Row, number: int, width: int) -> Row:
        if "".join(row[width:]).strip():
            raise InputError(
                f"{self.place(number)}: more cells than the table has columns. "
                "A cell that holds the separator needs quotes."
            )
        return row + [""] * (width - len(row))


class TextTable(Table):
    def __init__(self, path: Path, text: str, separator: str) -> None:
        super().__init__(path)
        self.text, self.separator = text, separator

    def lines(self) -> Iterator[str]:
        return chain.from_iterable(map(io.StringIO, pieces(self.text)))

    def reader(self) -> Any:
        return csv.reader(self.lines(), delimiter=self.separator, skipinitialspace=True)

    @cached_property
    def top(self) -> list[Row]:
        """Line by line, since this may be the wrong separator, whose quotes do not pair."""
        lines = self.text[:CHUNK_LETTERS].split("\n")[:TOP_ROWS]
        readers = (
            csv.reader([line[:100_000]], delimiter=self.separator, skipinitialspace=True)
            for line in lines
        )
        return [[cell.strip() for cell in next(reader, [])] for reader in readers]

    def rows(self) -> Iterator[Row]:
        reader, done = self.reader(), 0
        try:
            while True:
                line, chunk = reader.line_num, list(islice(reader, CHUNK_ROWS))
                if not chunk:
                    return
                if reader.line_num - line > len(chunk):
                    self.check_quotes(chunk, done)
                done += len(chunk)
                yield from chunk
        except csv.Error:
            raise InputError(f"{self.place(MOST_ROWS)}: a quote is not closed.") from None

    def columns(self, first: int, width: int, positions: Sequence[int]) -> list[Column]:
        """Arrow reads a large file faster, if each line but the last few is a whole row."""
        if len(self.text) < CHUNK_LETTERS:
            return super().columns(first, width, positions)
        import pyarrow.csv

        text, start = self.text, len("".join(islice(self.lines(), first)))
        stop = text.find("\n", len(text) - CHUNK_LETTERS // 16) + 1
        names = [str(position) for position in range(width)]
        wanted = [names[position] for position in positions]
        is_padded = ' "' in text and re.search(f'[{self.separator}] +"', text)
        with suppress(pyarrow.ArrowException, InputError):
            if start < stop and not is_padded and text.count('"', start, stop) % 2 == 0:
                body = pyarrow.csv.read_csv(
                    pyarrow.py_buffer(text[start:stop].encode()),
                    pyarrow.csv.ReadOptions(use_threads=False, column_names=names),
                    pyarrow.csv.ParseOptions(delimiter=self.separator, ignore_empty_lines=False),
                    pyarrow.csv.ConvertOptions(
                        column_types=dict.fromkeys(wanted, pyarrow.string()), include_columns=wanted
                    ),
                )
                tail = TextTable(self.path, text[stop:], self.separator)
                rows = [tail.fitted(row, 0, width) for row in tail.rows()]
                if len(body) == text.count("\n", start, stop):
                    lasts = ([row[position] for row in rows] for position in positions)
                    pairs = zip(body.columns, lasts, strict=True)
                    return [
                        encoded(pyarrow.chunked_array([*c.chunks, pyarrow.array(last, c.type)]))
                        for c, last in pairs
                    ]
        return super().columns(first, width, positions)

    def check_quotes(self, chunk: list[Row], first: int) -> None:
        """A quoted cell may have line breaks, but not whole rows after them."""
        fewest = max(2, *map(len, chunk), *map(len, self.top[:1])) - 1
        for number, row in enumerate(chunk, start=first):
            later_lines = (line for cell in row for line in cell.split("\n")[1:])
            if any(line.count(self.separator) >= fewest for line in later_lines):
                raise InputError(f"{self.place(number)}: a quote is not closed.")

    def place(self, row: int) -> str:
        """The line on which the row begins, or else the first that cannot be read."""
        reader, line = self.reader(), 0
        try:
            for _ in islice(reader, row):
                line = reader.line_num
        except csv.Error:
            pass
        return f"{self.path}, line {line + 1}"


def pieces(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        stop = text.find("\n", start + CHUNK_LETTERS) + 1 or len(text)
        yield text[start:stop]
        start = stop
