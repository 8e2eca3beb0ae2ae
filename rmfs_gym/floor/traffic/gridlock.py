"""Find robots that get no nearer to their goals, and give each a whole route as `reserved` would.

A ticking planner sees only its window. A robot can therefore shuffle for ever behind one that is
parked, or face another in a dead end, and single steps aside do not help in either case.
"""

import numpy as np

from ...compiled import NOBODY, Array, allocating_kernel, kernel
from ..lifts import is_upstairs
from ..roads import HEADINGS, Roads
from .execution import fits, note_new_legs
from .guide import is_trap, may_enter, update_guide
from .plans import drop_plan, is_under_way, ready_s
from .reserved import find_route
from .state import Traffic
from .table import end_of, release_route, reserve_route, resident

STALL_S = 60.0
"""A robot is stalled once it has got no nearer to its goal for this long, and for one more tick."""
FIRST_PATIENCE_S = 600.0
"""No stall is ended until one has lasted this long. Later stalls are ended as soon as they count as
stalls."""
RETRY_S = 10.0


@kernel
def watch_progress(traffic: Traffic, robot: int) -> None:
    """Count the time for which a robot under way is stalled, and try to end the stall."""
    planning, driver, here = traffic.planning, traffic.drivers[robot], end_of(traffic, robot)
    left_s = traffic.to_go[robot, here]
    if driver.guide_goal == driver.goal and left_s < driver.nearest_s:
        driver.nearest_s, driver.stalled_s = left_s, 0.0
        driver.advanced_s = ready_s(traffic, robot)
    stalled_s = planning.now_s - driver.advanced_s
    if stalled_s <= STALL_S + traffic.planner.tick_s:
        return
    planning.longest_stall_s = max(planning.longest_stall_s, stalled_s)
    may_queue_for_lift = is_upstairs(traffic.floor.roads, here, driver.goal)
    if stalled_s > FIRST_PATIENCE_S or not may_queue_for_lift:
        planning.stalled_s += stalled_s - driver.stalled_s
        driver.stalled_s = stalled_s
    if planning.longest_stall_s > FIRST_PATIENCE_S and planning.now_s >= driver.retry_s:
        driver.retry_s = planning.now_s + RETRY_S
        if not extend_route(traffic, robot, driver.goal) and clear_way(traffic, robot):
            extend_route(traffic, robot, driver.goal)


@kernel
def extend_route(traffic: Traffic, robot: int, end: int) -> bool:
    """Hold a route from the robot's last held leg to a waypoint, if there is one."""
    route, driver, now_s = traffic.routes[robot], traffic.drivers[robot], traffic.planning.now_s
    kept = route.legs
    release_route(traffic, robot)
    is_found = find_route(traffic, robot, end, now_s, kept) and fits(traffic, robot)
    route.legs = route.legs if is_found else kept
    reserve_route(traffic, robot, now_s)
    update_guide(traffic, robot, end_of(traffic, robot), driver.goal)
    if is_found:
        note_new_legs(traffic, robot)
        drop_plan(traffic, robot)
    return is_found


@allocating_kernel
def clear_way(traffic: Traffic, robot: int) -> bool:
    """Send aside the robots between a robot and its goal. Return whether all of them could go."""
    is_on_way = np.zeros(len(traffic.floor.roads.waypoints), np.bool_)
    if not mark_way(traffic, robot, is_on_way):
        return False
    for other in range(len(traffic.drivers)):
        for _ in range(len(traffic.drivers)):
            if other == robot or not is_on_way[end_of(traffic, other)]:
                break
            mover, siding = nearest_siding(traffic, other, robot, is_on_way)
            if siding == NOBODY or not extend_route(traffic, mover, siding):
                return False
    return True


@allocating_kernel
def mark_way(traffic: Traffic, robot: int, is_on_way: Array) -> bool:
    """Mark the way to the goal with the fewest waypoints, avoiding robots that cannot be moved."""
    roads, goal = traffic.floor.roads, traffic.drivers[robot].goal
    before = np.full(len(is_on_way), NOBODY, np.int32)
    queue = [int(np.int64(end_of(traffic, robot)))]
    for here in queue:
        if here == goal:
            while here != queue[0]:
                is_on_way[here], here = True, int(np.int64(before[here]))
            return True
        for direction in range(HEADINGS + len(roads.stops)):
            there = neighbour(roads, here, direction)
            is_new = there != NOBODY and before[there] == NOBODY
            if is_new and may_pass(traffic, robot, there, goal, robot):
                before[there] = here
                queue.append(there)
    return False


@allocating_kernel
def nearest_siding(traffic: Traffic, blocker: int, robot: int, is_on_way: Array) -> tuple[int, int]:
    """The free waypoint off the robot's way that is nearest to a blocker, and who is to go there.

    Where other robots stand between the blocker and that waypoint, the last of them goes first.
    """
    roads, queue = traffic.floor.roads, [int(np.int64(end_of(traffic, blocker)))]
    movers = np.full(len(is_on_way), NOBODY, np.int32)
    movers[queue[0]] = blocker
    for here in queue:
        for direction in range(HEADINGS + len(roads.stops)):
            there, mover = neighbour(roads, here, direction), int(np.int64(movers[here]))
            is_new = there != NOBODY and movers[there] == NOBODY
            if not (is_new and may_pass(traffic, mover, there, NOBODY, robot)):
                continue
            other = resident(traffic, there)
            if other == NOBODY and not is_on_way[there] and roads.waypoints[there].stop == NOBODY:
                return mover, there
            movers[there] = mover if other == NOBODY else other
            queue.append(there)
    return NOBODY, NOBODY


@kernel
def may_pass(traffic: Traffic, mover: int, waypoint: int, goal: int, staying: int) -> bool:
    """Whether the waypoint is open to the mover once the robots under way have made room."""
    other = resident(traffic, waypoint)
    can_be_free = other == NOBODY or (other != staying and is_under_way(traffic, other))
    is_open = may_enter(traffic, traffic.routes[mover].loaded, waypoint, goal)
    return can_be_free and is_open and not is_trap(traffic, mover, waypoint)


@kernel
def neighbour(roads: Roads, here: int, direction: int) -> int:
    """The next waypoint in a heading. The directions after the headings are rides to each stop."""
    if direction < HEADINGS:
        return int(np.int64(roads.successor[here, direction]))
    boarding, stop = roads.waypoints[here].stop, direction - HEADINGS
    has_ride = boarding != NOBODY and roads.ride_s[boarding, stop] < np.inf
    return int(np.int64(roads.stops[stop].waypoint)) if has_ride else NOBODY
