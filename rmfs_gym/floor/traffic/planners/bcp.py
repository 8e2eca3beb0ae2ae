"""Biased cost pathfinding: routes ignore time, and a robot pays a toll where it had a conflict."""

import math

from ....compiled import NOBODY, kernel
from ..plans import begin_afresh, first_clash, hold_plan, plan_row
from ..state import Traffic
from ..table import release_route
from .moves import STANDING
from .search import search_alone

TOLL_S, MOST_TOLLS = 1.0, 32


@kernel
def plan_bcp(traffic: Traffic) -> None:
    """Plan by Algorithm 3.4 of Merschformann's thesis.

    A route is searched again only after a new toll, since nothing else can change it.
    """
    drivers, count = traffic.drivers, begin_afresh(traffic, math.inf)
    for turn in range(MOST_TOLLS + 1):
        for driver in drivers[:count]:
            release_route(traffic, plan_row(traffic, driver.place))
        has_clash = False
        for driver in drivers[:count]:
            has_clash |= route_again(traffic, driver.place, turn == 0)
        traffic.planning.left -= count
        if not has_clash:
            return
        if traffic.planning.left <= 0:
            break
    traffic.planning.is_short = True


@kernel
def route_again(traffic: Traffic, robot: int, is_first: bool) -> bool:
    """Route the robot with its tolls. Return whether it clashes with a robot routed before it."""
    driver, row = traffic.drivers[robot], plan_row(traffic, robot)
    if is_first or driver.priority:
        for waypoint in traffic.tolls[robot, : driver.tolls]:
            traffic.marks[waypoint].toll_s += TOLL_S
        search_alone(traffic, robot, STANDING, 0.0, False)
        for waypoint in traffic.tolls[robot, : driver.tolls]:
            traffic.marks[waypoint].toll_s = 0
    hold_plan(traffic, robot, False)
    own = first_clash(traffic, row)[0]
    driver.priority = own != NOBODY and driver.tolls < MOST_TOLLS
    if driver.priority:
        traffic.tolls[robot, driver.tolls] = traffic.holds[own].waypoint - len(traffic.marks)
        driver.tolls += 1
    return own != NOBODY
