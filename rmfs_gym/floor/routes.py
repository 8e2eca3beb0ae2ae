"""Quickest routes. A route is straight legs from rest to rest, with turns between them.

A robot may set off with any heading. Loaded, it enters no location but the trip's own two ends. A
robot comes to rest on a lift's stop, whether it rides or not.
"""

import heapq

import numpy as np

from ..compiled import NOBODY, Array, allocating_kernel, entry_point, kernel, refer
from .graph import Heading
from .lifts import by_lift, is_upstairs
from .roads import HEADINGS, RIDE, Roads, Waypoint, apart_m, estimate_s, leg_s

BEST = RIDE + 1
"""The index in a waypoint's row of `trail` that holds the heading of the quickest arrival."""


@allocating_kernel
def explore(
    roads: Roads,
    edges: Array,
    start: int,
    goal: int,
    loaded: bool,
    time_s: Array,
    length_m: Array,
    trail: Array,
) -> None:
    """Fill in the quickest time to each waypoint and that route's length, or infinity for both.

    This is Dijkstra's search over (waypoint, heading); with a goal it is A*, and stops there.
    Unless `trail` is empty, it gets the previous waypoint and heading of each (waypoint, heading).
    """
    time_s[:], length_m[:] = np.inf, np.inf
    best_s = np.full((len(time_s), HEADINGS + 1), np.inf)
    frontier = [(0.0, 0.0, 0.0, start, NOBODY)]
    while frontier:
        _, so_far_s, so_far_m, here, facing = heapq.heappop(frontier)
        if facing != NOBODY and so_far_s > best_s[here, facing]:
            continue
        if so_far_s < time_s[here]:
            time_s[here], length_m[here] = so_far_s, so_far_m
            if len(trail):
                trail[here, BEST, 1] = facing
        if here == goal:
            return
        if loaded and here != start and roads.waypoints[here].is_location:
            continue
        for heading in range(HEADINGS):
            if heading == facing:
                continue
            turns = 0 if facing in (NOBODY, RIDE) else 2 - (heading - facing) % 2
            there = int(np.int64(edges[here, heading]))
            while there != NOBODY:
                stop = roads.waypoints[there]
                leg_m = apart_m(roads.waypoints[here], stop)
                arrival_s = so_far_s + turns * roads.physics.turn_s + leg_s(roads.physics, leg_m)
                if arrival_s < best_s[there, heading]:
                    best_s[there, heading] = arrival_s
                    if len(trail):
                        trail[there, heading, 0], trail[there, heading, 1] = here, facing
                    bound_s = arrival_s + at_least_s(roads, stop, goal)
                    heapq.heappush(frontier, (bound_s, arrival_s, so_far_m + leg_m, there, heading))
                if (loaded and stop.is_location) or stop.stop != NOBODY:
                    break
                there = int(np.int64(edges[there, heading]))
        boarding = roads.waypoints[here].stop
        for other in range(len(roads.stops) * (boarding != NOBODY)):
            there = int(np.int64(roads.stops[other].waypoint))
            arrival_s = so_far_s + roads.ride_s[boarding, other]
            if arrival_s < best_s[there, RIDE]:
                best_s[there, RIDE] = arrival_s
                if len(trail):
                    trail[there, RIDE, 0], trail[there, RIDE, 1] = here, facing
                bound_s = arrival_s + at_least_s(roads, roads.waypoints[there], goal)
                heapq.heappush(frontier, (bound_s, arrival_s, so_far_m, there, RIDE))


@kernel
def at_least_s(roads: Roads, here: Waypoint, goal: int) -> float:
    if goal == NOBODY:
        return 0.0
    there = roads.waypoints[goal]
    if here.storey != there.storey:
        return by_lift(roads, roads.waypoint_at[here.column, here.row], goal, False)[0]
    return estimate_s(roads.physics, there.x_m - here.x_m, there.y_m - here.y_m)


@allocating_kernel
def survey(
    roads: Roads, edges: Array, start: int, goal: int, loaded: bool, time_s: Array, length_m: Array
) -> None:
    explore(roads, edges, start, goal, loaded, time_s, length_m, np.empty((0, 0, 0), np.int32))


@entry_point
def trace_route(
    roads: Roads, start: int, goal: int, loaded: bool, scratch: Array, trail: Array
) -> None:
    explore(refer(roads), roads.successor, start, goal, loaded, scratch[0], scratch[1], trail)


@entry_point
def all_routes(
    roads: Roads, edges: Array, start: int, loaded: bool, time_s: Array, length_m: Array
) -> None:
    """Find the routes from `start` to every waypoint.

    If `edges` lists predecessors instead of successors, the routes lead to `start`.
    """
    survey(refer(roads), edges, start, NOBODY, loaded, time_s, length_m)


@kernel
def unloaded_route(roads: Roads, start: int, goal: int) -> tuple[float, float]:
    """The seconds and metres of an unloaded robot's quickest route.

    Such a robot drives under the pods, where one turn is usually enough and needs no search.
    """
    if is_upstairs(roads, start, goal):
        time_s, length_m, _, _ = by_lift(roads, start, goal, False)
        return time_s, length_m
    here, there = roads.waypoints[start], roads.waypoints[goal]
    for corner in (
        roads.waypoint_at[there.column, here.row],
        roads.waypoint_at[here.column, there.row],
    ):
        if corner != NOBODY and is_clear(roads, start, corner) and is_clear(roads, corner, goal):
            return at_least_s(roads, here, goal), apart_m(here, there)
    return searched_route(roads, start, goal, False)


@kernel
def is_clear(roads: Roads, start: int, goal: int) -> bool:
    """Whether one straight leg joins two waypoints of the same row or column."""
    here, there = roads.waypoints[start], roads.waypoints[goal]
    if here.row == there.row:
        heading = Heading.EAST if there.x_m > here.x_m else Heading.WEST
    else:
        heading = Heading.SOUTH if there.y_m > here.y_m else Heading.NORTH
    return roads.reach_m[start, heading] >= apart_m(here, there)


@allocating_kernel
def searched_route(roads: Roads, start: int, goal: int, loaded: bool) -> tuple[float, float]:
    time_s, length_m = np.empty(len(roads.waypoints)), np.empty(len(roads.waypoints))
    survey(roads, roads.successor, start, goal, loaded, time_s, length_m)
    return time_s[goal], length_m[goal]
