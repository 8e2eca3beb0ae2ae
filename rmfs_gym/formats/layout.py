"""What a floor file holds, whichever format it had."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from .cells import Array

MOST_CELLS = 2_000_000
"""The limit on a map's columns times rows."""
STOREY_GAP_M, MOST_STOREYS, MOST_STOPS = 4, 20, 200
MARKED = ("locations", "pick_stations", "replenishment_stations", "chargers")
"""The fields of a drawing that list waypoints."""


def check_cells(path: Path, count: int) -> None:
    if count > MOST_CELLS:
        raise InputError(f"{path}: columns times rows pass the limit of {MOST_CELLS:,}.")


class Lift(NamedTuple):
    stops: Array
    """The waypoints at which the lift stops."""
    ride_s: Array
    """The time of a ride from each stop to each other, with the shape (stops, stops)."""

    @classmethod
    def between(cls, stops: Array, storeys: Array, storey_s: float) -> "Lift":
        return cls(stops, storey_s * abs(storeys - storeys[:, None]))


def storey_pitch_m(width_m: float) -> int:
    return math.ceil(width_m) + STOREY_GAP_M


@dataclass(frozen=True)
class Drawing:
    """A floor as waypoints and edges. A waypoint's id is its index in `x_m` and `y_m`."""

    x_m: Array
    y_m: Array
    edges: Array
    """(edges, 2): from and to, along a row or a column."""
    locations: Array
    pick_stations: Array
    replenishment_stations: Array
    chargers: Array = field(default_factory=lambda: np.zeros(0, int))
    lifts: tuple[Lift, ...] = ()
    storeys: Array | int = 0
    """The storey of each waypoint, counted from 0."""
    storey_m: int = 0
    """Storeys are drawn side by side, each this far east of the one below. 0 with only one
    storey."""


@dataclass(frozen=True, eq=False)
class Layout:
    shape: Drawing | dict[str, Any]
    """The floor as a drawing, or as the settings of a generated floor of blocks."""
    locations: int
    pods: int
    pick_stations: int
    replenishment_stations: int
    robots: int | None
    floors: int = 1
    added_stations: int = 0
    """How many of the replenishment stations were added to a map that has only pick stations."""
    timings: dict[str, Any] = field(default_factory=dict)
    """The file's timings, under the dotted keys of a real-time scenario."""

    @property
    def chargers(self) -> int:
        return len(self.shape.chargers) if isinstance(self.shape, Drawing) else 0

    @classmethod
    def drawn(cls, drawing: Drawing, pods: int, robots: int | None, **more: Any) -> "Layout":
        stations = len(drawing.pick_stations), len(drawing.replenishment_stations)
        return cls(drawing, len(drawing.locations), pods, *stations, robots, **more)
