"""The classes of locations and SKUs."""

from ...compiled import kernel
from ...rules.classes import class_of
from .state import Warehouse


@kernel
def location_class(warehouse: Warehouse, location: int) -> int:
    return warehouse.rankings.classes[location]


@kernel
def sku_class(warehouse: Warehouse, sku: int) -> int:
    return class_of(warehouse.demand.more_popular[sku])
