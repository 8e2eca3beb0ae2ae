"""The demand that a fleet is sized for: its rate, and the hours of work that it causes."""

import math
from typing import Any

import numpy as np

from rmfs_gym import InputError
from rmfs_gym.demand import build_demand
from rmfs_gym.demand.model import ArrivalKind
from rmfs_gym.scenario import RealtimeScenario
from rmfs_gym.scenario.history import history_of, mean_per_hour

GIVE_A_RATE = "--set demand.arrivals.kind=poisson --set demand.arrivals.orders_per_hour=200"
DAY_MIN = 1440


def measures_mean_rate(scenario: RealtimeScenario) -> bool:
    """Whether a fleet that keeps up completes orders at their mean rate in the measured time."""
    shifts, is_even = scenario.shifts, np.ptp(build_demand(scenario.demand).daily_profile) == 0
    is_daily = not is_even or shifts.pause_h or shifts.breaks
    return not (shifts.batch_orders or shifts.closures or (is_daily and scenario.measured_h % 24))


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
