"""Windowed hierarchical cooperative A*: robots plan one after another, around those before them."""

from ....compiled import kernel
from ..plans import begin_afresh, drop_plan, enlist, hold_all_plans, hold_plan, needs_plan
from ..state import Traffic
from .moves import EVERY
from .search import search_alone

MOST_ROUNDS = 6


@kernel
def plan_whca(traffic: Traffic) -> None:
    """Plan by Algorithm 3.2 of Merschformann's thesis.

    Existing plans are kept, and each ends where its robot can wait indefinitely.
    """
    count = 0
    for robot in range(len(traffic.drivers)):
        if needs_plan(traffic, robot):
            drop_plan(traffic, robot)
            count = enlist(traffic, robot, count)
    hold_all_plans(traffic, True)
    for driver in traffic.drivers[:count]:
        search_alone(traffic, driver.place, EVERY, 0.0, True)
        hold_plan(traffic, driver.place, True)


@kernel
def plan_volatile_whca(traffic: Traffic) -> None:
    """Plan all robots afresh, by Algorithm 3.1 of Merschformann's thesis.

    A robot that finds no route goes first in the next round, after a wait.
    """
    drivers, count = traffic.drivers, begin_afresh(traffic, traffic.planner.window_s)
    for turn in range(1, MOST_ROUNDS + 1):
        has_failed = False
        for at in range(count):
            robot = drivers[at].place
            wait_s = traffic.planner.wait_s * ((1 << drivers[robot].priority) >> 1)
            if not search_alone(traffic, robot, EVERY, wait_s, False):
                has_failed, drivers[robot].priority = True, drivers[robot].priority + 1
            hold_plan(traffic, robot, False)
        if not has_failed:
            return
        if traffic.planning.left <= 0 or turn == MOST_ROUNDS:
            traffic.planning.is_short = True
            return
        for at in range(count):
            robot = drivers[at].place
            drop_plan(traffic, robot)
            hold_plan(traffic, robot, False)
            enlist(traffic, robot, at)
