"""The moves of a search from a robot at rest: a step of waiting, and legs in each heading.

Of all the legs in a heading, two are tried: the most promising that is free, and the most promising
shorter one that ends at a junction.
"""

import math

from ....compiled import NOBODY, inlined_kernel, kernel
from ...roads import HEADINGS, apart_m, leg_s
from ..guide import may_enter, to_go_s
from ..motion import passing_s, turning_s
from ..plans import is_taken_over, stay_until_s
from ..state import Node, Traffic
from ..table import FIXED, TOUCH_S

EVERY, STANDING = -2, -3
"""Special values for a group. With EVERY, all plans are obstacles. With STANDING, the standing
robots are obstacles, at any time."""
MOST_MOVES = 2 * HEADINGS + 1
HASTE = 1.01
"""The weight of the remaining time in the A* estimate. It is just above 1, to break ties."""
ASTRAY_S = 5.0
"""A leg is not extended once it is this much worse than a shorter one, since it only gets worse."""


@inlined_kernel
def is_held(traffic: Traffic, waypoint: int, from_s: float, until_s: float, group: int) -> bool:
    link = traffic.first_hold[len(traffic.marks) + waypoint]
    while link != NOBODY:
        hold = traffic.holds[link]
        if group == STANDING:
            if hold.group == FIXED and hold.until_s == math.inf:
                return True
        elif min(until_s, hold.until_s) - max(from_s, hold.from_s) > TOUCH_S and (
            group == EVERY or hold.group == FIXED or hold.group == group
        ):
            return True
        link = hold.next
    return False


@kernel
def is_last(traffic: Traffic, robot: int, waypoint: int, time_s: float, end_s: float) -> bool:
    """Whether a plan ends here: at the goal, at the end of the window, or at a lane or lift."""
    is_goal = waypoint == traffic.drivers[robot].goal
    return is_goal or time_s >= end_s or is_taken_over(traffic, robot, waypoint)


@kernel
def add_moves(traffic: Traffic, at: int, group: int, end_s: float, for_good: bool) -> None:
    """Add the moves from a node as new search nodes.

    Plans end at `end_s`. With `for_good`, they end only where the robot can stay indefinitely.
    """
    # As in Merschformann's thesis, a robot cannot drive beyond its window without a stop.
    node, longest_s = traffic.nodes[at], end_s - traffic.planning.now_s
    for heading in range(HEADINGS):
        if traffic.floor.roads.successor[node.waypoint, heading] == NOBODY:
            continue
        limit, found = NOBODY, 0
        while found < 2:
            end, toll_s = best_end(traffic, node, heading, limit, found > 0, longest_s)
            if end == NOBODY:
                break
            leg = add_node(traffic, at, end, heading, toll_s)
            limit = first_held(traffic, node, leg, group, end_s, for_good)
            if limit == NOBODY:
                limit, found = end, found + 1
            else:
                traffic.planning.nodes -= 1
                found = max(found, int(group == STANDING))  # Then stop only at a junction.
            if limit == node.waypoint:
                break
    if group != STANDING:
        wait = add_node(traffic, at, node.waypoint, node.heading, 0.0)
        if is_held(
            traffic, node.waypoint, node.time_s, held_until_s(traffic, wait, end_s, for_good), group
        ):
            traffic.planning.nodes -= 1


@kernel
def held_until_s(traffic: Traffic, node: Node, end_s: float, for_good: bool) -> float:
    if is_last(traffic, node.robot, node.waypoint, node.time_s, end_s):
        return stay_until_s(traffic, node.robot, node.waypoint, node.time_s, for_good)
    return node.time_s


@kernel
def best_end(
    traffic: Traffic, node: Node, heading: int, limit: int, at_junction: bool, longest_s: float
) -> tuple[int, float]:
    """The best waypoint before `limit` at which to end a leg, and the tolls on the way there."""
    roads, robot = traffic.floor.roads, node.robot
    goal, loaded = traffic.drivers[robot].goal, traffic.routes[robot].loaded
    here, origin = roads.successor[node.waypoint, heading], roads.waypoints[node.waypoint]
    best, least_s, toll_s = (NOBODY, 0.0), math.inf, 0.0
    while here != NOBODY and here != limit and may_enter(traffic, loaded, here, goal):
        own, toll_s = roads.waypoints[here], toll_s + traffic.marks[here].toll_s
        drive_s = leg_s(roads.physics, apart_m(origin, own))
        cost_s = drive_s + toll_s + HASTE * to_go_s(traffic, robot, here)
        # At the window's end the robot has to stop anyway. The time lost by that stop is not
        # charged, or the robot would creep along in short legs.
        if drive_s >= longest_s:
            cost_s -= roads.physics.speed_m_s / roads.physics.acceleration_m_s2
        if cost_s < least_s and (not at_junction or can_turn(traffic, loaded, here, heading, goal)):
            best, least_s = (int(here), toll_s), cost_s
        is_end = here == goal or own.stop != NOBODY or drive_s >= longest_s
        if is_end or cost_s > least_s + ASTRAY_S:
            break
        here = roads.successor[here, heading]
    return best


@inlined_kernel
def can_turn(traffic: Traffic, loaded: bool, here: int, heading: int, goal: int) -> bool:
    successor = traffic.floor.roads.successor
    left, right = (
        successor[here, (heading + 3) % HEADINGS],
        successor[here, (heading + 1) % HEADINGS],
    )
    if left != NOBODY and may_enter(traffic, loaded, left, goal):
        return True
    return right != NOBODY and may_enter(traffic, loaded, right, goal)


@kernel
def add_node(traffic: Traffic, at: int, end: int, heading: int, toll_s: float) -> Node:
    roads, before, node = (
        traffic.floor.roads,
        traffic.nodes[at],
        traffic.nodes[traffic.planning.nodes],
    )
    traffic.planning.nodes += 1
    node.robot, node.before, node.waypoint, node.heading = before.robot, at, end, heading
    node.departure_s = before.time_s + turning_s(roads.physics, before.heading, heading)
    length_m = apart_m(roads.waypoints[before.waypoint], roads.waypoints[end])
    node.time_s = node.departure_s + (leg_s(roads.physics, length_m) or traffic.planner.wait_s)
    node.toll_s = before.toll_s + toll_s
    node.cost_s = node.time_s + node.toll_s + HASTE * to_go_s(traffic, node.robot, end)
    return node


@kernel
def first_held(
    traffic: Traffic, before: Node, node: Node, group: int, end_s: float, for_good: bool
) -> int:
    """The first waypoint of the leg between two nodes that another robot holds then, if any."""
    roads, here, goal = traffic.floor.roads, before.waypoint, traffic.drivers[node.robot].goal
    origin, from_s, left_s = roads.waypoints[here], before.time_s, node.departure_s
    length_m = apart_m(origin, roads.waypoints[node.waypoint])
    while here != node.waypoint:
        ahead = roads.successor[here, node.heading]
        ahead_m = apart_m(origin, roads.waypoints[ahead])
        reached_s = node.departure_s + passing_s(roads.physics, length_m, ahead_m)
        if is_held(traffic, here, from_s, reached_s, group):
            return here
        here, from_s, left_s = ahead, left_s, reached_s
    if group == STANDING and here == goal:
        return NOBODY
    until_s = held_until_s(traffic, node, end_s, for_good)
    return here if is_held(traffic, here, from_s, until_s, group) else NOBODY
