"""Plans: the legs that a planner proposes for a robot, after those that it has reserved.

Plans have a reservation table of their own, the table of plans, in which holds may overlap. Such an
overlap is a conflict, or clash.
"""

import math

from ...compiled import NOBODY, inlined_kernel, kernel
from ..roads import apart_m, leg_s
from .guide import update_guide
from .motion import turning_s
from .state import Leg, Traffic
from .table import FIXED, TOUCH_S, add_hold, end_of, hold_legs, release_route

CLEAR_S = 3.0
"""A robot that will drive on is assumed to need its plan's last waypoint for this much longer."""


@inlined_kernel
def plan_row(traffic: Traffic, robot: int) -> int:
    return len(traffic.drivers) + robot


@inlined_kernel
def scratch_row(traffic: Traffic) -> int:
    """The table row for holds that stand for constraints. The rows after it hold nothing."""
    return 2 * len(traffic.drivers)


@inlined_kernel
def owner_of(traffic: Traffic, link: int) -> int:
    return link // traffic.legs.shape[1] % len(traffic.drivers)


@inlined_kernel
def is_under_way(traffic: Traffic, robot: int) -> bool:
    return traffic.drivers[robot].goal != NOBODY


@kernel
def ready_s(traffic: Traffic, robot: int) -> float:
    """The earliest time at which the robot's plan can begin."""
    legs, time_s = traffic.routes[robot].legs, traffic.planning.now_s
    time_s = max(time_s, traffic.legs[robot, legs - 1].arrival_s) if legs else time_s
    return max(time_s, traffic.drivers[robot].resume_s)


@kernel
def facing_of(traffic: Traffic, row: int) -> int:
    route = traffic.routes[row]
    return traffic.legs[row, route.legs - 1].heading if route.legs else route.heading


@kernel
def is_due(traffic: Traffic, robot: int, within_s: float) -> bool:
    return (
        is_under_way(traffic, robot) and ready_s(traffic, robot) < traffic.planning.now_s + within_s
    )


@kernel
def needs_plan(traffic: Traffic, robot: int) -> bool:
    has_plan = traffic.routes[plan_row(traffic, robot)].legs > 0
    return not has_plan and is_due(traffic, robot, traffic.planner.tick_s)


@kernel
def drop_plan(traffic: Traffic, robot: int) -> None:
    plan = traffic.routes[plan_row(traffic, robot)]
    plan.start, plan.heading, plan.legs = end_of(traffic, robot), facing_of(traffic, robot), 0
    plan.loaded = traffic.routes[robot].loaded


@kernel
def write_leg(traffic: Traffic, leg: Leg, start: int, facing: int, departure_s: float) -> None:
    """Fill in the times of a leg that has its heading and its end."""
    roads = traffic.floor.roads
    length_m = apart_m(roads.waypoints[start], roads.waypoints[leg.end])
    leg.start, leg.departure_s = start, departure_s
    leg.turn_s = departure_s - turning_s(roads.physics, facing, leg.heading)
    leg.arrival_s = departure_s + leg_s(roads.physics, length_m)


@kernel
def alighting(traffic: Traffic, robot: int, waypoint: int) -> int:
    """The waypoint where the robot gets off, if its quickest way on from here is a lift ride."""
    roads, to_go = traffic.floor.roads, traffic.to_go[robot]
    stop, best, least_s = roads.waypoints[waypoint].stop, NOBODY, to_go[waypoint] + 1e-2
    for other in range(len(roads.stops) * (stop != NOBODY)):
        time_s = roads.ride_s[stop, other] + to_go[roads.stops[other].waypoint]
        if time_s < least_s:
            best, least_s = roads.stops[other].waypoint, time_s
    return best


@kernel
def is_taken_over(traffic: Traffic, robot: int, waypoint: int) -> bool:
    """Whether a station's queue or a lift takes control of the robot at this waypoint."""
    is_gate = traffic.lanes.gate_of[waypoint] == waypoint == traffic.drivers[robot].goal
    return is_gate or alighting(traffic, robot, waypoint) != NOBODY


@kernel
def stay_until_s(traffic: Traffic, robot: int, end: int, time_s: float, for_good: bool) -> float:
    """The time until which a plan holds its last waypoint."""
    stays = for_good or end == traffic.drivers[robot].goal
    return math.inf if stays and not is_taken_over(traffic, robot, end) else time_s + CLEAR_S


@kernel
def hold_plan(traffic: Traffic, robot: int, for_good: bool) -> None:
    """Put the robot's route and plan into the table of plans, in place of its earlier ones."""
    row, group = plan_row(traffic, robot), traffic.drivers[robot].group
    release_route(traffic, row)
    from_s = hold_legs(traffic, row, robot, FIXED, traffic.planning.now_s)
    if not is_under_way(traffic, robot):
        add_hold(traffic, row, end_of(traffic, robot), FIXED, from_s, math.inf)
        return
    from_s, end, legs = (
        hold_legs(traffic, row, row, group, from_s),
        end_of(traffic, row),
        traffic.routes[row].legs,
    )
    time_s = traffic.legs[row, legs - 1].arrival_s if legs else ready_s(traffic, robot)
    add_hold(traffic, row, end, group, from_s, stay_until_s(traffic, robot, end, time_s, for_good))


@kernel
def hold_all_plans(traffic: Traffic, for_good: bool) -> None:
    for robot in range(len(traffic.drivers)):
        hold_plan(traffic, robot, for_good)


@kernel
def begin_afresh(traffic: Traffic, within_s: float) -> int:
    """Drop all plans. List the robots that can start within `within_s`, and return their number."""
    count = 0
    for robot, driver in enumerate(traffic.drivers):
        drop_plan(traffic, robot)
        driver.group, driver.priority, driver.tolls = robot, 0, 0
        if is_due(traffic, robot, within_s):
            count = enlist(traffic, robot, count)
    hold_all_plans(traffic, False)
    return count


@kernel
def enlist(traffic: Traffic, robot: int, count: int) -> int:
    """Insert the robot among the first `count` sorted places, and return the new count.

    Robots are sorted by priority, then loaded ones first, then by their time to go.
    """
    drivers, at = traffic.drivers, count
    update_guide(traffic, robot, end_of(traffic, robot), drivers[robot].goal)
    while at and rank_of(traffic, drivers[at - 1].place) > rank_of(traffic, robot):
        drivers[at].place, at = drivers[at - 1].place, at - 1
    drivers[at].place = robot
    return count + 1


@inlined_kernel
def rank_of(traffic: Traffic, robot: int) -> float:
    first = 2 * traffic.drivers[robot].priority + traffic.routes[robot].loaded
    return traffic.to_go[robot, traffic.routes[plan_row(traffic, robot)].start] - 1e6 * first


@kernel
def first_clash(traffic: Traffic, row: int) -> tuple[int, int]:
    """The row's first hold that overlaps a hold of another row, and that other hold."""
    holds, first = traffic.holds, row * traffic.legs.shape[1]
    end = first + traffic.routes[row].holds
    for own in range(first, end):
        hold, link = holds[own], traffic.first_hold[holds[own].waypoint]
        while link != NOBODY:
            other = holds[link]
            overlap_s = min(hold.until_s, other.until_s) - max(hold.from_s, other.from_s)
            if overlap_s > TOUCH_S and not first <= link < end:
                return own, link
            link = other.next
    return NOBODY, NOBODY


@kernel
def earliest_clash(traffic: Traffic, count: int) -> tuple[float, int, int]:
    """The time and the two holds of the first clash between listed robots, within the window."""
    best = traffic.planning.now_s + traffic.planner.window_s, NOBODY, NOBODY
    for driver in traffic.drivers[:count]:
        own, other = first_clash(traffic, plan_row(traffic, driver.place))
        if own != NOBODY:
            time_s = max(traffic.holds[own].from_s, traffic.holds[other].from_s)
            best = (time_s, own, other) if time_s < best[0] else best
    traffic.planning.left -= count // 4
    return best
