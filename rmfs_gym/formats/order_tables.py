"""Read an order export that has a row for each order line."""

import re
from dataclasses import replace

import numpy as np

from ..errors import InputError, warn
from .cells import Array, Coder, Column, either, joined
from .headers import Header
from .order_columns import KEY_GLUE, choose_columns, listing_key, remedy, setting
from .order_file import OrderFile, ReadOptions, collect
from .order_lists import split_lists, warn_of_lists
from .order_times import order_times
from .roles import is_list
from .screening import Screen
from .unpicked import Unpicked

NO_VALUE = {"NULL", "null", "NaN", "nan", "None", "N/A", "n/a", "#N/A", "#DIV/0!", "#REF!"}
PERSONALIZATION = re.compile(r",?\s*Personali[sz]ation:.*", re.DOTALL)
NOT_POSITIVE = re.compile(r"[-\u2212(] ?\d.*|[\d.,]+-|0+([.,]0+)?")


def read_order_table(header: Header, options: ReadOptions) -> OrderFile:
    path, chosen = header.table.path, choose_columns(header, dict(options.columns))
    orders = order_keys(header, chosen["order"])
    skus, is_unnumbered = sku_keys(header, chosen)
    quantity = header.column(chosen["quantity"][0]) if chosen["quantity"] else None

    screen = Screen(header, len(orders.codes), options.skip_bad_rows)
    screen.skip_trimmings(orders, skus, quantity)
    continuing = screen.kept & ~orders.filled
    if continuing.any():
        orders = orders.continued(continuing | ~screen.kept)
    unpicked = Unpicked(screen, orders, continuing)
    if quantity:
        screen.skip_subtotals(orders, skus, quantity)
    unpicked.skip_rows(skus, is_unnumbered)
    if quantity:
        screen.skip(~skus.filled & ~quantity.filled, "empty")
    units, corrections = screen.quantities(quantity, "cancelled"), dict[str, list[int]]()
    if quantity and chosen["quantity"][0] in header.best("quantity"):
        units, corrections = unpicked.net_units(units)
    screen.refuse(~orders.filled, lambda _: "the order is missing", remedy("order"))
    screen.refuse(~skus.filled, lambda _: "the SKU is missing", remedy("sku"))
    times_s = order_times(screen, orders, unpicked.listed, chosen, options)

    kept = screen.kept
    if not kept.any():
        reasons = ", ".join(f"{count:,} as {why}" for why, count in screen.skipped.items())
        raise InputError(f"{path} holds no orders.{f' Left out: {reasons}.' * bool(reasons)}")
    unpicked.warn_of_doubts(skus, {at for own in chosen.values() for at in own})
    if not quantity:
        warn_of_returns(header, kept)
    for at in set(header.best("variant")) - set(chosen["sku"]):
        warn_of_variant(header, chosen["sku"], at, skus.rows(kept), header.column(at).rows(kept))
    header.known.clear()
    for role, column in {"order": orders, "SKU": skus}.items():
        for text in sorted(NO_VALUE.intersection(column.texts)):
            warn(f"{path}: '{text}' is read as one {role}. If it means none, remove those rows.")
    times_s = None if times_s is None else times_s[np.flatnonzero(np.bincount(orders.codes[kept]))]
    lines = orders.rows(kept), skus.rows(kept), units[kept]
    if is_list(header.names[chosen["sku"][0]]):
        lines = split_lists(path, *lines[:2]) if not quantity else lines
        warn_of_lists(path, lines[1], has_quantity=bool(quantity))
    taken = {role: [header.names[at] for at in own] for role, own in (chosen | corrections).items()}
    history = collect(path, *lines, times_s, options.keeps_ids)
    return replace(history, columns=taken, skipped=screen.skipped)


def order_keys(header: Header, key: list[int]) -> Column:
    """Each row's order key. On eBay, an order without a number goes by its sales record."""
    orders = joined(header.read(key), KEY_GLUE)
    records = [] if orders.filled.all() else header.best("record")
    return either(orders, header.column(records[0])) if records else orders


def sku_keys(header: Header, chosen: dict[str, list[int]]) -> tuple[Column, Array]:
    """Each row's SKU, and a mask of the rows whose SKU cell is blank.

    For those rows, the listing or the item's name stands in for the SKU.
    """
    key, listing = chosen["sku"], listing_key(header)
    first, *others = (without_personalization(header, at) for at in key)
    is_blank, taken = ~first.filled, {*key, *chosen["order"]}
    if is_blank.any() and listing and listing[0] not in taken:
        first = either(
            first, joined([without_personalization(header, a) for a in listing], KEY_GLUE)
        )
    names = [at for group in header.candidates("name") for at in group]
    beside = (key[0] - 1, key[-1] + 1)
    names += [at for at, name in enumerate(header.names) if at in beside and name.lower() == "name"]
    if not first.filled.all() and (free := [at for at in names if at not in taken]):
        first = either(first, header.column(free[0]))
    return joined([first, *others], KEY_GLUE), is_blank


def without_personalization(header: Header, at: int) -> Column:
    """A column without the buyer's own text, which Etsy lists among an item's variations."""
    column = header.column(at)
    if at not in header.best("variation"):
        return column
    texts = Coder(PERSONALIZATION.sub("", text) for text in column.texts).column()
    return Column(texts.texts, texts.codes[column.codes])


def warn_of_returns(header: Header, kept: Array) -> None:
    """Warn of possible returns, if the user has chosen to ignore the file's quantity column."""
    for at in header.best("quantity")[:1]:
        if count := int((header.column(at).where(NOT_POSITIVE.fullmatch) & kept).sum()):
            warn(
                f"{header.table.path}: rows whose '{header.names[at]}' is not above zero count as "
                f"one unit each, and there are {count:,}. If they are returns, remove them."
            )


def warn_of_variant(header: Header, key: list[int], at: int, skus: Column, variant: Column) -> None:
    if (count := len(joined([skus, variant], KEY_GLUE).texts)) > len(skus.texts):
        warn(
            f"{header.table.path}: '{header.names[at]}' looks like part of the SKU. With it there "
            f"are {count:,} SKUs, not {len(skus.texts):,}: {setting(header, 'sku', [*key, at])}"
        )
