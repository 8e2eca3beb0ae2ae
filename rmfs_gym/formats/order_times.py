"""When the orders of an export were placed."""

import numpy as np

from ..errors import warn
from .cells import Array, Column, joined
from .dates import DAY_S, read_times
from .elapsed_times import elapsed_s
from .headers import Header
from .order_columns import setting
from .order_file import ReadOptions
from .roles import EUROPEAN, simplified
from .screening import Screen

FAR_APART_DAYS, ROWS_COMPARED = 7, 20_000
OTHER_TIME = (
    "Name another column with --set demand.columns.time=NAME, or do without times: "
    "--set 'demand.columns.time=[]'."
)


def order_times(
    screen: Screen,
    orders: Column,
    listed: Array,
    chosen: dict[str, list[int]],
    options: ReadOptions,
) -> Array | None:
    """Each order's time: the first that its rows give.

    `listed` marks all rows that belong to orders, including those that are left out.
    """
    if not chosen["time"]:
        return None
    header = screen.header
    times = joined(header.read(chosen["time"]), " ")
    rows = dated_rows(orders, screen.kept, listed, times.filled)
    if not len(rows):
        return None
    firsts = Column(orders.texts, orders.codes[rows]).first_rows
    is_timed = firsts < len(rows)
    given, times_s = times.rows(rows[firsts[is_timed]]), np.full(len(orders.texts), np.nan)
    by_text_s = elapsed_s(header, chosen["time"], given.texts, "time" in dict(options.columns))
    if has_dates := by_text_s is None:
        path, day_first = header.table.path, options.day_first
        by_text_s = read_times(path, given.texts, day_first, is_european(header, chosen))
    assert by_text_s is not None
    times_s[is_timed] = by_text_s[given.codes]
    screen.refuse(
        np.isnan(times_s)[orders.codes],
        lambda row: f"cannot read '{times[row]:.40}' as a date",
        OTHER_TIME,
    )
    if has_dates:
        warn_of_reused_ids(header, orders, times, rows, rows[firsts[orders.codes[rows]]], chosen)
    return times_s


def dated_rows(orders: Column, kept: Array, listed: Array, has_date: Array) -> Array:
    """The rows that give the orders' dates. A skipped row counts if its order has no other."""
    rows = kept & has_date
    if (undated := kept & ~has_date).any():
        lacking = np.setdiff1d(orders.codes[undated], orders.codes[rows])
        rows |= listed & has_date & np.isin(orders.codes, lacking)
    return np.flatnonzero(rows).astype(np.int32)


def is_european(header: Header, chosen: dict[str, list[int]]) -> bool:
    """Whether the column names suggest that the day comes first in dates.

    SAP's names count only if the dates have dots, since SAP is used in America too.
    """
    names = [simplified(header.names[at]) for own in chosen.values() for at in own]
    words = {match[0] for name in names if (match := EUROPEAN.search(name))}
    has_dots = any(cell.count(".") > 1 for cell in header.sample(chosen["time"][0]))
    return bool(words if has_dots else words - {"vbeln", "salesdoc"})


def warn_of_reused_ids(
    header: Header,
    orders: Column,
    times: Column,
    rows: Array,
    first_rows: Array,
    chosen: dict[str, list[int]],
) -> None:
    """Warn if one order id occurs at times far apart, and so may stand for several orders.

    `first_rows` has, for each of `rows`, the first dated row of the same order.
    """
    (differing,) = np.nonzero(times.codes[rows] != times.codes[first_rows])
    if not len(differing):
        return
    some = differing[:: len(differing) // ROWS_COMPARED + 1]
    pairs = times.rows(np.concatenate([first_rows[some], rows[some]]))
    # Read the dates with the day first and with the month first, and take the smaller gap.
    readings = (read_times(header.table.path, pairs.texts, first) for first in (True, False))
    apart = (abs(np.diff(own[pairs.codes].reshape(2, -1), axis=0)[0]) for own in readings)
    days = np.nan_to_num(np.fmin(*apart)) / DAY_S
    later_share = (days > 0.5).mean() * len(differing) / (rows != first_rows).sum()
    if days.max() > FAR_APART_DAYS or later_share > 0.2:
        row, first = rows[some[days.argmax()]], first_rows[some[days.argmax()]]
        # Suggest the id and time as a key only if that would not split an order's own lines.
        is_shared = (days > 0.5).all() and all(
            own.filled[header.column(chosen["sku"][0]).filled].all()
            for own in (times, *header.read(chosen["order"]))
        )
        key = setting(header, "order", [*chosen["order"], chosen["time"][0]])
        warn(
            f"{header.table.path}: ids recur far apart in time, as '{orders[row]}' does on "
            f"{times[first]} and {times[row]}. Each is read as one order. If they are several"
            + (f": {key}" if is_shared else ", give each an id of its own.")
        )
