"""The `exchange` decision: try to shorten two tours by moving orders between their batches.

Orders take turns. An exchange that turns out longer is undone, and not offered again at once.
"""

from ..compiled import NOBODY, kernel
from ..compiled.draws import derive
from ..decisions.turn import add_option
from .choices import has_room, surveyed
from .rerouting import added_mm, mend_or_restore, rebuild, restore, save, shorten
from .state import REMEMBERED, Decision, Option, Warehouse
from .tours import add_order, least_detour, lines_of, remove_order, saving, set_depot

DEPOT_SHARE = 0.4
"""Moving a batch to another depot is estimated to change its tour by this share of the total change
in its orders' single-order tours."""

DEPOT_CHANGE = -2
"""Stands in for an order's number in `mark_of`, when the exchange is a change of depot."""


@kernel
def exchange_turns(warehouse: Warehouse) -> int:
    return (
        warehouse.settings.exchanges * len(warehouse.orders) * warehouse.learned[Decision.EXCHANGE]
    )


@kernel
def order_in_turn(warehouse: Warehouse) -> int:
    return (warehouse.status.turns - 1) % len(warehouse.orders)


@kernel
def index_batch(warehouse: Warehouse, batch: int) -> None:
    """Link the batch's orders in a list, and note what the tour would save without each."""
    warehouse.first_order[batch] = NOBODY
    for number, order in enumerate(warehouse.orders):
        if order.batch != batch:
            continue
        order.next, warehouse.first_order[batch] = warehouse.first_order[batch], number
        order.saving_mm, most = 0, -1
        for line in lines_of(warehouse, order.basket):
            for at, pick in enumerate(warehouse.picks[batch, : warehouse.tours[batch].picks]):
                if pick.sku == line.sku:
                    saved = saving(warehouse, batch, at) * (pick.units <= line.units)
                    order.saving_mm += saved
                    if saved > most:
                        most, order.spot = saved, pick.spot


@kernel
def gather_exchanges(warehouse: Warehouse) -> None:
    status = warehouse.status
    status.turns, status.surveys = status.turns + 1, status.surveys + 1
    status.batch = warehouse.orders[order_in_turn(warehouse)].batch
    for other in range(status.built):
        if other != status.batch and warehouse.tours[other].picks:
            add_exchanges(warehouse, other)
    for depot in range(warehouse.goods.depots):
        if has_room(warehouse, depot):
            add_depot(warehouse, NOBODY, depot)


@kernel
def add_exchanges(warehouse: Warehouse, other: int) -> None:
    """Offer to swap the order for up to two orders of the other batch, if both loads then fit."""
    order, orders, tours = (
        warehouse.orders[order_in_turn(warehouse)],
        warehouse.orders,
        warehouse.tours,
    )
    least_g = tours[other].weight_g + order.weight_g - warehouse.goods.capacity_g
    most_g = warehouse.goods.capacity_g - tours[order.batch].weight_g + order.weight_g
    order.detour_mm, order.detour_spot = detour_in(warehouse, order.basket, other)
    if least_g <= 0:
        add_exchange(warehouse, other, NOBODY, NOBODY)
    back = warehouse.first_order[other]
    while back != NOBODY:
        if orders[back].weight_g <= most_g:
            note_detour(warehouse, back)
            if orders[back].weight_g >= least_g:
                add_exchange(warehouse, other, back, NOBODY)
            also = warehouse.first_order[other]
            while also != back:
                if least_g <= orders[back].weight_g + orders[also].weight_g <= most_g:
                    add_exchange(warehouse, other, back, also)
                also = orders[also].next
        back = orders[back].next
    add_depot(warehouse, other, tours[other].depot)


@kernel
def detour_in(warehouse: Warehouse, basket: int, batch: int) -> tuple[int, int]:
    """An order's detours from a tour, summed over its lines, and where the longest leads."""
    whole, longest, spot = 0, -1, 0
    for line in lines_of(warehouse, basket):
        least, best = least_detour(warehouse, batch, line.sku, 0)
        whole += least
        if least > longest:
            longest, spot = least, best
    return whole, spot


@kernel
def note_detour(warehouse: Warehouse, number: int) -> None:
    order, longest = warehouse.orders[number], -1
    order.detour_mm = 0
    for line in lines_of(warehouse, order.basket):
        sku = surveyed(warehouse, line.sku)
        order.detour_mm += sku.detour_mm
        if sku.detour_mm > longest:
            longest, order.detour_spot = sku.detour_mm, sku.spot


@kernel
def add_exchange(warehouse: Warehouse, other: int, back: int, also_back: int) -> None:
    order = warehouse.orders[order_in_turn(warehouse)]
    saving_mm, back_mm = order.saving_mm, 0
    for number in (back, also_back):
        if number != NOBODY:
            saving_mm += warehouse.orders[number].saving_mm
            back_mm += warehouse.orders[number].detour_mm
    if is_open(warehouse, other, back, also_back):
        option = add_listed(warehouse, other, back, also_back, NOBODY)
        option.saving_mm, option.spot = saving_mm, order.detour_spot
        option.detour_mm, option.longest_mm = (
            order.detour_mm + back_mm,
            max(order.detour_mm, back_mm),
        )
        option.heuristic = saving_mm - option.detour_mm


@kernel
def add_depot(warehouse: Warehouse, other: int, depot: int) -> None:
    batch = warehouse.status.batch
    own = warehouse.tours[batch].depot
    is_first = warehouse.first_order[batch] == order_in_turn(warehouse)
    if is_first and depot != own and is_open(warehouse, other, DEPOT_CHANGE, depot):
        option = add_listed(warehouse, other, NOBODY, NOBODY, depot)
        option.alone_mm = elsewhere_mm(warehouse, batch, depot)
        option.alone_mm += elsewhere_mm(warehouse, other, own) if other != NOBODY else 0
        option.saving_mm = option.detour_mm = option.longest_mm = 0
        option.heuristic = -DEPOT_SHARE * option.alone_mm


@kernel
def elsewhere_mm(warehouse: Warehouse, batch: int, depot: int) -> int:
    added, number = 0, warehouse.first_order[batch]
    while number != NOBODY:
        added += (
            warehouse.alone_mm[number, depot]
            - warehouse.alone_mm[number, warehouse.tours[batch].depot]
        )
        number = warehouse.orders[number].next
    return added


@kernel
def add_listed(warehouse: Warehouse, other: int, back: int, also_back: int, depot: int) -> Option:
    option = add_option(warehouse, warehouse.turn.options)
    option.batch, option.back, option.also_back, option.depot = other, back, also_back, depot
    return option


@kernel
def mark_of(other: int, back: int, also_back: int) -> int:
    return derive((other << 40) + (back << 20), also_back) >> 33


@kernel
def is_open(warehouse: Warehouse, other: int, back: int, also_back: int) -> bool:
    """Whether the option list has room for the exchange, and it has not failed recently."""
    mark, has_failed = mark_of(other, back, also_back), False
    for failed in warehouse.failed[order_in_turn(warehouse)]:
        has_failed |= failed == mark
    return warehouse.turn.options < len(warehouse.options) and not has_failed


@kernel
def try_exchange(warehouse: Warehouse, option: Option) -> None:
    number, batch, other = order_in_turn(warehouse), warehouse.status.batch, option.batch
    if option.depot == NOBODY:
        is_kept, mark = (
            exchange_orders(warehouse, option),
            mark_of(other, option.back, option.also_back),
        )
    else:
        is_kept, mark = (
            change_depots(warehouse, other, option.depot),
            mark_of(other, DEPOT_CHANGE, option.depot),
        )
    if not is_kept:
        warehouse.failed[number, warehouse.orders[number].failures % REMEMBERED] = mark
        warehouse.orders[number].failures += 1
        return
    warehouse.batches[:] = 0
    for tour in warehouse.tours[: warehouse.status.built]:
        warehouse.batches[tour.depot] += tour.picks > 0
    index_batch(warehouse, batch)
    if other != NOBODY:
        index_batch(warehouse, other)


@kernel
def exchange_orders(warehouse: Warehouse, option: Option) -> bool:
    batch, other, order = (
        warehouse.status.batch,
        option.batch,
        warehouse.orders[order_in_turn(warehouse)],
    )
    save(warehouse, batch, 0)
    save(warehouse, other, 1)
    remove_order(warehouse, batch, order.basket)
    for back in (option.back, option.also_back):
        if back != NOBODY:
            remove_order(warehouse, other, warehouse.orders[back].basket)
            add_order(warehouse, batch, warehouse.orders[back].basket)
    add_order(warehouse, other, order.basket)
    if not mend_or_restore(warehouse, batch, other, 0.0):
        return False
    order.batch = other
    for back in (option.back, option.also_back):
        if back != NOBODY:
            warehouse.orders[back].batch = batch
    return True


@kernel
def change_depots(warehouse: Warehouse, other: int, depot: int) -> bool:
    batch = warehouse.status.batch
    own = warehouse.tours[batch].depot
    move_to(warehouse, batch, depot, 0)
    if other != NOBODY:
        move_to(warehouse, other, own, 1)
        return mend_or_restore(warehouse, batch, other, -1.0)
    if added_mm(warehouse, batch, 0) >= 0:
        restore(warehouse, batch, 0)
    return warehouse.tours[batch].depot == depot


@kernel
def move_to(warehouse: Warehouse, batch: int, depot: int, spare: int) -> None:
    save(warehouse, batch, spare)
    set_depot(warehouse, batch, depot)
    rebuild(warehouse, batch, warehouse.tours[batch].picks)
    shorten(warehouse, batch, 2, 2)
