"""The `pod` decision: which pod does an idle robot fetch for its pick station?"""

import math

from ...compiled import NOBODY, Array, kernel
from ...compiled.preloading import WORTHWHILE_BYTES, preload, preload_record
from ...decisions.turn import add_option, is_option
from ...floor.lifts import drive_estimate_s
from ...rules.preferences import Option
from ...rules.stock_entries import stock_entries_of
from ..model.batteries import standing_at
from ..model.entities import Pod
from ..model.locations import is_elsewhere
from ..model.parts import CORE, STOREYS, part
from ..model.state import Warehouse
from ..model.waiting import is_starving, lines_of

MANY_PODS = WORTHWHILE_BYTES // Pod.dtype.itemsize
"""With more pods than this, the pod table is not preloaded whole at the start of a step."""


@part(CORE)
def add_pods_for(warehouse: Warehouse) -> None:
    """Offer every stored pod with a unit that the deciding station's orders still need."""
    status, robot, station = warehouse.status, warehouse.status.robot, warehouse.status.station
    orders = warehouse.station_orders[station, : warehouse.stations[station].orders]
    for at in orders:
        for line in lines_of(warehouse, at):
            preload(stock_entries_of(warehouse, line.sku))
    if len(warehouse.pods) > MANY_PODS:
        preload_pods(warehouse, orders)
    for at in orders:
        for line in lines_of(warehouse, at):
            if line.units == 0:
                continue
            for entry in stock_entries_of(warehouse, line.sku):
                if warehouse.pods[entry.pod].robot == NOBODY:
                    match_pod(warehouse, entry.pod, at, min(entry.units, line.units))
    if warehouse.settings.same_storey:
        keep_to_storey(warehouse, station)
    for option in warehouse.options[status.first_option : warehouse.turn.options]:
        pod = warehouse.pods[option.id]
        trip = warehouse.floor.trips[station, pod.location]
        option.demanded = pod.demanded
        option.travel_s = empty_drive_s(warehouse, robot, pod.location) + trip.out_s
        worth = option.units + (option.completes + option.demanded / 2) / 2
        worth += is_starving(warehouse, option.seniority)
        option.heuristic = worth / (option.travel_s + trip.back_s)


@kernel
def preload_pods(warehouse: Warehouse, orders: Array) -> None:
    for at in orders:
        for line in lines_of(warehouse, at):
            for entry in stock_entries_of(warehouse, line.sku)[
                : len(warehouse.pods) * (line.units > 0)
            ]:
                preload_record(warehouse.pods[entry.pod])


@part(STOREYS)
def keep_to_storey(warehouse: Warehouse, station: int) -> None:
    """Drop pods on other storeys, unless they serve a starving order or no pod would be left."""
    options, first = warehouse.options, warehouse.status.first_option
    kept = first
    for option in options[first : warehouse.turn.options]:
        pod = warehouse.pods[option.id]
        is_urgent = is_starving(warehouse, option.seniority)
        if is_urgent or not is_elsewhere(warehouse, station, pod.location):
            options[kept], pod.option, kept = option, kept, kept + 1
    warehouse.turn.options = kept if kept > first else warehouse.turn.options


@kernel
def match_pod(warehouse: Warehouse, number: int, at: int, units: int) -> None:
    """Add a pod's units for one order line to its option. Call it for an order's lines in a row."""
    order, now_s = warehouse.orders[at], warehouse.status.now_s
    option = option_for(warehouse, number)
    option.order_units = units + (option.order_units if option.order == at else 0)
    option.order = at
    share = units / order.unreserved
    option.units += units
    option.seniority = max(option.seniority, warehouse.status.drawn_orders - order.number)
    option.completes += option.order_units == order.unreserved
    option.slack_s = min(option.slack_s, order.due_s - now_s)
    option.overdue_s += share * max(now_s - order.due_s, 0.0)
    option.assigned_s += share * (now_s - order.assigned_s)


@kernel
def option_for(warehouse: Warehouse, number: int) -> Option:
    pod = warehouse.pods[number]
    if pod.option < warehouse.status.first_option or not is_option(warehouse, pod.option, number):
        pod.option = warehouse.turn.options
        option = add_option(warehouse, number)
        option.order, option.station = NOBODY, warehouse.status.station
        preload_record(warehouse.floor.trips[warehouse.status.station, pod.location])
        preload_record(warehouse.floor.locations[pod.location])
        option.units = option.completes = option.seniority = 0
        option.overdue_s, option.assigned_s, option.slack_s = 0.0, 0.0, math.inf
    return warehouse.options[pod.option]


@kernel
def empty_drive_s(warehouse: Warehouse, robot: int, location: int) -> float:
    """The robot's unloaded driving time to a location, estimated from coordinates.

    Only the trip that is chosen gets routed.
    """
    floor = warehouse.floor
    here, there = warehouse.robots[robot], floor.locations[location]
    start = standing_at(warehouse, robot) if len(floor.roads.stops) else NOBODY
    return drive_estimate_s(
        floor.roads, start, there.waypoint, there.x_m - here.x_m, there.y_m - here.y_m
    )
