"""Read a batching problem from its floor, stock and order files."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..compiled import Array
from ..errors import InputError, warn
from ..formats.amounts import read_weights
from ..formats.order_file import ReadOptions
from ..formats.orders import read_orders
from ..formats.pod_contents import read_contents
from ..formats.shelves import Name, ShelfFloor, is_shelf_list, read_catalogue, read_shelf_list
from ..formats.xml import is_xml
from ..scenario.cobots import MOST_ORDERS
from .floors import floor_in
from .problem import Problem, numbered


class OrderBook(NamedTuple):
    lines: Array
    """Rows of SKU and units."""
    first_line: Array
    skus: Sequence[Name]
    orders: Sequence[Name]
    unit_kg: Array
    """NaN where it is not known."""
    aliases: dict[str, int]
    """Each SKU's index, by its name in the stock files of Xie, Li and Luttmann."""
    reading: dict[str, Any]
    """For an order export: the columns that were used, and the rows that were left out."""


def problem_in(
    layout: Path, stock: Path, orders: Path, capacity_kg: float, options: ReadOptions
) -> tuple[Problem, dict[str, Any]]:
    """The problem in these files, and how its orders were read. Call `check_orders` afterwards."""
    floor, rows, demand = read_files(layout, stock, orders, options)
    return assembled(floor, rows, demand, capacity_kg), demand.reading


def read_files(
    layout: Path, stock: Path, orders: Path, options: ReadOptions
) -> tuple[ShelfFloor, Array, OrderBook]:
    """The floor, the rows of stock and the orders. No distance is computed yet."""
    floor, demand = floor_in(layout), demand_in(orders, options)
    if len(demand.orders) > MOST_ORDERS:
        raise InputError(
            f"{orders} has {len(demand.orders):,} orders, and the limit is {MOST_ORDERS:,}. "
            "Batch one day at a time."
        )
    rows, unit_kg = stock_in(stock, floor, demand, orders)
    return floor, rows, demand._replace(unit_kg=unit_kg)


def assembled(floor: ShelfFloor, stock: Array, demand: OrderBook, capacity_kg: float) -> Problem:
    unit_kg, names = np.nan_to_num(demand.unit_kg), (demand.skus, demand.orders)
    return Problem.of(floor, stock, demand.lines, demand.first_line, unit_kg, capacity_kg, names)


def demand_in(path: Path, options: ReadOptions) -> OrderBook:
    if is_xml(path):
        catalogue = read_catalogue(path)
        skus = {sku: at for at, sku in enumerate(catalogue.kg)}
        lines = [(skus[sku], units) for order in catalogue.orders for sku, units in order.items()]
        first_line, kg = (
            np.cumsum([0, *map(len, catalogue.orders)]),
            np.array([*catalogue.kg.values()], float),
        )
        aliases = {name: skus[sku] for name, sku in catalogue.skus.items()}
        orders = range(len(catalogue.orders))
        return OrderBook(
            np.array(lines), first_line, [*skus], orders, np.where(kg > 0, kg, np.nan), aliases, {}
        )
    history = read_orders(path, replace(options, keeps_ids=True))
    weights, ids = read_weights(path, history.columns, True), history.ids
    return OrderBook(
        np.c_[history.skus, history.units].astype(int),
        history.starts,
        history.names,
        [ids[at] for at in range(history.orders)] if ids else range(history.orders),
        np.array([weights.get(name, np.nan) for name in history.names]),
        {},
        {"columns": history.columns, "skipped_because": history.skipped},
    )


def stock_in(path: Path, floor: ShelfFloor, demand: OrderBook, orders: Path) -> tuple[Array, Array]:
    """The stock as rows of shelf, SKU and units, and the SKUs' weights.

    The weights include those that only the stock file gives.
    """
    skus, shelves, unit_kg = (
        demand.aliases | {**numbered(demand.skus)},
        numbered(floor.shelf_names),
        demand.unit_kg,
    )
    if is_shelf_list(path):
        entries = read_shelf_list(path, floor)
    else:
        table = read_contents(path, demand.reading.get("columns", {}).get("sku", ()))
        triples = zip(table.pods, table.skus, table.units, strict=True)
        names = [n if n in shelves else re.sub(r"[.,]0+$", "", n) for n in table.pod_names]
        entries = [(names[pod], table.names[sku], units) for pod, sku, units in triples]
        weights = read_weights(path, table.columns, False)
        unit_kg = np.where(
            np.isnan(unit_kg), [weights.get(str(n), np.nan) for n in demand.skus], unit_kg
        )
    for shelf in (shelf for shelf, _, _ in entries if shelf not in shelves):
        raise InputError(
            f"{path} does not belong to this layout, which has no shelf '{shelf:.30}'. Its shelves "
            f"are {floor.shelf_names[0]} to {floor.shelf_names[-1]}."
        )
    stocked = {sku for _, sku, _ in entries}
    is_authors = demand.aliases and is_shelf_list(path)
    shared = len(stocked & skus.keys())
    if not shared or (is_authors and 2 * shared < max(len(stocked), len(demand.skus))):
        raise InputError(
            f"{path} does not belong to {orders}: it has {len(stocked):,} SKUs, the orders' file "
            f"{len(demand.skus):,}, and they share {shared:,}."
        )
    spelt = {name.casefold().rstrip("."): name for name in skus}
    for name in sorted(stocked - skus.keys()):
        if other := spelt.get(name.casefold().rstrip(".")):
            warn(f"{path}: '{name}' is not counted as stock of '{other}', nor is any such SKU.")
            break
    # Only stocked SKUs need a weight. The others are dealt with later, as short of stock.
    ordered = np.intersect1d(demand.lines[:, 0], [skus[name] for name in stocked & skus.keys()])
    for sku in ordered[np.isnan(unit_kg[ordered])]:
        raise InputError(
            f"SKU {demand.skus[sku]} has no weight above zero. Give {orders} or {path} a column "
            "such as weight_kg, with that of one unit."
        )
    rows = [(shelves[shelf], skus[sku], units) for shelf, sku, units in entries if sku in skus]
    return np.array(rows, int), unit_kg
