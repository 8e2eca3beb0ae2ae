"""The orders that wait for a wave."""

from ..compiled import NOBODY, Array, Table, kernel, slicing_kernel
from ..compiled.lists import remove
from ..demand.baskets import draw_basket
from .state import Line, Warehouse


@slicing_kernel
def lines_of(warehouse: Warehouse, order: int) -> Table[Line]:
    return warehouse.lines[order, : warehouse.orders[order].lines]


@slicing_kernel
def waiting_orders(warehouse: Warehouse) -> Array:
    return warehouse.waiting[: warehouse.status.waiting_orders]


@kernel
def admit_order(warehouse: Warehouse) -> None:
    number = warehouse.status.drawn_orders
    order, seed = warehouse.orders[number], warehouse.turn.future_seed
    known = warehouse.status.known_orders
    order.lines = draw_basket(warehouse.demand, seed, number, warehouse.lines[number, :], known)
    order.units = 0
    for line in lines_of(warehouse, number):
        line.need = line.units if warehouse.settings.finite else 1
        order.units += line.units
    warehouse.status.drawn_orders += 1
    start_waiting(warehouse, number)


@kernel
def start_waiting(warehouse: Warehouse, number: int) -> None:
    order, count = warehouse.orders[number], warehouse.status.waiting_orders
    order.station = order.wave = NOBODY
    insert_sorted(warehouse.waiting, count, number)
    insert_sorted(warehouse.sizes, count, order.lines)
    warehouse.status.waiting_orders += 1
    for line in lines_of(warehouse, number):
        warehouse.skus[line.sku].wanted += line.need


@kernel
def stop_waiting(warehouse: Warehouse, number: int) -> None:
    """Take an order out of the backlog. Its SKUs stay wanted until the station has them."""
    remove(waiting_orders(warehouse), number)
    remove(warehouse.sizes[: warehouse.status.waiting_orders], warehouse.orders[number].lines)
    warehouse.status.waiting_orders -= 1


@kernel
def insert_sorted(values: Array, count: int, value: int) -> None:
    while count > 0 and values[count - 1] > value:
        values[count] = values[count - 1]
        count -= 1
    values[count] = value


@kernel
def resample_future(warehouse: Warehouse) -> None:
    """Make a fork of a replay draw its later orders from those that have come so far."""
    status = warehouse.status
    status.known_orders = status.known_orders or status.drawn_orders
