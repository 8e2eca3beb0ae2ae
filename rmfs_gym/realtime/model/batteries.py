"""What goes into a robot's battery, and what comes out."""

from typing import Any

from ...compiled import NOBODY, Array, kernel
from .entities import Phase, Robot
from .state import Term, Warehouse


@kernel
def settle(warehouse: Warehouse, number: int) -> None:
    """Update the charge to the present. Call this before a robot starts or stops charging.

    The idle draw stops at the reserve, so no wait can take what the rest of a trip needs.
    """
    battery, settings, totals = warehouse.batteries[number], warehouse.settings, warehouse.totals
    passed_s, phase = warehouse.status.now_s - battery.settled_s, warehouse.robots[number].phase
    battery.settled_s = warehouse.status.now_s
    if phase == Phase.CHARGING:
        battery.charge_kj += passed_s * settings.charge_kj_s
        totals.charging_s += passed_s
        return
    spare_kj = max(battery.charge_kj - settings.reserve_kj, 0.0)
    drawn_kj = min(passed_s * settings.idle_kj_s, spare_kj)
    battery.charge_kj -= drawn_kj
    warehouse.status.lowest_kj = min(warehouse.status.lowest_kj, battery.charge_kj)
    warehouse.unreported[Term.ENERGY_KJ] += drawn_kj
    totals.energy_kj += drawn_kj
    totals.idle_draw_kj += drawn_kj
    totals.queued_s += passed_s * (phase == Phase.QUEUED)


@kernel
def settle_all(warehouse: Warehouse) -> None:
    for number in range(len(warehouse.batteries)):
        settle(warehouse, number)


@kernel
def spend(warehouse: Warehouse, number: int, energy_kj: float) -> None:
    """Book the energy of a finished drive or lift, and take it from the robot's battery."""
    warehouse.totals.energy_kj += energy_kj
    if warehouse.settings.has_batteries:
        settle(warehouse, number)
        battery, status = warehouse.batteries[number], warehouse.status
        battery.charge_kj -= energy_kj
        status.lowest_kj = min(status.lowest_kj, battery.charge_kj)


@kernel
def standing_at(warehouse: Warehouse, number: int) -> int:
    """The waypoint of a robot that has no pod to carry."""
    if warehouse.settings.has_batteries and warehouse.batteries[number].dock != NOBODY:
        return warehouse.batteries[number].dock
    return warehouse.floor.locations[warehouse.robots[number].location].waypoint


@kernel
def leave_dock(warehouse: Warehouse, number: int) -> None:
    if warehouse.settings.has_batteries:
        warehouse.batteries[number].dock = NOBODY


@kernel
def is_away(robot: Robot) -> bool:
    """Whether the robot is out of service, to charge or for a repair."""
    return robot.phase >= Phase.QUEUED or robot.is_failed


def charges(state: Any, index: int) -> Array:
    """The robots' charges as shares of the capacity, as of the last recheck or later."""
    return state.batteries["charge_kj"][index] / state.settings["capacity_kj"]
