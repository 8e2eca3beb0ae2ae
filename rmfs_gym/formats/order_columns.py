"""Choose the columns of an order export, by their names and then by what they hold."""

import json
import re
import shlex
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..errors import InputError, warn
from .cells import Column, joined
from .dates import CLOCK
from .headers import Header, Named
from .roles import ID, is_list, plays, simplified, spaced
from .settings import parse
from .unpicked import telling_columns

KEY_GLUE = " / "
NO_QUANTITY = re.compile(
    rf"\b({ID}|line|pos|seq)\b|id$|nr$|pri[csxj]|preis|prec|cost|tax|discount|total|weight|size|day"
    "|hour|week|month|year|order|customer|store|aisle|zone|cell|locat|level|priority|status|unnamed"
)
"""Matches the names of columns that hold small numbers but no quantities."""


def remedy(role: str) -> str:
    return f"Name the column with --set demand.columns.{role}=NAME."


def setting(header: Header, role: str, positions: Sequence[int]) -> str:
    """The `--set` option that chooses these columns, quoted for a shell."""
    names = [header.names[at] or str(at + 1) for at in positions]
    plain = (
        n if re.fullmatch(r"\w[\w ().-]*", n) and str(parse(n, n)) == n else json.dumps(n)
        for n in names
    )
    return "--set " + shlex.quote(f"demand.columns.{role}=[{', '.join(plain)}]")


def choose_columns(header: Header, named: Named) -> dict[str, list[int]]:
    """Choose the columns for each of the roles order, sku, quantity and time."""
    chosen = {role: header.positions(names) for role, names in named.items()}
    likely = (chosen.get(r, header.best(r)) for r in ("order", "sku", "quantity", "time"))
    hints = telling_columns(header), header.best("variant")
    header.read([at for group in (*likely, *hints) for at in group])

    if "time" not in chosen:
        dates = choose(header, "time", lambda at: is_dated(header, at) and not is_clock(header, at))
        dates = dates or choose(header, "time", lambda at: is_dated(header, at))
        chosen["time"] = dates + clock_for(header, dates)
    elif len(date := chosen["time"]) == 1 and (clock := clock_for(header, date)):
        warn(
            f"{header.table.path}: the times of day under '{header.names[clock[0]]}' are not used. "
            f"To use them: {setting(header, 'time', date + clock)}"
        )
    if "order" not in chosen:
        chosen["order"] = choose(header, "order") or customer_and_day(header, chosen["time"])
    orders = joined(header.read(chosen["order"]), KEY_GLUE)
    if "sku" not in chosen:
        chosen["sku"] = choose_sku(header, orders)
    if "quantity" not in chosen:
        chosen["quantity"] = choose(header, "quantity")
        if not chosen["quantity"]:
            warn_of_quantities(header, {at for own in chosen.values() for at in own})
    return {role: chosen[role] for role in ("order", "sku", "quantity", "time")}


def choose(header: Header, role: str, fits: Callable[[int], bool] = lambda _: True) -> list[int]:
    """The most plausible column that is not empty, if there is one."""
    for group in header.candidates(role):
        if real := [at for at in group if has_cells(header, at) and fits(at)]:
            unremarked = [at for at in real if "(" not in header.names[at]]
            is_twice = len({simplified(header.names[at]) for at in real}) == 1
            first, *rivals = (unremarked if is_twice and role == "quantity" else []) or real
            differing = [at for at in rivals if not says_the_same(header, role, first, at)]
            return [header.only(role.replace("sku", "SKU"), [first, *differing], remedy(role))]
    return []


def has_cells(header: Header, at: int) -> bool:
    return any(header.sample(at)) or any(header.column(at).texts)


def says_the_same(header: Header, role: str, *positions: int) -> bool:
    """Whether two columns say the same. Order and SKU keys do if they group the rows alike."""
    first, other = header.read(positions)
    if role not in ("order", "sku"):
        return first.texts == other.texts and np.array_equal(first.codes, other.codes)
    return np.array_equal(first.first_rows[first.codes], other.first_rows[other.codes])


def is_dated(header: Header, at: int) -> bool:
    """False for a column named `Data` without dates, since only in Portuguese is that a date."""
    is_date = re.compile(r"\d+[-/.]\d+[-/.]\d+").match
    return simplified(header.names[at]) != "data" or any(map(is_date, header.sample(at)))


def is_clock(header: Header, at: int) -> bool:
    """Whether the column holds only times of day, so that any column of dates is preferred."""
    cells = list(filter(None, header.sample(at)))
    return bool(cells) and all(map(CLOCK.fullmatch, cells))


def clock_for(header: Header, date: list[int]) -> list[int]:
    """The column with the time of day, if the date column has no time but midnight."""

    def has_clock(at: int) -> bool:
        return any(re.search(r"[1-9]\d?:\d\d|:\d?[1-9]", cell) for cell in header.sample(at))

    clocks = [at for at in header.best("clock") if at not in date and has_clock(at)]
    return clocks[:1] if date and not has_clock(date[0]) else []


def customer_and_day(header: Header, time: list[int]) -> list[int]:
    customers = [at for at in header.best("customer") if has_cells(header, at)]
    if not (customers and time):
        raise missing(header, "order")
    key = [customers[0], time[0]]
    warn(
        f"{header.table.path} has no order column. What one customer buys at one date is taken "
        f"as an order, as with {setting(header, 'order', key)}"
    )
    return key


def missing(header: Header, role: str) -> InputError:
    path, group = header.table.path, header.best(role)
    if not any(map(any, header.table.top[header.first :])):
        return InputError(f"{path} holds no orders: there is nothing below its header.")
    empty = f", since '{header.names[group[0]]}' is empty" if group else ""
    also = "" if header.best("quantity") else " Likewise for a quantity: demand.columns.quantity."
    return InputError(
        f"{path} has no {role} column{empty}. {remedy(role)}{also} "
        f"The columns are {header.listing}."
    )


def choose_sku(header: Header, orders: Column) -> list[int]:
    """Choose the SKU's columns. A column such as `Item` is skipped if it only numbers lines."""
    everything = [at for group in header.candidates("sku") for at in group]
    numbered = (re.sub(r"\d+", "#", header.names[at]) for at in everything)
    if len(patterns := [name for name in numbered if re.search(r"(?i)(item|line).?#", name)]) > len(
        set(patterns)
    ):
        raise InputError(
            f"{header.table.path} has an order's lines side by side. Export it with a row for each "
            f"line. The columns are {header.listing}."
        )

    def names_skus(at: int) -> bool:
        name, cells = simplified(header.names[at]), header.sample(at)
        if is_list(header.names[at]):
            return not all(len(cell) < 3 and cell.isdecimal() for cell in cells if cell)
        return "item" not in name or not counts_lines(
            header.column(at), orders, len(everything) > 1
        )

    if chosen := choose(header, "sku", names_skus) or choose(header, "name"):
        return key if (key := listing_key(header))[:1] == chosen else chosen
    for at in (at for at in everything if has_cells(header, at)):
        raise InputError(
            f"{header.table.path}: '{header.names[at]}' only counts the lines of each order, and "
            f"no other column looks like the SKU. {remedy('sku')} The columns are {header.listing}."
        )
    raise missing(header, "sku")


def listing_key(header: Header) -> list[int]:
    """The Etsy or eBay listing and variation columns, which identify goods with no SKU."""
    is_ebay = header.best("record") or header.position("Custom Label") is not None
    number = header.position("Item Number") if is_ebay else None
    listing = header.best("listing")[:1] or ([] if number is None else [number])
    variations = [at for at in header.best("variation") if has_cells(header, at)]
    return listing + variations[:1] if listing else []


def counts_lines(column: Column, orders: Column, has_rival: bool) -> bool:
    """Whether the column numbers the lines of nearly every order, as 1, 2, 3 or 10, 20, 30.

    `has_rival` says whether another column could be the SKU. If none could, some order must have
    several lines, and no number may be left out.
    """
    values = column.numbers()
    if (values > 0).sum() <= len(values) / 2:
        return False
    orders = orders.continued(~orders.filled)
    codes, values = orders.codes[values > 0], values[values > 0].astype(int)
    if has_rival and values.min() == 10 and not (values % 10).any():
        return True
    lines, sums = np.bincount(codes), np.bincount(codes, values)
    is_counted = (sums == values.min() * lines * (lines + 1) / 2)[lines > 0]
    return values.min() in (1, 10) and (has_rival or lines.max() > 1) and is_counted.mean() > 0.9


def warn_of_quantities(header: Header, taken: set[int]) -> None:
    if possible := [at for at in small_numbers(header) if at not in taken]:
        names = " or ".join(f"'{header.names[at]}'" for at in possible[:5])
        warn(
            f"{header.table.path}: each row counts as one unit, but the column {names} may be the "
            "quantity. Say so with --set demand.columns.quantity=NAME, or else with "
            "--set 'demand.columns.quantity=[]'"
        )


def small_numbers(header: Header) -> Iterator[int]:
    """The columns that may be quantities: small whole numbers, not all 1, under an unclear name."""
    for at, name in enumerate(header.names):
        if name and not NO_QUANTITY.search(spaced(name)) and not plays("sku", name):
            cells = header.sample(at)
            matches = [re.fullmatch(r"([1-9]\d{0,3})([.,]0+)?", cell) for cell in cells]
            numbers = [int(match[1]) for match in matches if match]
            if len(numbers) > 0.7 * len(cells) and max(numbers) > 1:
                yield at
