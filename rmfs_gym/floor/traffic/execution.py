"""Reserve the legs that a planner proposes. A robot whose leg would collide stops short."""

import math

import numpy as np

from ...compiled import NOBODY, kernel
from ...compiled.draws import below, uniform
from ..roads import HEADINGS, RIDE
from .guide import is_trap, may_enter, to_go_s
from .motion import turning_s
from .plans import (
    alighting,
    drop_plan,
    facing_of,
    first_clash,
    is_due,
    owner_of,
    plan_row,
    ready_s,
    write_leg,
)
from .state import Traffic
from .table import end_of, holds_for, release_route, reserve_route, ride_s

MOST_LEGS, MOST_TRIES = 3, 8
"""The most legs that are reserved at once to reach a place where a robot can stay, and the most
attempts to free the way for one leg."""


@kernel
def execute_plans(traffic: Traffic) -> None:
    """Carry out all planned legs that begin before the next tick."""
    planner, now_s = traffic.planner, traffic.planning.now_s
    for robot, driver in enumerate(traffic.drivers):
        row = plan_row(traffic, robot)
        while traffic.routes[row].legs and traffic.legs[row, 0].turn_s < now_s + planner.tick_s:
            take_next_leg(traffic, robot)
        if is_due(traffic, robot, planner.tick_s) and not ride_on(traffic, robot):
            is_stuck = now_s > driver.moved_s + planner.stuck_s
            if is_stuck:
                step_aside(traffic, robot)


@kernel
def take_next_leg(traffic: Traffic, robot: int) -> int:
    """Take the robot's next planned leg. Return the hold that has cut it short, if any.

    If the leg is cut short, the rest of the plan is dropped. Another robot that rests in the way
    takes its own next leg first.
    """
    one, link = robot, NOBODY
    for _ in range(MOST_TRIES):
        link = take_legs(traffic, one)
        if link == NOBODY and one == robot:
            return NOBODY
        one = robot if link == NOBODY else owner_of(traffic, link)
        is_resting = link == NOBODY or traffic.holds[link].until_s == math.inf
        if not (is_resting and traffic.routes[plan_row(traffic, one)].legs):
            break
    return take_shorter_leg(traffic, robot)


@kernel
def take_legs(traffic: Traffic, robot: int) -> int:
    """Reserve the fewest planned legs that end where the robot can stay.

    Return the hold that is in their way, or NOBODY on success.
    """
    row, link = plan_row(traffic, robot), NOBODY
    for count in range(1, min(traffic.routes[row].legs, MOST_LEGS) + 1):
        waypoint, link = try_legs(traffic, robot, count)
        if link == NOBODY or waypoint != traffic.legs[row, count - 1].end:
            break
    return link


@kernel
def take_shorter_leg(traffic: Traffic, robot: int) -> int:
    roads, row, link = traffic.floor.roads, plan_row(traffic, robot), NOBODY
    leg, facing = traffic.legs[row, 0], facing_of(traffic, robot)
    while traffic.routes[row].legs:
        waypoint, blocking = try_legs(traffic, robot, 1)
        if blocking == NOBODY:
            break
        link, before = blocking, leg.start
        while roads.successor[before, leg.heading] not in (np.int32(waypoint), leg.end):
            before = roads.successor[before, leg.heading]
        if before == leg.start:
            break
        leg.end = before
        write_leg(traffic, leg, leg.start, facing, leg.departure_s)
    drop_plan(traffic, robot)
    return link


@kernel
def try_legs(traffic: Traffic, robot: int, count: int) -> tuple[int, int]:
    """Hold the first `count` legs of the plan, or else return a waypoint and a hold that clash.

    A leg onto a lift comes with the ride and the step off it, so that nobody waits on a stop.
    """
    route, row, driver = traffic.routes[robot], plan_row(traffic, robot), traffic.drivers[robot]
    plan, kept = traffic.routes[row], route.legs
    for leg in traffic.legs[row, :count]:
        traffic.legs[robot, route.legs] = leg
        route.legs += 1
    has_ride = add_ride(traffic, robot)
    release_route(traffic, robot)
    own = link = robot * traffic.legs.shape[1]
    if fits(traffic, robot) and not is_trap(traffic, robot, end_of(traffic, robot)):
        reserve_route(traffic, robot, traffic.planning.now_s)
        own, link = first_clash(traffic, robot)
    if link != NOBODY:
        waypoint, route.legs = traffic.holds[own].waypoint, kept
        release_route(traffic, robot)
        reserve_route(traffic, robot, traffic.planning.now_s)
        return waypoint, link
    plan.legs -= count
    for at in range(plan.legs):
        traffic.legs[row, at] = traffic.legs[row, at + count]
    plan.start = end_of(traffic, robot)
    note_new_legs(traffic, robot)
    if has_ride or driver.has_arrived:
        drop_plan(traffic, robot)
    return NOBODY, NOBODY


@kernel
def note_new_legs(traffic: Traffic, robot: int) -> None:
    """Note when the robot will be at rest again, and whether its route now ends at its goal."""
    driver = traffic.drivers[robot]
    driver.moved_s = ready_s(traffic, robot)
    if end_of(traffic, robot) == driver.goal:
        driver.goal, driver.has_arrived = NOBODY, True


@kernel
def fits(traffic: Traffic, robot: int) -> bool:
    """Whether the robot's route fits into half of its row, leaving the other half for a plan."""
    holds = 1
    for leg in traffic.legs[robot, : traffic.routes[robot].legs]:
        holds += holds_for(traffic, leg.start, leg.end)
    return 2 * holds <= traffic.legs.shape[1]


@kernel
def add_ride(traffic: Traffic, robot: int) -> bool:
    roads, route, start = traffic.floor.roads, traffic.routes[robot], end_of(traffic, robot)
    end = alighting(traffic, robot, start)
    if end == NOBODY:
        return False
    ride, step = traffic.legs[robot, route.legs], traffic.legs[robot, route.legs + 1]
    ride.turn_s = ride.departure_s = ready_s(traffic, robot)
    ride.start, ride.end, ride.heading = start, end, RIDE
    ride.arrival_s, least_s = ride.departure_s + ride_s(roads, start, end), math.inf
    ride.robot, ride.loaded, step.robot, step.loaded = robot, route.loaded, robot, route.loaded
    for heading, there in enumerate(roads.successor[end]):
        if there != NOBODY and may_enter(traffic, route.loaded, there, traffic.drivers[robot].goal):
            # Where a robot waits for the lift, the way off it is rather to another side.
            time_s = to_go_s(traffic, robot, there) + 1e3 * (traffic.first_hold[there] != NOBODY)
            if time_s < least_s:
                step.end, step.heading, least_s = there, heading, time_s
    route.legs += 1
    if least_s < math.inf:
        write_leg(traffic, step, end, RIDE, ride.arrival_s)
        route.legs += 1
    return True


@kernel
def ride_on(traffic: Traffic, robot: int) -> bool:
    """Try to board a robot that has come to rest on the lift stop where its ride begins."""
    driver = traffic.drivers[robot]
    is_guided = driver.guide_goal == driver.goal
    if not is_guided or alighting(traffic, robot, end_of(traffic, robot)) == NOBODY:
        return False
    return try_legs(traffic, robot, 0)[1] == NOBODY


@kernel
def step_aside(traffic: Traffic, robot: int) -> None:
    """Break a deadlock as in Merschformann's thesis.

    The robot moves to a random free neighbour, and waits there for a random time.
    """
    roads, driver, row = traffic.floor.roads, traffic.drivers[robot], plan_row(traffic, robot)
    here, facing, key = end_of(traffic, robot), facing_of(traffic, robot), traffic.planning.key
    leg, loaded = traffic.legs[row, 0], traffic.routes[robot].loaded
    first = below(key, 2 * robot, HEADINGS)
    for turn in range(HEADINGS):
        heading = (first + turn) % HEADINGS
        there = roads.successor[here, heading]
        if there != NOBODY and may_enter(traffic, loaded, there, driver.goal):
            drop_plan(traffic, robot)
            leg.robot, leg.loaded, leg.heading, leg.end = robot, loaded, heading, there
            departure_s = ready_s(traffic, robot) + turning_s(roads.physics, facing, heading)
            write_leg(traffic, leg, here, facing, departure_s)
            traffic.routes[row].legs = 1
            if try_legs(traffic, robot, 1)[1] == NOBODY:
                wait_s = uniform(key, 2 * robot + 1) * traffic.planner.wait_s
                driver.resume_s = driver.moved_s + wait_s
                break
    drop_plan(traffic, robot)
