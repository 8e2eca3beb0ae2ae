"""The demand that a fleet is sized for, and the settings that sizing assumes by default."""

import math
from collections.abc import Container
from typing import Any

import numpy as np

from rmfs_gym import InputError
from rmfs_gym.demand import build_demand
from rmfs_gym.demand.model import ArrivalKind
from rmfs_gym.errors import warn
from rmfs_gym.scenario import RealtimeScenario
from rmfs_gym.scenario.demand import DUE_TIMES
from rmfs_gym.scenario.history import history_of, mean_per_hour

GIVE_A_RATE = "--set demand.arrivals.kind=poisson --set demand.arrivals.orders_per_hour=200"
DAY_MIN, SHORT_DUE_H, LONGER_DUE_H = 1440, 2, (4, 8, 12, 24, 48)
LEAST_MEASURED_SHARE = 0.97
"""The measured hours must hold this share of a day's orders."""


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


def measures_mean_rate(scenario: RealtimeScenario) -> bool:
    """Whether a fleet that keeps up completes orders at their mean rate in the measured time."""
    shifts, is_even = scenario.shifts, np.ptp(build_demand(scenario.demand).daily_profile) == 0
    is_daily = not is_even or shifts.pause_h or shifts.breaks
    return not (shifts.batch_orders or shifts.closures or (is_daily and scenario.measured_h % 24))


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


def check_arrivals(scenario: RealtimeScenario) -> None:
    if not scenario.demand.has_arrivals:
        cause = f"'{scenario.name}' has a backlog that is always full"
        cause = f"{scenario.demand.orders} has no times" if scenario.demand.orders else cause
        raise InputError(
            f"{cause}, so there is no rate of orders to size for. Give one, as in {GIVE_A_RATE}, "
            "or an order file with times as --orders."
        )


def demand_units_h(scenario: RealtimeScenario) -> float:
    """The mean units per hour, over peaks and days. A replay with no times counts as one day."""
    demand: Any = build_demand(scenario.demand)
    settings, starts = demand.settings, demand.basket_starts
    if len(starts):
        order_units = np.add.reduceat(demand.basket_units[: starts[-1]], starts[:-1], dtype=float)
        units = order_units.mean()
    else:
        sizes = demand.cumulative_lines, demand.cumulative_units
        units = math.prod((1 - own).sum() for own in sizes)
    if settings["arrival_kind"] == ArrivalKind.REPLAY:
        return float(settings["volume"] * mean_per_hour(demand.basket_times_s, order_units))
    return float(orders_per_hour(scenario) * units)


def orders_per_hour(scenario: RealtimeScenario) -> float:
    """The mean rate over peaks and days. Infinite for a replay or a backlog that is always full."""
    settings: Any = build_demand(scenario.demand).settings
    match ArrivalKind(settings["arrival_kind"]):
        case ArrivalKind.POISSON:
            orders_per_s = settings["normal_per_s"]
        case ArrivalKind.MARKOV:
            rates = settings["normal_per_s"], settings["peak_per_s"]
            orders_per_s = np.average(rates, weights=(settings["normal_s"], settings["peak_s"]))
        case _:
            return math.inf
    return float(3600 * orders_per_s + scenario.shifts.batch_orders / scenario.shifts.batch_every_h)


def scaled_demand(scenario: RealtimeScenario, factor: float) -> dict[str, Any]:
    """The settings that multiply the rate of orders by `factor`."""
    if factor == 1:
        return {}
    batch = {"shifts.batch_orders": round(factor * scenario.shifts.batch_orders)}
    volume = float(f"{factor * (scenario.demand.volume or 1):.10g}")
    return {"demand.volume": volume} | (batch if scenario.shifts.batch_orders else {})


def staffed_hours(scenario: RealtimeScenario) -> float:
    """The hours per day in which stations need workers.

    With a daily pause or batches of orders, these are all hours outside the pause. Otherwise they
    are the hours in which orders arrive or are not yet due.
    """
    demand, shifts = scenario.demand, scenario.shifts
    if shifts.pause_h or shifts.batch_orders:
        return shifts.working_h(24)
    profile, minutes = build_demand(demand).daily_profile, np.arange(DAY_MIN)
    arrives = minutes[profile[minutes * len(profile) // DAY_MIN] > 0]
    allowed = np.full(len(arrives), demand.due_s / 60)
    if demand.cutoffs:  # An order that misses all cut-offs ships with the next day's first.
        allowed = 60 * (24 + demand.cutoffs[0].ship_by_h) - arrives
    for cutoff in reversed(demand.cutoffs):
        allowed = np.where(
            arrives < 60 * cutoff.order_by_h, 60 * cutoff.ship_by_h - arrives, allowed
        )
    is_staffed = ((minutes[:, None] - arrives) % DAY_MIN <= allowed).any(axis=1)
    return float(is_staffed.sum() / 60)


def demand_figures(scenario: RealtimeScenario) -> dict[str, float]:
    """The planned units per hour, and the order file's units per hour if the file has times."""
    figures = {"demand_units_h": demand_units_h(scenario)}
    if (history := history_of(scenario.demand)) and history.times_s is not None:
        figures["file_units_h"] = mean_per_hour(history.times_s, history.order_units)
    return figures


def describe_demand(figures: dict[str, float]) -> str:
    planned = f"The planned demand is {figures['demand_units_h']:,.1f} units per hour"
    if "file_units_h" not in figures:
        return f"{planned}, as a mean over 24 hours."
    return (
        f"{planned}, and the order file's own is {figures['file_units_h']:,.1f}. "
        "Both are means over 24 hours."
    )
