"""Read an order history of any format."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ..errors import InputError, warn
from .assignments import kind_in
from .basket_files import basket_table, has_baskets, may_be_baskets, read_baskets
from .containers import Sheet, open_tables
from .floors import is_floor, read_layout
from .foreign import refuse_foreign
from .headers import DIGIT, Header, Named, headers_of, is_number, unfamiliar_header
from .json_cells import unpacked
from .kinds import WHAT_TO_DO, Kind, kind_of_text
from .order_columns import missing
from .order_file import OrderFile, ReadOptions, warn_of_spellings
from .order_tables import read_order_table
from .rawsim_o import read_xitem
from .tables import MOST_MB
from .text import beginning
from .xml import is_xml

KEYS = ("order", "sku")
LARGE_UNITS, LARGE_TIMES = 1000, 20
"""An order line looks absurd if it has at least `LARGE_UNITS` units, and `LARGE_TIMES` times the
95th percentile of the units per line."""


def read_orders(path: Path, options: ReadOptions | None = None) -> OrderFile:
    history = read_xitem(path) if is_xml(path) else read_tabular(path, options or ReadOptions())
    usual = np.quantile(history.units, 0.95, method="lower")
    if count := int((history.units >= max(LARGE_UNITS, LARGE_TIMES * usual)).sum()):
        line = history.units.argmax()
        warn(
            f"{path}: a line of {history.units[line]:,} units of "
            f"'{history.names[history.skus[line]]}' looks absurd, where most have {usual:,} or "
            f"fewer. Lines like it: {count:,}."
        )
    warn_of_spellings(path, history.names)
    return history


def read_tabular(path: Path, options: ReadOptions) -> OrderFile:
    tables, named = open_tables(path), dict(options.columns)
    if not any(any(row) for table in tables for row in table.top):
        raise InputError(f"{path} is empty.")
    refuse_foreign(path, start := beginning(path, MOST_MB))
    tables = tables if options.baskets else unpacked(tables)
    headers = headers_of(tables, KEYS, named)
    is_table = bool(headers) and all(is_found(headers[0], role, named) for role in KEYS)
    if options.baskets:
        if is_table:
            warn(f"{path} has the header of a table, which demand.baskets=true reads as a basket.")
        return read_baskets(basket_table(tables))
    if is_table:
        sheets = [header.table.name for header in headers if isinstance(header.table, Sheet)]
        if len(sheets) > 1:
            warn(f"{path}: several sheets hold orders. Only '{sheets[0]}' is read.")
        return read_order_table(headers[0], options)
    if not named or is_floor(start):
        refuse_other_kinds(path, start)
    if options.baskets is None and not named and has_baskets(table := basket_table(tables)):
        return read_baskets(table)
    header = headers[0] if headers and headers[0].is_widest else unfamiliar_header(tables)
    if all(is_found(header, role, named) for role in KEYS):
        warn_of_header(header)
        return read_order_table(header, options)
    raise what_is_missing(header, named)


def refuse_other_kinds(path: Path, start: str) -> None:
    if kind := kind_of_text(path, start):
        if kind is Kind.FLOOR and not is_floor(start):
            read_layout(path)  # This raises an error that says why such a floor is not read.
        problem = f" --problem {kind_in(path)}." if kind is Kind.ASSIGNMENT else ""
        raise InputError(f"{path} {WHAT_TO_DO[kind]}{problem}")


def warn_of_header(header: Header) -> None:
    """Warn if the first row, which is read as an order line, may be a header.

    Unfamiliar names above columns of words look like one more order line.
    """
    first, *others = [row for row in header.table.top[header.first :] if any(row)] or [[]]
    below = {cell for row in others for cell in row}
    is_apart = others and below.isdisjoint(first) and not any(map(DIGIT.match, first))
    if is_apart and not header.is_named:
        warn(
            f"{header.table.path}: the first row, '{', '.join(first):.60}', is read as an order "
            "line. If it is the header, give the columns' names in place of their numbers."
        )


def is_found(header: Header, role: str, named: Named) -> bool:
    if role in named:
        return all(map(is_number, named[role])) or header.has(role, named)
    others = ("customer", "time") if role == "order" else ("name",)
    return header.has(role, named) or all(header.has(other, named) for other in others)


def what_is_missing(header: Header, named: Named) -> InputError:
    path, top = header.table.path, header.table.top
    roles = [role for role in KEYS if not is_found(header, role, named)]
    header.positions([name for role in roles for name in named.get(role, ())])
    if header.is_named and len(roles) == 1:
        return missing(header, roles[0])
    if len(header.names) < 2:
        first = next(row[0] for row in top if any(row)) if any(map(any, top)) else ""
        return InputError(
            f"{path} holds no order lines: it has one column, which begins '{first:.40}'. "
            "An order file has a header, and a column each for the order and the SKU."
        )
    shown = header if header.is_named else replace(header, names=top[header.first])
    return InputError(
        f"{path} has no header with the usual names. Its first row has {shown.listing}. Give the "
        "columns' numbers with --set demand.columns.order=N --set demand.columns.sku=N, and if it "
        "has them --set demand.columns.quantity=N --set demand.columns.time=N."
        + " If each line is a basket: --set demand.baskets=true"
        * (not header.is_named and may_be_baskets(header.table))
    )
