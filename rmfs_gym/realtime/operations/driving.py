"""Give robots their routes, and count what they drive."""

import math

from ...compiled import NOBODY, kernel
from ...floor.lifts import is_upstairs
from ...floor.roads import RIDE, apart_m
from ...floor.traffic.motion import covered_m
from ...floor.traffic.plans import drop_plan
from ...floor.traffic.reserved import find_route
from ...floor.traffic.table import end_of, release_route, reserve_route, resident
from ..model.batteries import leave_dock, spend, standing_at
from ..model.entities import Phase
from ..model.events import EventKind, schedule
from ..model.ledger import count_trip
from ..model.parts import TRAFFIC, part
from ..model.state import Term, Warehouse
from .riding import book_rides, log_leg

NO_EVENT = -1.0


@kernel
def set_off(
    warehouse: Warehouse, number: int, goal: int, loaded: bool, free_s: float, linger_s: float
) -> float:
    """Start a drive from the robot's origin, and return the time of its next event.

    That event comes `linger_s` after the arrival. `free_s` is the route's time without traffic.
    With a ticking planner, the returned time rests on `free_s`.
    """
    robot, settings, now_s = warehouse.robots[number], warehouse.settings, warehouse.status.now_s
    arrival_s = now_s + free_s
    begin_trip(warehouse, number)
    if settings.is_ticking:
        robot.parked = False
        head_for(warehouse, number, goal, loaded, linger_s)
        return arrival_s + linger_s
    if settings.has_traffic:
        make_way(warehouse, number, goal)
        robot.parked = False
        send(warehouse, number, goal, loaded)
        arrival_s = route_end_s(warehouse, number)
    elif len(warehouse.routes):
        warehouse.routes[number].legs = 0
        arrival_s += book_rides(warehouse, number, robot.origin, goal, loaded, now_s)
    if robot.is_failed and not settings.has_traffic:
        stop_robot(warehouse, number, arrival_s + linger_s)
    else:
        schedule(warehouse, arrival_s + linger_s, EventKind.ROBOT, number)
    return arrival_s + linger_s


@kernel
def stop_robot(warehouse: Warehouse, number: int, event_s: float) -> None:
    """Put off a failed robot's next event, which was due at `event_s`, until its repair."""
    breakdown, now_s = warehouse.breakdowns[number], warehouse.status.now_s
    breakdown.is_stopped, breakdown.stopped_s, breakdown.remaining_s = True, now_s, event_s - now_s


@part(TRAFFIC)
def head_for(warehouse: Warehouse, number: int, goal: int, loaded: bool, linger_s: float) -> None:
    """Give the robot a goal, to which a ticking planner finds the way at its next ticks."""
    driver, warehouse.routes[number].loaded = warehouse.drivers[number], loaded
    driver.has_arrived, driver.linger_s = end_of(warehouse, number) == goal, linger_s
    driver.goal = NOBODY if driver.has_arrived else goal
    driver.advanced_s = driver.moved_s = route_end_s(warehouse, number)
    driver.blocker, driver.nearest_s, driver.stalled_s = NOBODY, math.inf, 0.0
    drop_plan(warehouse, number)


@kernel
def begin_trip(warehouse: Warehouse, number: int) -> None:
    """Note the time and the odometer. Legs are counted late, so a trip may have to end first."""
    if warehouse.settings.has_traffic:
        if warehouse.drivers[number].is_inbound:
            count_legs(warehouse, number)
        warehouse.drivers[number].set_off_m = odometer_m(warehouse, number)
    warehouse.robots[number].set_off_s = warehouse.status.now_s


@kernel
def end_trip(warehouse: Warehouse, number: int, arrival_s: float) -> None:
    """Count the trip of a robot that has stood still since it arrived."""
    robot = warehouse.robots[number]
    trip_m = robot.stage_m
    if warehouse.settings.has_traffic:
        trip_m = odometer_m(warehouse, number) - warehouse.drivers[number].set_off_m
    count_trip(warehouse, arrival_s - robot.set_off_s, trip_m)


@part(TRAFFIC)
def odometer_m(warehouse: Warehouse, robot: int) -> float:
    """The metres that the robot has driven so far, including part of an unfinished leg."""
    roads, driven_m = warehouse.floor.roads, warehouse.drivers[robot].driven_m
    for leg in warehouse.legs[robot, : warehouse.routes[robot].legs]:
        if leg.heading != RIDE:
            length_m = apart_m(roads.waypoints[leg.start], roads.waypoints[leg.end])
            driven_m += covered_m(roads.physics, length_m, warehouse.status.now_s - leg.departure_s)
    return driven_m


@part(TRAFFIC)
def count_legs(warehouse: Warehouse, robot: int) -> None:
    """Book and realise the legs that are over, and take them off the robot's route."""
    roads, status, gate_of = warehouse.floor.roads, warehouse.status, warehouse.lanes.gate_of
    route, legs, over = warehouse.routes[robot], warehouse.legs[robot, :], 0
    driver = warehouse.drivers[robot]
    while over < route.legs and legs[over].arrival_s <= status.now_s:
        leg, over = legs[over], over + 1
        power = roads.physics.loaded_kj_s if leg.loaded else roads.physics.unloaded_kj_s
        warehouse.unreported[Term.ENERGY_KJ] += (leg.arrival_s - leg.turn_s) * power
        spend(warehouse, robot, (leg.arrival_s - leg.turn_s) * power)
        if leg.heading != RIDE:
            length_m = apart_m(roads.waypoints[leg.start], roads.waypoints[leg.end])
            warehouse.totals.distance_m += length_m
            driver.driven_m += length_m
        if driver.is_inbound and gate_of[leg.end] == leg.end != gate_of[leg.start]:
            driver.is_inbound, trip_s = False, leg.arrival_s - warehouse.robots[robot].set_off_s
            count_trip(warehouse, trip_s, driver.driven_m - driver.set_off_m)
        route.start, route.heading = leg.end, leg.heading
        log_leg(warehouse, leg)
    route.legs -= over
    for at in range(route.legs if over else 0):
        legs[at] = legs[at + over]


@kernel
def count_all_legs(warehouse: Warehouse) -> None:
    """Count every robot's legs, and copy the planner's statistics into the totals."""
    totals, planning = warehouse.totals, warehouse.planning
    for robot in range(len(warehouse.drivers)):
        count_legs(warehouse, robot)
    totals.expansions, totals.planner_calls = planning.expansions, planning.calls
    totals.timeouts, totals.stalled_s = planning.timeouts, planning.stalled_s


@part(TRAFFIC)
def try_route(warehouse: Warehouse, robot: int, goal: int, loaded: bool, goes_on: bool) -> bool:
    """Try to find and reserve a route; with `goes_on`, from the end of the robot's current one.

    On failure the robot keeps its legs but holds no waypoints.
    """
    count_legs(warehouse, robot)
    release_route(warehouse, robot)
    warehouse.routes[robot].loaded = loaded
    kept = warehouse.routes[robot].legs if goes_on else legs_to_keep(warehouse, robot)
    if not find_route(warehouse, robot, goal, warehouse.status.now_s, kept):
        return False
    reserve_route(warehouse, robot, warehouse.status.now_s)
    return True


@kernel
def legs_to_keep(warehouse: Warehouse, robot: int) -> int:
    """The number of legs to keep: with a ticking planner, those that lead to the lane's gate."""
    for at in range(warehouse.routes[robot].legs * warehouse.settings.is_ticking):
        end = warehouse.legs[robot, at].end
        if warehouse.lanes.gate_of[end] == end:
            return at + 1
    return 0


@kernel
def send(warehouse: Warehouse, robot: int, goal: int, loaded: bool) -> None:
    """Route a robot to its goal.

    In dense traffic the search may miss the narrow gap in which a moving robot is. It is then
    repeated from the end of the old route, where there is always a way on a floor that `find_lanes`
    accepts. Should there be none, the episode ends.
    """
    for attempt in range(2):
        if warehouse.turn.ended or try_route(warehouse, robot, goal, loaded, attempt > 0):
            return
    status, warehouse.turn.ended = warehouse.status, True
    status.jammed, status.robot, status.jam_waypoint = True, robot, goal


@kernel
def route_end_s(warehouse: Warehouse, robot: int) -> float:
    legs, now_s = warehouse.routes[robot].legs, warehouse.status.now_s
    return max(warehouse.legs[robot, legs - 1].arrival_s, now_s) if legs else now_s


@part(TRAFFIC)
def make_way(warehouse: Warehouse, robot: int, goal: int) -> None:
    """Send an idle robot that rests on the goal to park elsewhere."""
    other = resident(warehouse, goal)
    is_idle = other != NOBODY and other != robot and is_resting(warehouse.robots[other].phase)
    if is_idle and warehouse.drivers[other].goal == NOBODY:
        park(warehouse, other)


@kernel
def is_resting(phase: int) -> bool:
    return phase == Phase.IDLE or phase == Phase.QUEUED


@part(TRAFFIC)
def park(warehouse: Warehouse, number: int) -> None:
    """Park a robot in the middle of the storage area, to keep locations near the stations clear.

    It goes to another storey only if its own has no room.
    """
    robot, start = warehouse.robots[number], end_of(warehouse, number)
    for upstairs in range(2):
        for location in warehouse.lanes.parking:
            goal = warehouse.floor.locations[location].waypoint
            if is_upstairs(warehouse.floor.roads, start, goal) == upstairs and is_free(
                warehouse, goal
            ):
                robot.location, robot.parked = location, True
                leave_dock(warehouse, number)
                if warehouse.settings.is_ticking:
                    head_for(warehouse, number, goal, False, NO_EVENT)
                else:
                    send(warehouse, number, goal, False)
                return


@kernel
def is_free(warehouse: Warehouse, waypoint: int) -> bool:
    if resident(warehouse, waypoint) != NOBODY:
        return False
    is_wanted = False
    for driver in warehouse.drivers:
        is_wanted |= driver.goal == waypoint
    return not is_wanted


@kernel
def park_if_idle(warehouse: Warehouse, number: int) -> None:
    """Park a resting robot. With a ticking planner it stays where it is until it is in the way."""
    robot, settings = warehouse.robots[number], warehouse.settings
    if (
        settings.has_traffic
        and not settings.is_ticking
        and is_resting(robot.phase)
        and not robot.parked
    ):
        park(warehouse, number)


@kernel
def locate(warehouse: Warehouse, number: int) -> None:
    """Note where an idle robot is, roughly, for estimates of its drive to a pod."""
    robot, roads = warehouse.robots[number], warehouse.floor.roads
    location = warehouse.floor.locations[robot.location]
    robot.x_m, robot.y_m = location.x_m, location.y_m
    if warehouse.settings.has_batteries:
        here = roads.waypoints[standing_at(warehouse, number)]
        robot.x_m, robot.y_m = here.x_m, here.y_m
    if not robot.parked:
        return
    count_legs(warehouse, number)
    if warehouse.routes[number].legs:
        leg = warehouse.legs[number, 0]
        start, end = roads.waypoints[leg.start], roads.waypoints[leg.end]
        share = max(warehouse.status.now_s - leg.turn_s, 0.0) / (leg.arrival_s - leg.turn_s)
        robot.x_m = start.x_m + share * (end.x_m - start.x_m)
        robot.y_m = start.y_m + share * (end.y_m - start.y_m)
