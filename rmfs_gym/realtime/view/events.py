"""An episode's event log as a table, with the names of the user's own orders and SKUs."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ...compiled import NOBODY, Array
from ...demand import build_demand
from ...demand.contents import sku_names
from ...demand.history import history_of, orders_used
from ...demand.sampler import find_baskets
from ...floor import floor_of
from ...formats.dates import DAY_S
from ...formats.orders import read_orders
from ...scenario import RealtimeScenario
from ..model.events import Logged
from .recorder import LOG_ENTRIES

if TYPE_CHECKING:
    import pyarrow as pa

EVENTS = {
    Logged.ORDERED: "line_entered",
    Logged.ASSIGNED: "order_assigned",
    Logged.DISPATCHED: "robot_dispatched",
    Logged.LIFTED: "pod_lifted",
    Logged.ARRIVED: "pod_arrived",
    Logged.TAKEN: "unit_picked",
    Logged.COMPLETED: "order_completed",
    Logged.PUT: "lot_put",
    Logged.LEFT: "pod_left",
    Logged.SET_DOWN: "pod_stored",
    Logged.LOST: "order_lost",
    Logged.QUEUED: "charger_requested",
    Logged.CALLED: "charger_granted",
    Logged.PLUGGED: "charging_began",
    Logged.UNPLUGGED: "charging_ended",
    Logged.PASSED_ON: "pod_passed_on",
    Logged.FAILED: "robot_failed",
    Logged.REPAIRED: "robot_repaired",
    Logged.BREAK_BEGAN: "break_began",
    Logged.BREAK_ENDED: "break_ended",
    Logged.SHUT: "station_closed",
    Logged.REOPENED: "station_reopened",
    Logged.WARMED_UP: "warmup_ended",
    Logged.STILL_OUTSIDE: "order_still_queued",
    Logged.ENDED: "episode_ended",
}
"""The names in the column `event`. Users' programs depend on them."""
AT_CHARGERS = Logged.QUEUED, Logged.CALLED, Logged.PLUGGED, Logged.UNPLUGGED
AT_LOCATIONS = Logged.DISPATCHED, Logged.LIFTED, Logged.LEFT, Logged.SET_DOWN


class EventTables:
    """Makes the table of each episode of one scenario. `docs/events.md` describes the columns."""

    log_entries = LOG_ENTRIES

    def __init__(self, scenario: RealtimeScenario) -> None:
        self.floor, self.skus, demand = floor_of(scenario), sku_names(scenario), scenario.demand
        self.model, self.order_ids, self.midnight_s = build_demand(demand), list[str](), None
        picking, stations = self.floor.pick_stations, range(1, len(self.floor.stations) + 1)
        self.stations = [f"P{n}" if n <= picking else f"R{n - picking}" for n in stations]
        if history := history_of(demand):
            used = orders_used(history, demand)
            options = replace(demand.read_options, keeps_ids=True)
            ids = read_orders(Path(str(demand.orders)), options).ids
            self.order_ids = [ids[order] if ids else str(order + 1) for order in used]
            if demand.replay and history.times_s is not None:
                self.midnight_s = history.times_s[used.start] // DAY_S * DAY_S

    def table_of(self, log: Array, seed: int) -> "pa.Table":
        import pyarrow as pa

        def column(values: Array, is_known: Any = True) -> pa.Array:
            return pa.array(values, mask=~np.broadcast_to(is_known, len(log)))

        def counted_from_1(numbers: Array, is_known: Any = True) -> pa.Array:
            return column(numbers.astype(np.int32) + 1, is_known & (numbers != NOBODY))

        def named(names: list[str], numbers: Array, is_known: Any = True) -> pa.Array:
            return pa.array(names, pa.string()).take(column(numbers, is_known))

        kind, has_order = log["kind"], log["order"] != NOBODY
        is_located = np.isin(kind, AT_LOCATIONS)
        waypoints = self.floor.locations["waypoint"][log["location"] * is_located]
        places = np.asarray(self.floor.roads.waypoints)[waypoints]
        warmed_up = np.flatnonzero(kind == Logged.WARMED_UP).max(initial=0)
        clock_ms = np.round(1000 * ((self.midnight_s or 0) + log["time_s"])).astype("M8[ms]")
        return pa.table(
            {
                "time_s": column(log["time_s"]),
                "clock": column(clock_ms, self.midnight_s is not None),
                "measured": column(np.arange(len(log)) >= warmed_up),
                "event": named([EVENTS[own] for own in Logged], kind),
                "order": column(log["order"], has_order),
                "file_order": named(
                    self.order_ids, self.baskets_in(log, seed), has_order & bool(self.order_ids)
                ),
                "arrival_s": column(log["arrival_s"], has_order),
                "due_s": column(log["due_s"], has_order),
                "sku": named(self.skus, log["sku"], log["sku"] != NOBODY),
                "units": column(log["units"], log["units"] > 0),
                "robot": counted_from_1(robots_in(log)),
                "pod": counted_from_1(log["pod"]),
                "station": named(self.stations, log["station"], log["station"] != NOBODY),
                "charger": counted_from_1(log["location"], np.isin(kind, AT_CHARGERS)),
                "x_m": column(places["x_m"], is_located),
                "y_m": column(places["y_m"], is_located),
                "fleet_energy_kj": column(log["energy_kj"]),
                "fleet_distance_m": column(log["distance_m"]),
            }
        )

    def baskets_in(self, log: Array, seed: int) -> Array:
        """For each entry, the position of its order among the file's orders that are in use."""
        baskets = np.zeros(log["order"].max(initial=0) + 1, np.int64)
        if self.order_ids:
            find_baskets(self.model, seed, baskets)
        return baskets[log["order"]]


def robots_in(log: Array) -> Array:
    """The robot of each log entry.

    A pick or a put names only the pod. Its robot is the last one that was sent for that pod.
    """
    by_pod = np.argsort(log["pod"], kind="stable")
    robots, pods = log["robot"][by_pod], log["pod"][by_pod]
    is_named = (robots != NOBODY) | (pods == NOBODY)
    found = np.empty_like(robots)
    found[by_pod] = robots[np.maximum.accumulate(np.where(is_named, np.arange(len(log)), 0))]
    return found
