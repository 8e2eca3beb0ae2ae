"""The `charge` decision: does a robot without a pod go to a charger, stay on one, or work?"""

from ...compiled import NOBODY, kernel
from ...decisions.turn import add_option, mark_chosen
from ...floor.lifts import drive_estimate_s
from ...rules import Decision, Rule
from ..model.batteries import is_away, settle, standing_at
from ..model.entities import Phase
from ..model.events import EventKind, schedule
from ..model.parts import BATTERIES, part
from ..model.state import Warehouse
from ..operations.charging import ROUNDING_KJ, charge_on, join_charger, unplug

WORK = -1
"""The id of the choice to work instead of charging. The other ids are the chargers' numbers."""
ROBOT_AHEAD_S = 3600.0
"""The penalty per robot in a charger's queue, so large that the rules prefer a shorter queue to a
shorter drive."""


@kernel
def is_asked(warehouse: Warehouse, number: int) -> bool:
    settle(warehouse, number)
    is_time = warehouse.status.now_s >= warehouse.batteries[number].asked_again_s
    return is_time or must_charge(warehouse, number)


@kernel
def must_charge(warehouse: Warehouse, number: int) -> bool:
    return warehouse.batteries[number].charge_kj <= warehouse.settings.reserve_kj + ROUNDING_KJ


@part(BATTERIES)
def gather_chargers(warehouse: Warehouse, number: int) -> None:
    """Offer the robot's choices. If it has only one, it takes that without a decision."""
    robot, battery, settings = (
        warehouse.robots[number],
        warehouse.batteries[number],
        warehouse.settings,
    )
    status, turn = warehouse.status, warehouse.turn
    status.robot, status.station, turn.decision = number, robot.assigned_station, Decision.CHARGE
    settle(warehouse, number)
    is_short = battery.charge_kj < settings.high_kj - ROUNDING_KJ
    battery.is_due = is_short and (battery.is_due or battery.charge_kj <= settings.low_kj)
    if battery.charge_kj < settings.capacity_kj - ROUNDING_KJ:
        add_chargers(warehouse, number)
    if must_charge(warehouse, number):
        battery.is_due = is_short
    else:
        add_option(warehouse, WORK)
    if turn.options == 1:
        turn.options = 0
        take_charge(warehouse, number, warehouse.options[0].id)
    else:
        mark_choices(warehouse, number, is_short)


@kernel
def add_chargers(warehouse: Warehouse, number: int) -> None:
    robot, roads = warehouse.robots[number], warehouse.floor.roads
    if robot.phase == Phase.CHARGING:
        option = add_option(warehouse, warehouse.batteries[number].charger)
        option.travel_s = option.heuristic = 0.0
        return
    for charger, queue in enumerate(warehouse.charger_queues):
        option, goal = add_option(warehouse, charger), warehouse.floor.chargers[charger].waypoint
        dx_m, dy_m = roads.waypoints[goal].x_m - robot.x_m, roads.waypoints[goal].y_m - robot.y_m
        option.travel_s = drive_estimate_s(roads, standing_at(warehouse, number), goal, dx_m, dy_m)
        option.heuristic = -option.travel_s - ROBOT_AHEAD_S * queue.robots


@kernel
def mark_choices(warehouse: Warehouse, number: int, is_short: bool) -> None:
    """Mark the choices of the rules Threshold and Opportunity, and sort Opportunity's first."""
    options, is_due = (
        warehouse.options[: warehouse.turn.options],
        warehouse.batteries[number].is_due,
    )
    best = 0
    for at, option in enumerate(options):
        if option.id != WORK and option.heuristic > options[best].heuristic:
            best = at
    charger, work = options[best], options[len(options) - 1]
    work = work if work.id == WORK else charger
    is_handy = is_short and others_at(warehouse, number, charger.id) == 0
    takes_chance = is_handy and not has_work(warehouse, number) and is_next(warehouse, number)
    mark_chosen(charger if is_due else work, Rule.THRESHOLD)
    mark_chosen(charger if is_due or takes_chance else work, Rule.OPPORTUNITY)
    if work.id == WORK:
        work.heuristic = charger.heuristic - 0.5 if is_due or takes_chance else 1.0


@kernel
def others_at(warehouse: Warehouse, number: int, charger: int) -> int:
    is_on_it = warehouse.robots[number].phase == Phase.CHARGING
    return warehouse.charger_queues[charger].robots - is_on_it


@kernel
def has_work(warehouse: Warehouse, number: int) -> bool:
    """Whether the robot's station needs another pod."""
    at = warehouse.robots[number].assigned_station
    if at == NOBODY or warehouse.status.paused:
        return at == NOBODY
    station, first_replenishing = warehouse.stations[at], warehouse.floor.pick_stations
    if station.winds_down:
        return False
    if at >= first_replenishing:
        for put in warehouse.puts[at - first_replenishing, : station.puts]:
            if warehouse.pods[put.pod].robot == NOBODY:
                return True
        return False
    for order in warehouse.station_orders[at, : station.orders]:
        if warehouse.orders[order].unreserved:
            return True
    return station.waits or station.orders == warehouse.station_orders.shape[1]


@kernel
def is_next(warehouse: Warehouse, number: int) -> bool:
    """Whether the robot is on a charger, or else no idle robot without work has less charge."""
    if is_away(warehouse.robots[number]):
        return True
    for other, battery in enumerate(warehouse.batteries):
        is_emptier = battery.charge_kj < warehouse.batteries[number].charge_kj
        is_idle = warehouse.robots[other].phase == Phase.IDLE
        if is_emptier and is_idle and not has_work(warehouse, other):
            return False
    return True


@part(BATTERIES)
def take_charge(warehouse: Warehouse, number: int, choice: int) -> None:
    robot, now_s = warehouse.robots[number], warehouse.status.now_s
    if choice != WORK and robot.phase == Phase.CHARGING:
        charge_on(warehouse, number)
    elif choice != WORK:
        join_charger(warehouse, number, choice)
    else:
        if robot.phase == Phase.CHARGING:
            unplug(warehouse, number)
        warehouse.batteries[number].asked_again_s = now_s + warehouse.settings.ask_every_s
        robot.woken = True
        schedule(warehouse, now_s, EventKind.ROBOT, number)
