"""Stock as a SKU lists it: a stretch of one table, with an entry for each pod that holds it."""

from typing import Any

from ..compiled import Record, Table, slicing_kernel
from ..compiled.records import Int16


class Copy(Record):
    pod: int
    units: int


class ShortCopy(Record):
    pod: Int16
    units: Int16


@slicing_kernel
def copies_of(warehouse: Any, sku: int) -> Table[Copy]:
    record = warehouse.skus[sku]
    return warehouse.copies[record.first_copy : record.first_copy + record.copies]
