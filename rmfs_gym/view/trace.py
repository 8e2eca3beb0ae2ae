"""A stretch of an episode, from which any moment can be shown."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..compiled import NOBODY, Array, Record
from ..floor import Floor
from .choices import Choice
from .legs import latest, points_of, position
from .scenes import Scene, clock, shades_of


class Mission(Record):
    """A robot's round with one pod. What has not happened yet has an infinite time."""

    robot: int
    pod: int
    station: int  # NOBODY in a move
    goal: int  # the location where the pod is set down
    sent_s: float
    lifted_s: float
    arrived_s: float
    left_s: float
    stored_s: float  # or when it was passed on; `goal` is then the location that it came from
    is_passed_on: bool  # it begins at another station, and nothing is lifted


class ChargerVisit(Record):
    """A robot's visit to a charger. What has not happened yet has an infinite time."""

    robot: int
    charger: int
    origin: int  # the waypoint from which it drives there
    queued_s: float
    called_s: float
    plugged_s: float
    unplugged_s: float


class Outage(Record):
    """A repair, a break or a closure. If it is not over, its end is infinite."""

    robot: int  # NOBODY but in a repair
    station: int  # NOBODY but in a closure
    from_s: float
    until_s: float


class Snapshot(NamedTuple):
    """The measures since the trace began, and the orders that are open."""

    time_s: float
    units: float
    orders: float
    energy_kj: float
    pod_visits: float
    waiting: int
    overdue: int
    station_orders: list[int]


@dataclass
class Trace:
    floor: Floor
    start_s: float
    end_s: float
    wave_s: float | None
    """The time in which each wave is shown, or None in real time. In waves, a robot is shown only
    while it has a pod."""
    robots: Array
    """The waypoint of each robot, used if the robot has no legs."""
    locations: Array
    """The location of each pod at the start."""
    legs: Array
    missions: Array
    """The robots' missions, sorted by `lifted_s`."""
    snapshots: list[Snapshot]
    demands: list[tuple[float, Array]]
    """At sampled times, each pod's units that open orders want."""
    popularity: Array
    """For each location, the mean share of demand that is for the SKUs of the pod on it."""
    choices: list[Choice] = field(default_factory=list)
    charges: list[tuple[float, Array]] = field(default_factory=list)
    """At sampled times, each robot's charge as a share of a full battery."""
    charger_visits: Array = field(default_factory=lambda: np.zeros(0, ChargerVisit.dtype))
    idle_draw_kj: float = 0.0
    outages: Array = field(default_factory=lambda: np.zeros(0, Outage.dtype))

    @cached_property
    def legs_by_robot(self) -> list[Array]:
        return [self.legs[self.legs["robot"] == robot] for robot in range(len(self.robots))]

    def when(self, time_s: float) -> str:
        if self.wave_s is None:
            return clock(time_s)
        return f"wave {int(min(time_s, self.end_s - 1e-6) // self.wave_s) + 1}"

    def scene(self, time_s: float, top_demand: int) -> Scene:
        floor, missions = self.floor, self.missions
        stored = missions[missions["stored_s"] <= time_s]
        locations = self.locations.copy()
        locations[stored["pod"]] = stored["goal"]
        pods = points_of(floor, floor.locations["waypoint"][locations])

        carried = missions[(missions["lifted_s"] <= time_s) & (time_s < missions["stored_s"])]
        pairs = zip(self.legs_by_robot, self.robots, strict=True)
        robots = np.array([position(floor, legs, time_s, resting) for legs, resting in pairs])
        robots, loads = robots.reshape(-1, 2), np.full(len(robots), NOBODY)
        loads[carried["robot"]], pods[carried["pod"]] = carried["pod"], robots[carried["robot"]]
        is_shown = (loads != NOBODY) | (self.wave_s is None)
        queued = carried[(carried["arrived_s"] <= time_s) & (time_s < carried["left_s"])]
        queues = np.bincount(queued["station"], minlength=len(floor.stations))

        snapshot = self.snapshots[latest([snapshot.time_s for snapshot in self.snapshots], time_s)]
        demand = self.demands[latest([at_s for at_s, _ in self.demands], time_s)][1]
        caption = f"{self.when(time_s)}, {snapshot.units:,.0f} units, {snapshot.energy_kj:,.0f} kJ"
        shades = shades_of(demand, top_demand)
        return Scene(floor, pods, shades, robots[is_shown], loads[is_shown], queues, caption)
