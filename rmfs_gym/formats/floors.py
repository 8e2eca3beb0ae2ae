"""Read a floor of any format."""

import re
from functools import lru_cache
from pathlib import Path

from ..errors import InputError
from .foreign import DRAW_IT, refuse_foreign
from .grid_maps import dialect_of, read_grid_map
from .layout import Layout
from .rawsim_o import read_floor
from .roles import plays, simplified
from .text import read_text, stamp
from .text_maps import MOST_MB, is_prose, is_text_map, read_text_map
from .xml import is_xml

MOST_CODES = 20
"""A grid of numbers looks like a floor if it has at most this many distinct values."""


def is_floor(start: str) -> bool:
    """Whether a file that begins with `start` is a map."""
    return "\0" not in start and bool(is_text_map(start[:100_000]) or dialect_of(start[:100_000]))


def is_meant_as_floor(start: str) -> bool:
    """Whether the file is a grid of numbered cells or a table of coordinates. Neither is read."""
    names = table_header(start)
    is_placed = {"x", "y"} <= set(map(simplified, names))
    has_amounts = any(plays(role, *names) for role in ("order", "pod", "quantity", "time"))
    return (is_placed and not has_amounts) or is_numbered_grid(start)


def top_rows(start: str, separators: str) -> list[list[str]]:
    lines = (line.strip() for line in start[:100_000].split("\n")[:500])
    return [[cell.strip('" ') for cell in re.split(separators, line)] for line in lines if line]


def is_numbered_grid(start: str) -> bool:
    rows = top_rows(start, r"\s*[,;]\s*|\s+")
    rows = rows[: -1 if len(start) > 100_000 else None]
    codes = {cell for row in rows for cell in row}
    if len(codes) > MOST_CODES or not all(re.fullmatch(r"-?\d{1,3}", code) for code in codes):
        return False
    is_rectangle = len(rows) > 2 and len(set(map(len, rows))) == 1 and len(rows[0]) > 4
    return is_rectangle and sum(len(set(row)) < len(row) for row in rows) > 0.8 * len(rows)


def table_header(start: str) -> list[str]:
    """The names in the first row, if rows of as many cells follow."""
    first, *others = top_rows(start, "[,;\t]")[:4] or [[]]
    is_table = len(first) > 1 and others and all(len(row) == len(first) for row in others)
    return first if is_table and all(first[1:]) and is_prose("".join(first).lower()) else []


def read_layout(path: Path) -> Layout:
    return cached_layout(path, path.absolute(), stamp(path))


@lru_cache(maxsize=4)
def cached_layout(path: Path, *identity: object) -> Layout:
    if is_xml(path):
        return read_floor(path)
    refuse_foreign(path, text := read_text(path, MOST_MB))
    if found := dialect_of(text):
        return read_grid_map(path, *found)
    if (names := table_header(text)) and not is_floor(text):
        raise InputError(
            f"{path} is a table with the columns {', '.join(names):.200}, but a floor is a grid "
            f"with a letter for each cell. {DRAW_IT}"
        )
    return read_text_map(path)
