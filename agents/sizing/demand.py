"""The demand that a fleet is sized for, beside that of the order file."""

import math
from collections.abc import Container
from typing import Any

import numpy as np

from rmfs_gym import InputError
from rmfs_gym.demand import build_demand
from rmfs_gym.demand.model import ArrivalKind
from rmfs_gym.errors import warn
from rmfs_gym.scenario import RealtimeScenario
from rmfs_gym.scenario.history import history_of, mean_per_hour

GIVE_A_RATE = "--set demand.arrivals.kind=poisson --set demand.arrivals.orders_per_hour=200"
LEAST_MEASURED_SHARE = 0.97
"""The measured hours must hold this share of a day's orders."""


def implied_demand(scenario: RealtimeScenario) -> dict[str, Any]:
    """Unless the user says otherwise, all orders of a file are used, at the file's own rate."""
    demand, settings = scenario.demand, dict[str, Any]()
    if history := history_of(demand):
        if history.times_s is not None and not demand.has_arrivals:
            settings["demand.volume"] = 1
        if not (demand.part or demand.replay):
            settings["demand.part"] = "all"
    return settings


def implied_hours(scenario: RealtimeScenario, given: Container[str]) -> dict[str, Any]:
    """A whole day where the measured hours would miss a file's orders, unless they were chosen."""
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
    match ArrivalKind(settings["arrival_kind"]):
        case ArrivalKind.BACKLOG:
            return math.inf
        case ArrivalKind.POISSON:
            orders_per_s = settings["normal_per_s"]
        case ArrivalKind.MARKOV:
            rates = settings["normal_per_s"], settings["peak_per_s"]
            orders_per_s = np.average(rates, weights=(settings["normal_s"], settings["peak_s"]))
        case ArrivalKind.REPLAY:
            return float(settings["volume"] * mean_per_hour(demand.basket_times_s, order_units))
    batched_per_h = scenario.shifts.batch_orders / scenario.shifts.batch_every_h
    return float((3600 * orders_per_s + batched_per_h) * units)


def demand_figures(scenario: RealtimeScenario) -> dict[str, float]:
    """The units per hour that are planned for, and those of the order file if it has times."""
    figures = {"demand_units_h": demand_units_h(scenario)}
    if (history := history_of(scenario.demand)) and history.times_s is not None:
        order_units = np.add.reduceat(history.units, history.starts[:-1], dtype=float)
        figures["file_units_h"] = mean_per_hour(history.times_s, order_units)
    return figures


def describe_demand(figures: dict[str, float]) -> str:
    planned = f"The planned demand is {figures['demand_units_h']:,.1f} units per hour"
    if "file_units_h" not in figures:
        return f"{planned}, as a mean over 24 hours."
    return (
        f"{planned}, and the order file's own is {figures['file_units_h']:,.1f}. "
        "Both are means over 24 hours."
    )
