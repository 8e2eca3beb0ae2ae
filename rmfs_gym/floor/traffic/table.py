"""The reservation table: for each waypoint, a chain of the times at which robots have it."""

import math

from ...compiled import NOBODY, kernel
from ..roads import apart_m
from .motion import passing_s
from .state import Traffic

TOUCH_S = 1e-6
"""Holds that overlap by less than this only touch."""


@kernel
def reserve_route(traffic: Traffic, robot: int, now_s: float) -> None:
    """Hold every waypoint of the robot's route, and the last for good."""
    roads, route = traffic.floor.roads, traffic.routes[robot]
    here, from_s = route.start, now_s
    for leg in traffic.legs[robot, : route.legs]:
        origin, from_s = roads.waypoints[leg.start], min(from_s, leg.turn_s)
        length_m, left_s = apart_m(origin, roads.waypoints[leg.end]), leg.departure_s
        while here != leg.end:
            ahead = roads.successor[here, leg.heading]
            ahead_m = apart_m(origin, roads.waypoints[ahead])
            reached_s = leg.departure_s + passing_s(roads.physics, length_m, ahead_m)
            add_hold(traffic, robot, here, from_s, reached_s)
            here, from_s, left_s = ahead, left_s, reached_s
    add_hold(traffic, robot, here, from_s, math.inf)


@kernel
def add_hold(traffic: Traffic, robot: int, waypoint: int, from_s: float, until_s: float) -> None:
    link = robot * traffic.legs.shape[1] + traffic.routes[robot].holds
    hold = traffic.holds[link]
    hold.waypoint, hold.from_s, hold.until_s = waypoint, from_s, until_s
    hold.next, traffic.first_hold[waypoint] = traffic.first_hold[waypoint], link
    traffic.routes[robot].holds += 1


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
    """Between a robot's row and its saved one. It must hold nothing."""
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
    """The same departure if the leg is free then. Otherwise a later one that is worth a try."""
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
