"""What there is to see of a warehouse at one moment."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..compiled import NOBODY, Array
from ..decisions import Batch, Decision
from ..floor import Floor
from ..realtime import RealtimeBatch
from ..realtime.entities import Phase
from ..realtime.events import Due
from .legs import Router, points_of, position
from .palette import DEMAND


class Scene(NamedTuple):
    floor: Floor
    pods: Array  # (pods, 2): x and y
    shades: Array  # (pods,): in `DEMAND`
    robots: Array  # (robots, 2)
    loads: Array  # (robots,): the pod that each carries, or NOBODY
    queues: Array  # (stations,): the pods that are there
    caption: str


def demand_of(batch: Batch, slot: int) -> Array:
    """For each pod, its units that open orders want."""
    state = batch.state
    if isinstance(batch, RealtimeBatch):
        return state.pods["demanded"][slot].copy()
    holdings = state.holdings[slot]
    return np.minimum(holdings["units"], state.skus["wanted"][slot, holdings["sku"]]).sum(axis=1)


def top_demand(demand: Array) -> int:
    """What gets the darkest shade."""
    return max(int(np.percentile(demand, 99)), 1)


def shades_of(demand: Array, top: int) -> Array:
    return np.ceil((len(DEMAND) - 1) * np.minimum(demand / top, 1)).astype(int)


def clock(time_s: float) -> str:
    minutes, seconds = divmod(int(time_s), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


class Camera:
    """Looks at the warehouses of a batch as they are now."""

    def __init__(self, batch: Batch) -> None:
        self.batch = batch

    @cached_property
    def router(self) -> Router:
        return Router(self.batch.state.floor)

    def scene(self, slot: int) -> Scene:
        state, demand = self.batch.state, demand_of(self.batch, slot)
        floor, pods, totals = state.floor, state.pods[slot], state.totals[slot]
        points = points_of(floor, floor.locations["waypoint"][pods["location"]])
        if isinstance(self.batch, RealtimeBatch):
            robots = state.robots[slot]
            places = np.array([self.place_of(slot, number) for number in range(len(robots))])
            loads = np.where(robots["phase"] > Phase.FETCHING, robots["pod"], NOBODY)
            stations = robots["station"][robots["phase"] == Phase.AT_STATION]
            when = clock(state.status["now_s"][slot])
        else:
            loads = np.flatnonzero(pods["away"])
            stations = pods["station"][loads]
            places = points_of(floor, floor.stations[stations])
            when = f"wave {min(state.status['wave'][slot] + 1, self.batch.scenario.waves)}"

        points[loads[loads != NOBODY]] = places[loads != NOBODY]
        pending = f"{Decision(state.turn['decision'][slot]).label} decision"
        caption = (
            f"{when}, {totals['units']:,.0f} units, {totals['energy_kj']:,.0f} kJ, "
            f"{'ended' if self.batch.ended[slot] else pending}"
        )
        queues = np.bincount(stations, minlength=len(floor.stations))
        shades = shades_of(demand, top_demand(demand))
        return Scene(floor, points, shades, places, loads, queues, caption)

    def place_of(self, slot: int, number: int) -> Array:
        state = self.batch.state
        floor, robot, now_s = state.floor, state.robots[slot, number], state.status["now_s"][slot]
        if self.batch.scenario.traffic == "reserved":
            route = state.routes[slot, number]
            return position(floor, state.legs[slot, number, : route["legs"]], now_s, route["start"])

        is_at_station = robot["phase"] in (Phase.DELIVERING, Phase.AT_STATION)
        location = floor.locations["waypoint"][robot["location"]]
        goal = floor.stations[robot["station"]] if is_at_station else location
        if robot["phase"] in (Phase.IDLE, Phase.AT_STATION):
            return points_of(floor, goal)
        legs = self.router.drive(number, robot["origin"], goal, robot["phase"] > Phase.FETCHING, 0)
        arrival_s = phase_end_s(state, slot, number)
        arrival_s -= 0 if is_at_station else floor.roads.physics["lift_s"]
        return position(floor, legs, now_s - arrival_s + legs["arrival_s"].max(initial=0), goal)


def phase_end_s(state: Any, slot: int, robot: int) -> float:
    events = state.events[slot, : state.status["events"][slot]]
    return events["time_s"][(events["kind"] == Due.ROBOT) & (events["subject"] == robot)].max()
