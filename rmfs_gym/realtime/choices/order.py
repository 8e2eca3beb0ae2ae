"""The `order` decision: which waiting order fills a station's free slot?"""

import math

from ...compiled import NOBODY, Array, kernel
from ...compiled.draws import below, derive
from ...decisions.turn import add_option, decision_key, is_option
from ...rules import Decision
from ..model.state import Warehouse
from ..model.stock import holdings_of
from ..model.waiting import can_start, due_by, lines_of
from ..operations.picking import assign_order, has_fast_lane

HOUR_S = 3600.0


@kernel
def offer_free_slot(warehouse: Warehouse) -> None:
    """Gather the options for a free order slot, at the station with the fewest orders."""
    if warehouse.status.paused:
        return
    has_lane = has_fast_lane(warehouse)
    chosen, fewest = NOBODY, warehouse.station_orders.shape[1] - has_lane
    for number, station in enumerate(warehouse.stations[: warehouse.floor.pick_stations]):
        if station.closed or station.winds_down:
            continue
        if has_lane and station.fast_lane_stale:
            fill_fast_lane(warehouse, number)
        orders = station.orders - (has_lane and station.fast_order != NOBODY)
        if orders < fewest and not station.waits:
            chosen, fewest = number, orders
    if chosen != NOBODY:
        warehouse.status.station, warehouse.turn.decision = chosen, Decision.ORDER
        mark_station(warehouse, chosen, 1)
        gather_orders(warehouse, chosen)
        mark_station(warehouse, chosen, -1)


@kernel
def mark_station(warehouse: Warehouse, number: int, sign: int) -> None:
    """Note on each SKU what is under way to the station and wanted there; with -1, undo that."""
    station = warehouse.stations[number]
    for robot in warehouse.inbound[number, : station.inbound]:
        mark_pod(warehouse, warehouse.robots[robot].pod, sign)
    for order in warehouse.station_orders[number, : station.orders]:
        for line in lines_of(warehouse, order):
            warehouse.skus[line.sku].at_station += sign


@kernel
def mark_pod(warehouse: Warehouse, pod: int, sign: int) -> None:
    for holding in holdings_of(warehouse, pod):
        warehouse.skus[holding.sku].under_way += sign * holding.units


@kernel
def gather_orders(warehouse: Warehouse, number: int) -> None:
    """Offer the orders in stock that some rule could prefer, and for an agent some more."""
    station, waiting = warehouse.stations[number], warehouse.status.waiting_orders
    drawn, warehouse.status.seniority = draw_order(warehouse), 0
    if drawn == NOBODY:
        return
    add_order(warehouse, drawn)
    warehouse.options[0].drawn = True
    for robot in warehouse.inbound[number, : station.inbound]:
        add_orders_on(warehouse, warehouse.robots[robot].pod)
    for order in warehouse.station_orders[number, : station.orders]:
        for line in lines_of(warehouse, order):
            add_orders_for(warehouse, line.sku)
    add_first(warehouse, warehouse.by_age[:waiting], 1)
    add_first(warehouse, warehouse.by_due[:waiting], 1)
    if warehouse.learned[Decision.ORDER]:
        overdue, wanted = due_by(warehouse, warehouse.status.now_s), len(warehouse.candidates)
        add_first(warehouse, warehouse.by_due[overdue:waiting], wanted // 4)
        for at in warehouse.by_due[:waiting]:
            if warehouse.turn.options >= wanted:
                break
            add_order(warehouse, at)


@kernel
def urgency(slack_s: float) -> float:
    return math.exp(-2 * slack_s / HOUR_S) if slack_s >= 0 else 0.0


@kernel
def draw_order(warehouse: Warehouse) -> int:
    """Draw an order uniformly from the waiting orders that can start."""
    key, waiting = derive(decision_key(warehouse), NOBODY), warehouse.status.waiting_orders
    if waiting == 0:
        return NOBODY
    chosen = warehouse.by_age[below(key, 0, waiting)]
    if can_start(warehouse, chosen):
        return chosen
    chosen, seen = NOBODY, 0
    for at in warehouse.by_age[:waiting]:
        if can_start(warehouse, at):
            seen += 1
            chosen = at if below(key, seen, seen) == 0 else chosen
    return chosen


@kernel
def add_orders_on(warehouse: Warehouse, pod: int) -> None:
    for holding in holdings_of(warehouse, pod):
        add_orders_for(warehouse, holding.sku)


@kernel
def add_orders_for(warehouse: Warehouse, sku: int) -> None:
    link = warehouse.skus[sku].waiting_line
    while link != NOBODY:
        add_order(warehouse, warehouse.lines[link].order)
        link = warehouse.lines[link].next


@kernel
def add_first(warehouse: Warehouse, orders: Array, count: int) -> None:
    for at in orders:
        count -= add_order(warehouse, at)
        if count <= 0:
            return


@kernel
def add_order(warehouse: Warehouse, at: int) -> bool:
    """Add the order to the options unless it is there already. Return whether it can start."""
    status, order = warehouse.status, warehouse.orders[at]
    if is_option(warehouse, order.option, at):
        return True
    if not can_start(warehouse, at):
        return False
    served, shared, missing = 0, 0, 0
    for line in lines_of(warehouse, at):
        sku = warehouse.skus[line.sku]
        served += min(line.units, sku.under_way)
        missing += sku.under_way < line.units
        shared += sku.at_station
    order.option = warehouse.turn.options
    option = add_option(warehouse, at)
    option.units, option.shared_lines = served, shared
    option.seniority = status.drawn_orders - order.number
    status.seniority = max(status.seniority, option.seniority)
    option.slack_s = order.due_s - status.now_s
    urgency = 1 - min(max(option.slack_s, 0.0) / HOUR_S, 2.0) / 2
    option.heuristic = served + (missing == 0) + (min(shared, 1) + urgency - missing) / 2
    return True


@kernel
def fill_fast_lane(warehouse: Warehouse, number: int) -> None:
    """Fill Fast-Lane's slot with a random order that the next pod can complete alone."""
    station = warehouse.stations[number]
    station.fast_lane_stale = False
    if station.fast_order != NOBODY or station.inbound == 0:
        return
    pod = warehouse.robots[warehouse.inbound[number, 0]].pod
    mark_pod(warehouse, pod, 1)
    add_orders_on(warehouse, pod)
    mark_pod(warehouse, pod, -1)
    seen = 0
    for option in warehouse.options[: warehouse.turn.options]:
        if option.units == warehouse.orders[option.id].units:
            seen += 1
            if below(decision_key(warehouse), option.id, seen) == 0:
                station.fast_order = option.id
    warehouse.turn.options = 0
    if station.fast_order != NOBODY:
        warehouse.turn.decisions += 1
        assign_order(warehouse, station.fast_order, number)
