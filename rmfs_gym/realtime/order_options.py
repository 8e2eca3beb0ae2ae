"""The `order` decision: which waiting order fills a station's free slot?"""

from ..compiled import NOBODY, kernel
from ..compiled.draws import below
from ..decisions import Decision
from ..decisions.turn import add_option, decision_key, draw_option
from .entities import Stage
from .picking import assign_order, has_fast_lane
from .state import Warehouse

HOUR_S = 3600.0


@kernel
def offer_free_slot(warehouse: Warehouse) -> None:
    """The station with the fewest orders is served first."""
    has_lane = has_fast_lane(warehouse)
    chosen, fewest = NOBODY, warehouse.station_orders.shape[1] - has_lane
    for number, station in enumerate(warehouse.stations[: warehouse.floor.pick_stations]):
        if has_lane and station.lane_stale:
            fill_fast_lane(warehouse, number)
        orders = station.orders - (station.fast_order != NOBODY)
        if orders < fewest:
            chosen, fewest = number, orders
    if chosen != NOBODY:
        warehouse.status.station, warehouse.turn.decision = chosen, Decision.ORDER
        mark_station(warehouse, chosen, 1)
        gather_orders(warehouse)
        mark_station(warehouse, chosen, -1)
        draw_option(warehouse)


@kernel
def mark_station(warehouse: Warehouse, number: int, sign: int) -> None:
    """Note on each SKU what is under way to the station and wanted there; with -1, undo that."""
    station = warehouse.stations[number]
    for robot in warehouse.inbound[number, : station.inbound]:
        mark_pod(warehouse, warehouse.robots[robot].pod, sign)
    for order in warehouse.station_orders[number, : station.orders]:
        for line in warehouse.lines[order, : warehouse.orders[order].lines]:
            warehouse.skus[line.sku].at_station += sign


@kernel
def mark_pod(warehouse: Warehouse, pod: int, sign: int) -> None:
    for holding in warehouse.holdings[pod, : warehouse.pods[pod].skus]:
        warehouse.skus[holding.sku].under_way += sign * holding.units


@kernel
def gather_orders(warehouse: Warehouse) -> None:
    """Every waiting order for which there is stock that no station's order has a claim on."""
    status, skus, lines = warehouse.status, warehouse.skus, warehouse.lines
    for at, order in enumerate(warehouse.orders):
        if order.stage != Stage.WAITING:
            continue
        in_stock, served, shared, missing = True, 0, 0, 0
        for line in lines[at, : order.lines]:
            sku = skus[line.sku]
            in_stock &= sku.on_pods - sku.assigned >= line.units
            served += min(line.units, sku.under_way)
            missing += sku.under_way < line.units
            shared += sku.at_station
        if in_stock:
            option = add_option(warehouse, at)
            option.units, option.shared_lines = served, shared
            option.seniority = status.drawn_orders - order.number
            option.slack_s = order.due_s - status.now_s
            urgency = 1 - min(max(option.slack_s, 0.0) / HOUR_S, 2.0) / 2
            option.appeal = served + (missing == 0) + (min(shared, 1) + urgency - missing) / 2


@kernel
def fill_fast_lane(warehouse: Warehouse, number: int) -> None:
    """The reserved slot takes a random order that the next pod can complete alone."""
    station = warehouse.stations[number]
    station.lane_stale = False
    if station.fast_order != NOBODY or station.inbound == 0:
        return
    pod = warehouse.robots[warehouse.inbound[number, 0]].pod
    mark_pod(warehouse, pod, 1)
    gather_orders(warehouse)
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
