"""A* in space and time, for one robot or for several together.

In a joint search, the robot that is furthest behind in time makes the next move. That is operator
decomposition.
"""

import math

from ....compiled import NOBODY, kernel
from ..guide import to_go_s
from ..plans import drop_plan, hold_plan, plan_row, ready_s, write_leg
from ..state import Traffic
from ..table import holds_for, release_route
from .moves import HASTE, MOST_MOVES, STANDING, add_moves, is_held, is_last

MOST_EXPANSIONS = 100
"""The limit on node expansions per robot of a search, as in the OD planner (operator decomposition)
of Merschformann's thesis."""
MOST_MEMBERS = 8
MOST_NODES = MOST_MEMBERS * (MOST_EXPANSIONS * MOST_MOVES + 2)


@kernel
def begin_search(traffic: Traffic) -> None:
    traffic.planning.nodes = traffic.planning.frontier = 0
    traffic.planning.searches += 1


@kernel
def add_member(traffic: Traffic, robot: int, wait_s: float) -> None:
    """Add a robot to the search.

    The robot's plan is dropped, and it holds nothing in the table of plans until `hold_plan`.
    """
    at, row = traffic.planning.nodes, plan_row(traffic, robot)
    drop_plan(traffic, robot)
    release_route(traffic, row)
    node, plan = traffic.nodes[at], traffic.routes[row]
    node.robot, node.waypoint, node.heading = robot, plan.start, plan.heading
    node.before, node.parent, node.toll_s = NOBODY, at - 1, 0.0
    node.time_s = ready_s(traffic, robot) + wait_s
    node.bound_s = node.cost_s = node.time_s + HASTE * to_go_s(traffic, robot, plan.start)
    traffic.planning.nodes += 1


@kernel
def search_alone(traffic: Traffic, robot: int, group: int, wait_s: float, for_good: bool) -> bool:
    begin_search(traffic)
    add_member(traffic, robot, wait_s)
    return search(traffic, group, for_good)


@kernel
def search(traffic: Traffic, group: int, for_good: bool) -> bool:
    """Search for the members' plans and write them. Return whether any were found.

    If the expansions run out, the most advanced partial plans are taken.
    """
    planning, nodes, members = traffic.planning, traffic.nodes, traffic.planning.nodes
    end_s = math.inf if group == STANDING else planning.now_s + traffic.planner.window_s
    best, furthest_s, left = NOBODY, -math.inf, members * MOST_EXPANSIONS
    push(traffic, members - 1)
    while planning.frontier and left:
        at = pop(traffic)
        mover = next_mover(traffic, at, members, end_s)
        if mover == NOBODY:
            write_plans(traffic, at, members)
            return True
        node = nodes[mover]
        if members == 1 and is_repeated(traffic, mover, group):
            continue
        reach_s = node.time_s - node.cost_s if group == STANDING else node.time_s
        can_stay = not (for_good and is_held(traffic, node.waypoint, node.time_s, math.inf, group))
        if reach_s > furthest_s and can_stay:
            best, furthest_s = at, reach_s
        if members > 1:
            hold_others(traffic, at, members, node.robot)
        first, left = planning.nodes, left - 1
        planning.left, planning.expansions = planning.left - 1, planning.expansions + 1
        add_moves(traffic, mover, group, end_s, for_good)
        for child in range(first, planning.nodes):
            nodes[child].parent = at
            nodes[child].bound_s = nodes[at].bound_s + nodes[child].cost_s - node.cost_s
            push(traffic, child)
    is_cut_short = left == 0 and best != NOBODY
    write_plans(traffic, best if is_cut_short else members - 1, members)
    return is_cut_short


@kernel
def is_repeated(traffic: Traffic, at: int, group: int) -> bool:
    """Whether a node repeats the last one expanded on its waypoint. Earlier ones are forgotten."""
    node, mark = traffic.nodes[at], traffic.marks[traffic.nodes[at].waypoint]
    is_alike = mark.heading == node.heading and abs(mark.time_s - node.time_s) < 0.5
    if mark.search == traffic.planning.searches and (is_alike or group == STANDING):
        return True
    mark.search, mark.heading, mark.time_s = traffic.planning.searches, node.heading, node.time_s
    return False


@kernel
def latest_of(traffic: Traffic, at: int, member: int) -> int:
    while traffic.nodes[at].robot != traffic.nodes[member].robot:
        at = traffic.nodes[at].parent
    return at


@kernel
def next_mover(traffic: Traffic, at: int, members: int, end_s: float) -> int:
    """The latest node of the member that moves next, or NOBODY if all plans are complete."""
    mover, soonest_s = NOBODY, math.inf
    for member in range(members):
        own = latest_of(traffic, at, member)
        node = traffic.nodes[own]
        is_done = is_last(traffic, node.robot, node.waypoint, node.time_s, end_s)
        if node.time_s < soonest_s and not is_done:
            mover, soonest_s = own, node.time_s
    return mover


@kernel
def hold_others(traffic: Traffic, at: int, members: int, mover: int) -> None:
    write_plans(traffic, at, members)
    for node in traffic.nodes[:members]:
        if node.robot == mover:
            release_route(traffic, plan_row(traffic, mover))
        else:
            hold_plan(traffic, node.robot, False)
    traffic.planning.left -= members - 1


@kernel
def write_plans(traffic: Traffic, at: int, members: int) -> None:
    for member in range(members):
        write_plan(traffic, latest_of(traffic, at, member))


@kernel
def write_plan(traffic: Traffic, last: int) -> None:
    """Write the plan that ends at a node. Legs that would outgrow half of its row are dropped."""
    nodes, robot = traffic.nodes, traffic.nodes[last].robot
    row, legs, holds, at = plan_row(traffic, robot), 0, 0, last
    traffic.drivers[robot].cost_s = nodes[last].cost_s
    while nodes[at].before != NOBODY:
        steps = holds_for(traffic, nodes[nodes[at].before].waypoint, nodes[at].waypoint)
        legs, holds, at = legs + (steps > 0), holds + steps, nodes[at].before
    traffic.routes[row].legs, at = legs, last
    while nodes[at].before != NOBODY:
        node, before = nodes[at], nodes[nodes[at].before]
        if node.waypoint != before.waypoint:
            legs -= 1
            if 2 * holds > traffic.legs.shape[1]:
                traffic.routes[row].legs = legs
                holds -= holds_for(traffic, before.waypoint, node.waypoint)
            else:
                leg = traffic.legs[row, legs]
                leg.robot, leg.loaded = robot, traffic.routes[robot].loaded
                leg.heading, leg.end = node.heading, node.waypoint
                write_leg(traffic, leg, before.waypoint, before.heading, node.departure_s)
        at = node.before


@kernel
def push(traffic: Traffic, node: int) -> None:
    heap, nodes, at = traffic.frontier, traffic.nodes, traffic.planning.frontier
    while at and nodes[heap[(at - 1) >> 1]].bound_s > nodes[node].bound_s:
        heap[at], at = heap[(at - 1) >> 1], (at - 1) >> 1
    heap[at] = node
    traffic.planning.frontier += 1


@kernel
def pop(traffic: Traffic) -> int:
    traffic.planning.frontier -= 1
    heap, nodes, size = traffic.frontier, traffic.nodes, traffic.planning.frontier
    first, last, at = heap[0], heap[size], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and nodes[heap[child + 1]].bound_s < nodes[heap[child]].bound_s
        if nodes[heap[child]].bound_s >= nodes[last].bound_s:
            break
        heap[at], at = heap[child], child
    heap[at] = last
    return first
