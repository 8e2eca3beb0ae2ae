"""Leave out the rows of an order export that are never picked, and warn of doubtful ones."""

import re
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from ..errors import warn
from . import markers
from .cells import Array, Column
from .headers import Header
from .markers import Marker
from .quantities import read_quantities
from .roles import plays, spaced
from .screening import Screen
from .statuses import (
    NEVER_PICKED,
    OF_SOMETHING_ELSE,
    Status,
    Subject,
    may_be_a_region,
    status_in,
    subject_of,
)

VALUES_SHOWN, LONGEST_STATUS = 8, 40
OF_A_LINE = re.compile("line|item")


def telling_columns(header: Header) -> list[int]:
    """The columns that may say that a row is never picked."""
    marked = (at for marker in markers.EVERY_MARKER for at in marker.positions(header.names))
    return sorted({*marked, *(at for at, name in enumerate(header.names) if subject_of(name))})


class Unpicked:
    """Skips never-picked rows on a `Screen`. `continuing` marks rows with a blank order cell."""

    def __init__(self, screen: Screen, orders: Column, continuing: Array) -> None:
        self.screen, self.header, self.orders = screen, screen.header, orders
        self.continuing, self.listed = continuing, screen.kept.copy()
        marked = {at for marker in markers.MARKERS for at in marker.positions(self.header.names)}
        subjects = {at: subject_of(name) for at, name in enumerate(self.header.names)}
        self.subjects = {at: own for at, own in subjects.items() if own and at not in marked}
        self.statuses = {at: self.cells(at) for at in self.subjects}
        self.meanings = {at: self.meanings_in(at) for at in self.subjects}

    def cells(self, at: int, scope: str = "either") -> Column:
        """A column's cells. A fact about a whole order is copied to all of its rows.

        Some exports write such a fact only in the order's first row.
        """
        column = self.header.column(at)
        if scope == "line" or OF_A_LINE.search(spaced(self.header.names[at])):
            return column
        first_rows = self.orders.first_rows[self.orders.codes]
        is_first = first_rows == np.arange(len(first_rows))
        if column.filled[self.listed & ~is_first].any():
            return column
        is_the_orders = scope == "order" or column.filled[self.listed & is_first].all()
        inherits = is_the_orders | self.continuing
        return Column(column.texts, np.where(inherits, column.codes[first_rows], column.codes))

    def meanings_in(self, at: int) -> dict[str, Status | None]:
        """The meaning of each text in a status column, or None if unknown or untrustworthy."""
        subject, texts = self.subjects[at], self.statuses[at].texts
        meanings = {text: status_in(text) for text in texts if text}
        is_odoo = "sale" in meanings or any("order_line" in name for name in self.header.names)
        if is_odoo and "sent" in meanings:
            meanings["sent"] = Status.DRAFT
        trusted = NEVER_PICKED[: 0 if subject is Subject.UNCLEAR else 1]
        doubtful = () if subject is Subject.ORDER else set(NEVER_PICKED) - set(trusted)
        return {text: None if own in doubtful else own for text, own in meanings.items()}

    def says(self, status: Status, columns: Iterable[int]) -> Array:
        rows = np.zeros(len(self.listed), bool)
        for at in columns:
            if texts := {text for text, own in self.meanings[at].items() if own is status}:
                rows |= self.statuses[at].where(texts.__contains__)
        return rows

    def about(self, subject: Subject) -> list[int]:
        return [at for at, own in self.subjects.items() if own is subject]

    def marked(self, *some: Marker) -> Array:
        rows = np.zeros(len(self.listed), bool)
        for marker in some:
            for at in marker.positions(self.header.names):
                rows |= self.cells(at, marker.scope).where(marker.holds)
        return rows

    def skip_rows(self, skus: Column, is_unnumbered: Array) -> None:
        """Skip rows that are never picked. `is_unnumbered` marks those with a name but no SKU."""
        skip, deliveries = self.screen.skip, self.about(Subject.DELIVERY)
        shipped = self.says(Status.SHIPPED, deliveries)
        for status in NEVER_PICKED:
            rows = self.says(status, self.subjects)
            skip(rows & ~shipped if status is Status.FAILED else rows, status.value)
        for marker in markers.MARKERS:
            skip(self.marked(marker), str(marker.reason))
        unshipped = self.says(Status.UNSHIPPED, deliveries) & ~shipped
        skip(self.says(Status.REFUNDED, self.about(Subject.ORDER)) & unshipped, "refunded")
        charges = self.marked(*markers.GIFT_CARDS)
        if is_unnumbered.any():
            charges[is_unnumbered] |= skus.rows(is_unnumbered).where(is_charge)
        skip(charges & ~self.marked(*markers.PHYSICAL), markers.NO_GOODS)
        self.skip_repeats(skus)

    def skip_repeats(self, skus: Column) -> None:
        """Skip the rows in which Magento lists the same goods twice.

        A configurable product has the SKU of its child. The parent's row is kept, since only that
        shows cancelled units. A bundle's row is skipped if its order has child rows.
        """
        orders, is_parent = self.orders.codes, self.marked(markers.CONFIGURABLE)
        if is_parent.any():
            lines = orders.astype(np.int64) * len(skus.texts) + skus.codes
            self.screen.skip(np.isin(lines, lines[is_parent]) & ~is_parent, "listed twice")
        if (is_bundle := self.marked(markers.BUNDLE)).any():
            has_parts = np.isin(orders, orders[self.marked(markers.CHILD)])
            self.screen.skip(is_bundle & has_parts, "listed twice")

    def net_units(self, units: Array) -> tuple[Array, dict[str, list[int]]]:
        """The ordered units less those that were cancelled or removed, and the columns used."""
        used: dict[str, list[int]] = {}
        for at in markers.CANCELLED_UNITS.positions(self.header.names)[:1]:
            units = units - self.units_in(at, 0)
            self.screen.skip(units <= 0, Status.CANCELLED.value)
            used["cancelled quantity"] = [at]
        for at in markers.CURRENT_UNITS.positions(self.header.names)[:1]:
            current = np.minimum(self.units_in(at, units), units)
            units = np.where(self.left_the_warehouse(), units, current)
            self.screen.skip(units <= 0, Status.REMOVED.value)
            used["current quantity"] = [at]
        return units, used

    def units_in(self, at: int, otherwise: Array | int) -> Array:
        units = read_quantities(self.header.column(at))
        return np.where(units >= 0, units, otherwise)

    def left_the_warehouse(self) -> Array:
        """Mark the rows that were shipped. Units that were refunded after that were picked."""
        deliveries = self.about(Subject.DELIVERY)
        of_lines = [at for at in deliveries if OF_A_LINE.search(spaced(self.header.names[at]))]
        refunded = self.says(Status.REFUNDED, self.about(Subject.ORDER))
        return self.says(Status.SHIPPED, of_lines) | (
            refunded & self.says(Status.SHIPPED, deliveries)
        )

    def warn_of_doubts(self, skus: Column, taken: Collection[int]) -> None:
        """Warn of kept rows that may not have been picked. `taken` are the columns with a role."""
        header, kept = self.header, self.screen.kept
        for at, meanings in self.meanings.items():
            is_status = any(own and len(text) > 2 for text, own in meanings.items())
            if is_status or not may_be_a_region(header.names[at]):
                unknown = {t for t, own in meanings.items() if not own and markers.is_given(t)}
                unknown |= meanings.keys() & {"0"}
                self.warn_of(at, self.statuses[at], unknown, "whose meaning is not known")
        explained = {*taken, *telling_columns(header)}
        for at, name in enumerate(header.names):
            if at in explained or OF_SOMETHING_ELSE.search(spaced(name)) or plays("name", name):
                continue
            if any(map(sounds_unpicked, set(header.sample(at)))):
                cells = self.cells(at)
                self.warn_of(at, cells, set(filter(sounds_unpicked, cells.texts)), "like a status")
        charges = charges_among(skus.texts)
        doubtful = kept & ~self.marked(*markers.PHYSICAL)
        if charges and (counts := counted(skus.rows(doubtful), charges)):
            warn(
                f"{header.table.path} has SKUs that may be no goods: {counts}. They count as "
                "demand. If they are not picked, set their quantities to 0."
            )

    def warn_of(self, at: int, cells: Column, texts: Collection[str], problem: str) -> None:
        if texts and (counts := counted(cells.rows(self.screen.kept), texts)):
            warn(
                f"{self.header.table.path}: the column '{self.header.names[at]:.40}' has values "
                f"{problem}: {counts}. These rows count as demand. To leave rows out, write "
                "'cancelled' for them in a column named 'status'."
            )


def is_charge(name: str) -> bool:
    return bool(markers.CHARGE.fullmatch(spaced(name)))


def charges_among(names: Sequence[str]) -> set[str]:
    """The names that are charges and not goods. A rough search first rules out most, for speed."""
    rough = re.compile("(?i)tip|grat|donat|trink|gift|down|disc|post|ship|deliv|versand").search
    return set(filter(is_charge, filter(rough, names)))


def sounds_unpicked(text: str) -> bool:
    return text[:1].isalpha() and len(text) < LONGEST_STATUS and status_in(text) in NEVER_PICKED


def counted(cells: Column, texts: Collection[str]) -> str:
    """List the given texts that occur, the most frequent first, each with its number of rows."""
    rows = zip(np.bincount(cells.codes).tolist(), cells.texts, strict=True)
    found = sorted(((n, text) for n, text in rows if text in texts), key=lambda pair: -pair[0])
    shown = (f"'{text:.30}' in {n:,} row{'s' * (n > 1)}" for n, text in found[:VALUES_SHOWN])
    rest = found[VALUES_SHOWN:]
    more = f", and {len(rest):,} more in {sum(n for n, _ in rest):,} rows" if rest else ""
    return ", ".join(shown) + more
