"""Read an order history of any format."""

from pathlib import Path

import numpy as np

from ..errors import InputError, warn
from .basket_files import basket_table, has_baskets, read_baskets
from .containers import Sheet, open_tables
from .headers import Header, headers_of, is_number, numbered_header
from .order_file import OrderFile, ReadOptions
from .order_tables import read_order_table, remedy
from .rawsim_o import read_xitem
from .xml import is_xml

KEYS = ("order", "sku")
LARGE_UNITS, LARGE_TIMES = 1000, 20
"""A line looks absurd from so many units on, and so many times those of 19 lines in 20."""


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
    return history


def read_tabular(path: Path, options: ReadOptions) -> OrderFile:
    tables, named = open_tables(path), dict(options.columns)
    if not any(any(row) for table in tables for row in table.top):
        raise InputError(f"{path} is empty.")
    if options.baskets:
        return read_baskets(basket_table(tables))
    headers = headers_of(tables, KEYS, named)
    numbered = [role for role in KEYS if named.get(role) and all(map(is_number, named[role]))]
    if headers and all(role in numbered or headers[0].has(role, named) for role in KEYS):
        sheets = [header.table.name for header in headers if isinstance(header.table, Sheet)]
        if len(sheets) > 1:
            warn(f"{path}: several sheets hold orders. Only '{sheets[0]}' is read.")
        return read_order_table(headers[0], options)
    if len(numbered) == len(KEYS):
        return read_order_table(numbered_header(tables), options)
    if options.baskets is None and not named and has_baskets(table := basket_table(tables)):
        return read_baskets(table)
    raise InputError(f"{path} {what_is_missing(headers, options)}")


def what_is_missing(headers: list[Header], options: ReadOptions) -> str:
    if not headers:
        return (
            "has no header with the usual names. Give the columns by name or by number, as in "
            "--set demand.columns.order=1 --set demand.columns.sku=2. If each line is a basket: "
            "--set demand.baskets=true"
        )
    header, named = headers[0], dict(options.columns)
    role = next(role for role in KEYS if not header.has(role, named))
    header.positions(named.get(role, ()))
    return f"has no {role} column among: {', '.join(header.names):.300}. {remedy(role)}"
