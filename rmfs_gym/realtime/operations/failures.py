"""Robots fail and are repaired, at times that depend on the seed alone.

With free traffic a failed robot stops at once. Other robots have planned around a route in
traffic, so there it stops at the end of its route. It keeps its pod and the units reserved on it.
"""

from ...compiled import NOBODY, clear, kernel
from ...compiled.draws import Stream, exponential, key_of
from ...compiled.lists import remove
from ..model.downtime import count_downtime
from ..model.entities import Phase
from ..model.events import EventKind, Logged, cancel, log_trip, schedule, time_of, wake_robots
from ..model.parts import FAILURES, part
from ..model.state import Warehouse
from .driving import stop_robot
from .lanes import admit_robots
from .picking import recheck_fast_lane, reserve_for_station
from .stations import join_queue


@part(FAILURES)
def start_breakdowns(warehouse: Warehouse) -> None:
    for number, breakdown in enumerate(warehouse.breakdowns):
        clear(breakdown)
        schedule_change(warehouse, number)


@part(FAILURES)
def redraw_breakdowns(warehouse: Warehouse) -> None:
    """Redraw the times of the next failures and repairs.

    Both are exponential, so how long a robot has already worked or waited does not matter.
    """
    for number in range(len(warehouse.breakdowns)):
        cancel(warehouse, EventKind.BREAKDOWN, number)
        schedule_change(warehouse, number)


@kernel
def schedule_change(warehouse: Warehouse, number: int) -> None:
    """Schedule the robot's next failure, or the end of its repair."""
    settings, breakdown = warehouse.settings, warehouse.breakdowns[number]
    mean_s = settings.repair_s if warehouse.robots[number].is_failed else settings.mtbf_s
    key = key_of(warehouse.turn.future_seed, Stream.FAILURES, number)
    time_s = warehouse.status.now_s + exponential(key, breakdown.draws, mean_s)
    breakdown.draws += 1
    schedule(warehouse, time_s, EventKind.BREAKDOWN, number)


@part(FAILURES)
def fail_or_repair(warehouse: Warehouse, number: int) -> None:
    robot = warehouse.robots[number]
    count_downtime(warehouse)
    robot.is_failed = not robot.is_failed
    warehouse.status.failed_robots += 1 if robot.is_failed else -1
    log_trip(warehouse, Logged.FAILED if robot.is_failed else Logged.REPAIRED, number)
    schedule_change(warehouse, number)
    if robot.is_failed:
        fail(warehouse, number)
    else:
        repair(warehouse, number)


@kernel
def fail(warehouse: Warehouse, number: int) -> None:
    """Break a robot down. Its station stops expecting it, unless it has a place in the lane."""
    robot, has_traffic = warehouse.robots[number], warehouse.settings.has_traffic
    warehouse.totals.failures += 1
    is_coming = robot.phase == Phase.FETCHING or robot.phase == Phase.WAITING
    is_coming |= robot.phase == Phase.DELIVERING and not has_traffic
    if is_coming and robot.station != NOBODY:
        station = warehouse.stations[robot.station]
        remove(warehouse.inbound[robot.station, : station.inbound], number)
        station.inbound -= 1
        warehouse.breakdowns[number].has_left_queue = True
        recheck_fast_lane(warehouse, robot.station)
    is_driving = is_coming or robot.phase == Phase.RETURNING or robot.phase == Phase.DOCKING
    if is_driving and not has_traffic:
        stop_robot(warehouse, number, time_of(warehouse, EventKind.ROBOT, number))
        cancel(warehouse, EventKind.ROBOT, number)


@kernel
def repair(warehouse: Warehouse, number: int) -> None:
    robot, breakdown = warehouse.robots[number], warehouse.breakdowns[number]
    now_s = warehouse.status.now_s
    if breakdown.is_stopped:
        breakdown.is_stopped, lost_s = False, now_s - breakdown.stopped_s
        robot.set_off_s += lost_s
        robot.arrival_s = max(robot.arrival_s + lost_s, now_s + breakdown.remaining_s)
        schedule(warehouse, now_s + breakdown.remaining_s, EventKind.ROBOT, number)
    if breakdown.has_left_queue:
        breakdown.has_left_queue = False
        join_queue(warehouse, number)
        if robot.station < warehouse.floor.pick_stations:
            reserve_for_station(warehouse, number)
        if robot.phase == Phase.WAITING:
            admit_robots(warehouse, robot.station)
    if breakdown.blocks_station:
        breakdown.blocks_station = warehouse.stations[robot.station].is_held_up = False
        is_picking = robot.station < warehouse.floor.pick_stations
        schedule(warehouse, now_s, EventKind.TAKEN if is_picking else EventKind.PUT, robot.station)
    wake_robots(warehouse, NOBODY)


@part(FAILURES)
def waits_for_repair(warehouse: Warehouse, kind: int, subject: int) -> bool:
    """Whether this event is put off until its robot is repaired. Only traffic has such events.

    A failed robot neither lifts its pod nor sets it down, and it cannot leave a station.
    """
    if kind == EventKind.ROBOT:
        robot = warehouse.robots[subject]
        if robot.is_failed and (robot.phase == Phase.FETCHING or robot.phase == Phase.RETURNING):
            stop_robot(warehouse, subject, warehouse.status.now_s)
            return True
    elif kind == EventKind.TAKEN or kind == EventKind.PUT:
        number = warehouse.inbound[subject, 0]
        may_leave = kind == EventKind.PUT or warehouse.robots[number].units == 1
        if may_leave and warehouse.robots[number].is_failed and warehouse.settings.has_traffic:
            warehouse.breakdowns[number].blocks_station = True
            warehouse.stations[subject].is_held_up = True
            return True
    return False
