"""Sort a table's rows into those that count, those that are skipped, and bad ones."""

import re
from collections.abc import Callable

import numpy as np

from ..errors import InputError, warn
from .cells import Array, Column
from .headers import Header
from .order_file import MOST_UNITS
from .quantities import UNREADABLE, read_quantities

TOTALS = re.compile(r"(grand |sub ?)?totals?:?|summ?e?:?|gesamt(summe)?:?", re.IGNORECASE)


class Screen:
    """`kept` marks the rows that still count."""

    def __init__(self, header: Header, rows: int, skip_bad_rows: bool | None) -> None:
        """With None, the user has no way to have bad rows skipped."""
        self.header, self.skip_bad_rows = header, skip_bad_rows
        self.kept, self.skipped = np.ones(rows, bool), dict[str, int]()

    def skip(self, rows: Array, reason: str) -> None:
        if count := int((rows & self.kept).sum()):
            self.skipped[reason] = self.skipped.get(reason, 0) + count
        self.kept &= ~rows

    def refuse(self, rows: Array, problem: Callable[[int], str]) -> None:
        bad = np.flatnonzero(rows & self.kept)
        if not len(bad):
            return
        more = f" Of such rows there are {len(bad):,}." if len(bad) > 1 else ""
        message = f"{self.header.place(bad[0])}: {problem(bad[0])}.{more}"
        if not self.skip_bad_rows:
            remedy = " To go on without them: --set demand.skip_bad_rows=true"
            raise InputError(message + remedy * (self.skip_bad_rows is not None))
        warn(f"{message} Skipped.")
        self.skip(rows, "bad")

    def skip_trimmings(self, key: Column, sku: Column, quantity: Column | None) -> None:
        """Empty rows, totals, a header that is repeated, and remarks below the table."""
        has_key, has_sku = key.filled, sku.filled
        has_quantity = quantity.filled if quantity else np.zeros_like(has_key)
        self.kept &= has_key | has_sku | has_quantity
        is_total = key.where(TOTALS.fullmatch) | (~has_key & sku.where(TOTALS.fullmatch))
        self.skip(is_total | ~(has_key | has_sku), "totals")
        names = {*self.header.names} if self.header.is_named else set()
        self.skip(key.where(names.__contains__) & sku.where(names.__contains__), "header")
        is_remark = (np.cumsum((has_key & has_sku)[::-1])[::-1] == 0) & ~has_quantity & self.kept
        is_remark[is_remark] = [
            " " in key[row] + sku[row] for row in np.flatnonzero(is_remark).tolist()
        ]
        self.skip(is_remark, "remarks")

    def quantities(self, column: Column | None, reason: str) -> Array:
        """Rows whose quantity is not positive are skipped for this reason."""
        if column is None:
            return np.ones(len(self.kept), np.int64)
        units = np.zeros(len(self.kept), np.int64)
        units[self.kept] = read_quantities(column.rows(self.kept))
        self.refuse(
            units == UNREADABLE,
            lambda row: f"the quantity '{column[row]:.40}' is not a whole number",
        )
        self.refuse(
            units > MOST_UNITS,
            lambda row: f"the quantity {column[row]} passes the limit of {MOST_UNITS:,}",
        )
        self.skip(units <= 0, reason)
        return units
