"""Work out the features of the listed candidates, and the context."""

from typing import Any

from ..compiled import NOBODY, kernel
from ..decisions.turn import clip_observation
from .choices import best_depot_mm
from .exchanges import exchange_turns, order_in_turn
from .features import Candidate, Context
from .state import Decision, Option, Warehouse
from .tours import lines_of

CANDIDATE, CONTEXT, CONTEXT_SIZE = Candidate.dtype, Context.dtype, len(Context.fields)


@kernel
def observe(warehouse: Warehouse) -> None:
    turn = warehouse.turn
    warehouse.observation[:] = 0
    rows: Any = warehouse.observation[:-CONTEXT_SIZE].view(CANDIDATE)
    context: Any = warehouse.observation[-CONTEXT_SIZE:].view(CONTEXT)[0]
    describe_context(warehouse, context)
    for number, row in enumerate(rows[: turn.candidates]):
        option, row.valid = warehouse.options[warehouse.candidates[number]], 1
        if turn.decision == Decision.ORDER and option.is_first:
            describe_first_order(warehouse, option, row)
        elif turn.decision == Decision.ORDER:
            describe_order(warehouse, option, context, row)
        elif turn.decision == Decision.DEPOT:
            describe_depot(warehouse, option, row)
        elif turn.decision == Decision.SHELF:
            describe_shelf(warehouse, option, row)
        elif turn.decision == Decision.EXCHANGE:
            describe_exchange(warehouse, option, row)
    clip_observation(warehouse)


@kernel
def describe_context(warehouse: Warehouse, context: Context) -> None:
    status, decision, capacity_g = (
        warehouse.status,
        warehouse.turn.decision,
        warehouse.goods.capacity_g,
    )
    tour = warehouse.tours[status.batch]
    context.is_order, context.is_depot = decision == Decision.ORDER, decision == Decision.DEPOT
    context.is_shelf, context.is_exchange = (
        decision == Decision.SHELF,
        decision == Decision.EXCHANGE,
    )
    context.exchanges_left = 1 - status.turns / max(exchange_turns(warehouse), 1)
    context.load, context.tour = tour.weight_g / capacity_g, tour.length_mm / status.reach_mm
    context.waiting = status.waiting / len(warehouse.orders)
    context.waiting_batches = status.waiting_g / capacity_g / 8
    context.waiting_alone = status.waiting_mm / max(status.waiting, 1) / status.reach_mm
    context.waiting_work = status.waiting_mm / status.reach_mm / 32
    context.slack = -(status.waiting_g + tour.weight_g) % capacity_g / capacity_g


@kernel
def describe_first_order(warehouse: Warehouse, option: Option, row: Candidate) -> None:
    order, reach_mm = warehouse.orders[option.id], warehouse.status.reach_mm
    least, depot = best_depot_mm(warehouse, option.id, NOBODY)
    second, other = best_depot_mm(warehouse, option.id, depot)
    row.order_first_alone = least / reach_mm
    row.order_first_regret = (second - least) / reach_mm if other != NOBODY else 0.0
    row.order_first_load = order.weight_g / warehouse.goods.capacity_g
    company_g = 0
    for line in lines_of(warehouse, order.basket):
        company_g += warehouse.skus[line.sku].waiting_g - order.weight_g
        row.order_first_lines += 0.5
    row.order_first_company = min(company_g / warehouse.goods.capacity_g, 1.0)


@kernel
def describe_order(warehouse: Warehouse, option: Option, context: Context, row: Candidate) -> None:
    status, order, capacity_g = (
        warehouse.status,
        warehouse.orders[option.id],
        warehouse.goods.capacity_g,
    )
    tour, per_mm = warehouse.tours[status.batch], 1 / status.reach_mm
    room_g = capacity_g - tour.weight_g - order.weight_g
    row.order_detour, row.order_longest_detour = (
        option.detour_mm * per_mm,
        option.longest_mm * per_mm,
    )
    row.order_early_detour = row.order_detour * room_g / capacity_g
    row.order_alone, row.order_load = order.alone_mm * per_mm, order.weight_g / capacity_g
    row.order_elsewhere = (warehouse.alone_mm[option.id, tour.depot] - order.alone_mm) * per_mm
    row.order_load_tour, row.order_load_alone = (
        row.order_load * context.tour,
        row.order_load * row.order_alone,
    )
    for line in lines_of(warehouse, order.basket):
        sku = warehouse.skus[line.sku]
        row.order_lines += 0.5
        row.order_rarity += sku.way_mm * per_mm / sku.orders
        if sku.detour_mm > 0:
            company_g = min(sku.waiting_g - order.weight_g, room_g)
            row.order_company += 4 * company_g / capacity_g * sku.way_mm * per_mm
    row.order_neighbours = shortcuts_mm(warehouse, option, room_g) * per_mm
    is_lightest = order.weight_g == status.lightest_g
    if room_g < (status.next_lightest_g if is_lightest else status.lightest_g):
        row.order_closes, row.order_waste = 1, 4 * room_g / capacity_g
        row.order_costly_waste = max(row.order_waste - 4 * context.slack, 0.0)


@kernel
def shortcuts_mm(warehouse: Warehouse, option: Option, room_g: int) -> float:
    """The length that other orders could save by branching off this order's longest detour."""
    gained, weight_g = 0.0, 0
    for position in warehouse.candidates[: warehouse.turn.candidates]:
        other = warehouse.options[position]
        own_g = warehouse.orders[other.id].weight_g
        gain = other.longest_mm - 2 * warehouse.goods.distances_mm[option.spot, other.spot]
        if other.id != option.id and own_g <= room_g and gain > 0:
            gained, weight_g = gained + gain, weight_g + own_g
    return gained * min(room_g / max(weight_g, 1), 1.0)


@kernel
def describe_depot(warehouse: Warehouse, option: Option, row: Candidate) -> None:
    status, near_g = warehouse.status, 0
    for number in warehouse.waiting[: status.waiting]:
        near_g += warehouse.orders[number].weight_g * (warehouse.orders[number].depot == option.id)
    left = status.most_batches - warehouse.batches[option.id]
    row.depot_tour, row.depot_room = option.detour_mm / status.reach_mm, left / status.most_batches
    all_left = status.most_batches * warehouse.goods.depots - status.batch
    row.depot_demand = near_g / max(status.waiting_g, 1) - left / all_left


@kernel
def describe_shelf(warehouse: Warehouse, option: Option, row: Candidate) -> None:
    pick = warehouse.unsettled[warehouse.status.unsettled - 1]
    row.shelf_detour = option.detour_mm / warehouse.status.reach_mm
    row.shelf_kept = option.id == pick.copy
    row.shelf_scarce = warehouse.left[option.id] == pick.units


@kernel
def describe_exchange(warehouse: Warehouse, option: Option, row: Candidate) -> None:
    per_mm, number = 1 / warehouse.status.reach_mm, order_in_turn(warehouse)
    order, tour = warehouse.orders[number], warehouse.tours[warehouse.status.batch]
    if option.depot != NOBODY:
        row.exchange_depots, row.exchange_elsewhere = 1, option.alone_mm * per_mm / 2
        return
    other, shifted_g, moved = warehouse.tours[option.batch], 0, 0
    row.exchange_saving, row.exchange_detour = option.saving_mm * per_mm, option.detour_mm * per_mm
    row.exchange_worst_detour = option.longest_mm * per_mm
    moving = number, option.back + 0, option.also_back + 0  # The sums have one type.
    for at, each in enumerate(moving):
        if each == NOBODY:
            continue
        own, alone, sign = warehouse.orders[each], warehouse.alone_mm[each], -1 if at else 1
        shifted_g, moved = shifted_g + sign * own.weight_g, moved + 1
        row.exchange_elsewhere += sign * (alone[other.depot] - alone[tour.depot]) * per_mm
        row.exchange_alone += own.alone_mm * per_mm
        row.exchange_lines += len(lines_of(warehouse, own.basket)) / 4
        if at:
            apart_mm = warehouse.goods.distances_mm
            row.exchange_lean += max(own.saving_mm - apart_mm[own.spot, option.spot], 0) * per_mm
            row.exchange_lean += (
                max(order.saving_mm - apart_mm[order.spot, own.detour_spot], 0) * per_mm
            )
    row.exchange_alone /= moved
    row.exchange_gives, row.exchange_takes_two = moved == 1, moved == 3
    row.exchange_tours = (tour.length_mm + other.length_mm) * per_mm
    apart_g = other.weight_g - tour.weight_g
    row.exchange_packing = (
        4 * (abs(apart_g + 2 * shifted_g) - abs(apart_g)) / warehouse.goods.capacity_g
    )
