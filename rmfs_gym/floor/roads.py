"""The graph as kernels read it, with the time that a straight leg takes."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import block_diag

from ..compiled import NOBODY, Array, Float32, Int16, Record, Table, kernel, zeros
from ..scenario import Physics
from .graph import Graph, Heading

HEADINGS = RIDE = len(Heading)
"""A leg in a lift has the heading `RIDE`."""


class Robotics(Record):
    """The scenario's `Physics`."""

    speed_m_s: float
    acceleration_m_s2: float
    turn_s: float
    lift_s: float
    loaded_kj_s: float
    unloaded_kj_s: float
    lift_kj: float


class Waypoint(Record):
    x_m: float
    y_m: float
    column: int
    row: int
    is_location: bool
    storey: Int16
    stop: Int16  # its index among the lifts' stops, or NOBODY


class Stop(Record):
    waypoint: int
    lift: int


class Trip(Record):
    """The quickest routes between a place and a station, or a lift's stop."""

    out_s: Float32  # to the station or the stop
    out_m: Float32
    back_s: Float32  # from there
    back_m: Float32


class Roads(NamedTuple):
    physics: Robotics
    waypoints: Table[Waypoint]
    successor: Array  # (waypoints, headings)
    predecessor: Array  # (waypoints, headings): from where one arrives with that heading
    reach_m: Array  # (waypoints, headings): how far an unloaded robot can drive straight on
    waypoint_at: Array  # (columns, rows)
    storey_m: int
    stops: Table[Stop]
    ride_s: Array  # (stops, stops); infinite where no lift joins them
    to_stops: Any  # (2, stops, waypoints) of `Trip`: unloaded, and loaded


def build_roads(graph: Graph, physics: Physics) -> Roads:
    count = len(graph.x_m)
    column = np.unique(graph.x_m, return_inverse=True)[1]
    row = np.unique(graph.y_m, return_inverse=True)[1]
    waypoints = zeros(Waypoint, count, x_m=graph.x_m, y_m=graph.y_m, column=column, row=row)
    waypoints["is_location"][np.r_[graph.locations, graph.chargers]] = True
    stops, ride_s = stops_of(graph)
    waypoints["storey"], waypoints["stop"] = graph.storeys, NOBODY
    waypoints["stop"][stops["waypoint"]] = np.arange(len(stops))
    waypoint_at = np.full((column.max() + 1, row.max() + 1), NOBODY, np.int32)
    waypoint_at[column, row] = np.arange(count)

    predecessor = np.full_like(graph.successor, NOBODY)
    reach_m = np.empty(graph.successor.shape)
    for heading in Heading:
        ahead = graph.successor[:, heading]
        predecessor[ahead[ahead != NOBODY], heading] = np.flatnonzero(ahead != NOBODY)
        is_last = (ahead == NOBODY) | (waypoints["stop"][ahead] != NOBODY)
        end = np.where(is_last, np.arange(count), ahead)
        while not np.array_equal(end, end[end]):
            end = end[end]
        reach_m[:, heading] = abs(graph.x_m[end] - graph.x_m) + abs(graph.y_m[end] - graph.y_m)
    robotics = zeros(Robotics, **physics.model_dump())
    lifts = graph.storey_m, stops, ride_s, zeros(Trip, 2, len(stops), count)
    return Roads(robotics, waypoints, graph.successor, predecessor, reach_m, waypoint_at, *lifts)


def stops_of(graph: Graph) -> tuple[Any, Array]:
    own = [(waypoint, n) for n, lift in enumerate(graph.lifts) for waypoint in lift.stops]
    ride_s = block_diag(np.zeros((0, 0)), *(lift.ride_s for lift in graph.lifts))
    return np.array(own, Stop.dtype), np.where(ride_s > 0, ride_s, np.inf)


@kernel
def leg_s(physics: Robotics, distance_m: float) -> float:
    """The time for a straight leg from rest to rest. A short leg never reaches top speed."""
    speed, acceleration = physics.speed_m_s, physics.acceleration_m_s2
    if distance_m * acceleration >= speed * speed:
        return distance_m / speed + speed / acceleration
    return 2 * math.sqrt(distance_m / acceleration)


@kernel
def apart_m(here: Waypoint, there: Waypoint) -> float:
    return abs(here.x_m - there.x_m) + abs(here.y_m - there.y_m)


@kernel
def estimate_s(physics: Robotics, dx_m: float, dy_m: float) -> float:
    """The time for a route with at most one turn. No route between two points is quicker."""
    turn_s = physics.turn_s if dx_m != 0 and dy_m != 0 else 0.0
    return leg_s(physics, abs(dx_m)) + leg_s(physics, abs(dy_m)) + turn_s
