"""The reservation table: for each waypoint, a linked list of the robots' holds on it."""

import math

from ...compiled import NOBODY, inlined_kernel, kernel
from ...formats.layout import MOST_STOREYS
from ..roads import RIDE, Roads, apart_m
from .motion import passing_s
from .state import Traffic

TOUCH_S = 1e-6
"""Holds that overlap by less than this only touch."""
FIXED = -1
"""The group of a hold that no planner can change."""


@kernel
def reserve_route(traffic: Traffic, robot: int, now_s: float) -> None:
    """Hold every waypoint of the robot's route, and the last for good."""
    from_s = hold_legs(traffic, robot, robot, FIXED, now_s)
    add_hold(traffic, robot, end_of(traffic, robot), FIXED, from_s, math.inf)


@kernel
def hold_legs(traffic: Traffic, row: int, source: int, group: int, from_s: float) -> float:
    """Hold all waypoints of the route in the row `source` except the last.

    Return the time from which the last one is needed.
    """
    roads = traffic.floor.roads
    for leg in traffic.legs[source, : traffic.routes[source].legs]:
        here, from_s = leg.start, min(from_s, leg.turn_s)
        if leg.heading == RIDE:  # A lift that is in use blocks all its stops.
            add_hold(traffic, row, here, group, from_s, leg.arrival_s)
            for stop in roads.stops:
                if shares_lift(roads, here, stop.waypoint) and stop.waypoint != leg.end:
                    add_hold(traffic, row, stop.waypoint, group, leg.departure_s, leg.arrival_s)
            from_s = leg.departure_s
            continue
        origin = roads.waypoints[here]
        length_m, left_s = apart_m(origin, roads.waypoints[leg.end]), leg.departure_s
        while here != leg.end:
            ahead = roads.successor[here, leg.heading]
            ahead_m = apart_m(origin, roads.waypoints[ahead])
            reached_s = leg.departure_s + passing_s(roads.physics, length_m, ahead_m)
            add_hold(traffic, row, here, group, from_s, reached_s)
            here, from_s, left_s = ahead, left_s, reached_s
    return from_s


@kernel
def shares_lift(roads: Roads, stop: int, other: int) -> bool:
    """Whether two different waypoints, which are both stops, are those of one lift."""
    lift, its_lift = (
        roads.stops[roads.waypoints[stop].stop],
        roads.stops[roads.waypoints[other].stop],
    )
    return stop != other and lift.lift == its_lift.lift


@inlined_kernel
def end_of(traffic: Traffic, row: int) -> int:
    route = traffic.routes[row]
    return traffic.legs[row, route.legs - 1].end if route.legs else route.start


@inlined_kernel
def add_hold(
    traffic: Traffic, row: int, waypoint: int, group: int, from_s: float, until_s: float
) -> None:
    """Add a hold. Rows after the robots' own routes hold waypoints in the table of plans."""
    link = row * traffic.legs.shape[1] + traffic.routes[row].holds
    hold, chain = traffic.holds[link], waypoint
    chain += len(traffic.floor.roads.waypoints) * (row >= len(traffic.drivers))
    hold.waypoint, hold.group, hold.from_s, hold.until_s = chain, group, from_s, until_s
    hold.next, traffic.first_hold[chain] = traffic.first_hold[chain], link
    traffic.routes[row].holds += 1


@kernel
def holds_for(traffic: Traffic, start: int, end: int) -> int:
    """The most holds that a leg between these waypoints needs."""
    here, there = traffic.floor.roads.waypoints[start], traffic.floor.roads.waypoints[end]
    if here.storey != there.storey:
        return MOST_STOREYS
    return abs(there.column - here.column) + abs(there.row - here.row)


@kernel
def release_route(traffic: Traffic, robot: int) -> None:
    holds, first = traffic.holds, robot * traffic.legs.shape[1]
    for link in range(first, first + traffic.routes[robot].holds):
        before = traffic.first_hold[holds[link].waypoint]
        if before == link:
            traffic.first_hold[holds[link].waypoint] = holds[link].next
            continue
        while holds[before].next != link:
            before = holds[before].next
        holds[before].next = holds[link].next
    traffic.routes[robot].holds = 0


@kernel
def copy_route(traffic: Traffic, source: int, target: int) -> None:
    """Copy a route between a robot's row and its saved row. The route must hold no waypoints."""
    traffic.routes[target] = traffic.routes[source]
    for at in range(traffic.routes[source].legs):
        traffic.legs[target, at] = traffic.legs[source, at]


@kernel
def next_hold(traffic: Traffic, waypoint: int, time_s: float) -> int:
    """The first hold on the waypoint that has not ended by then."""
    holds, first, link = traffic.holds, NOBODY, traffic.first_hold[waypoint]
    while link != NOBODY:
        is_sooner = first == NOBODY or holds[link].from_s < holds[first].from_s
        if is_sooner and holds[link].until_s > time_s + TOUCH_S:
            first = link
        link = holds[link].next
    return first


@kernel
def resident(traffic: Traffic, waypoint: int) -> int:
    """The robot whose route ends on the waypoint."""
    link = traffic.first_hold[waypoint]
    while link != NOBODY and traffic.holds[link].until_s < math.inf:
        link = traffic.holds[link].next
    return NOBODY if link == NOBODY else link // traffic.legs.shape[1]


@kernel
def postponed_s(traffic: Traffic, start: int, heading: int, end: int, departure_s: float) -> float:
    """`departure_s` if the leg is free then, and otherwise the next departure worth trying."""
    if heading == RIDE:
        return postponed_ride_s(traffic, start, end, departure_s)
    roads, here = traffic.floor.roads, start
    origin = roads.waypoints[start]
    length_m = apart_m(origin, roads.waypoints[end])
    while here != end:
        behind, here = here, roads.successor[here, heading]
        if next_hold(traffic, here, departure_s) == NOBODY:
            continue
        ahead = here if here == end else roads.successor[here, heading]
        enter_s = passing_s(roads.physics, length_m, apart_m(origin, roads.waypoints[behind]))
        leave_s = passing_s(roads.physics, length_m, apart_m(origin, roads.waypoints[ahead]))
        link = next_hold(traffic, here, departure_s + enter_s)
        while link != NOBODY and traffic.holds[link].from_s < departure_s + leave_s - TOUCH_S:
            departure_s = traffic.holds[link].until_s - enter_s
            link = next_hold(traffic, here, departure_s + enter_s)
    return departure_s


@kernel
def ride_s(roads: Roads, start: int, end: int) -> float:
    return roads.ride_s[roads.waypoints[start].stop, roads.waypoints[end].stop]


@kernel
def postponed_ride_s(traffic: Traffic, start: int, end: int, departure_s: float) -> float:
    roads = traffic.floor.roads
    for stop in roads.stops:
        link = next_hold(traffic, stop.waypoint, departure_s)
        if link != NOBODY and shares_lift(roads, start, stop.waypoint):
            hold = traffic.holds[link]
            if hold.from_s < departure_s + ride_s(roads, start, end) - TOUCH_S:
                departure_s = hold.until_s
    return departure_s
