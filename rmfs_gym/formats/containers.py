"""Open the tables in a text file, a workbook, a Parquet file or a DataFrame."""

import hashlib
import re
import zipfile
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ..errors import InputError
from .cells import Column, cell_text, encoded
from .tables import MOST_MB, MOST_ROWS, SEPARATORS, Row, Table, TextTable
from .text import read_bytes, read_text

ZIP, OLD_WORKBOOK, PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"
MOST_CELLS = 100_000_000
LAST_CELL = re.compile(rb'<dimension ref="\w+:([A-Z]+)(\d+)"')


def open_tables(path: Path) -> Sequence[Table]:
    """The ways to read it: one for each separator, or for each sheet."""
    mark = read_bytes(path, MOST_MB, 4)
    if mark == PARQUET:
        return [ParquetTable(path)]
    if mark in (ZIP, OLD_WORKBOOK):
        return open_sheets(path, is_zipped=mark == ZIP)
    text = read_text(path, MOST_MB)
    check_rows(path, text.count("\n"))
    return [TextTable(path, text, separator) for separator in SEPARATORS]


def check_rows(path: Path, rows: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"{path} has {rows:,} rows, and the limit is {MOST_ROWS:,}.")


class Sheet(Table):
    def __init__(self, path: Path, name: str, cells: list[list[Any]]) -> None:
        super().__init__(path)
        self.name, self.cells = name, cells

    def rows(self) -> Iterator[Row]:
        return (list(map(cell_text, row)) for row in self.cells)

    def place(self, row: int) -> str:
        return f"{self.path}, sheet '{self.name}', row {row + 1}"


def open_sheets(path: Path, is_zipped: bool) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if is_zipped:
            check_unpacked_size(path)
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        return [
            Sheet(path, name, book.get_sheet_by_name(name).to_python(skip_empty_area=False))
            for name in book.sheet_names
        ]
    except (CalamineError, zipfile.BadZipFile, RuntimeError):
        raise InputError(f"{path} is no workbook, or is damaged or encrypted.") from None


def check_unpacked_size(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_MB * 1e6:
            raise InputError(f"Unpacked, {path} is larger than the limit of {MOST_MB:,} MB.")
        for member in archive.infolist():
            with archive.open(member) as file:
                last = LAST_CELL.search(file.read(4096))
            letters, rows = last.groups() if last else (b"", b"0")
            width = sum((letter - 64) * 26**at for at, letter in enumerate(reversed(letters)))
            if width * int(rows) > MOST_CELLS:
                raise InputError(f"A sheet of {path} passes the limit of {MOST_CELLS:,} cells.")


class ParquetTable(Table):
    """Its column names count as row 0."""

    def __init__(self, path: Path) -> None:
        from pyarrow import ArrowException, parquet

        super().__init__(path)
        try:
            self.file = parquet.ParquetFile(path)
        except (ArrowException, OSError):
            raise InputError(f"{path} is a damaged Parquet file.") from None
        check_rows(path, self.file.metadata.num_rows)

    def rows(self) -> Iterator[Row]:
        yield self.file.schema_arrow.names
        for batch in self.file.iter_batches(1024):
            for row in zip(*(column.to_pylist() for column in batch.columns), strict=True):
                yield list(map(cell_text, row))

    def place(self, row: int) -> str:
        return f"{self.path}, row {row}"

    def columns(self, first: int, width: int, positions: Sequence[int]) -> list[Column]:
        from pyarrow import ArrowException

        names = [self.file.schema_arrow.names[position] for position in positions]
        try:
            return [encoded(self.file.read([name])[0][max(first - 1, 0) :]) for name in names]
        except (ArrowException, OSError, ValueError) as error:
            raise InputError(f"Cannot read {self.path}: {error!s:.200}") from None


@cache
def scratch() -> TemporaryDirectory[str]:
    return TemporaryDirectory(prefix="rmfs-")


def file_of_frame(frame: Any) -> Path:
    """A DataFrame of pandas or Polars as a file, which lasts as long as this process."""
    import pyarrow
    from pyarrow import parquet

    if not hasattr(frame, "columns"):
        raise InputError(f"orders must be a path or a DataFrame, not {frame!r:.60}.")
    if any(getattr(getattr(frame, "index", None), "names", ())):
        frame = frame.reset_index(allow_duplicates=True)
    if len(set(frame.columns)) < len(frame.columns):
        raise InputError("Two columns of the DataFrame have the same name.")
    columns = {}
    for name in frame.columns:
        try:
            columns[str(name)] = pyarrow.array(frame[name])
        except pyarrow.ArrowException:
            columns[str(name)] = pyarrow.array(map(cell_text, frame[name]))
    content = pyarrow.BufferOutputStream()
    parquet.write_table(pyarrow.table(columns), content)
    raw = content.getvalue()
    path = Path(scratch().name, f"dataframe-{hashlib.sha256(raw).hexdigest()[:12]}.parquet")
    if not path.exists():
        path.write_bytes(raw)
    return path
