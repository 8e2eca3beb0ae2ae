"""What there is to see of a warehouse at one moment."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ..compiled import NOBODY, Array
from ..decisions import Batch
from ..floor import Floor
from .legs import points_of
from .palette import DEMAND


class Scene(NamedTuple):
    floor: Floor
    pods: Array  # (pods, 2): x and y
    shades: Array  # (pods,): in `DEMAND`
    robots: Array  # (robots, 2)
    loads: Array  # (robots,): the pod that each carries, or NOBODY
    queues: Array  # (stations,): the pods that are there
    caption: str


def top_demand(demand: Array) -> int:
    """The demand at which a pod gets the darkest shade."""
    return max(int(np.percentile(demand, 99)), 1)


def shades_of(demand: Array, top: int) -> Array:
    return np.ceil((len(DEMAND) - 1) * np.minimum(demand / top, 1)).astype(int)


def clock(time_s: float) -> str:
    minutes, seconds = divmod(int(time_s), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


class Carrying(NamedTuple):
    """The robots at one moment."""

    when: str
    places: Array  # (robots, 2)
    loads: Array  # (robots,): the pod that each carries, or NOBODY
    stations: Array  # the station of each pod that is at a station


class Camera(ABC):
    """Looks at the warehouses of a batch as they are now."""

    def __init__(self, batch: Batch) -> None:
        self.batch = batch

    @abstractmethod
    def demand(self, index: int) -> Array:
        """For each pod, its units that open orders want."""

    @abstractmethod
    def carrying(self, index: int) -> Carrying: ...

    def scene(self, index: int) -> Scene:
        state, demand = self.batch.state, self.demand(index)
        floor, totals = state.floor, state.totals[index]
        points = points_of(floor, floor.locations["waypoint"][state.pods[index]["location"]])
        when, places, loads, stations = self.carrying(index)
        points[loads[loads != NOBODY]] = places[loads != NOBODY]
        pending = f"{self.batch.pending(index).label} decision"
        caption = (
            f"{when}, {totals['units']:,.0f} units, {totals['energy_kj']:,.0f} kJ, "
            f"{'ended' if self.batch.ended[index] else pending}"
        )
        queues = np.bincount(stations, minlength=len(floor.stations))
        shades = shades_of(demand, top_demand(demand))
        return Scene(floor, points, shades, places, loads, queues, caption)
