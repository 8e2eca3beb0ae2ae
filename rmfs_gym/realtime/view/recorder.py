"""A trace of a real-time warehouse, from its event log."""

import math
from typing import Any, ClassVar

import numpy as np

from ...compiled import NOBODY, Array
from ...errors import InputError
from ...floor.traffic.state import Leg
from ...rules import Decision
from ...scenario import RealtimeScenario
from ...view.hours import busy_start_h, check_start, describe_stretch
from ...view.recorder import Recorder, Stretch
from ...view.scenes import Camera
from ...view.trace import ChargerVisit, Mission, Outage, Snapshot, Trace
from ..batch import RealtimeBatch
from ..choices.agent_options import WAIT
from ..choices.charge import WORK
from ..choices.move import STAY
from ..model.batteries import charges
from ..model.events import Logged

LOG_ENTRIES = 4_000_000
MOST_REPLAY_ROBOT_H, REPORT_ROBOT_H = 200, 20
SURVEYS = 60
"""How many times during a trace the demand for every pod is sampled."""
TOTALS = ["units", "orders", "energy_kj", "pod_visits"]
BEGINNINGS = Logged.DISPATCHED, Logged.PASSED_ON
STAGES = {
    Logged.LIFTED: "lifted_s",
    Logged.ARRIVED: "arrived_s",
    Logged.LEFT: "left_s",
    Logged.SET_DOWN: "stored_s",
}
VISIT_STAGES = {
    Logged.QUEUED: "queued_s",
    Logged.CALLED: "called_s",
    Logged.PLUGGED: "plugged_s",
    Logged.UNPLUGGED: "unplugged_s",
}
OUTAGE_ENDS = {
    Logged.FAILED: Logged.REPAIRED,
    Logged.BREAK_BEGAN: Logged.BREAK_ENDED,
    Logged.SHUT: Logged.REOPENED,
}
CHARGES_EVERY_S, NEVER_S = 20, 1e10


class RealtimeRecorder(Recorder):
    facts: ClassVar = {
        "order": {
            "Units": ("order_units", 4),
            "Under way": ("order_served_units", 4),
            "Lines missing": ("order_missing_lines", 2),
        },
        "pod": {
            "Units": ("pod_units", 2),
            "For the backlog": ("pod_backlog_units", 4),
            "Trip, s": ("pod_out_min", 60),
        },
        "storage": {
            "Trip, s": ("storage_trip_min", 60),
            "To picking, s": ("storage_to_picking_min", 60),
        },
        "restock": {"Trip, s": ("restock_trip_min", 60), "Free after, %": ("restock_left", 100)},
        "move": {"Nearer, s": ("move_nearer_min", 60), "Drive, s": ("move_drive_min", 60)},
        "charge": {"Drive, s": ("charge_drive_min", 60), "Ahead": ("charge_goes_ahead", 1)},
        "fleet": {
            "Workers picking, %": ("fleet_pickers", 100),
            "Robots picking, %": ("fleet_pick_robots", 100),
        },
    }
    length_option = "--hours"
    batch_settings: ClassVar = {"log_entries": LOG_ENTRIES}
    batch: RealtimeBatch

    def __init__(self, camera: Camera, stretch: Stretch) -> None:
        super().__init__(camera, stretch)
        busy_s = 3600 * (busy_start_h(self.batch.scenario, stretch.length) or 0)
        warmup_s = float(self.state.settings["warmup_s"])
        usual_s = max(warmup_s, busy_s, self.now_s * ~self.batch.ended[0])
        self.start_s = float(usual_s) if stretch.start_h is None else 3600 * stretch.start_h
        self.end_s = self.start_s + 3600 * stretch.length
        self.charges, self.idle_draws_kj = list[tuple[float, Array]](), list[float]()

    @classmethod
    def replay_stretch(
        cls,
        scenario: RealtimeScenario,
        hours: float | None,
        start_h: float | None,
        waves: int | None,
    ) -> Stretch:
        if waves is not None:
            raise InputError(f"{scenario.name} runs in real time. Use --hours, not --waves.")
        if start_h is not None:
            check_start(scenario, start_h)
        most_h = math.floor(100 * MOST_REPLAY_ROBOT_H / scenario.fleet.robots) / 100
        return Stretch(cls.checked_length(hours, 1, most_h), start_h)

    @classmethod
    def report_stretch(cls, scenario: RealtimeScenario) -> tuple[Stretch, str]:
        hours = max(REPORT_ROBOT_H / scenario.fleet.robots, 0.25)
        if scenario.chargers or scenario.is_disrupted:  # long enough for those to show
            hours = min(max(hours, 24), MOST_REPLAY_ROBOT_H / scenario.fleet.robots)
        length = round(min(hours, scenario.measured_h), 2) or scenario.measured_h
        return Stretch(length), describe_stretch(scenario, length)

    def name_of(self, decision: int, subject: int) -> tuple[str, int]:
        if decision == Decision.RESTOCK:
            return super().name_of(Decision.POD, subject)
        if decision == Decision.POD and self.state.settings["any_station"]:
            label, location = super().name_of(decision, subject)
            station = self.state.options["station"][0, self.state.pods["option"][0, subject]]
            return f"{label} to P{station + 1}", location
        if decision == Decision.ORDER and subject == WAIT:
            return "Keep empty", NOBODY
        if decision == Decision.ORDER:
            return f"Order {self.state.orders['number'][0, subject]}", NOBODY
        if decision == Decision.CHARGE:
            return "Work" if subject == WORK else f"Charger {subject + 1}", NOBODY
        if decision == Decision.FLEET:
            return f"Allocation {subject + 1}", NOBODY
        if decision == Decision.MOVE:
            pod, location = divmod(subject, len(self.state.floor.locations))
            return ("Stay", NOBODY) if subject == STAY else (f"Pod {pod} to {location}", location)
        return super().name_of(decision, subject)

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
        if not self.snapshots:
            self.before = totals
        orders = state.stations["orders"][0, : state.floor.pick_stations].tolist()
        open_orders = int(status["waiting_orders"]), int(status["overdue_orders"])
        self.snapshots.append(
            Snapshot._make([self.now_s, *totals - self.before, *open_orders, orders])
        )
        self.idle_draws_kj[1:] = [float(state.totals["idle_draw_kj"][0])]
        is_due = not self.charges or self.now_s >= self.charges[-1][0] + CHARGES_EVERY_S
        if self.batch.scenario.chargers and is_due:
            self.charges.append((self.now_s, charges(state, 0)))
        if self.now_s >= self.start_s + len(self.demands) * (self.end_s - self.start_s) / SURVEYS:
            self.survey(self.now_s, state.pod_stock["popularity"][0])

    def trace(self) -> Trace:
        state, floor, end_s = self.state, self.state.floor, min(self.end_s, self.now_s)
        if end_s <= self.start_s:
            raise InputError(f"This episode ends after {end_s / 3600:,.1f} h. Lower --start-h.")
        if self.snapshots[0].time_s > end_s:
            raise InputError(
                f"Nothing is decided until {self.now_s / 3600:,.1f} h. Raise --start-h."
            )
        (missions, origins), visits = self.missions(), self.charger_visits()
        outages = self.outages()
        locations, is_over = state.pod_stock["home"][0].copy(), missions["stored_s"] <= self.start_s
        locations[missions["pod"][is_over]] = missions["goal"][is_over]
        if self.batch.scenario.traffic != "free":
            legs = self.batch.leg_log(0)
            robots = state.routes["start"][0, : state.robots.shape[1]].copy()
            legs = legs[np.argsort(legs["departure_s"], kind="stable")]
            legs = legs[legs["arrival_s"] > self.start_s]
        else:
            robots = floor.locations["waypoint"][state.robots["location"][0]]
            docks = state.batteries["dock"][0]
            robots[np.flatnonzero(docks != NOBODY)] = docks[docks != NOBODY]
            legs = self.free_legs(missions[~is_over], origins[~is_over], visits, outages)
        missions = np.sort(missions[~is_over], order="lifted_s")
        return Trace(
            floor,
            self.start_s,
            end_s,
            None,
            robots,
            locations,
            legs,
            missions,
            self.snapshots,
            self.demands,
            self.popularity / len(self.demands),
            self.choices,
            self.charges,
            visits[visits["unplugged_s"] > self.start_s],
            float(np.ptp(self.idle_draws_kj)),
            outages[outages["until_s"] > self.start_s],
        )

    def missions(self) -> tuple[Array, Array]:
        """All missions so far, and each one's initial robot waypoint and pod location."""
        log = self.batch.log(0)
        log = log[np.isin(log["kind"], [*BEGINNINGS, *STAGES])]
        sent = log[np.isin(log["kind"], BEGINNINGS)]
        missions = np.zeros(len(sent), Mission.dtype)
        missions[["robot", "pod", "station", "goal"]] = sent[
            ["robot", "pod", "station", "location"]
        ]
        missions["sent_s"], missions[list(STAGES.values())] = sent["time_s"], math.inf
        current, count = dict[int, Any](), 0
        for time_s, kind, robot, location in log[["time_s", "kind", "robot", "location"]].tolist():
            if kind == Logged.PASSED_ON:
                current[robot]["left_s"] = current[robot]["stored_s"] = time_s
                missions[count]["lifted_s"], missions[count]["is_passed_on"] = time_s, True
            if kind in BEGINNINGS:
                current[robot], count = missions[count], count + 1
            else:
                current[robot][STAGES[kind]], current[robot]["goal"] = time_s, location
        return missions, np.c_[sent["origin"], sent["location"]]

    def charger_visits(self) -> Array:
        log = self.batch.log(0)
        log = log[np.isin(log["kind"], list(VISIT_STAGES))]
        visits = np.zeros((log["kind"] == Logged.QUEUED).sum(), ChargerVisit.dtype)
        visits[list(VISIT_STAGES.values())] = math.inf
        current, unused = {}, iter(visits)
        for entry in log:
            if entry["kind"] == Logged.QUEUED:
                current[entry["robot"]] = next(unused)
            visit = current[entry["robot"]]
            visit["robot"], visit["charger"] = entry["robot"], entry["location"]
            visit["origin"], visit[VISIT_STAGES[entry["kind"]]] = entry["origin"], entry["time_s"]
        return visits

    def outages(self) -> Array:
        log = self.batch.log(0)
        log = log[np.isin(log["kind"], [*OUTAGE_ENDS, *OUTAGE_ENDS.values()])]
        outages, current = [], {}
        for time_s, kind, robot, station in log[["time_s", "kind", "robot", "station"]].tolist():
            subject = robot, station if robot == NOBODY else NOBODY
            if kind in OUTAGE_ENDS:
                current[subject] = [*subject, time_s, math.inf]
                outages.append(current[subject])
            else:
                current[subject][-1] = time_s
        return np.array([*map(tuple, outages)], Outage.dtype)

    def free_legs(self, missions: Array, origins: Array, visits: Array, outages: Array) -> Array:
        floor, drives, booked = self.state.floor, [np.empty(0, Leg.dtype)], self.batch.leg_log(0)

        def drive(robot: int, start: int, goal: int, loaded: bool, *span_s: float) -> None:
            """Add a robot's drive. `span_s` are its start and end times."""
            own = booked[(booked["robot"] == robot) & (booked["loaded"] == loaded)]
            rides = own[np.searchsorted(span_s, own["departure_s"], "right") == 1]
            if span_s[0] < span_s[1]:
                legs = self.router.drive(robot, start, goal, loaded, span_s[0], rides)
                drives.append(delayed(legs, outages[outages["robot"] == robot], span_s[0]))

        for mission, (start, location) in zip(missions, origins, strict=True):
            pod, goal = floor.locations["waypoint"][[location, mission["goal"]]]
            pod = start if mission["is_passed_on"] else pod
            station = pod if mission["station"] == NOBODY else floor.stations[mission["station"]]
            robot, sent_s, lifted_s, left_s = mission[
                ["robot", "sent_s", "lifted_s", "left_s"]
            ].item()
            drive(robot, start, pod, False, sent_s, lifted_s)
            drive(robot, pod, station, True, lifted_s, left_s)
            drive(robot, station, goal, True, left_s, mission["stored_s"])
        for visit in visits[visits["plugged_s"] > self.start_s]:
            ends = visit["origin"], floor.chargers["waypoint"][visit["charger"]]
            drive(visit["robot"], *ends, False, visit["called_s"], visit["plugged_s"])
        legs = np.concatenate(drives)
        return legs[np.argsort(legs["departure_s"], kind="stable")]


def delayed(legs: Array, repairs: Array, start_s: float) -> Array:
    """A robot is shown to finish the leg on which it fails, and to drive the others later."""
    for _, _, from_s, until_s in repairs[repairs["until_s"] > start_s].tolist():
        is_later = legs["turn_s"] >= max(from_s, start_s)
        for name in ("turn_s", "departure_s", "arrival_s"):
            legs[name][is_later] += min(until_s, NEVER_S) - max(from_s, start_s)
    return legs


class RecorderV1(RealtimeRecorder):
    def factors(self, decision: str) -> dict[str, float]:
        """The unscaling factors. Real-time features divide units by the mean units per line."""
        demand_estimate = self.state.demand_estimate[0]
        line = max(demand_estimate["units"], 1) / max(demand_estimate["lines"], 1)
        usual = super().factors(decision).items()
        return {name: factor * (line if name.endswith("_units") else 1) for name, factor in usual}
