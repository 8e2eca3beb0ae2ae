"""Flow annotation replanning: a robot takes one leg of its quickest route, as far as it can."""

import math

from ....compiled import NOBODY, kernel
from ..execution import step_aside, take_next_leg
from ..plans import drop_plan, enlist, hold_all_plans, needs_plan, owner_of, plan_row, scratch_row
from ..state import Traffic
from ..table import FIXED, add_hold, end_of, release_route
from .moves import STANDING
from .search import search_alone

MOST_REROUTES = 2


@kernel
def plan_far(traffic: Traffic, reroutes: bool) -> None:
    """Plan by Algorithm 3.3 of Merschformann's thesis.

    A robot that is in a cycle of waiting robots, or has waited long, reroutes or else steps aside.
    """
    count = 0
    for robot, driver in enumerate(traffic.drivers):
        if needs_plan(traffic, robot):
            drop_plan(traffic, robot)
            count = enlist(traffic, robot, count)
        else:
            driver.blocker = NOBODY
    hold_all_plans(traffic, False)
    for at in range(count):
        robot = traffic.drivers[at].place
        driver, waypoint = traffic.drivers[robot], hop(traffic, robot)
        has_waited = traffic.planning.now_s > driver.moved_s + traffic.planner.wait_s
        if waypoint == NOBODY or not (has_waited or waits_in_circle(traffic, robot)):
            continue
        if not reroutes:
            step_aside(traffic, robot)
            continue
        for _ in range(MOST_REROUTES):
            if waypoint != NOBODY and waypoint != driver.goal:
                add_hold(traffic, scratch_row(traffic), waypoint, FIXED, 0.0, math.inf)
                waypoint = hop(traffic, robot)
        release_route(traffic, scratch_row(traffic))


@kernel
def hop(traffic: Traffic, robot: int) -> int:
    """Move the robot by one leg. If it cannot move at all, return the waypoint that blocks it."""
    driver, row, start = traffic.drivers[robot], plan_row(traffic, robot), end_of(traffic, robot)
    search_alone(traffic, robot, STANDING, 0.0, False)
    if not traffic.routes[row].legs:
        return NOBODY
    traffic.routes[row].legs, ahead = (
        1,
        traffic.floor.roads.successor[start, traffic.legs[row, 0].heading],
    )
    link = take_next_leg(traffic, robot)
    has_moved = end_of(traffic, robot) != start
    driver.blocker = NOBODY if has_moved else owner_of(traffic, link)
    return NOBODY if has_moved else ahead


@kernel
def waits_in_circle(traffic: Traffic, robot: int) -> bool:
    other = traffic.drivers[robot].blocker
    for _ in range(len(traffic.drivers)):
        if other in (NOBODY, robot):
            break
        other = traffic.drivers[other].blocker
    return other == robot
