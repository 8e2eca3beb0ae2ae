"""The legs that robots drive on free routes, and where a robot is on its legs."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from ..compiled import NOBODY, Array
from ..compiled.kernels import F
from ..floor import Floor
from ..floor.buffers import find_buffers
from ..floor.roads import RIDE, Robotics, leg_s
from ..floor.routes import BEST, trace_route
from ..floor.traffic.motion import turning_s
from ..floor.traffic.state import Leg

Stop = tuple[int, int]
"""A waypoint at which a robot comes to rest, and the heading with which it gets there."""


class Router:
    """Finds the routes of free traffic, for which the simulation keeps only times and lengths."""

    def __init__(self, floor: Floor) -> None:
        self.roads = floor.roads
        self.physics = physics_of(floor)
        self.points = points_of(floor, np.arange(len(floor.roads.waypoints))).tolist()
        lanes = find_buffers(floor.roads, floor.stations).lanes
        self.gates = {lane[0]: lane[-1] for lane in lanes}
        self.scratch = np.empty((2, len(self.roads.waypoints)))
        self.trail = np.empty((len(self.roads.waypoints), BEST + 1, 2), np.int32)

    @cached_property
    def trace(self) -> Callable[..., None]:
        """The compiled search, kept because a lookup per route would take longer than a search."""
        return trace_route.compiled_for(self.roads, 0, 0, False, self.scratch, self.trail)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "trace"}

    def stops(self, start: int, goal: int, loaded: bool) -> list[Stop]:
        self.trace(self.roads, start, goal, loaded, self.scratch, self.trail)
        stops, here, heading = [], goal, int(self.trail[goal, BEST, 1])
        while heading != NOBODY:
            stops.append((here, heading))
            here, heading = self.trail[here, heading].tolist()
        return [(start, NOBODY), *reversed(stops)]

    def drive(
        self, robot: int, start: int, goal: int, loaded: bool, time_s: float, rides: Any = ()
    ) -> Array:
        """`Leg` records from this time on, by way of the rides that were booked for the trip.

        The way to a station has a stop at its buffer's gate.
        """
        legs: list[tuple[Any, ...]] = []
        for ride in rides:
            legs += [*self.legs(robot, start, ride["start"], loaded, time_s), ride.item()]
            start, time_s = ride["end"], ride["arrival_s"]
        for part in pairwise([start, self.gates.get(goal, goal), goal]):
            legs += self.legs(robot, *part, loaded, max([time_s, *(leg[-1] for leg in legs)]))
        return np.array(legs, Leg.dtype)

    def legs(
        self, robot: int, start: int, goal: int, loaded: bool, time_s: float
    ) -> Iterator[tuple[Any, ...]]:
        points, physics, stop_of = self.points, self.physics, self.roads.waypoints["stop"]
        stops = self.stops(int(start), int(goal), loaded) if start != goal else []
        for (here, facing), (there, heading) in pairwise(stops):
            departure_s = time_s + in_python(turning_s)(physics, facing, heading)
            drive_s = in_python(leg_s)(physics, math.dist(points[here], points[there]))
            drive_s = (
                self.roads.ride_s[stop_of[here], stop_of[there]] if heading == RIDE else drive_s
            )
            yield robot, here, there, heading, loaded, time_s, departure_s, departure_s + drive_s
            time_s = departure_s + drive_s


def in_python(kernel: F) -> F:
    return kernel.py_func  # type: ignore[attr-defined]


def physics_of(floor: Floor) -> Robotics:
    """The floor's physics as a NumPy record, whose fields are attributes outside a kernel too."""
    return np.asarray(floor.roads.physics).reshape(1).view(np.recarray)[0]


def points_of(floor: Floor, waypoints: Array | int) -> Array:
    """The waypoints' x and y, along the last axis."""
    return np.stack([floor.roads.waypoints[axis][waypoints] for axis in ("x_m", "y_m")], axis=-1)


def position(floor: Floor, legs: Array, time_s: float, resting: int) -> Array:
    """One robot's position at a time. Without any legs it is at the waypoint `resting`."""
    if not len(legs):
        return points_of(floor, resting)
    leg = legs[latest(legs["departure_s"], time_s)]
    start, end = points_of(floor, leg["start"]), points_of(floor, leg["end"])
    length_m, whole_s = math.dist(start, end), leg["arrival_s"] - leg["departure_s"]
    since_s = min(max(time_s - leg["departure_s"], 0.0), whole_s)
    if leg["heading"] == RIDE:
        return start if since_s < whole_s / 2 else end
    acceleration = (physics := physics_of(floor)).acceleration_m_s2
    ramp_s = min(physics.speed_m_s / acceleration, whole_s / 2)
    # The distance under constant acceleration, corrected for the cruise and for the braking.
    squares = since_s**2 - sum(max(since_s - at_s, 0.0) ** 2 for at_s in (ramp_s, whole_s - ramp_s))
    return start + (end - start) * acceleration * squares / 2 / length_m


def latest(times_s: Array | list[float], time_s: float) -> int:
    """The index of the last time that is not after `time_s`, or 0 if all are later."""
    return max(int(np.searchsorted(times_s, time_s, "right")) - 1, 0)
