"""Stock indexed by SKU: each SKU has a slice of one table, with an entry per pod that holds it."""

from typing import Any

from ..compiled import Record, Table, slicing_kernel
from ..compiled.records import Int16


class StockEntry(Record):
    pod: int
    units: int


class ShortStockEntry(Record):
    pod: Int16
    units: Int16


@slicing_kernel
def stock_entries_of(warehouse: Any, sku: int) -> Table[StockEntry]:
    record = warehouse.skus[sku]
    return warehouse.copies[record.first_copy : record.first_copy + record.copies]
