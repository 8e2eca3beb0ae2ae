"""A floor as a directed graph of waypoints, joined along the four compass headings."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any

import numpy as np

from ..compiled import NOBODY, Array
from ..formats.layout import MARKED, Drawing, Lift, storey_pitch_m

CELLS_SHOWN = 5


class Heading(IntEnum):
    """A compass heading, numbered clockwise. x grows to the east and y to the south."""

    EAST = 0
    SOUTH = 1
    WEST = 2
    NORTH = 3


STEPS = {Heading.EAST: (1, 0), Heading.SOUTH: (0, 1), Heading.WEST: (-1, 0), Heading.NORTH: (0, -1)}


@dataclass(frozen=True)
class Graph:
    x_m: Array
    y_m: Array
    successor: Array
    """(waypoints, headings): the next waypoint that way, or NOBODY."""
    locations: Array
    """The waypoints at which a pod can stand."""
    pick_stations: Array
    replenishment_stations: Array
    chargers: Array = field(default_factory=lambda: np.zeros(0, np.int32))
    """The chargers' waypoints. They are like locations, but for a robot without a pod."""
    lifts: tuple[Lift, ...] = ()
    storeys: Array | int = 0
    storey_m: int = 0
    """`lifts`, `storeys` and `storey_m` mean the same as in a `Drawing`."""

    def with_chargers(self, count: int) -> "Graph":
        """A copy with `count` chargers.

        Chargers beyond the drawn ones replace locations, from the middle of the northern edge on.
        """
        x_m, y_m = self.x_m[self.locations], self.y_m[self.locations]
        x_m = x_m - np.broadcast_to(self.storeys, self.x_m.shape)[self.locations] * self.storey_m
        taken = np.lexsort((abs(x_m - x_m.mean()), y_m))[: max(count - len(self.chargers), 0)]
        chargers = np.concatenate([self.chargers, self.locations[taken]])[:count]
        return replace(self, locations=np.delete(self.locations, taken), chargers=chargers)

    def cells(self, waypoints: Array) -> str:
        storeys = np.broadcast_to(self.storeys, self.x_m.shape)
        return named_cells(self.x_m, self.y_m, storeys, self.storey_m, waypoints)

    @property
    def stations(self) -> Array:
        """Stations are numbered in this order: those for picking come first."""
        return np.concatenate([self.pick_stations, self.replenishment_stations])


def named_cells(x_m: Array, y_m: Array, storeys: Array, storey_m: int, waypoints: Array) -> str:
    """The coordinates of the first few waypoints, as text for an error message."""
    shown = ", ".join(
        f"({x_m[at] - int(storeys[at]) * storey_m:g}, {y_m[at]:g})"
        + f" on storey {storeys[at] + 1}" * bool(storey_m)
        for at in waypoints[:CELLS_SHOWN]
    )
    more = len(waypoints) - CELLS_SHOWN
    return f"{shown} and {more:,} more" if more > 0 else shown


def graph_of(drawing: Drawing) -> Graph:
    """Convert a drawing. If two edges leave a waypoint in one heading, the shorter is kept."""
    starts, ends = drawing.edges.T
    dx_m, dy_m = drawing.x_m[ends] - drawing.x_m[starts], drawing.y_m[ends] - drawing.y_m[starts]
    headings = np.select([dx_m > 0, dy_m > 0, dx_m < 0], list(Heading)[:3], Heading.NORTH)
    successor = np.full((len(drawing.x_m), len(Heading)), NOBODY, np.int32)
    longest_first = np.argsort(-abs(dx_m + dy_m))
    successor[starts[longest_first], headings[longest_first]] = ends[longest_first]
    marked = {name: getattr(drawing, name).astype(np.int32) for name in MARKED}
    return Graph(drawing.x_m, drawing.y_m, successor, **marked, **upstairs(drawing))


def upstairs(floor: Graph | Drawing) -> dict[str, Any]:
    return {name: getattr(floor, name) for name in ("lifts", "storeys", "storey_m")}


def drawing_of(graph: Graph) -> Drawing:
    edges = np.c_[
        np.nonzero(graph.successor != NOBODY)[0], graph.successor[graph.successor != NOBODY]
    ]
    marked = {name: getattr(graph, name) for name in MARKED}
    return Drawing(graph.x_m, graph.y_m, edges, **marked, **upstairs(graph))


def stacked(storeys: Sequence[Graph], stops: Sequence[Array], ride_s: float) -> Graph:
    """Join the graphs of several storeys into one.

    Each storey has a stop for each lift. Stations are numbered by taking one from each storey in
    turn.
    """
    sizes, numbers = [len(own.x_m) for own in storeys], np.arange(len(storeys))
    firsts, storey_m = np.cumsum(sizes) - sizes, storey_pitch_m(max(g.x_m.max() for g in storeys))

    def shifted(name: str) -> list[Array]:
        ids = (getattr(own, name) for own in storeys)
        return [
            np.where(own == NOBODY, own, own + int(n)) for own, n in zip(ids, firsts, strict=True)
        ]

    def in_turn(name: str) -> Array:
        turns = np.concatenate([np.arange(len(own)) for own in shifted(name)])
        return np.concatenate(shifted(name))[np.argsort(turns, kind="stable")]

    return Graph(
        np.concatenate([own.x_m for own in storeys]) + np.repeat(numbers, sizes) * storey_m,
        np.concatenate([own.y_m for own in storeys]),
        np.concatenate(shifted("successor")),
        np.concatenate(shifted("locations")),
        in_turn("pick_stations"),
        in_turn("replenishment_stations"),
        lifts=tuple(Lift.between(own + firsts, numbers, ride_s) for own in np.transpose(stops)),
        storeys=np.repeat(numbers, sizes),
        storey_m=storey_m,
    )


class Plan:
    """A floor being drawn on cells of 1 m. Index its arrays with `[x, y]`."""

    def __init__(self, width: int, height: int) -> None:
        self.exits = np.zeros((width, height, len(Heading)), bool)
        self.is_location = np.zeros((width, height), bool)
        self.pick_stations: list[tuple[int, int]] = []
        self.replenishment_stations: list[tuple[int, int]] = []

    def widen(self, north: int, south: int) -> None:
        self.exits = np.pad(self.exits, ((0, 0), (north, south), (0, 0)))
        self.is_location = np.pad(self.is_location, ((0, 0), (north, south)))
        for stations in (self.pick_stations, self.replenishment_stations):
            stations[:] = [(x, y + north) for x, y in stations]

    def graph(self, doors: Collection[Heading] = tuple(Heading)) -> Graph:
        """Join the cells. A location is open to its neighbours on the sides that have doors."""
        is_waypoint = self.exits.any(axis=2) | self.is_location
        x, y = np.nonzero(is_waypoint)
        ids = np.full(is_waypoint.shape, NOBODY, np.int32)
        ids[x, y] = np.arange(len(x))
        padded_ids = np.pad(ids, 1, constant_values=NOBODY)
        padded_locations = np.pad(self.is_location, 1)
        successor = np.empty((len(x), len(Heading)), np.int32)
        for heading, (dx, dy) in STEPS.items():
            there = x + 1 + dx, y + 1 + dy
            at_location = self.is_location[x, y] | padded_locations[there]
            is_open = np.where(at_location, heading in doors, self.exits[x, y, heading])
            successor[:, heading] = np.where(is_open, padded_ids[there], NOBODY)
        return Graph(
            x.astype(float),
            y.astype(float),
            successor,
            ids[self.is_location],
            np.array([ids[cell] for cell in self.pick_stations], np.int32),
            np.array([ids[cell] for cell in self.replenishment_stations], np.int32),
        )
