"""Robots queue at a station, whose worker takes units off their pods or puts lots on."""

from ...compiled import NOBODY, kernel
from ..model.entities import Phase
from ..model.events import EventKind, Logged, log_goods, schedule, wake_slots
from ..model.state import Warehouse
from ..model.stock import change_stock
from .pick_times import schedule_varied
from .picking import complete_order, recheck_fast_lane
from .replenishment import assign_lots


@kernel
def join_queue(warehouse: Warehouse, number: int) -> None:
    """Put a robot that sets off into its station's queue, which is sorted by arrival time."""
    robot = warehouse.robots[number]
    station, queue = warehouse.stations[robot.station], warehouse.inbound[robot.station]
    place, first = station.inbound, station.admitted
    while place > first and warehouse.robots[queue[place - 1]].arrival_s > robot.arrival_s:
        queue[place] = queue[place - 1]
        place -= 1
    queue[place] = number
    station.inbound += 1
    recheck_fast_lane(warehouse, robot.station)


@kernel
def leave_queue(warehouse: Warehouse, number: int) -> int:
    """Release the robot that has been served, and return it."""
    station, queue = warehouse.stations[number], warehouse.inbound[number]
    robot = queue[0]
    station.inbound -= 1
    for place in range(station.inbound):
        queue[place] = queue[place + 1]
    station.ready_s = warehouse.status.now_s + warehouse.settings.pod_change_s
    recheck_fast_lane(warehouse, number)
    return robot


@kernel
def worker_free_s(warehouse: Warehouse, number: int, arrival_s: float) -> float:
    """When the picker will be through with the robots that arrive before `arrival_s`."""
    station = warehouse.stations[number]
    free_s = max(warehouse.status.now_s, station.free_s)
    for queued in warehouse.inbound[number, : station.inbound]:
        robot = warehouse.robots[queued]
        if robot.arrival_s < arrival_s:
            free_s = max(free_s, robot.arrival_s) + robot.units * warehouse.settings.handle_s
    return free_s


@kernel
def serve_next(warehouse: Warehouse, number: int) -> None:
    settings, station = warehouse.settings, warehouse.stations[number]
    if station.busy or station.is_absent or station.inbound == 0:
        return
    if warehouse.robots[warehouse.inbound[number, 0]].phase == Phase.AT_STATION:
        station.busy, start_s = True, max(warehouse.status.now_s, station.ready_s)
        if number >= warehouse.floor.pick_stations:
            schedule(warehouse, start_s + settings.put_s, EventKind.PUT, number)
        elif settings.has_varied_times:
            station.begun_s = start_s
            schedule_varied(warehouse, number)
        else:
            schedule(warehouse, start_s + settings.pick_s, EventKind.TAKEN, number)


@kernel
def take_unit(warehouse: Warehouse, number: int) -> int:
    """Take a unit off the first pod. Return the robot if that was its last, and else NOBODY.

    The picker goes on handling the unit.
    """
    station, first = warehouse.stations[number], warehouse.inbound[number, 0]
    robot = warehouse.robots[first]
    pick = warehouse.picks[first, robot.first_pick]
    log_goods(warehouse, Logged.TAKEN, number, robot.pod, pick.order, pick.sku, 1)
    warehouse.pod_stock[robot.pod].slots -= warehouse.supplies[pick.sku].slots
    warehouse.status.stocked_slots -= warehouse.supplies[pick.sku].slots
    warehouse.totals.units += 1
    robot.units -= 1
    pick.units -= 1
    if pick.units == 0:
        robot.first_pick = (robot.first_pick + 1) % warehouse.picks.shape[1]
        robot.picks -= 1

    station.handled_order = pick.order
    station.free_s = (
        warehouse.status.now_s + warehouse.settings.handle_s - warehouse.settings.pick_s
    )
    if warehouse.settings.has_varied_times:
        station.is_handling, station.begun_s = True, warehouse.status.now_s
        schedule_varied(warehouse, number)
    else:
        schedule(warehouse, station.free_s, EventKind.HANDLED, number)
    if robot.units:
        return NOBODY
    warehouse.totals.pod_visits += 1
    return leave_queue(warehouse, number)


@kernel
def finish_unit(warehouse: Warehouse, number: int) -> None:
    station = warehouse.stations[number]
    order = warehouse.orders[station.handled_order]
    order.unhandled -= 1
    if order.unhandled == 0:
        complete_order(warehouse, station.handled_order, number)
    station.busy = station.is_handling = False
    station.free_s = warehouse.status.now_s
    serve_next(warehouse, number)


@kernel
def put_lot(warehouse: Warehouse, number: int) -> int:
    """Put a lot on the first pod. Return the robot if that was its last lot here, else NOBODY."""
    station, pod = warehouse.stations[number], warehouse.robots[warehouse.inbound[number, 0]].pod
    puts = warehouse.puts[number - warehouse.floor.pick_stations, :]
    at = first_put(warehouse, number, pod)
    sku, units = puts[at].sku, puts[at].units
    station.puts -= 1
    for later in range(at, station.puts):
        puts[later] = puts[later + 1]

    slots = units * warehouse.supplies[sku].slots
    station.put_slots -= slots
    warehouse.status.incoming_slots -= slots
    warehouse.status.stocked_slots += slots
    warehouse.pod_stock[pod].lots -= 1
    warehouse.supplies[sku].incoming -= units
    warehouse.totals.puts += 1
    change_stock(warehouse, pod, sku, units)
    log_goods(warehouse, Logged.PUT, number, pod, NOBODY, sku, units)
    wake_slots(warehouse)

    served = NOBODY
    if first_put(warehouse, number, pod) == NOBODY:
        served = leave_queue(warehouse, number)
        for storage_class, filled in enumerate(warehouse.filling):
            warehouse.filling[storage_class] = NOBODY if filled == pod else filled
    station.busy = False
    assign_lots(warehouse)
    serve_next(warehouse, number)
    return served


@kernel
def first_put(warehouse: Warehouse, number: int, pod: int) -> int:
    for at in range(warehouse.stations[number].puts):
        if warehouse.puts[number - warehouse.floor.pick_stations, at].pod == pod:
            return at
    return NOBODY
