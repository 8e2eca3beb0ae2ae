"""With traffic: a robot sets off for a station when it has a place in the lane.

The first `admitted` of a station's inbound robots have the places, in that order. With a ticking
planner a robot is only promised a place, and gets it when its route reaches the gate.
"""

from ...compiled import kernel
from ...floor.traffic.table import copy_route, release_route, reserve_route
from ..model.entities import Phase
from ..model.events import EventKind, cancel, schedule
from ..model.locations import free_location
from ..model.parts import TRAFFIC, part
from ..model.state import Warehouse
from .driving import NO_EVENT, begin_trip, count_legs, head_for, route_end_s, send, try_route


@part(TRAFFIC)
def admit_robots(warehouse: Warehouse, number: int) -> None:
    """Give the free places to robots that have lifted their pods."""
    station, queue = warehouse.stations[number], warehouse.inbound[number]
    places = warehouse.lanes.places[number, : warehouse.lanes.lengths[number]]
    for at in range(station.admitted, station.inbound):
        robot = queue[at]
        has_place = max(station.admitted, station.promised) < len(places)
        if not has_place or warehouse.robots[robot].phase != Phase.WAITING:
            continue
        warehouse.robots[robot].phase = Phase.DELIVERING
        begin_trip(warehouse, robot)
        warehouse.drivers[robot].is_inbound = True
        # Only now, or a pod could be sent to where this robot waits for that pod's place.
        free_location(warehouse, robot)
        if warehouse.settings.is_ticking:
            station.promised += 1
            head_for(warehouse, robot, places[-1], True, NO_EVENT)
            continue
        place = earned_place(warehouse, robot)
        if place == station.admitted or not overtake(warehouse, robot, place):
            place = station.admitted
            send(warehouse, robot, places[place], True)
        take_place(warehouse, robot, place)


@kernel
def enter_lane(warehouse: Warehouse, robot: int) -> None:
    number = warehouse.robots[robot].station
    station = warehouse.stations[number]
    send(
        warehouse,
        robot,
        warehouse.lanes.places[number, station.admitted + station.is_blocked],
        True,
    )
    take_place(warehouse, robot, station.admitted)


@kernel
def take_place(warehouse: Warehouse, robot: int, place: int) -> None:
    number = warehouse.robots[robot].station
    station, queue, moving = warehouse.stations[number], warehouse.inbound[number], robot
    for at in range(place, station.inbound):
        queue[at], moving = moving, queue[at]
        if moving == robot:
            break
    station.admitted += 1
    if place == 0 and not station.is_blocked:
        expect_first(warehouse, number)


@part(TRAFFIC)
def leave_lane(warehouse: Warehouse, number: int) -> None:
    """Release the served robot's place in the lane. The others move up once it has a route away."""
    warehouse.stations[number].admitted -= 1
    if warehouse.settings.is_ticking:
        warehouse.stations[number].is_blocked = True
    else:
        move_up(warehouse, number)


@kernel
def earned_place(warehouse: Warehouse, number: int) -> int:
    """The robot's place in the lane: ahead of the robots that would arrive later on free routes."""
    robot = warehouse.robots[number]
    queue, place = warehouse.inbound[robot.station], warehouse.stations[robot.station].admitted
    robot.arrival_s = warehouse.status.now_s + robot.drive_s
    while place > 0 and warehouse.robots[queue[place - 1]].arrival_s > robot.arrival_s:
        place -= 1
    return place


@kernel
def overtake(warehouse: Warehouse, robot: int, place: int) -> bool:
    """Route the robot to a place, and those from there on one further back: all, or none."""
    number, saved = warehouse.robots[robot].station, len(warehouse.robots)
    places = warehouse.lanes.places[number]
    others = warehouse.inbound[number, place : warehouse.stations[number].admitted]
    for at in range(len(others) + 1):
        one = others[at - 1] if at else robot
        count_legs(warehouse, one)
        release_route(warehouse, one)
        copy_route(warehouse, one, saved + one)
    for at in range(len(others) + 1):
        one = others[at - 1] if at else robot
        if not try_route(warehouse, one, places[place + at], True, False):
            break
    else:
        return True
    for at in range(len(others) + 1):
        one = others[at - 1] if at else robot
        release_route(warehouse, one)
        copy_route(warehouse, saved + one, one)
        reserve_route(warehouse, one, warehouse.status.now_s)
    return False


@kernel
def move_up(warehouse: Warehouse, number: int) -> None:
    station = warehouse.stations[number]
    for place, robot in enumerate(warehouse.inbound[number, : station.admitted]):
        send(warehouse, robot, warehouse.lanes.places[number, place], True)
    if station.admitted:
        expect_first(warehouse, number)
    admit_robots(warehouse, number)


@kernel
def expect_first(warehouse: Warehouse, number: int) -> None:
    """Schedule the arrival of the lane's first robot, since only reaching the station is an event.

    The second robot's event is cancelled, because that robot may have been the first.
    """
    queue = warehouse.inbound[number]
    if warehouse.stations[number].admitted > 1:
        cancel(warehouse, EventKind.ROBOT, queue[1])
    schedule(warehouse, route_end_s(warehouse, queue[0]), EventKind.ROBOT, queue[0])
