"""Conflict-based search, best first. Each branch keeps one of two robots off their conflict.

Each branch stores its robot's plan in two rows of `routes`: without the branch's constraint, and
with it.
"""

import math

from ....compiled import NOBODY, kernel
from ..plans import earliest_clash, hold_plan, is_due, owner_of, plan_row, scratch_row
from ..state import Traffic
from ..table import add_hold, copy_route, release_route
from .od_id import plan_alone
from .search import search_alone

MOST_BRANCHES = 64
ROOT, BEFORE, AFTER = 0, 1, 2


@kernel
def plan_cbs(traffic: Traffic) -> None:
    """Search the constraint tree. Out of budget, take the branch whose first clash comes latest."""
    count, branches = plan_alone(traffic), traffic.branches
    branches[ROOT].cost_s, size, at, best, latest_s = 0.0, 1, ROOT, ROOT, -math.inf
    while True:
        branches[at].is_open = False
        time_s, own, other = earliest_clash(traffic, count)
        if own == NOBODY:
            return
        if time_s > latest_s:
            best, latest_s = at, time_s
        if traffic.planning.left <= 0 or size + 2 > len(branches):
            break
        one, two = traffic.holds[own], traffic.holds[other]
        robots, waypoint = (owner_of(traffic, own), owner_of(traffic, other)), one.waypoint
        from_s, until_s = min(one.from_s, two.from_s), max(one.until_s, two.until_s)
        for robot in robots:
            branch = branches[size]
            branch.parent, branch.robot, branch.waypoint = at, robot, waypoint - len(traffic.marks)
            branch.from_s, branch.until_s = from_s, until_s
            size += is_due(traffic, robot, traffic.planner.window_s) and grow(traffic, size)
        cheapest = NOBODY
        for number, branch in enumerate(branches[:size]):
            if branch.is_open and (cheapest == NOBODY or branch.cost_s < branches[cheapest].cost_s):
                cheapest = number
        if cheapest == NOBODY:
            break
        at = go_to(traffic, at, cheapest)
    go_to(traffic, at, best)
    traffic.planning.is_short = True


@kernel
def grow(traffic: Traffic, at: int) -> bool:
    """Plan a new branch's robot under all its constraints, and go back to the parent."""
    branch, robot = traffic.branches[at], traffic.branches[at].robot
    before_s, above = traffic.drivers[robot].cost_s, at
    while above != ROOT:
        own = traffic.branches[above]
        if own.robot == robot:
            add_hold(traffic, scratch_row(traffic), own.waypoint, robot, own.from_s, own.until_s)
        above = own.parent
    keep(traffic, at, BEFORE)
    branch.is_open = search_alone(traffic, robot, robot, 0.0, False)
    branch.added_s = traffic.drivers[robot].cost_s - before_s
    branch.cost_s = traffic.branches[branch.parent].cost_s + branch.added_s
    release_route(traffic, scratch_row(traffic))
    keep(traffic, at, AFTER)
    restore(traffic, at, BEFORE)
    return branch.is_open


@kernel
def keep(traffic: Traffic, at: int, which: int) -> None:
    row = plan_row(traffic, traffic.branches[at].robot)
    release_route(traffic, row)
    copy_route(traffic, row, scratch_row(traffic) + 2 * at + which)


@kernel
def restore(traffic: Traffic, at: int, which: int) -> None:
    branch = traffic.branches[at]
    release_route(traffic, plan_row(traffic, branch.robot))
    copy_route(traffic, scratch_row(traffic) + 2 * at + which, plan_row(traffic, branch.robot))
    traffic.drivers[branch.robot].cost_s += branch.added_s if which == AFTER else -branch.added_s
    hold_plan(traffic, branch.robot, False)


@kernel
def go_to(traffic: Traffic, at: int, goal: int) -> int:
    """Switch the plans from one branch to another, going up the tree and down again.

    A branch has a higher number than all its ancestors.
    """
    branches = traffic.branches
    while at != goal:
        below = goal
        while below > at and branches[below].parent > at:
            below = branches[below].parent
        if below > at and branches[below].parent == at:
            restore(traffic, below, AFTER)
            at = below
        else:
            restore(traffic, at, BEFORE)
            at = branches[at].parent
    return at
