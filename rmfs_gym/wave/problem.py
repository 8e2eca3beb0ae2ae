"""One wave as plain data, for planners. Orders, pods and stations go by their position."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from ..compiled import Array
from ..floor import Floor

Units = dict[int, int]
"""Numbers of units, by SKU."""


@dataclass(frozen=True)
class Geometry:
    out_kj: Array
    """(stations, locations): the energy to lift a pod at the location and drive it to the
    station."""
    back_kj: Array
    """(stations, locations): the energy to drive a pod back to the location and set it down."""
    locations: Array
    """Where each pod stands."""

    @classmethod
    def of(cls, floor: Floor, locations: Sequence[int] | Array) -> Self:
        physics = np.asarray(floor.roads.physics)
        out_kj, back_kj = (
            floor.trips[way].astype(float) * physics["loaded_kj_s"] + physics["lift_kj"]
            for way in ("out_s", "back_s")
        )
        return cls(out_kj, back_kj, np.array(locations, int))

    @property
    def round_trip_kj(self) -> Array:
        """The energy of a round trip from each location to its nearest station."""
        return (self.out_kj + self.back_kj).min(axis=0)

    def after(self, plan: "Plan") -> Self:
        locations = self.locations.copy()
        locations[list(plan.locations)] = list(plan.locations.values())
        return replace(self, locations=locations)

    def available(self, moved: Sequence[int]) -> Array:
        """The locations that are free while these pods are away."""
        is_free = np.ones(self.out_kj.shape[1], bool)
        is_free[self.locations] = False
        is_free[self.locations[list(moved)]] = True
        return np.flatnonzero(is_free)


@dataclass(frozen=True)
class Problem:
    orders: Sequence[Units]
    pods: Sequence[Units]
    stations: int
    station_orders: int
    """The most orders that one station takes."""
    wave_orders: int
    """How many of the orders are to be picked."""
    finite: bool = True
    """Whether stock is finite. If not, a pod has enough of every SKU that it holds."""
    balance_lines: int | None = None
    geometry: Geometry | None = None
    required: frozenset[int] = frozenset()
    """Orders that must be among those picked."""
    faces: Sequence[Sequence[int]] = ()
    """Groups of `pods` that are the faces of one pod, which shows only one. Needs no floor."""
    shared: bool = False
    """Whether a pod may visit several stations. Needs no floor."""
    sku_names: Sequence[str] = ()
    """The SKUs' names for messages, if they differ from the SKUs' numbers."""


@dataclass(frozen=True)
class Plan:
    orders: Sequence[Sequence[int]]
    """The orders of each station."""
    pods: Sequence[Sequence[int]]
    """The pods that visit each station."""
    locations: dict[int, int] = field(default_factory=dict)
    """The location at which each fetched pod is set down."""
    gap: float | None = None
    """By how much the method's own objective may lie above its optimum, if it knows."""
    shares: dict[tuple[int, int], Units] = field(default_factory=dict)
    """By pod and station: the units that the station may take, where that is not all."""

    @property
    def visits(self) -> list[tuple[int, int]]:
        """Pairs of a pod and its station."""
        return [(pod, station) for station, pods in enumerate(self.pods) for pod in pods]

    def stock_at(self, problem: Problem, station: int) -> dict[int, Units]:
        """The units that the station may take from each of its pods, by pod."""
        return {p: self.shares.get((p, station), problem.pods[p]) for p in self.pods[station]}


class Pick(NamedTuple):
    order: int
    sku: int
    units: int


class Visit(NamedTuple):
    """A pod's stay at a station."""

    pod: int
    picks: Sequence[Pick]
    """The picks, in the order in which they are made."""
