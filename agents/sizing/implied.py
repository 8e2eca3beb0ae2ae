"""The settings that sizing assumes where the user gave none."""

import math
from collections.abc import Container
from typing import Any

import numpy as np

from rmfs_gym import load_scenario
from rmfs_gym.demand import build_demand
from rmfs_gym.errors import warn
from rmfs_gym.scenario import RealtimeScenario, Scenario
from rmfs_gym.scenario.demand import DUE_TIMES
from rmfs_gym.scenario.history import history_of

from ..progress import console
from .demand import check_arrivals
from .fleets import in_real_time

SHORT_DUE_H, LONGER_DUE_H = 2, (4, 8, 12, 24, 48)
LEAST_MEASURED_SHARE = 0.97
"""The measured hours must hold this share of a day's orders."""


def with_implied_settings(
    given: Scenario, chosen: set[str], promise: float, is_estimate: bool, is_case: bool
) -> tuple[RealtimeScenario, dict[str, Any]]:
    """The scenario that is sized, and the settings by which it differs from the user's."""
    own = in_real_time(given)
    implied = planned_demand(own) if is_case else implied_demand(own)

    def changed() -> RealtimeScenario:
        return in_real_time(load_scenario(given, implied))

    if not is_estimate:
        check_arrivals(changed())
        implied |= implied_due_times(changed(), promise, chosen) if is_case else {}
        implied |= implied_days(changed(), chosen) if is_case else {}
        if hours := implied_hours(changed(), chosen):
            console.print(
                "A whole day is measured, since the scenario's hours would miss some orders."
            )
        implied |= hours
    if is_case and own.demand.replay:
        console.print("A business case samples its days from the order file, and replays none.")
    if "demand.volume" in implied and not own.demand.volume:
        console.print("The orders come at the file's own rate for a day. demand.volume scales it.")
    return changed(), implied


def implied_demand(scenario: RealtimeScenario) -> dict[str, Any]:
    """The settings that use all orders of a file at its own rate, unless the user set others."""
    demand, settings = scenario.demand, dict[str, Any]()
    if history := history_of(demand):
        if history.times_s is not None and not demand.has_arrivals:
            settings["demand.volume"] = 1
        if not (demand.part or demand.replay):
            settings["demand.part"] = "all"
    return settings


def planned_demand(scenario: RealtimeScenario) -> dict[str, Any]:
    """Like `implied_demand`, but a business case never replays, and stocks for the whole file."""
    demand = scenario.demand
    if demand.orders is None:
        return {}
    settings: dict[str, Any] = {
        "demand.part": demand.part or "all",
        "demand.popularity_from": "all",
    }
    if not demand.replay:
        return settings | implied_demand(scenario)
    settings |= {"demand.replay": False, "demand.held_out": False}
    settings |= {"demand.arrivals.kind": "backlog"} if demand.arrivals.kind != "backlog" else {}
    if (history := history_of(demand)) and history.times_s is not None:
        settings["demand.volume"] = demand.volume or 1
    return settings


def implied_due_times(
    scenario: RealtimeScenario, promise: float, given: Container[str]
) -> dict[str, Any]:
    """Longer due times where the preset's are too short even to pick the file's orders.

    No file says when its orders are due. The new due time is at least twice the picking time of
    nearly every order. With a promise of 5%, only the largest 2.5% of the orders may exceed that.
    """
    demand, history = scenario.demand, history_of(scenario.demand)
    if history is None or demand.cutoffs or any(key in given for key in DUE_TIMES):
        return {}
    picking_s = history.order_units * scenario.picking.handle_s
    shares = 1 - demand.priority_share, demand.priority_share
    too_long = [(picking_s > due_s / 2).mean() for due_s in (demand.due_s, demand.priority_due_s)]
    if np.dot(shares, too_long) <= promise / 2:
        return {}
    long_h = 2 * np.quantile(picking_s, 1 - promise / 2, method="higher") / 3600
    hours = [own for own in (demand.due_s / 3600, *LONGER_DUE_H) if own >= demand.due_s / 3600]
    due_h = next((own for own in hours if own >= long_h), hours[-1])
    warn(
        f"The large orders of {demand.orders} take up to {picking_s.max() / 3600:.1f} h to pick, "
        f"which the scenario's due times do not allow. So every order is taken to be due after "
        f"{due_h:g} h. To give your own time, set demand.due_s."
    )
    return {"demand.due_s": round(3600 * due_h), "demand.priority_share": 0}


def implied_days(scenario: RealtimeScenario, given: Container[str]) -> dict[str, Any]:
    """Measure a whole day, after enough days that a whole day's orders fall due in it.

    An order that is still open at the end counts as late only if its due time has passed. So a
    shorter run would hide the lateness of orders that may wait long.
    """
    demand = scenario.demand
    allowed_h = max(demand.due_s, demand.priority_due_s * bool(demand.priority_share)) / 3600
    if demand.cutoffs:
        allowed_h = max(24, *(own.ship_by_h - own.order_by_h for own in demand.cutoffs))
    if allowed_h <= SHORT_DUE_H and not scenario.shifts.pause_h:
        return {}
    needed = {"warmup_h": 24 * math.ceil(allowed_h / 24), "measured_h": 24}
    short = {key: hours for key, hours in needed.items() if getattr(scenario, key) < hours}
    if chosen := [key for key in short if key in given]:
        warn(
            f"With your {' and '.join(chosen)}, the simulation can end before late orders fall "
            "due, and the design may be too small. Leave that out, or set "
            + " and ".join(f"{key}={short[key]}" for key in chosen)
            + "."
        )
    return {key: hours for key, hours in short.items() if key not in given}


def implied_hours(scenario: RealtimeScenario, given: Container[str]) -> dict[str, Any]:
    """Measure a whole day if the measured hours would miss a file's orders.

    If the user chose those hours, or there is no file, only warn.
    """
    if (share := measured_share(scenario)) >= LEAST_MEASURED_SHARE:
        return {}
    if scenario.demand.orders and "measured_h" not in given:
        return {"measured_h": 24}
    warn(
        f"The measured hours, from {scenario.warmup_h:g} to "
        f"{scenario.warmup_h + scenario.measured_h:g} o'clock, hold only {share:.0%} of a day's "
        "orders, and the fleet is sized for those. To size for the whole day: --set measured_h=24"
    )
    return {}


def measured_share(scenario: RealtimeScenario) -> float:
    """The share of a day's orders that come in the measured hours, or 1 at an even rate."""
    profile = build_demand(scenario.demand).daily_profile
    if scenario.demand.replay or scenario.measured_h >= 24 or np.ptp(profile) == 0:
        return 1.0
    two_days = np.r_[0, np.tile(profile, 2).cumsum()] / profile.sum()
    span_h = scenario.warmup_h % 24 + np.array([0, scenario.measured_h])
    return float(np.ptp(np.interp(span_h, np.linspace(0, 48, len(two_days)), two_days)))
