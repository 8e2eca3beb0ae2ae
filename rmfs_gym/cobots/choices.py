"""The legal options of each decision, and what the rules prefer."""

from ..compiled import NOBODY, kernel
from ..decisions.turn import add_option, draw_option
from .rerouting import rebuild, save, shorten
from .state import Option, Rule, Sku, Warehouse
from .tours import NO_WAY, delete, detour, least_detour, lines_of, set_depot

ROUTING_TRIES = 8


@kernel
def gather_orders(warehouse: Warehouse) -> None:
    """Offer every waiting order that fits into the batch. The batch is closed when none fits."""
    status, tour = warehouse.status, warehouse.tours[warehouse.status.batch]
    status.surveys += 1
    status.lightest_g = status.next_lightest_g = NO_WAY
    for number in warehouse.waiting[: status.waiting]:
        order = warehouse.orders[number]
        status.next_lightest_g = min(status.next_lightest_g, max(status.lightest_g, order.weight_g))
        status.lightest_g = min(status.lightest_g, order.weight_g)
        if tour.weight_g + order.weight_g > warehouse.goods.capacity_g:
            continue
        option = add_option(warehouse, number)
        option.is_first, option.alone_mm = tour.picks == 0, order.alone_mm
        option.detour_mm = option.longest_mm = 0
        if option.is_first:
            option.alone_mm = option.heuristic = best_depot_mm(warehouse, number, NOBODY)[0]
            continue
        for line in lines_of(warehouse, order.basket):
            sku = surveyed(warehouse, line.sku)
            option.detour_mm += sku.detour_mm
            if sku.detour_mm >= option.longest_mm:
                option.longest_mm, option.spot = sku.detour_mm, sku.spot
        option.heuristic = option.alone_mm / 2 - option.detour_mm
    draw_option(warehouse)


@kernel
def surveyed(warehouse: Warehouse, number: int) -> Sku:
    sku, status = warehouse.skus[number], warehouse.status
    if sku.surveyed != status.surveys:
        units = min(status.waiting, 1)  # Once all are batched, an exchange frees its own stock.
        sku.detour_mm, sku.spot = least_detour(warehouse, status.batch, number, units)
        sku.surveyed = status.surveys
    return sku


@kernel
def has_room(warehouse: Warehouse, depot: int) -> bool:
    return warehouse.batches[depot] < warehouse.status.most_batches


@kernel
def best_depot_mm(warehouse: Warehouse, order: int, but: int) -> tuple[int, int]:
    """The shortest single-order tour from a depot that can still run a batch, and that depot."""
    least, best = NO_WAY, NOBODY
    for depot, length_mm in enumerate(warehouse.alone_mm[order]):
        if depot != but and has_room(warehouse, depot) and length_mm < least:
            least, best = length_mm, depot
    return least, best


@kernel
def gather_depots(warehouse: Warehouse) -> None:
    """Route the batch from each depot that can still run one.

    Spare tour 1 + n keeps the route from depot n.
    """
    batch = warehouse.status.batch
    tour = warehouse.tours[batch]
    for depot in range(warehouse.goods.depots):
        if has_room(warehouse, depot):
            if depot != tour.depot:
                set_depot(warehouse, batch, depot)
                rebuild(warehouse, batch, tour.picks)
            shorten(warehouse, batch, ROUTING_TRIES, 0)
            save(warehouse, batch, 1 + depot)
            option = add_option(warehouse, depot)
            option.detour_mm, option.heuristic = tour.length_mm, -tour.length_mm
    draw_option(warehouse)


@kernel
def gather_shelves(warehouse: Warehouse) -> None:
    """Take the next pick off the tour. Any shelf that has all its units may replace it."""
    status, goods = warehouse.status, warehouse.goods
    pick = warehouse.unsettled[status.unsettled - 1]
    for at, own in enumerate(warehouse.picks[status.batch, : warehouse.tours[status.batch].picks]):
        if own.copy == pick.copy:
            pick.units = own.units
            delete(warehouse, status.batch, at)
            break
    for copy in range(goods.first_copy[pick.sku], goods.first_copy[pick.sku + 1]):
        if warehouse.left[copy] >= pick.units:
            option = add_option(warehouse, copy)
            option.detour_mm = detour(warehouse, status.batch, goods.copies[copy].spot)[0]
            option.heuristic = -option.detour_mm
    draw_option(warehouse)


@kernel
def preference(rule: int, option: Option) -> tuple[float, float]:
    if rule == Rule.FCFS:  # the oldest order that fits
        return -option.id, 0.0
    if rule == Rule.SEED:  # the furthest order first, and then the one with the least detour
        return option.alone_mm if option.is_first else -option.detour_mm, option.alone_mm
    if rule == Rule.SAVINGS:  # the furthest order first, then the most saved over its own tour
        return option.alone_mm - option.detour_mm, -option.id
    if rule == Rule.NEAREST:
        return -option.detour_mm, -option.id
    return 1.0 if option.drawn else 0.0, 0.0
