"""A table of text cells, and how a text file is read as one."""

import csv
import io
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path
from typing import Any

from ..errors import InputError
from .cells import Coder, Column, cell_text, encoded
from .text import read_utf8

MOST_MB, KEPT_MB = 2000, 200
MOST_ROWS = 50_000_000
SEPARATORS = ",;\t|"
TOP_ROWS = 500
CHUNK_ROWS, CHUNK_LETTERS = 500, 2**20
ABOVE = re.compile(rb"(\s*+(//|#)[^\n]*\n){1,100}(?=\s*[\[{])|\s*\n")
"""Matches blank lines at the top of a file, or comments above JSON."""

Row = list[str]


class Table(ABC):
    """A table of text cells. Rows count from 0, including empty ones and those above the header."""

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
        """The columns at these positions, from the row `first` on."""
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


class ListTable(Table):
    """A table of typed cells, such as a workbook's, given as a list of rows."""

    def __init__(self, path: Path, cells: Sequence[Sequence[Any]]) -> None:
        super().__init__(path)
        self.cells = cells

    def rows(self) -> Iterator[Row]:
        return (list(map(cell_text, row)) for row in self.cells)


class Text:
    """A file as UTF-8, from its first line that is not blank."""

    def __init__(self, path: Path) -> None:
        self.path, self.lines_above = path, 0

    @cached_property
    def content(self) -> bytearray:
        content = read_utf8(self.path, MOST_MB)
        check_rows(self.path, content.count(b"\n"))
        blank = bytes(match[0]) if (match := ABOVE.match(content)) else b""
        del content[: len(blank)]
        self.lines_above = blank.count(b"\n")
        return content

    def forget_if_large(self) -> None:
        """Drop the content of a large file from memory. It is read again if it is needed."""
        if len(self.content) > KEPT_MB * 1e6:
            del self.content


class TextTable(Table):
    def __init__(self, text: Text, separator: str) -> None:
        super().__init__(text.path)
        self.text, self.separator = text, separator

    @property
    def content(self) -> bytearray:
        return self.text.content

    def lines(self) -> Iterator[str]:
        return chain.from_iterable(map(io.StringIO, pieces(self.content)))

    def reader(self) -> Any:
        return csv.reader(self.lines(), delimiter=self.separator, skipinitialspace=True)

    @cached_property
    def top(self) -> list[Row]:
        """The first rows, parsed line by line, since with a wrong separator quotes do not pair."""
        lines = self.content[:CHUNK_LETTERS].decode(errors="ignore").split("\n")[:TOP_ROWS]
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
        is_large = len(self.content) >= CHUNK_LETTERS
        read = self.columns_by_arrow(first, width, positions) if is_large else None
        return read or super().columns(first, width, positions)

    def columns_by_arrow(
        self, first: int, width: int, positions: Sequence[int]
    ) -> list[Column] | None:
        """Read the columns with Arrow's faster CSV reader, or return None if that does not work.

        Arrow can be used if each line but the last few is a whole row.
        """
        import pyarrow.csv

        content, start = self.content, len("".join(islice(self.lines(), first)).encode())
        stop = content.find(b"\n", len(content) - CHUNK_LETTERS // 16) + 1
        is_padded = b' "' in content and re.search(f'[{self.separator}] +"'.encode(), content)
        if start >= stop or is_padded or content.count(b'"', start, stop) % 2:
            return None
        names = [str(position) for position in range(width)]
        wanted = [names[position] for position in positions]
        tail = TextTable(Text(self.path), self.separator)
        tail.text.content = content[stop:]
        try:
            body = pyarrow.csv.read_csv(
                pyarrow.py_buffer(content)[start:stop],
                pyarrow.csv.ReadOptions(use_threads=False, column_names=names),
                pyarrow.csv.ParseOptions(delimiter=self.separator, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(
                    column_types=dict.fromkeys(wanted, pyarrow.string()), include_columns=wanted
                ),
            ).columns
            rows = [tail.fitted(row, 0, width) for row in tail.rows()]
        except (pyarrow.ArrowException, InputError):
            return None
        if len(body[0]) != content.count(b"\n", start, stop):
            return None
        del content
        self.text.forget_if_large()
        columns = []
        for position in positions:
            last = pyarrow.array([row[position] for row in rows], pyarrow.string())
            columns.append(encoded(pyarrow.chunked_array([*body.pop(0).chunks, last])))
        return columns

    def check_quotes(self, chunk: list[Row], first: int) -> None:
        """Raise an error for an unclosed quote: a cell whose later lines look like whole rows."""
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
        return f"{self.path}, line {self.text.lines_above + line + 1}"


def pieces(content: bytearray) -> Iterator[str]:
    """Decode the content in chunks of whole lines."""
    start = 0
    while start < len(content):
        stop = content.find(b"\n", start + CHUNK_LETTERS) + 1 or len(content)
        yield content[start:stop].decode()
        start = stop


def check_rows(path: Path, rows: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"{path} has {rows:,} rows, and the limit is {MOST_ROWS:,}.")
