"""The batteries' settings in kJ, with a reserve that lasts for any trip."""

import math
from typing import Any

from ...errors import InputError, warn
from ...floor import Floor
from ...scenario import RealtimeScenario
from ...scenario.battery import Battery

DETOURS = 3
"""With traffic, a trip may take this many times the energy of its free routes."""


def battery_settings(scenario: RealtimeScenario, floor: Floor) -> dict[str, Any]:
    battery = scenario.battery
    if not battery.chargers:
        if battery != Battery():
            warn("Robots have no batteries unless battery.chargers is 1 or more.")
        return {}
    if (trip_kj := longest_trip_kj(scenario, floor)) >= 0.95 * battery.capacity_kj:
        raise InputError(
            f"A battery of {battery.capacity_kj:,g} kJ is too small for this floor, where a trip "
            f"and the drive to a charger may take {trip_kj:,.0f} kJ. "
            f"Raise battery.capacity_kj to {math.ceil(2 * trip_kj)} or more."
        )
    return {
        "has_batteries": True,
        **battery.model_dump(include={"capacity_kj", "idle_kj_s", "charge_kj_s"}),
        "reserve_kj": max(battery.reserve * battery.capacity_kj, trip_kj),
        "low_kj": battery.low * battery.capacity_kj,
        "high_kj": battery.high * battery.capacity_kj,
        "ask_every_s": battery.every_s,
    }


def longest_trip_kj(scenario: RealtimeScenario, floor: Floor) -> float:
    """A bound on the energy to drive to a pod, carry it, and go on to a charger.

    None of these drives is longer than a detour by way of a station.
    """
    physics, ways = scenario.physics, ("out_s", "back_s")
    way_s = sum(float(max(floor.trips[way].max(), floor.chargers[way].max())) for way in ways)
    power_kj_s = physics.loaded_kj_s + 2 * physics.unloaded_kj_s
    detours = DETOURS if scenario.traffic != "free" else 1
    return detours * (way_s + 2 * physics.turn_s) * power_kj_s + 2 * physics.lift_kj
