"""The measures of an episode. They leave out the warm-up."""

import math
from typing import Any

import numpy as np

from ...compiled import Array
from ...errors import warn
from ...rules import Decision, Rule
from ...scenario import RealtimeScenario
from ..model.ledger import BINS_PER_E_FOLD
from ..model.state import Totals
from .idleness import CAUSES
from .service import SERVICE_MEASURES, service_measures
from .sortedness import well_sortedness

MEASURES = {
    "units_per_hour": "Units picked per hour, summed over all stations.",
    "orders_per_hour": "Orders completed per hour, summed over all stations.",
    "energy_kj": (
        "The energy used by all robots, including replenishment, repositioning and any idle power."
    ),
    "kj_per_unit": "`energy_kj` per unit picked.",
    "pod_visits": "The number of pod visits at pick stations.",
    "pile_on": "Units picked per pod visit.",
    "distance_m": "The mean distance driven per robot.",
    "turnover_s": "The mean time from an order's arrival to its completion, over completed orders.",
    "offset_s": (
        "The mean of completion time minus due time, over completed orders. Negative means early."
    ),
    "turnover_p99_s": (
        "The 99th percentile of the time from an order's arrival to its completion. Open orders "
        "count with their age at the end. Accurate to 0.5%."
    ),
    "oldest_open_s": "The age of the oldest open order at the end of the episode.",
    "late_share": (
        "The share of orders that are late, among completed orders and overdue open orders."
    ),
    "station_idle": (
        "The pickers' idle share: 1 - units picked x `handle_s` / the working time of all pick "
        "stations."
    ),
    "unserved_orders": "Orders that were lost, too large, or left unfinished in a replay.",
    "decision_ms": "The policy's computing time per decision, when run on a batch of warehouses.",
    "cost_eur_h": (
        "The cost per hour of open orders and lost sales. An order's wait outside the backlog is "
        "charged when that wait ends."
    ),
    "picked_orders": "The number of completed orders in a replay.",
    "moves": "The number of times that a stored pod was moved to another location.",
    "well_sortedness": (
        "How well pods are sorted by score at the end, by Algorithm 6.1 of Merschformann's thesis. "
        "Lower is better."
    ),
    "idle_for_robots": (
        "The share of the pickers' time without a pod, while the station's order slots are full or "
        "a waiting order is in stock."
    ),
    "idle_for_stock": (
        "The share of the pickers' time without a pod, while an order slot is free but no waiting "
        "order is in stock."
    ),
    "idle_for_orders": (
        "The share of the pickers' time without a pod, while an order slot is free but no order is "
        "waiting."
    ),
    "idle_for_chargers": (
        "The share of the pickers' time that would count as `idle_for_robots`, but counts here "
        "instead because a robot is waiting for a charger."
    ),
    "charger_use": "The share of the chargers' time in which they are occupied by a robot.",
    "charger_wait": "The share of the robots' time that is spent waiting for a charger.",
    "lowest_charge": (
        "The lowest charge that any battery reached, as a share of its capacity. Includes the "
        "warm-up."
    ),
    "puts": "The number of replenishment lots that were put on pods.",
    "handled_per_hour": (
        "Units picked plus lots put per hour, as in the study of path planners in Merschformann's "
        "thesis."
    ),
    "trip_m": (
        "The total distance driven, divided by the number of trips. Includes driving in station "
        "lanes, to park and to charge."
    ),
    "trip_s": (
        "The mean time of a trip to a pod, a location or a station. With a path planner, a trip to "
        "a station ends at the entrance of the station's lane."
    ),
    "rides": (
        "The number of lift rides by robots. With `free` traffic, a ride counts when it is booked."
    ),
    "expansions_per_trip": "The path planner's search effort, in node expansions per trip.",
    "timeout_share": (
        "The share of path planner calls that ran out of search budget. Only for planners that are "
        "called every `paths.tick_s`."
    ),
    "gridlock_share": (
        "The share of the robots' time that is spent in stalls. A stall is more than a minute "
        "without progress."
    ),
    "trip_length_m": "The mean length of the trips that `trip_s` covers.",
    "failures": "The number of robot failures.",
    "repair_share": "The share of the robots' time between a failure and the end of its repair.",
    "break_share": "The share of the pick stations' time that is lost to breaks.",
    "closure_share": (
        "The share of the pick stations' time that is lost to closures, outside breaks and pauses."
    ),
    **SERVICE_MEASURES,
}
UNRESOLVED_S = 1800.0
"""A stall of this length has outlasted many attempts to end it."""
NOTABLE_GRIDLOCK = 0.02


def measures_of(state: Any, scenario: RealtimeScenario, index: int) -> dict[str, float]:
    status = state.status[index]
    end, start = state.totals[index], state.warmup_totals[index]
    total = {name: float(end[name] - start[name]) for name in Totals.fields}
    working_h = scenario.shifts.working_h
    from_h, until_h = state.settings["warmup_s"] / 3600, status["now_s"] / 3600
    measured_h = float(until_h - from_h)
    picker_s = state.floor.pick_stations * (working_h(until_h) - working_h(from_h)) * 3600
    picker_s -= total["break_s"] + total["closure_s"]
    measures = {
        "units_per_hour": ratio(total["units"], measured_h),
        "orders_per_hour": ratio(total["orders"], measured_h),
        "energy_kj": total["energy_kj"],
        "kj_per_unit": ratio(total["energy_kj"], total["units"]),
        "pod_visits": total["pod_visits"],
        "pile_on": ratio(total["units"], total["pod_visits"]),
        "distance_m": total["distance_m"] / scenario.fleet.robots,
        "turnover_s": ratio(total["turnover_s"], total["orders"]),
        "offset_s": ratio(total["offset_s"], total["orders"]),
        "turnover_p99_s": percentile_s(state.turnovers[index], 0.99),
        "oldest_open_s": float(status["oldest_open_s"]),
        "late_share": ratio(total["late_orders"], total["orders"] + status["overdue_orders"]),
        "station_idle": 1 - min(ratio(total["units"] * scenario.picking.handle_s, picker_s), 1),
        "cost_eur_h": ratio(total["cost_eur"], measured_h),
        "puts": total["puts"],
        "handled_per_hour": ratio(total["units"] + total["puts"], measured_h),
        "trip_m": ratio(total["distance_m"], total["trips"]),
        "trip_length_m": ratio(total["trip_m"], total["trips"]),
        "trip_s": ratio(total["trip_s"], total["trips"]),
        **{name: ratio(total[name], total["picker_samples"]) for name in CAUSES.values()},
    }
    if chargers := scenario.chargers:
        measures["charger_use"] = ratio(total["charging_s"], 3600 * measured_h * chargers)
        measures["charger_wait"] = ratio(
            total["queued_s"], 3600 * measured_h * scenario.fleet.robots
        )
        measures["lowest_charge"] = float(status["lowest_kj"] / scenario.battery.capacity_kj)
    else:
        del measures[CAUSES["chargers"]]
    if len(state.floor.roads.stops):
        measures["rides"] = total["rides"]
    if scenario.traffic != "free":
        measures["expansions_per_trip"] = ratio(total["expansions"], total["trips"])
    if state.settings["is_ticking"]:
        measures["timeout_share"] = ratio(total["timeouts"], total["planner_calls"])
        robot_s = 3600 * measured_h * scenario.fleet.robots
        measures["gridlock_share"] = share = min(ratio(total["stalled_s"], robot_s), 1.0)
        warn_of_gridlock(scenario.traffic, share, state.planning["longest_stall_s"][index])
    if scenario.demand.replay:
        replayed = state.demand.settings["replay_orders"]
        measures["picked_orders"] = total["orders"]
        measures["unserved_orders"] = float(replayed - total["orders"])
    elif scenario.costs.lost_sales or scenario.demand.orders:
        measures["unserved_orders"] = total["lost_orders"]
    if state.applies[index, Decision.STORAGE, Rule.CACHE]:
        measures["moves"] = total["moves"]
        measures["well_sortedness"] = well_sortedness(state, index)
    if scenario.fleet.mtbf_h:
        measures["failures"] = total["failures"]
        robot_s = 3600 * measured_h * scenario.fleet.robots
        measures["repair_share"] = ratio(total["repair_s"], robot_s)
    station_s = 3600 * measured_h * state.floor.pick_stations
    for cause, spans in (("break", scenario.shifts.breaks), ("closure", scenario.shifts.closures)):
        if spans:
            measures[f"{cause}_share"] = ratio(total[f"{cause}_s"], station_s)
    return measures | service_measures(state, scenario, index)


def warn_of_gridlock(traffic: str, share: float, longest_s: float) -> None:
    """Warn of gridlock. The text has no per-episode figure, so many episodes give one warning."""
    if longest_s > UNRESOLVED_S:
        finding = f"a gridlock was not resolved within {UNRESOLVED_S / 60:.0f} minutes"
    elif share > NOTABLE_GRIDLOCK:
        finding = f"robots spent over {NOTABLE_GRIDLOCK:.0%} of an episode in gridlock"
    else:
        return
    warn(
        f"With traffic '{traffic}', {finding}, which can lower the throughput. See the measure "
        "gridlock_share. Traffic 'reserved' has no gridlock."
    )


def ratio(amount: float, count: float) -> float:
    return float(amount / count) if count else math.nan


def percentile_s(histogram: Array, share: float) -> float:
    """The midpoint of the histogram bin that holds the given quantile."""
    counts = np.cumsum(histogram)
    at = np.searchsorted(counts, share * counts[-1])
    return math.exp((at + 0.5) / BINS_PER_E_FOLD) if counts[-1] else math.nan
