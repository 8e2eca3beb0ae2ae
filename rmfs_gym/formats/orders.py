"""Read an order export: a row for each order line."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from .dates import read_times
from .tables import read_table

COLUMNS = {
    "order": ("order", "order id", "order number", "order no", "invoice no", "invoice", "basket"),
    "sku": ("sku", "sku id", "stock code", "product id", "item id", "product", "item", "reference"),
    "quantity": ("quantity", "qty", "pcs", "pieces", "units", "order quantity"),
    "time": ("timestamp", "order date", "invoice date", "creation date", "date", "time"),
}
WHOLE_NUMBER = re.compile(r"([+-]?\d{1,9})([.,]0{1,2})?")
TOTALS = re.compile(r"(grand |sub)?totals?:?|sum:?", re.IGNORECASE)


@dataclass(frozen=True)
class OrderFile:
    baskets: list[dict[str, int]]
    """Units by SKU for each order: by time if the file has times, otherwise as they stand."""
    skipped_rows: int
    """Cancelled rows, whose quantity is not positive, and totals."""


def read_orders(path: Path, day_first: bool | None = None, needs_times: bool = True) -> OrderFile:
    table = read_table(path, COLUMNS, needs=("order", "sku"))
    baskets: defaultdict[str, Counter[str]] = defaultdict(Counter)
    placed: dict[str, str] = {}
    time_lines: dict[str, int] = {}
    skipped = 0
    for line, row in table.rows():
        order, sku = row["order"], row["sku"]
        if not (order and sku):
            if order == sku or any(TOTALS.fullmatch(cell) for cell in row.values()):
                skipped += 1
                continue
            raise InputError(f"{path}, line {line}: the {'SKU' if order else 'order'} is missing.")
        if not (quantity := WHOLE_NUMBER.fullmatch(row.get("quantity", "1"))):
            raise InputError(
                f"{path}, line {line}: the quantity '{row['quantity']}' is not a whole number."
            )
        if int(quantity[1]) <= 0:
            skipped += 1
            continue
        baskets[order][sku] += int(quantity[1])
        if "time" in row and order not in placed:
            placed[order] = row["time"]
            time_lines.setdefault(row["time"], line)
    if not baskets:
        raise InputError(f"{path} holds no orders.")
    orders = list(baskets)
    if needs_times and any(time_lines):
        times = read_times(path, time_lines, day_first)
        orders.sort(key=lambda order: times[placed[order]])
    return OrderFile([dict(baskets[order]) for order in orders], skipped)
