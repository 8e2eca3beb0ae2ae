"""The measures of deadlines and of the makespan."""

import math
from typing import Any

from ...errors import warn
from ...scenario import RealtimeScenario
from ...scenario.demand import MOST_CUTOFFS
from ..model.entities import Stage

ON_TIME = tuple(f"on_time_share_{number}" for number in range(1, MOST_CUTOFFS + 1))
SERVICE_MEASURES = {
    "makespan_s": "With `demand.total_orders`: the time at which the last order is completed.",
    **{
        name: f"For cut-off {number}: the share of orders that are ready when their lorry "
        "leaves, over all such lorries in the measured time."
        for number, name in enumerate(ON_TIME, start=1)
    },
}


def service_measures(state: Any, scenario: RealtimeScenario, index: int) -> dict[str, float]:
    measures = {
        name: on_time / orders if orders else math.nan
        for name, (orders, on_time) in zip(ON_TIME, state.shipments[index].tolist(), strict=False)
    }
    if reason := unfinished_because(state, scenario, index):
        warn(f"An episode has no makespan, because {reason}")
    if scenario.demand.total_orders:
        measures["makespan_s"] = math.nan if reason else float(state.status["now_s"][index])
    return measures


def unfinished_because(state: Any, scenario: RealtimeScenario, index: int) -> str:
    """Why an episode with `demand.total_orders` was truncated. Empty if it was not."""
    if not scenario.demand.total_orders or state.status["is_finished"][index]:
        return ""
    limit = f"the limit of {scenario.measured_h:g} h"
    is_at_work = (state.orders["stage"][index] == Stage.ASSIGNED).any()
    if state.stations["winds_down"][index, : state.floor.pick_stations].all():
        return f"every pick station was closed at {limit}. Shorten shifts.closures."
    if not is_at_work and (state.skus["demand"][index] > state.skus["on_pods"][index]).any():
        return (
            f"the last orders still had no stock at {limit}. Raise stock.initial_fill, or use "
            "replenishment.kind=steady."
        )
    return f"orders were still open at {limit}. Raise measured_h."
