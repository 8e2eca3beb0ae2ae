"""A film of a real-time warehouse, from its event log."""

import math

import numpy as np

from ..compiled import NOBODY, Array
from ..errors import InputError
from ..floor.traffic.state import Leg
from ..realtime import RealtimeBatch
from ..realtime.events import Logged
from .film import Errand, Film, Reading
from .recorder import Recorder

LOG_ENTRIES = 4_000_000
SURVEYS = 60
"""How often in a real-time film every pod is looked at."""
TOTALS = ["units", "orders", "energy_kj", "pod_visits"]
STAGES = {
    Logged.LIFTED: "lifted_s",
    Logged.ARRIVED: "arrived_s",
    Logged.LEFT: "left_s",
    Logged.SET_DOWN: "stored_s",
}


class RealtimeRecorder(Recorder):
    def __init__(self, batch: RealtimeBatch, start_s: float, seconds: float) -> None:
        super().__init__(batch)
        self.log, self.leg_log = batch.log, batch.leg_log
        self.start_s, self.end_s = start_s, start_s + seconds

    @property
    def now_s(self) -> float:
        return float(self.state.status["now_s"][0])

    def look(self) -> None:
        state, status = self.state, self.state.status[0]
        if max(status["logged"], status["logged_legs"]) > LOG_ENTRIES:
            raise InputError(f"The log is full after {self.now_s / 3600:,.0f} h. Lower --start-h.")
        if self.now_s < self.start_s and not self.batch.ended[0]:
            return
        totals = np.array(state.totals[0][TOTALS].tolist())
        if not self.readings:
            self.before = totals
        orders = state.stations["orders"][0, : state.floor.pick_stations].tolist()
        open_orders = int(status["waiting_orders"]), int(status["overdue_orders"])
        self.readings.append(
            Reading._make([self.now_s, *totals - self.before, *open_orders, orders])
        )
        if self.now_s >= self.start_s + len(self.demands) * (self.end_s - self.start_s) / SURVEYS:
            self.survey(self.now_s, state.shelves["popularity"][0])

    def film(self) -> Film:
        state, floor, end_s = self.state, self.state.floor, min(self.end_s, self.now_s)
        if end_s <= self.start_s:
            raise InputError(f"This episode ends after {end_s / 3600:,.1f} h. Lower --start-h.")
        if self.readings[0].time_s > end_s:
            raise InputError(
                f"Nothing is decided until {self.now_s / 3600:,.1f} h. Raise --start-h."
            )
        errands, origins = self.errands()
        locations, is_over = state.shelves["home"][0].copy(), errands["stored_s"] <= self.start_s
        locations[errands["pod"][is_over]] = errands["goal"][is_over]
        if self.batch.scenario.traffic == "reserved":
            legs = self.leg_log(0)
            robots = state.routes["start"][0, : state.robots.shape[1]].copy()
            legs = legs[np.argsort(legs["departure_s"], kind="stable")]
            legs = legs[legs["arrival_s"] > self.start_s]
        else:
            robots = floor.locations["waypoint"][state.robots["location"][0]]
            legs = self.free_legs(errands[~is_over], origins[~is_over])
        errands = np.sort(errands[~is_over], order="lifted_s")
        return Film(
            floor,
            self.start_s,
            end_s,
            None,
            robots,
            locations,
            legs,
            errands,
            self.readings,
            self.demands,
            self.popularity / len(self.demands),
            self.choices,
        )

    def errands(self) -> tuple[Array, Array]:
        """All so far, and for each the robot's waypoint and the pod's location at its beginning."""
        log = self.log(0)
        log = log[log["robot"] != NOBODY]
        sent = log[log["kind"] == Logged.DISPATCHED]
        errands = np.zeros(len(sent), Errand.dtype)
        errands[["robot", "pod", "station", "goal"]] = sent[["robot", "pod", "station", "location"]]
        errands["sent_s"], errands[list(STAGES.values())] = sent["time_s"], math.inf
        current, count = {}, 0
        for time_s, kind, robot, location in log[["time_s", "kind", "robot", "location"]].tolist():
            if kind == Logged.DISPATCHED:
                current[robot], count = errands[count], count + 1
            else:
                current[robot][STAGES[kind]], current[robot]["goal"] = time_s, location
        return errands, np.c_[sent["origin"], sent["location"]]

    def free_legs(self, errands: Array, origins: Array) -> Array:
        floor, drives = self.state.floor, [np.empty(0, Leg.dtype)]
        for errand, (start, location) in zip(errands, origins, strict=True):
            pod, goal = floor.locations["waypoint"][[location, errand["goal"]]]
            station = pod if errand["station"] == NOBODY else floor.stations[errand["station"]]
            for way in (
                (start, pod, False, errand["sent_s"]),
                (pod, station, True, errand["lifted_s"]),
                (station, goal, True, errand["left_s"]),
            ):
                if way[-1] < math.inf:
                    drives.append(self.router.drive(errand["robot"], *way))
        return np.concatenate(drives)
