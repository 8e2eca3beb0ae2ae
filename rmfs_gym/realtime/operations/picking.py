"""Orders go to stations, and their units are reserved on the pods that are under way there."""

from ...compiled import NOBODY, kernel
from ...compiled.lists import remove
from ...rules import Decision, Rule
from ..model.entities import Pick, Stage
from ..model.events import Logged, log_goods, wake_robots, wake_slots
from ..model.ledger import book_time, book_units, count_completion
from ..model.parts import CORE, part
from ..model.state import Warehouse
from ..model.stock import change_demand, change_stock, units_on
from ..model.waiting import stop_waiting
from .backlog import admit_orders, end_if_all_done


@kernel
def has_fast_lane(warehouse: Warehouse) -> bool:
    return (
        warehouse.rules[Decision.ORDER] == Rule.FAST_LANE and warehouse.station_orders.shape[1] > 1
    )


@kernel
def recheck_fast_lane(warehouse: Warehouse, station: int) -> None:
    if has_fast_lane(warehouse) and station < warehouse.floor.pick_stations:
        warehouse.stations[station].fast_lane_stale = True
        wake_slots(warehouse)


@part(CORE)
def assign_order(warehouse: Warehouse, at: int, number: int) -> None:
    order, station = warehouse.orders[at], warehouse.stations[number]
    order.stage, order.assigned_s = Stage.ASSIGNED, warehouse.status.now_s
    stop_waiting(warehouse, at)
    warehouse.station_orders[number, station.orders] = at
    station.orders += 1
    log_goods(warehouse, Logged.ASSIGNED, number, NOBODY, at, NOBODY, order.units)
    for line in range(order.first_line, order.first_line + order.lines):
        warehouse.skus[warehouse.lines[line].sku].assigned += warehouse.lines[line].units
        for robot in warehouse.inbound[number, : station.inbound]:
            reserve(warehouse, robot, at, line)
    if order.unreserved:
        wake_robots(warehouse, number)
    admit_orders(warehouse)
    recheck_fast_lane(warehouse, number)
    wake_slots(warehouse)


@kernel
def reserve_for_station(warehouse: Warehouse, robot: int) -> None:
    """Reserve all that the robot's newly claimed pod has for its station's orders."""
    station = warehouse.robots[robot].station
    for at in warehouse.station_orders[station, : warehouse.stations[station].orders]:
        order = warehouse.orders[at]
        for line in range(order.first_line, order.first_line + order.lines):
            reserve(warehouse, robot, at, line)


@kernel
def reserve(warehouse: Warehouse, number: int, order: int, at: int) -> None:
    robot, line = warehouse.robots[number], warehouse.lines[at]
    units = min(line.units, units_on(warehouse, robot.pod, line.sku)) if line.units else 0
    if units == 0:
        return
    change_stock(warehouse, robot.pod, line.sku, -units)
    change_demand(warehouse, line.sku, -units)
    warehouse.skus[line.sku].assigned -= units
    warehouse.orders[order].unreserved -= units
    line.units -= units

    pick = add_pick(warehouse, number, order == warehouse.stations[robot.station].fast_order)
    pick.order, pick.sku, pick.units = order, line.sku, units
    robot.units += units
    book_units(warehouse, at, units)
    book_time(warehouse, number, robot.booked_until_s + units * warehouse.settings.handle_s)


@kernel
def add_pick(warehouse: Warehouse, number: int, is_fast: bool) -> Pick:
    """Add a pick to the robot's queue. Fast-Lane's goes before all picks that have not begun."""
    robot, picks = warehouse.robots[number], warehouse.picks[number, :]
    robot.picks += 1
    if not is_fast:
        return picks[(robot.first_pick + robot.picks - 1) % len(picks)]
    station, second = warehouse.stations[robot.station], robot.first_pick
    robot.first_pick = (second - 1) % len(picks)
    is_reaching = station.busy and warehouse.status.now_s >= station.free_s
    if warehouse.settings.has_varied_times:
        is_reaching = station.busy and not station.is_handling
    if is_reaching and warehouse.inbound[robot.station, 0] == number:
        picks[robot.first_pick] = picks[second]
        return picks[second]
    return picks[robot.first_pick]


@kernel
def complete_order(warehouse: Warehouse, at: int, number: int) -> None:
    station, slots = warehouse.stations[number], warehouse.station_orders[number]
    count_completion(warehouse, warehouse.orders[at])
    log_goods(warehouse, Logged.COMPLETED, number, NOBODY, at, NOBODY, warehouse.orders[at].units)
    warehouse.orders[at].stage, warehouse.status.spare_order = Stage.SPARE, at
    remove(slots[: station.orders], at)
    station.orders, station.waits = station.orders - 1, False
    if station.fast_order == at:
        station.fast_order = NOBODY
    if warehouse.demand.settings.total_orders:
        end_if_all_done(warehouse)
    recheck_fast_lane(warehouse, number)
    wake_slots(warehouse)


@kernel
def keep_slots_empty(warehouse: Warehouse, number: int) -> None:
    """Keep the station's free slots empty. An idle robot may then fetch a pod for the backlog."""
    warehouse.stations[number].waits = True
    wake_robots(warehouse, number)
    wake_slots(warehouse)


@kernel
def end_wait(warehouse: Warehouse, number: int) -> None:
    if warehouse.stations[number].waits:
        warehouse.stations[number].waits = False
        wake_slots(warehouse)
