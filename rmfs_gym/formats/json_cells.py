"""Open a table that has a row for each order, and the order's lines as JSON in one cell."""

import ast
import json
import re
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from ..errors import InputError
from .headers import Header, headers_of
from .json_tables import DECODER, JsonTable, Record, is_plural, lines_of
from .roles import is_list, plays
from .tables import Table

OBJECTS = re.compile(r"""(\[\s*)?\{\s*["']""")


def unpacked(tables: Sequence[Table]) -> Sequence[Table]:
    """Expand a column of JSON into a row per order line. Tables without one stay as they are."""
    for header in headers_of(tables, ("order", "time", "sku"), {})[:1]:
        if any(plays("sku", name) and not is_list(name) for name in header.names):
            break
        for at, name in enumerate(header.names):
            if is_plural(name) and any(map(OBJECTS.match, header.sample(at))):
                return [
                    JsonTable(header.table.path, lines_of(orders(header, at), ["lines"], count(1)))
                ]
    return tables


def orders(header: Header, at: int) -> Iterator[Record]:
    columns = header.read(range(len(header.names)))
    others = [(name, own) for name, own in zip(header.names, columns, strict=True) if name]
    for row in range(len(columns[at].codes)):
        if (cell := columns[at][row]) and cell != header.names[at]:
            try:
                lines = parsed(cell)
            except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
                raise InputError(
                    f"{header.place(row)}: the cell under '{header.names[at]}' is no valid JSON, "
                    "or is cut off."
                ) from None
            is_one_line = isinstance(lines, dict) and plays("sku", *lines)
            order = {name: own[row] for name, own in others if own is not columns[at]}
            yield order | {"lines": [lines] if is_one_line else lines}


def parsed(cell: str) -> Any:
    """Parse a cell as JSON, or else as the Python literal that pandas writes."""
    try:
        value = DECODER.decode(cell)
    except json.JSONDecodeError:
        value = DECODER.decode(json.dumps(ast.literal_eval(cell)))
    if not isinstance(value, list | dict):
        raise ValueError(cell)
    return value
