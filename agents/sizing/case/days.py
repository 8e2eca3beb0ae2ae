"""How a design copes with other days than the one that it was sized for."""

import math
from datetime import UTC, date, datetime
from typing import Any, NamedTuple

import numpy as np

from rmfs_gym import load_scenario
from rmfs_gym.compiled import Array
from rmfs_gym.demand import build_demand
from rmfs_gym.formats.dates import DAY_S
from rmfs_gym.scenario import RealtimeScenario
from rmfs_gym.scenario.history import history_of

from ...statistics import Estimate
from ..demand import orders_per_hour, scaled_demand
from ..fleets import in_real_time
from .designs import Design

SEEDS, FEWEST_DAYS = 16, 14
BAD_DAY, CLOSED_H = "realtime-failures", 2
"""The preset with a bad day's failures and pick times, and the hours that a station is closed."""


class FileDays(NamedTuple):
    """The dates of the order file that have orders."""

    dates: list[date]
    orders: Array
    units: Array

    @property
    def busiest(self) -> int:
        return int(self.units.argmax())

    @property
    def peak(self) -> float:
        """The units of the busiest day, as a multiple of a mean day's."""
        return float(self.units.max() / self.units.mean())


def file_days(scenario: RealtimeScenario) -> FileDays | None:
    history = history_of(scenario.demand)
    if history is None or history.times_s is None:
        return None
    days, day_of = np.unique(history.times_s // DAY_S, return_inverse=True)
    dates = [datetime.fromtimestamp(day * DAY_S, UTC).date() for day in days.tolist()]
    return FileDays(dates, np.bincount(day_of), np.bincount(day_of, history.order_units))


class Day(NamedTuple):
    demand: float
    """The day's demand, as a multiple of a mean day's."""
    orders: float
    late_share: Estimate
    turnover_s: float
    slowest_s: float
    """The 99th percentile of the time from an order's arrival to its completion."""


def play_day(design: Design, demand: float, is_bad: bool = False) -> Day:
    """Simulate the design on a day. The day that it was sized for reuses the search's episodes."""
    trials, fleet = design.search.trials, design.fleet
    if is_bad or not math.isclose(demand, design.peak):
        changes = scaled_demand(design.scenario, demand / design.peak)
        changes |= bad_day(design.scenario) if is_bad else {}
        trials = design.trials_under(changes, SEEDS)
    turnovers_s = (trials.mean(fleet, name) for name in ("turnover_s", "turnover_p99_s"))
    return Day(
        demand, 24 * orders_per_hour(trials.scenario), trials.late_share(fleet), *turnovers_s
    )


def bad_day(scenario: RealtimeScenario) -> dict[str, Any]:
    """The settings of a bad day. The scenario's own disruptions are kept where they are worse."""
    bad, own = in_real_time(load_scenario(BAD_DAY)), scenario.fleet
    is_worse = own.mtbf_h and own.repair_min / own.mtbf_h >= bad.fleet.repair_min / (
        bad.fleet.mtbf_h or 1
    )
    fleet, (from_h, to_h) = own if is_worse else bad.fleet, closed_hours(scenario)
    closures = [closure.model_dump() for closure in scenario.shifts.closures]
    return {
        "fleet.mtbf_h": fleet.mtbf_h,
        "fleet.repair_min": fleet.repair_min,
        "picking.variation": max(scenario.picking.variation, bad.picking.variation),
        "shifts.closures": [*closures, {"station": 1, "from_h": from_h, "to_h": to_h}],
    }


def closed_hours(scenario: RealtimeScenario) -> tuple[float, float]:
    """The start and end of a bad day's closure, which begins at the busiest measured hour.

    If orders arrive at an even rate, the closure lies in the middle of the measured time.
    """
    start_h, end_h = scenario.warmup_h, scenario.warmup_h + scenario.measured_h
    profile, length_h = build_demand(scenario.demand).daily_profile, min(CLOSED_H, end_h - start_h)
    hours = np.arange(start_h, end_h - length_h + 0.001)
    rates = profile[(hours % 24 / 24 * len(profile)).astype(int)]
    shifts = scenario.shifts
    rates = rates * [shifts.working_h(at + length_h) - shifts.working_h(at) for at in hours]
    busiest = hours[rates == rates.max()]
    from_h = float(busiest[(len(busiest) - 1) // 2])
    return from_h, min(from_h + length_h, end_h)
