"""A trace of waves, from what each has changed."""

import math
from typing import ClassVar

import numpy as np

from ..compiled import NOBODY
from ..errors import InputError
from ..floor.traffic.state import Leg
from ..rules import Decision
from ..scenario import WaveScenario
from ..view.recorder import Recorder, Stretch
from ..view.scenes import Camera
from ..view.trace import Mission, Snapshot, Trace

USUAL_WAVES, MOST_REPLAY_ORDERS = 5, 10_000


class WaveRecorder(Recorder):
    """A wave is shown in four quarters: pods set off, arrive, set off again, and are set down."""

    facts: ClassVar = {
        "order": {
            "Lines served": ("order_served_lines", 2),
            "Lines missing": ("order_missing_lines", 2),
        },
        "pod": {"Needed": ("pod_units", 2), "SKUs that no station has": ("pod_lacking", 4)},
        "storage": {"Nearer locations, %": ("storage_to_picking", 100)},
    }
    length_option = "--waves"

    def __init__(self, camera: Camera, stretch: Stretch) -> None:
        super().__init__(camera, stretch)
        waves = min(int(stretch.length), self.batch.scenario.waves)
        trips = self.state.floor.trips
        self.quarter_s = math.ceil(max(trips["out_s"].max(), trips["back_s"].max()))
        self.start_s, self.end_s = 0.0, 4 * self.quarter_s * waves
        self.wave, self.first_choice = NOBODY, 0
        self.missions: list[tuple[float, ...]] = []
        self.drives = [np.empty(0, Leg.dtype)]
        self.first_locations = self.locations = self.state.pods["location"][0].copy()

    @classmethod
    def replay_stretch(
        cls, scenario: WaveScenario, hours: float | None, start_h: float | None, waves: int | None
    ) -> Stretch:
        if (hours, start_h) != (None, None):
            raise InputError("Waves have no clock. Use --waves, not --hours or --start-h.")
        most_waves = MOST_REPLAY_ORDERS // scenario.picking.wave_orders
        return Stretch(cls.checked_length(waves, USUAL_WAVES, most_waves))

    @classmethod
    def report_stretch(cls, scenario: WaveScenario) -> tuple[Stretch, str]:
        waves = min(USUAL_WAVES, scenario.waves)
        return Stretch(waves), f"the first {waves} of its waves"

    def station_of(self, decision: int) -> int:
        return NOBODY if decision == Decision.ORDER else super().station_of(decision)

    def name_of(self, decision: int, subject: int) -> tuple[str, int]:
        if decision == Decision.ORDER:
            order, station = divmod(subject, len(self.state.floor.stations))
            return f"Order {order} to P{station + 1}", NOBODY
        return super().name_of(decision, subject)

    @property
    def now_s(self) -> float:
        return 4.0 * self.quarter_s * max(self.wave, 0)

    def look(self) -> None:
        while self.wave < self.state.status["wave"][0]:
            orders = self.close_wave() if self.wave != NOBODY else 0
            self.wave += 1
            totals, before = (
                self.state.totals[0],
                self.snapshots[-1].orders if self.snapshots else 0,
            )
            measures = totals["units"], before + orders, totals["energy_kj"], totals["pod_visits"]
            waiting = int(self.state.status["waiting_orders"][0])
            empty = [0] * len(self.state.floor.stations)
            self.snapshots.append(Snapshot(self.now_s, *measures, waiting, 0, empty))
            self.survey(self.now_s, self.state.pods["popularity"][0])

    def close_wave(self) -> int:
        """Record the trips of the wave that has just ended, and return its number of orders."""
        floor, pods, orders = self.state.floor, self.state.pods[0], self.state.orders[0]
        fetched = self.state.fetched[0, : (pods["wave"] == self.wave).sum()]
        step_s, back_s = self.quarter_s / max(len(fetched), 1), self.now_s + 2 * self.quarter_s
        for robot, pod in enumerate(fetched.tolist()):
            station, goal = pods["station"][pod], pods["location"][pod]
            start, end = floor.locations["waypoint"][[self.locations[pod], goal]]
            sent_s, left_s = self.now_s + robot * step_s, back_s + robot * step_s
            out = self.router.drive(robot, start, floor.stations[station], True, sent_s)
            back = self.router.drive(robot, floor.stations[station], end, True, left_s)
            times_s = sent_s, sent_s, out["arrival_s"][-1], left_s, back["arrival_s"][-1]
            self.missions.append((robot, pod, station, goal, *times_s, False))
            self.drives += [out, back]
        self.locations = pods["location"].copy()

        next_s = [self.now_s, back_s]
        for at, choice in enumerate(self.choices[self.first_choice :], self.first_choice):
            is_storing = choice.kind == Decision.STORAGE.label
            self.choices[at] = choice._replace(time_s=next_s[is_storing])
            next_s[is_storing] += step_s * (choice.kind != Decision.ORDER.label)
        self.first_choice = len(self.choices)

        drawn = orders[: self.state.status["drawn_orders"][0]]
        loads = np.bincount(drawn["station"][drawn["wave"] == self.wave], None, len(floor.stations))
        last = self.snapshots[-1] = self.snapshots[-1]._replace(station_orders=loads.tolist())
        waiting = last.waiting - int(loads.sum())
        self.snapshots.append(last._replace(time_s=self.now_s + self.quarter_s, waiting=waiting))
        return int(loads.sum())

    def trace(self) -> Trace:
        missions = np.array(self.missions, Mission.dtype)
        return Trace(
            self.state.floor,
            self.start_s,
            self.end_s,
            4.0 * self.quarter_s,
            np.zeros(missions["robot"].max(initial=NOBODY) + 1, int),
            self.first_locations,
            np.concatenate(self.drives),
            missions,
            self.snapshots,
            self.demands,
            self.popularity / len(self.demands),
            self.choices,
        )
