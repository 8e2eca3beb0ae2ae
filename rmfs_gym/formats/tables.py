"""Find the header and the separator of a text table, and read its rows."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from .text import read_text

SEPARATORS = ",;\t|"
LINES_ABOVE_HEADER = 20


@dataclass(frozen=True)
class TextTable:
    path: Path
    body: str
    separator: str
    header_line: int
    width: int
    columns: dict[str, int]
    """The position of the column that plays each role."""

    def rows(self) -> Iterator[tuple[int, dict[str, str]]]:
        """The line number and the trimmed cell for each role, of each row that is not empty."""
        reader = csv.reader(io.StringIO(self.body), delimiter=self.separator, skipinitialspace=True)
        try:
            for cells in reader:
                line = self.header_line + reader.line_num
                if "".join(cells[self.width :]).strip():
                    raise InputError(f"{self.path}, line {line}: more cells than the header has.")
                if any(map(self.has_swallowed_rows, cells)):
                    start = line - sum(cell.rstrip().count("\n") for cell in cells)
                    raise InputError(f"{self.path}, line {start}: a quote is not closed.")
                if "".join(cells).strip():
                    cells += [""] * (self.width - len(cells))
                    yield line, {role: cells[at].strip() for role, at in self.columns.items()}
        except csv.Error as error:
            line = self.header_line + reader.line_num
            raise InputError(f"{self.path}, line {line}: {error}.") from None

    def has_swallowed_rows(self, cell: str) -> bool:
        """A quoted cell may have line breaks, but not whole rows after them."""
        later_lines = cell.split("\n")[1:] if "\n" in cell else ()
        return any(line.count(self.separator) >= self.width - 1 for line in later_lines)


def read_table(path: Path, names: Mapping[str, Sequence[str]], needs: Sequence[str]) -> TextTable:
    """Open a table whose header has a column for each role in `needs`.

    `names` lists the usual column names of each role, the most telling first.
    """
    lines = read_text(path, most_mb=2000).split("\n", LINES_ABOVE_HEADER)
    for number, line in enumerate(lines[:LINES_ABOVE_HEADER], start=1):
        for separator in SEPARATORS:
            cells = next(csv.reader([line[:10_000]], delimiter=separator, skipinitialspace=True))
            header = [simplified(cell) for cell in cells]
            columns = {
                role: header.index(found[0])
                for role, usual in names.items()
                if (found := [name for name in map(simplified, usual) if name in header])
            }
            if all(role in columns for role in needs):
                body = "\n".join(lines[number:])
                return TextTable(path, body, separator, number, len(header), columns)
    wanted = " and ".join(f"'{names[role][0]}'" for role in needs)
    raise InputError(f"{path} has no header with the usual names. Name the columns {wanted}.")


def simplified(name: str) -> str:
    """Without case, punctuation and a remark in brackets."""
    return re.sub(r"\(.*\)|[\W_]", "", name.casefold())
