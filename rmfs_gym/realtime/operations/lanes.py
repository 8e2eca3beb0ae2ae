"""With reserved traffic: a robot sets off for a station when it has a place in the lane.

The first `admitted` of a station's inbound robots have the places, in that order.
"""

from ...compiled import NOBODY, kernel
from ...floor.traffic.table import copy_route, release_route, reserve_route
from ..model.entities import Phase
from ..model.events import EventKind, cancel, schedule
from ..model.locations import set_occupant
from ..model.state import Warehouse
from .driving import count_legs, route_end_s, send, try_route


@kernel
def admit_robots(warehouse: Warehouse, number: int) -> None:
    """Give the free places to robots that have lifted their pods."""
    station, queue = warehouse.stations[number], warehouse.inbound[number]
    for at in range(station.admitted, station.inbound):
        robot = queue[at]
        has_place = station.admitted < warehouse.lanes.lengths[number]
        if not has_place or warehouse.robots[robot].phase != Phase.WAITING:
            continue
        place = earned_place(warehouse, robot)
        if place == station.admitted or not overtake(warehouse, robot, place):
            place = station.admitted
            send(warehouse, robot, warehouse.lanes.places[number, place], True)
        for later in range(at, place, -1):
            queue[later] = queue[later - 1]
        queue[place] = robot
        station.admitted += 1
        warehouse.robots[robot].phase = Phase.DELIVERING
        # Only now, or a pod could be sent to where this robot waits for that pod's place.
        set_occupant(warehouse, warehouse.robots[robot].location, NOBODY)
        if place == 0:
            expect_first(warehouse, number)


@kernel
def earned_place(warehouse: Warehouse, number: int) -> int:
    """Ahead of the robots that would come later on free routes."""
    robot = warehouse.robots[number]
    queue, place = warehouse.inbound[robot.station], warehouse.stations[robot.station].admitted
    trip = warehouse.floor.trips[robot.station, robot.location]
    robot.arrival_s = warehouse.status.now_s + trip.out_s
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
    """The robot that has been served has its route away from the station."""
    station = warehouse.stations[number]
    station.admitted -= 1
    for place, robot in enumerate(warehouse.inbound[number, : station.admitted]):
        send(warehouse, robot, warehouse.lanes.places[number, place], True)
    if station.admitted:
        expect_first(warehouse, number)
    admit_robots(warehouse, number)


@kernel
def expect_first(warehouse: Warehouse, number: int) -> None:
    """Only reaching the station itself is an event. The second robot may have been the first."""
    queue = warehouse.inbound[number]
    if warehouse.stations[number].admitted > 1:
        cancel(warehouse, EventKind.ROBOT, queue[1])
    schedule(warehouse, route_end_s(warehouse, queue[0]), EventKind.ROBOT, queue[0])
