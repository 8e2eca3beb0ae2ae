"""A scenario's breaks and closures, and the settings of its other disruptions."""

import math
from typing import Any

import numpy as np

from ...errors import InputError
from ...scenario import RealtimeScenario
from ..model.state import Span, Timetable

HOUR_S = 3600


def build_timetable(scenario: RealtimeScenario, horizon_s: float) -> Timetable:
    shifts = scenario.shifts
    for closure in shifts.closures if scenario.demand.replay else ():
        if closure.to_h * HOUR_S > horizon_s:
            raise InputError(
                f"A closure lasts until hour {closure.to_h:g}, and this replay ends by hour "
                f"{horizon_s / HOUR_S:.1f}. Count its hours from the start of the episode."
            )
    breaks = [(0, begin * HOUR_S, end * HOUR_S) for begin, end in shifts.break_spans_h]
    closures = [
        (own.station - 1, own.from_h * HOUR_S, own.to_h * HOUR_S) for own in shifts.closures
    ]
    spans: list[Any] = [np.array(own, Span.dtype) for own in (breaks, closures)]
    return Timetable(*spans)


def disruption_settings(scenario: RealtimeScenario) -> dict[str, Any]:
    """The settings for robot failures, varied pick times and other disruptions.

    The handling after a unit is taken varies just enough that the whole handling time has the same
    coefficient of variation as the pick.
    """
    fleet, picking, shifts = scenario.fleet, scenario.picking, scenario.shifts
    rest_s = picking.handle_s - picking.pick_s
    rest_variance = picking.variation**2 * (picking.handle_s**2 - picking.pick_s**2)
    return {
        "mtbf_s": (fleet.mtbf_h or 0) * HOUR_S,
        "repair_s": fleet.repair_min * 60,
        "has_varied_times": picking.variation > 0,
        "taking_sigma": math.sqrt(math.log1p(picking.variation**2)),
        "handling_sigma": math.sqrt(math.log1p(rest_variance / rest_s**2)) if rest_s else 0,
        "has_absences": bool(shifts.breaks or shifts.closures),
    }
