"""Sort a table's rows into those that count, those that are skipped, and bad ones."""

import re
from collections.abc import Callable

import numpy as np

from ..errors import InputError, warn
from .cells import Array, Column
from .headers import DIGIT, Header
from .order_file import MOST_UNITS
from .quantities import UNREADABLE, read_quantities

TOTALS = re.compile(
    r"((grand |sub ?)?totals?|summ?e?|gesamt(summe)?|totaal|total g[eé](n[eé])?ral) ?:?",
    re.IGNORECASE,
)
OTHER_QUANTITY = (
    "Name another column with --set demand.columns.quantity=NAME, or count each row as one unit "
    "with --set 'demand.columns.quantity=[]'."
)


class Screen:
    """Tracks which rows of a table still count (`kept`), and why the others were skipped."""

    def __init__(self, header: Header, rows: int, skip_bad_rows: bool | None) -> None:
        """`skip_bad_rows` is None if the user has no way to have bad rows skipped."""
        self.header, self.skip_bad_rows = header, skip_bad_rows
        self.kept, self.skipped = np.ones(rows, bool), dict[str, int]()

    def skip(self, rows: Array, reason: str) -> None:
        if count := int((rows & self.kept).sum()):
            self.skipped[reason] = self.skipped.get(reason, 0) + count
        self.kept &= ~rows

    def refuse(self, rows: Array, problem: Callable[[int], str], otherwise: str = "") -> None:
        """Raise an error for these bad rows, unless the user has asked to skip them.

        If most rows are bad, skipping is no remedy, and the message advises `otherwise` instead.
        """
        bad = np.flatnonzero(rows & self.kept)
        if not len(bad):
            return
        more = f" Of such rows there are {len(bad):,}." if len(bad) > 1 else ""
        message = f"{self.header.place(bad[0])}: {problem(bad[0])}.{more}"
        if self.skip_bad_rows is None:
            raise InputError(message)
        if not self.skip_bad_rows:
            skipping = "To go on without them: --set demand.skip_bad_rows=true"
            is_usual = len(bad) > self.kept.sum() / 2
            remedy = f"{otherwise} The columns are {self.header.listing}." if is_usual else skipping
            raise InputError(f"{message} {remedy}")
        warn(f"{message} Skipped.")
        self.skip(rows, "bad")

    def skip_trimmings(self, key: Column, sku: Column, quantity: Column | None) -> None:
        """Skip empty rows, totals, a repeated header, and remarks below the table."""
        has_key, has_sku = key.filled, sku.filled
        has_quantity = quantity.filled if quantity else np.zeros_like(has_key)
        self.kept &= has_key | has_sku | has_quantity
        is_total = key.where(TOTALS.fullmatch) | (~has_key & sku.where(TOTALS.fullmatch))
        self.skip(is_total | ~(has_key | has_sku), "totals")
        names = {*self.header.names} if self.header.is_named else set()
        if (is_named := sku.where(names.__contains__) & has_sku).any():
            self.skip(key.where(names.__contains__) & is_named, "header")
        (whole,) = np.nonzero(has_sku & (has_key | has_quantity))
        end = whole[-1] + 1 if len(whole) else 0
        has_digits = bool(len(whole)) and bool(DIGIT.match(key[whole[0]]))
        is_remark = np.zeros_like(has_key)
        is_remark[end:] = [
            " " in key[row] + sku[row] or (has_digits and not DIGIT.match(key[row] or "0"))
            for row in range(end, len(has_key))
        ]
        self.skip(is_remark & ~has_quantity, "remarks")

    def skip_subtotals(self, orders: Column, skus: Column, quantity: Column) -> None:
        """Skip eBay's summary rows, which head an order of several lines and sum their units."""
        if not (is_blank := self.kept & ~skus.filled & quantity.filled).any():
            return
        units = np.maximum(read_quantities(quantity), 0)
        lines, size = self.kept & skus.filled, len(orders.texts)
        counts = np.bincount(orders.codes[lines], minlength=size)[orders.codes]
        sums = np.bincount(orders.codes[lines], units[lines], size)[orders.codes]
        is_first = orders.first_rows[orders.codes] == np.arange(len(units))
        self.skip(is_blank & is_first & (counts > 1) & (units == sums), "totals")

    def quantities(self, column: Column | None, reason: str) -> Array:
        """Each row's quantity. Rows where it is not positive are skipped, and count as `reason`."""
        if column is None:
            return np.ones(len(self.kept), np.int32)
        units = np.zeros(len(self.kept), np.int64)
        units[self.kept] = read_quantities(column.rows(self.kept))
        self.refuse(
            units == UNREADABLE,
            lambda row: f"the quantity '{column[row]:.40}' is not a whole number",
            OTHER_QUANTITY,
        )
        self.refuse(
            units > MOST_UNITS,
            lambda row: f"the quantity {column[row]:.40} passes the limit of {MOST_UNITS:,}",
            OTHER_QUANTITY,
        )
        self.skip(units <= 0, reason)
        return units.astype(np.int32)
