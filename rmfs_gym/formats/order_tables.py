"""Read an order export that has a row for each order line."""

import re
from dataclasses import replace

import numpy as np

from ..errors import InputError, warn
from .cells import Array, Column, joined
from .dates import read_times
from .headers import Header, Named
from .order_file import OrderFile, ReadOptions, collect
from .roles import ROLES
from .screening import Screen

CANCELLED = re.compile(r"cancel|storn|annul|void", re.IGNORECASE)
YES = re.compile(r"1|true|yes|y|x", re.IGNORECASE)
KEY_GLUE = " / "


def read_order_table(header: Header, options: ReadOptions) -> OrderFile:
    named = dict(options.columns)
    chosen = {role: choose(header, role, named) for role in ("order", "quantity", "time")}
    chosen["time"] += [] if "time" in named else clock_for(header, chosen["time"])
    rivals = [] if "sku" in named else ROLES["sku"].candidates(header.names)
    chosen["sku"] = header.positions(named.get("sku", ()))
    hints = {role: best(header, role) for role in ("status", "cancelled", "variant")}
    groups = (*chosen.values(), *hints.values(), *rivals[:2])
    cells = header.read([at for group in groups for at in group])
    orders = joined([cells[at] for at in chosen["order"]], KEY_GLUE)
    chosen["sku"] = chosen["sku"] or choose_sku(header, rivals[:2], cells, orders)
    skus = joined([cells[at] for at in chosen["sku"]], KEY_GLUE)
    quantity = cells[chosen["quantity"][0]] if chosen["quantity"] else None

    screen = Screen(header, len(orders.codes), options.skip_bad_rows)
    screen.skip_trimmings(orders, skus, quantity)
    for role, pattern in (("status", CANCELLED.match), ("cancelled", YES.fullmatch)):
        for at in hints[role]:
            screen.skip(cells[at].where(pattern), "cancelled")
    units = screen.quantities(quantity, "cancelled")
    screen.refuse(~orders.filled, lambda _: "the order is missing")
    screen.refuse(~skus.filled, lambda _: "the SKU is missing")
    times_s = None
    if chosen["time"]:
        times = joined([cells[at] for at in chosen["time"]], " ")
        times_s = order_times(screen, orders, times, options.day_first)

    kept = screen.kept
    for at in set(hints["variant"]) - set(chosen["sku"]):
        warn_of_variant(header, chosen["sku"], at, skus.rows(kept), cells[at].rows(kept))
    times_s = None if times_s is None else times_s[np.flatnonzero(np.bincount(orders.codes[kept]))]
    history = collect(header.table.path, orders.rows(kept), skus.rows(kept), units[kept], times_s)
    roles = ("order", "sku", "quantity", "time")
    taken = {role: [header.names[at] for at in chosen[role]] for role in roles}
    return replace(history, columns=taken, skipped=screen.skipped)


def remedy(role: str) -> str:
    return f"Name the column with --set demand.columns.{role}=NAME."


def best(header: Header, role: str) -> list[int]:
    return next(iter(ROLES[role].candidates(header.names)), [])


def choose(header: Header, role: str, named: Named) -> list[int]:
    if role in named:
        return header.positions(named[role])
    group = best(header, role)
    return [header.only(role, group, remedy(role))] if group else []


def clock_for(header: Header, date: list[int]) -> list[int]:
    """A column with the time of day, where the date has none."""

    def has_clock(at: int) -> bool:
        cells = (row[at] for row in header.table.top[header.first :] if at < len(row))
        return any(re.fullmatch(r".*\d:(?!00:00$)\d\d.*", cell) for cell in cells)

    clocks = [at for at in best(header, "clock") if at not in date and has_clock(at)]
    return clocks[:1] if date and not has_clock(date[0]) else []


def choose_sku(
    header: Header, groups: list[list[int]], cells: dict[int, Column], orders: Column
) -> list[int]:
    """`Item` may name a SKU, or count the lines of an order."""
    for group in groups:
        real = [
            at
            for at in group
            if "item" not in header.names[at].lower() or not counts_lines(cells[at], orders)
        ]
        if real:
            return [header.only("SKU", real, remedy("sku"))]
    raise InputError(
        f"{header.table.path}: '{header.names[groups[0][0]]}' only counts the lines of each "
        f"order, and no other column looks like the SKU. {remedy('sku')}"
    )


def counts_lines(column: Column, orders: Column) -> bool:
    """Whether nearly every order has the numbers 1, 2, 3, or 10, 20, 30, and some have several."""
    numbers = np.array([int(t) if t.isdecimal() and len(t) < 7 else 0 for t in column.texts], int)
    values = numbers[column.codes]
    if (values > 0).sum() <= len(values) / 2:
        return False
    codes, values = orders.codes[values > 0], values[values > 0]
    lines, sums = np.bincount(codes), np.bincount(codes, values)
    is_counted = (sums == values.min() * lines * (lines + 1) / 2)[lines > 0]
    return values.min() in (1, 10) and lines.max() > 1 and is_counted.mean() > 0.9


def order_times(
    screen: Screen, orders: Column, times: Column, day_first: bool | None
) -> Array | None:
    """Each order's is the first that its rows give."""
    rows = np.flatnonzero(screen.kept & times.filled)
    if not len(rows):
        return None
    timed, firsts = np.unique(orders.codes[rows], return_index=True)
    given, times_s = times.rows(rows[firsts]), np.full(len(orders.texts), np.nan)
    times_s[timed] = read_times(screen.header.table.path, given.texts, day_first)[given.codes]
    screen.refuse(
        np.isnan(times_s)[orders.codes],
        lambda row: f"cannot read '{times[row]:.40}' as a date (see demand.columns.time)",
    )
    return times_s


def warn_of_variant(header: Header, key: list[int], at: int, skus: Column, variant: Column) -> None:
    if (count := len(joined([skus, variant], KEY_GLUE).texts)) > len(skus.texts):
        names = ", ".join(header.names[position] for position in (*key, at))
        warn(
            f"{header.table.path}: '{header.names[at]}' looks like part of the SKU. With it there "
            f"are {count:,} SKUs, not {len(skus.texts):,}: --set 'demand.columns.sku=[{names}]'"
        )
