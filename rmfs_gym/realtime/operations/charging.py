"""A robot's visit to a charger. It queues where it stands, and drives there in its turn."""

from ...compiled import NOBODY, kernel
from ...floor.routes import unloaded_route
from ..model.batteries import settle, standing_at
from ..model.entities import Phase
from ..model.events import EventKind, Logged, log_trip, schedule
from ..model.ledger import book_energy, book_time, realise_stage
from ..model.parts import BATTERIES, part
from ..model.state import Warehouse
from .driving import count_legs, park_if_idle, set_off

ROUNDING_KJ = 1e-6


@kernel
def join_charger(warehouse: Warehouse, number: int, charger: int) -> None:
    battery, queue = warehouse.batteries[number], warehouse.charger_queues[charger]
    battery.charger, battery.queued_s = charger, warehouse.status.now_s
    warehouse.robots[number].phase = Phase.QUEUED
    warehouse.status.queued_robots += 1
    queue.robots += 1
    log_visit(warehouse, Logged.QUEUED, number)
    if queue.robots == 1:
        call_to_charger(warehouse, number)
    else:
        park_if_idle(warehouse, number)


@kernel
def call_to_charger(warehouse: Warehouse, number: int) -> None:
    robot, battery, floor = warehouse.robots[number], warehouse.batteries[number], warehouse.floor
    settle(warehouse, number)
    warehouse.status.queued_robots -= 1
    robot.phase, robot.origin = Phase.DOCKING, standing_at(warehouse, number)
    battery.dock = floor.chargers[battery.charger].waypoint
    drive_s, robot.stage_m = unloaded_route(floor.roads, robot.origin, battery.dock)
    robot.stage_kj = drive_s * floor.roads.physics.unloaded_kj_s
    arrival_s = set_off(warehouse, number, battery.dock, False, drive_s, 0.0)
    book_energy(warehouse, number, robot.stage_kj)
    book_time(warehouse, number, arrival_s)
    log_visit(warehouse, Logged.CALLED, number)


@part(BATTERIES)
def plug_in(warehouse: Warehouse, number: int) -> None:
    if warehouse.settings.has_traffic:
        count_legs(warehouse, number)
    realise_stage(warehouse, number, 0.0)
    warehouse.robots[number].phase = Phase.CHARGING
    log_visit(warehouse, Logged.PLUGGED, number)
    charge_on(warehouse, number)


@kernel
def charge_on(warehouse: Warehouse, number: int) -> None:
    """Charge until the next decision, which comes early if the charge reaches `high` or full."""
    settings, charge_kj = warehouse.settings, warehouse.batteries[number].charge_kj
    is_below = charge_kj < settings.high_kj - ROUNDING_KJ
    missing_kj = (settings.high_kj if is_below else settings.capacity_kj) - charge_kj
    step_s = min(settings.ask_every_s, max(missing_kj, 0.0) / settings.charge_kj_s)
    book_time(warehouse, number, warehouse.status.now_s + step_s)
    schedule(warehouse, warehouse.status.now_s + step_s, EventKind.ROBOT, number)


@kernel
def unplug(warehouse: Warehouse, number: int) -> None:
    battery, first = warehouse.batteries[number], NOBODY
    log_visit(warehouse, Logged.UNPLUGGED, number)
    warehouse.robots[number].phase = Phase.IDLE
    warehouse.charger_queues[battery.charger].robots -= 1
    for other, theirs in enumerate(warehouse.batteries):
        waits = warehouse.robots[other].phase == Phase.QUEUED and theirs.charger == battery.charger
        if waits and (first == NOBODY or theirs.queued_s < warehouse.batteries[first].queued_s):
            first = other
    if first != NOBODY:
        call_to_charger(warehouse, first)


@kernel
def log_visit(warehouse: Warehouse, kind: int, number: int) -> None:
    log_trip(warehouse, kind, number)
    if warehouse.status.logged <= len(warehouse.log):
        warehouse.log[warehouse.status.logged - 1].location = warehouse.batteries[number].charger
