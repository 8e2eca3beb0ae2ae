"""Draw the orders of an episode."""

from ..compiled import NOBODY, clear, kernel
from ..compiled.draws import Stream, below, derive
from .state import Warehouse
from .tours import NO_WAY, alone_mm, lines_of

MOST_DRAWS = 100
"""The limit on draws per order. An order is redrawn if the remaining stock cannot fill it."""


@kernel
def open_warehouse(warehouse: Warehouse) -> None:
    status, goods = warehouse.status, warehouse.goods
    clear(status)
    clear(warehouse.dice)
    for tour in warehouse.tours:
        clear(tour)
    for sku in warehouse.skus:
        clear(sku)
    for number, copy in enumerate(goods.copies):
        warehouse.left[number] = copy.units
    warehouse.batches[:] = warehouse.failed[:] = 0
    for number, order in enumerate(warehouse.orders):
        order.basket = draw_basket(warehouse, number) if warehouse.settings.is_drawn else number
        if order.basket == NOBODY:
            status.is_short = warehouse.turn.ended = True
            return
        admit(warehouse, number)
    status.most_batches = -(-status.waiting_g // (goods.depots * goods.capacity_g))
    status.reach_mm = max(status.waiting_mm / status.waiting, 1.0)


@kernel
def draw_basket(warehouse: Warehouse, number: int) -> int:
    goods, key = warehouse.goods, derive(derive(warehouse.turn.seed, Stream.DEMAND), number)
    for draw in range(MOST_DRAWS):
        basket, is_stocked = below(key, draw, len(goods.order_g)), True
        for line in lines_of(warehouse, basket):
            stock = 0
            for units in warehouse.left[
                goods.first_copy[line.sku] : goods.first_copy[line.sku + 1]
            ]:
                stock += units
            is_stocked &= warehouse.skus[line.sku].wanted + line.units <= stock
        if is_stocked:
            return basket
    return NOBODY


@kernel
def admit(warehouse: Warehouse, number: int) -> None:
    order, goods = warehouse.orders[number], warehouse.goods
    order.batch, order.weight_g, alone = (
        NOBODY,
        goods.order_g[order.basket],
        warehouse.alone_mm[number],
    )
    order.depot = order.failures = 0
    for depot in range(goods.depots):
        alone[depot] = alone_mm(warehouse, len(warehouse.tours) - 1, order.basket, depot)
        order.depot = depot if alone[depot] < alone[order.depot] else order.depot
    order.alone_mm = alone[order.depot]
    warehouse.waiting[number] = number
    count_waiting(warehouse, number, 1)
    for line in lines_of(warehouse, order.basket):
        nearest_mm = NO_WAY
        for copy in goods.copies[goods.first_copy[line.sku] : goods.first_copy[line.sku + 1]]:
            for depot in range(goods.depots):
                nearest_mm = min(nearest_mm, goods.distances_mm[depot, copy.spot])
        warehouse.skus[line.sku].way_mm = 2 * nearest_mm


@kernel
def count_waiting(warehouse: Warehouse, number: int, sign: int) -> None:
    order, status = warehouse.orders[number], warehouse.status
    status.waiting += sign
    status.waiting_g += sign * order.weight_g
    status.waiting_mm += sign * order.alone_mm
    for line in lines_of(warehouse, order.basket):
        sku = warehouse.skus[line.sku]
        sku.wanted, sku.orders = sku.wanted + sign * line.units, sku.orders + sign
        sku.waiting_g += sign * order.weight_g
