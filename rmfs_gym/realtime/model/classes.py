"""The classes of locations and SKUs."""

from ...compiled import kernel
from ...rules.classes import class_of
from .state import Warehouse


@kernel
def location_class(warehouse: Warehouse, location: int) -> int:
    return class_of(warehouse.rankings.ranks[location][-1] / len(warehouse.occupant))


@kernel
def sku_class(warehouse: Warehouse, sku: int) -> int:
    return class_of(warehouse.demand.more_popular[sku])
