"""A robot's guide: its time to its goal from the waypoints around its way, with no traffic.

This is the reverse A* that the planners of Merschformann's thesis use as their heuristic. The
search is not resumed on demand. Instead it runs on for `MARGIN_S` after reaching the robot, and is
repeated if the robot leaves the area that it has covered.
"""

import heapq
import math
from typing import Any

import numpy as np

from ...compiled import NOBODY, allocating_kernel, inlined_kernel, kernel
from ..roads import HEADINGS, apart_m, leg_s
from .state import Traffic

MARGIN_S = 12.0


@kernel
def update_guide(traffic: Traffic, robot: int, start: int, goal: int) -> None:
    driver, loaded = traffic.drivers[robot], traffic.routes[robot].loaded
    is_same = driver.guide_goal == goal and driver.guide_loaded == loaded
    if not is_same or traffic.to_go[robot, start] == math.inf:
        driver.guide_goal, driver.guide_loaded = goal, loaded
        search_back(traffic, robot, start)
        driver.beyond_s = min(traffic.to_go[robot, start], 1e6) + MARGIN_S


@inlined_kernel
def to_go_s(traffic: Traffic, robot: int, waypoint: int) -> float:
    time_s = traffic.to_go[robot, waypoint]
    return time_s if time_s < math.inf else traffic.drivers[robot].beyond_s


@inlined_kernel
def may_enter(traffic: Traffic, loaded: bool, waypoint: int, goal: int) -> bool:
    """Whether a robot may enter the waypoint, on its way to a location or to a lane's gate."""
    is_stored = loaded and traffic.floor.roads.waypoints[waypoint].is_location
    return waypoint == goal or not (is_stored or traffic.lanes.gate_of[waypoint] != NOBODY)


@kernel
def is_trap(traffic: Traffic, robot: int, waypoint: int) -> bool:
    """Whether no way leads from the waypoint back to the aisles, or on to the robot's goal."""
    driver = traffic.drivers[robot]
    leads_on = driver.guide_goal == driver.goal and traffic.to_go[robot, waypoint] < math.inf
    return traffic.lanes.has_no_return[waypoint] and not leads_on


@allocating_kernel
def search_back(traffic: Traffic, robot: int, start: int) -> None:
    roads, driver, to_go = traffic.floor.roads, traffic.drivers[robot], traffic.to_go[robot]
    goal, origin, pace = (
        int(np.int64(driver.guide_goal)),
        roads.waypoints[start],
        1 / roads.physics.speed_m_s,
    )
    to_go[:], to_go[goal] = math.inf, 0
    # The time to go for a robot that passes a waypoint at top speed, by heading. A leg is traced
    # back only as far as it improves on this.
    passing_s = np.full((len(to_go), HEADINGS), np.inf, np.float32)
    frontier: Any = [(0.0, np.float32(0), goal)]
    while frontier and frontier[0][0] <= to_go[start] + MARGIN_S:
        _, rest_s, here = heapq.heappop(frontier)
        if rest_s > to_go[here]:
            continue
        end, turn_s = roads.waypoints[here], roads.physics.turn_s * (here != goal)
        for heading in range(HEADINGS):
            there = int(np.int64(roads.predecessor[here, heading]))
            while there != NOBODY:
                own = roads.waypoints[there]
                leg_m = apart_m(own, end)
                if rest_s + turn_s + leg_m * pace >= passing_s[there, heading] - 1e-3:
                    break
                passing_s[there, heading] = rest_s + turn_s + leg_m * pace
                time_s = np.float32(rest_s + turn_s + leg_s(roads.physics, leg_m))
                is_open = may_enter(traffic, driver.guide_loaded, there, goal)
                if time_s < to_go[there]:
                    to_go[there] = time_s
                    near_s = apart_m(own, origin) * pace * (own.storey == origin.storey)
                    if is_open:
                        heapq.heappush(frontier, (time_s + near_s, time_s, there))
                if not is_open or own.stop != NOBODY:
                    break
                there = int(np.int64(roads.predecessor[there, heading]))
        for other in range(len(roads.stops) * (end.stop != NOBODY)):
            there = int(np.int64(roads.stops[other].waypoint))
            time_s = np.float32(rest_s + roads.ride_s[other, end.stop])
            if time_s < to_go[there]:
                to_go[there] = time_s
                heapq.heappush(frontier, (time_s + 0.0, time_s, there))
