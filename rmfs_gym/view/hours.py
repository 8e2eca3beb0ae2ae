"""The hours of a real-time episode that are worth showing: those in which somebody works."""

import numpy as np

from ..compiled import Array
from ..demand import build_demand
from ..demand.history import history_of, replay_times_s
from ..errors import InputError
from ..scenario import RealtimeScenario

SEARCHED_H = 48
"""Generated demand repeats daily, so two days hold every stretch that there is."""


def replay_times_h(scenario: RealtimeScenario) -> Array:
    history = history_of(scenario.demand)
    assert history
    return replay_times_s(history, scenario.demand) / 3600


def measured_span_h(scenario: RealtimeScenario) -> tuple[float, float]:
    """The start and end of the measured hours. A replay ends earlier if all orders are picked."""
    if scenario.demand.replay:
        return 0.0, float(replay_times_h(scenario)[-1]) + scenario.measured_h
    return scenario.measured_from_h, scenario.measured_from_h + scenario.measured_h


def check_start(scenario: RealtimeScenario, start_h: float) -> None:
    end_h = measured_span_h(scenario)[1]
    if 0 <= start_h < end_h:
        return
    message = f"--start-h must lie in the episode, from 0 to {end_h:g}, not {start_h:g}."
    if scenario.demand.replay:
        first_h, last_h = np.floor(100 * replay_times_h(scenario)[[0, -1]]) / 100
        message = (
            f"--start-h must lie in the episode, and {start_h:g} does not. The orders of "
            f"{scenario.demand.orders} come from hour {first_h:g} to hour {last_h:g}. "
            "Choose a time between those."
        )
    raise InputError(message)


def work_over_time(scenario: RealtimeScenario) -> tuple[Array, Array]:
    """The times at which work can begin on new orders, and relative amounts of those orders."""
    demand, (start_h, end_h) = scenario.demand, measured_span_h(scenario)
    if demand.replay:
        times_h = replay_times_h(scenario)
        amounts = np.ones(len(times_h))
    else:
        times_h = start_h + np.arange(60 * min(end_h - start_h, SEARCHED_H)) / 60
        profile = build_demand(demand).daily_profile
        amounts = profile[(times_h / 24 * len(profile) + 1e-9).astype(int) % len(profile)]
    if scenario.shifts.pause_h:
        begin_h, until_h = scenario.shifts.pause_h
        is_paused = (times_h - begin_h) % 24 < (until_h - begin_h) % 24
        times_h = np.where(is_paused, times_h + (until_h - times_h) % 24, times_h)
        amounts = amounts if demand.has_arrivals else amounts * ~is_paused
    is_work = (amounts > 0) & (times_h < end_h)
    return np.maximum.accumulate(times_h[is_work]), amounts[is_work]


def busy_start_h(scenario: RealtimeScenario, length_h: float) -> float | None:
    """The start of the first measured stretch that has at least half of the usual work.

    None if nobody works in the measured hours.
    """
    times_h, amounts = work_over_time(scenario)
    if not len(times_h):
        return None
    before = np.r_[0, amounts.cumsum()]
    work = before[np.searchsorted(times_h, times_h + length_h)] - before[:-1]
    return float(times_h[np.argmax(work >= np.median(work) / 2)])


def describe_stretch(scenario: RealtimeScenario, length_h: float) -> str:
    start_h = busy_start_h(scenario, length_h)
    if start_h is None:
        return f"the first {length_h:g} h that are measured, in which no order is begun"
    if start_h == measured_span_h(scenario)[0]:
        return f"the first {length_h:g} h that are measured"
    return f"{length_h:g} h from hour {round(start_h, 2):g}, when the warehouse gets busy"
