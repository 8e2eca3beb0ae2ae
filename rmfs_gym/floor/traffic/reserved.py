"""Safe-interval path planning, with straight legs from rest to rest as its moves.

A state is a robot at rest: on a waypoint, with a heading, in one of the gaps between that
waypoint's holds. A leg is checked against the reservation table only when it leaves the frontier.

Among many robots, an exact search would go through every way of idling until the goal is free. The
search then uses the robot's guide (see `guide.py`) as its heuristic, weighted by `HASTE`.
"""

import heapq
import math
from typing import NamedTuple

import numpy as np

from ...compiled import NOBODY, allocating_kernel, kernel
from ..roads import HEADINGS, RIDE, apart_m, leg_s
from ..routes import at_least_s
from .guide import to_go_s, update_guide
from .motion import braking_s, passing_s, turning_s
from .state import Traffic
from .table import TOUCH_S, holds_for, next_hold, postponed_s, ride_s

HASTE = 1.3
"""The weight of the remaining time to the goal, in a search that has a guide (see `guide.py`)."""
ASTRAY_S = 6.0
"""In a search with a guide, a leg is not extended once it is this much worse than a shorter one."""


class Rest(NamedTuple):
    waypoint: int
    heading: int
    departure_s: float  # from the previous `Rest`
    arrival_s: float
    leave_by_s: float  # when another robot's hold on the waypoint begins
    before: int


@allocating_kernel
def find_route(traffic: Traffic, robot: int, goal: int, now_s: float, kept: int) -> bool:
    """Route the robot to a goal where it can stay, keeping its first `kept` legs.

    Return whether a route was found. Before the call, the robot's holds must be released and its
    finished legs removed. A leg that has begun keeps its heading and its departure, but may end
    elsewhere.
    """
    route, physics = traffic.routes[robot], traffic.floor.roads.physics
    first, is_moving = traffic.legs[robot, 0], kept == 0 and has_set_off(traffic, robot, now_s)
    ready_s = first.turn_s if is_moving else now_s
    start, facing = int(np.int64(route.start)), int(np.int64(route.heading))
    if kept:
        leg = traffic.legs[robot, kept - 1]
        start, facing, ready_s = int(np.int64(leg.end)), int(np.int64(leg.heading)), leg.arrival_s
    leave_by_s = start_of(traffic, next_hold(traffic, start, ready_s))
    stops = [Rest(start, facing, 0.0, ready_s, leave_by_s, NOBODY)]

    roads, free_s = traffic.floor.roads, prepare_guide(traffic, robot, start, goal)
    waypoints, astray_s = len(roads.waypoints), ASTRAY_S if len(traffic.to_go) else math.inf
    for_good_s = np.full((waypoints, RIDE + 1), np.inf)  # earliest arrival after the last hold
    closed = {NOBODY}  # the expanded states, numbered by the gap's end and the heading
    frontier = [(0.0, 0.0, 0, 0, 0) for _ in range(0)]
    while True:
        last, number = stops[-1], len(stops) - 1
        is_fixed = is_moving and number == 0
        if last.waypoint == goal and last.leave_by_s == math.inf and not is_fixed:
            return write_route(traffic, robot, stops, kept)

        for heading in range(HEADINGS):
            if is_fixed and heading != first.heading:
                continue
            departure_s = last.arrival_s + turning_s(physics, last.heading, heading)
            there, is_clear = step(traffic, robot, last.waypoint, heading, goal), True
            least_s = math.inf
            while there != NOBODY:
                is_clear &= next_hold(traffic, there, departure_s) == NOBODY
                if is_fixed:
                    may_stop = can_end_at(traffic, robot, there, now_s)
                else:
                    may_stop = there == goal or is_junction(traffic, robot, there, heading, goal)
                if may_stop:
                    arrival_s = departure_s + drive_s(traffic, last.waypoint, there)
                    if arrival_s < for_good_s[there, heading]:
                        if is_clear and last.leave_by_s == math.inf:
                            for_good_s[there, heading] = arrival_s
                        bound_s = bound_of(traffic, robot, there, goal, arrival_s, free_s)
                        heapq.heappush(frontier, (bound_s, departure_s, number, there, heading))
                        if bound_s > least_s + astray_s and not is_fixed:
                            break
                        least_s = min(least_s, bound_s)
                if must_stop(traffic, robot, there):
                    break
                there = step(traffic, robot, there, heading, goal)
        for stop in roads.stops[
            : len(roads.stops) * (roads.waypoints[last.waypoint].stop != NOBODY)
        ]:
            there = int(np.int64(stop.waypoint))
            arrival_s = last.arrival_s + ride_s(roads, last.waypoint, there)
            if arrival_s < for_good_s[there, RIDE] and (not is_fixed or there == first.end):
                bound_s = bound_of(traffic, robot, there, goal, arrival_s, free_s)
                heapq.heappush(frontier, (bound_s, last.arrival_s, number, there, RIDE))

        traffic.planning.expansions += 1
        while len(stops) == number + 1:
            if not frontier:
                return False
            bound_s, departure_s, before, there, heading = heapq.heappop(frontier)
            origin, may_wait = stops[before], before > 0 or not is_moving
            arrival_s = departure_s + drive_s(traffic, origin.waypoint, there)
            cleared_s = departure_s + clearing_s(traffic, origin.waypoint, heading, there)
            if arrival_s > for_good_s[there, heading] or cleared_s > origin.leave_by_s + TOUCH_S:
                continue
            later_s = postponed_s(traffic, origin.waypoint, heading, there, departure_s)
            if later_s == departure_s:
                link = next_hold(traffic, there, arrival_s)
                gap = (there if link == NOBODY else waypoints + link) * (RIDE + 1) + heading
                is_stored = route.loaded and traffic.floor.roads.waypoints[there].is_location
                if gap not in closed and (link == NOBODY or not is_stored):
                    closed.add(gap)
                    until_s = start_of(traffic, link)
                    stops.append(Rest(there, heading, departure_s, arrival_s, until_s, before))
                if link == NOBODY:
                    for_good_s[there, heading] = arrival_s
                    continue
                later_s += traffic.holds[link].until_s - arrival_s  # for the gap after this one
            if may_wait and later_s < math.inf:
                bound_s = bound_s + later_s - departure_s
                if len(traffic.to_go):
                    arrival_s += later_s - departure_s
                    bound_s = bound_of(traffic, robot, there, goal, arrival_s, free_s)
                heapq.heappush(frontier, (bound_s, later_s, before, there, heading))


@allocating_kernel
def write_route(traffic: Traffic, robot: int, stops: list[Rest], kept: int) -> bool:
    """Write the legs that lead to the last stop. Return whether they fit the robot's row."""
    roads, route = traffic.floor.roads, traffic.routes[robot]
    legs, waypoints, stop = kept, 1, stops[-1]
    for leg in traffic.legs[robot, :kept]:
        waypoints += holds_for(traffic, leg.start, leg.end)
    while stop.before != NOBODY:
        waypoints += holds_for(traffic, stops[stop.before].waypoint, stop.waypoint)
        legs, stop = legs + 1, stops[stop.before]
    if waypoints > traffic.legs.shape[1]:
        return False
    route.legs, stop = legs, stops[-1]
    for at in range(legs - 1, kept - 1, -1):
        leg, origin = traffic.legs[robot, at], stops[stop.before]
        leg.robot, leg.loaded, leg.heading = robot, route.loaded, stop.heading
        leg.start, leg.end = origin.waypoint, stop.waypoint
        leg.departure_s, leg.arrival_s = stop.departure_s, stop.arrival_s
        leg.turn_s = stop.departure_s - turning_s(roads.physics, origin.heading, stop.heading)
        stop = origin
    return True


@kernel
def has_set_off(traffic: Traffic, robot: int, now_s: float) -> bool:
    return traffic.routes[robot].legs > 0 and traffic.legs[robot, 0].turn_s < now_s - TOUCH_S


@kernel
def can_end_at(traffic: Traffic, robot: int, end: int, now_s: float) -> bool:
    """Whether the leg that the robot is on would have been the same so far, had it ended there."""
    roads, leg = traffic.floor.roads, traffic.legs[robot, 0]
    origin = roads.waypoints[leg.start]
    shorter_m = min(
        apart_m(origin, roads.waypoints[end]), apart_m(origin, roads.waypoints[leg.end])
    )
    return end == leg.end or leg.departure_s + braking_s(roads.physics, shorter_m) >= now_s


@kernel
def step(traffic: Traffic, robot: int, here: int, heading: int, goal: int) -> int:
    """The next waypoint that way, if the robot may enter it."""
    roads = traffic.floor.roads
    there = roads.successor[here, heading]
    if there == NOBODY:
        return NOBODY
    gate = traffic.lanes.gate_of[there]
    if gate != NOBODY and gate != traffic.lanes.gate_of[here]:
        return there if there == traffic.lanes.gate_of[goal] else NOBODY
    is_barred = traffic.routes[robot].loaded and roads.waypoints[there].is_location
    return NOBODY if is_barred and there != goal else there


@kernel
def must_stop(traffic: Traffic, robot: int, here: int) -> bool:
    """Whether a leg has to end at this waypoint.

    As in Merschformann's thesis, a robot comes to rest at a lane's gate, where the queue takes
    over.
    """
    own = traffic.floor.roads.waypoints[here]
    is_stored = traffic.routes[robot].loaded and own.is_location
    return is_stored or own.stop != NOBODY or traffic.lanes.gate_of[here] == here


@kernel
def is_junction(traffic: Traffic, robot: int, here: int, heading: int, goal: int) -> bool:
    """Whether a robot may stop here: where it can turn off, at a lift, or in a station's lane."""
    if traffic.floor.roads.waypoints[here].stop != NOBODY:
        return True
    left = step(traffic, robot, here, (heading + 3) % HEADINGS, goal)
    right = step(traffic, robot, here, (heading + 1) % HEADINGS, goal)
    return left != NOBODY or right != NOBODY or traffic.lanes.gate_of[here] != NOBODY


@kernel
def start_of(traffic: Traffic, link: int) -> float:
    return math.inf if link == NOBODY else traffic.holds[link].from_s


@kernel
def drive_s(traffic: Traffic, start: int, end: int) -> float:
    roads = traffic.floor.roads
    if roads.waypoints[start].storey != roads.waypoints[end].storey:
        return ride_s(roads, start, end)
    return leg_s(roads.physics, apart_m(roads.waypoints[start], roads.waypoints[end]))


@kernel
def clearing_s(traffic: Traffic, start: int, heading: int, end: int) -> float:
    """The time from departure until the leg's first waypoint is free for other robots."""
    roads = traffic.floor.roads
    if heading == RIDE:
        return ride_s(roads, start, end)
    origin, second = roads.waypoints[start], roads.waypoints[roads.successor[start, heading]]
    return passing_s(roads.physics, apart_m(origin, roads.waypoints[end]), apart_m(origin, second))


@kernel
def prepare_guide(traffic: Traffic, robot: int, start: int, goal: int) -> float:
    """Update the robot's guide, and return when the last other robot will have passed the goal."""
    gate, free_s, link = traffic.lanes.gate_of[goal], 0.0, traffic.first_hold[goal]
    if len(traffic.to_go) and (gate == NOBODY or gate != traffic.lanes.gate_of[start]):
        update_guide(traffic, robot, start, goal if gate == NOBODY else gate)
    while link != NOBODY:
        free_s, link = max(free_s, traffic.holds[link].until_s), traffic.holds[link].next
    return free_s


@kernel
def bound_of(
    traffic: Traffic, robot: int, here: int, goal: int, arrival_s: float, free_s: float
) -> float:
    roads, gate = traffic.floor.roads, traffic.lanes.gate_of[goal]
    is_outside = gate == NOBODY or gate != traffic.lanes.gate_of[here]
    target = gate if is_outside and gate != NOBODY else goal
    in_lane_s = at_least_s(roads, roads.waypoints[target], goal)
    if not len(traffic.to_go):
        return arrival_s + (at_least_s(roads, roads.waypoints[here], target) + in_lane_s)
    rest_s = at_least_s(roads, roads.waypoints[here], target)
    if is_outside:
        is_guided = traffic.drivers[robot].guide_goal == target
        rest_s = (to_go_s(traffic, robot, here) if is_guided else rest_s) + in_lane_s
    return max(arrival_s + HASTE * rest_s, free_s + rest_s)
