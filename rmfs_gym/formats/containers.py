"""Open the tables in a text file, a workbook, a Parquet file or a DataFrame."""

import hashlib
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ..errors import InputError
from .cells import Coder, Column, cell_text, encoded
from .json_tables import JSON, json_table
from .tables import (
    MOST_MB,
    SEPARATORS,
    TOP_ROWS,
    ListTable,
    Row,
    Table,
    Text,
    TextTable,
    check_rows,
)
from .text import read_bytes

ZIP, OLD_WORKBOOK, PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"
MOST_CELLS = 100_000_000
DAMAGE = (OSError, EOFError, UnicodeError, OverflowError)
LAST_CELL = re.compile(rb'<dimension ref="\w+:([A-Z]+)(\d+)"')


def open_tables(path: Path) -> Sequence[Table]:
    """The file's possible tables: one per separator of a text file, or per sheet of a workbook."""
    mark = read_bytes(path, MOST_MB, 4)
    if mark == PARQUET:
        return [ParquetTable(path)]
    if mark in (ZIP, OLD_WORKBOOK):
        return open_sheets(path, is_zipped=mark == ZIP)
    if JSON.match((text := Text(path)).content):
        return [json_table(text)]
    return [TextTable(text, separator) for separator in SEPARATORS]


class Sheet(ListTable):
    def __init__(self, path: Path, name: str, cells: list[list[Any]]) -> None:
        super().__init__(path, cells)
        self.name = name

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
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, *DAMAGE):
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
    """A Parquet file as a table. The column names count as row 0."""

    def __init__(self, path: Path) -> None:
        from pyarrow import parquet

        super().__init__(path)
        with self.reading():
            self.file = parquet.ParquetFile(path)
            self.names = self.file.schema_arrow.names
        check_rows(path, self.file.metadata.num_rows)

    @contextmanager
    def reading(self) -> Iterator[None]:
        from pyarrow import ArrowException

        try:
            yield
        except (ArrowException, *DAMAGE):
            raise InputError(f"{self.path} is a damaged Parquet file. Export it again.") from None

    def rows(self) -> Iterator[Row]:
        yield self.names
        with self.reading():
            for batch in self.file.iter_batches(TOP_ROWS):
                columns = [self.as_text(cells) for cells in batch.columns]
                yield from ([column[row] for column in columns] for row in range(len(batch)))

    def place(self, row: int) -> str:
        return f"{self.path}, row {row}"

    def columns(self, first: int, width: int, positions: Sequence[int]) -> list[Column]:
        names = [self.names[position] for position in positions]
        with self.reading():
            columns = [self.as_text(self.file.read([n])[0][max(first - 1, 0) :]) for n in names]
        if len({len(column.codes) for column in columns}) > 1:
            raise InputError(f"{self.path} is a damaged Parquet file. Export it again.")
        return columns

    def as_text(self, cells: Any) -> Column:
        """Convert cells to text. A column of lists, or of other values without text, is blank."""
        from pyarrow import ArrowInvalid, ArrowNotImplementedError, chunked_array

        cells.validate(full=True)
        try:
            return encoded(chunked_array(getattr(cells, "chunks", [cells]), cells.type))
        except (ArrowNotImplementedError, ArrowInvalid):
            return Coder([""] * len(cells)).column()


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
    try:
        if not path.exists():
            path.with_suffix("").write_bytes(raw)
            path.with_suffix("").replace(path)
    except OSError as error:
        raise InputError(
            f"Cannot keep the DataFrame in {path.parent}: {error.strerror}. Set TMPDIR."
        ) from None
    return path
