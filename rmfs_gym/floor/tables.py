"""Everything that a simulation needs to know about its floor, worked out once."""

from typing import NamedTuple

import numpy as np

from ..compiled import Array, Float32, Grid, Record, Table, zeros
from ..errors import InputError
from ..scenario import Physics
from .buffers import find_buffers
from .graph import Graph, named_cells
from .lifts import check_lifts
from .roads import Roads, Trip, build_roads
from .routes import all_routes


class Location(Record):
    waypoint: int
    x_m: Float32
    y_m: Float32
    to_picking_s: Float32  # loaded, to the nearest pick station


class Charger(Record):
    waypoint: int
    out_s: Float32  # loaded, to the furthest station
    back_s: Float32


class Floor(NamedTuple):
    roads: Roads
    locations: Table[Location]
    stations: Array  # their waypoints; those for picking come first
    pick_stations: int
    trips: Grid[Trip]  # (stations, locations)
    chargers: Table[Charger]
    onward: Grid[Trip]  # (stations, stations): `onward[a, b].out_s` is from b to a

    def cells(self, waypoints: Array) -> str:
        x_m, y_m, storeys = (self.roads.waypoints[name] for name in ("x_m", "y_m", "storey"))
        return named_cells(x_m, y_m, storeys, self.roads.storey_m, waypoints)


def build_floor(graph: Graph, physics: Physics) -> Floor:
    check_lifts(graph)
    roads = build_roads(graph, physics)
    tabulate_stops(roads)
    places, count = np.r_[graph.locations, graph.chargers, graph.stations], len(graph.locations)
    trips = zeros(Trip, len(graph.stations), len(places))
    time_s, length_m = np.empty((2, len(graph.x_m)))
    for station, lane in enumerate(find_buffers(roads, graph.stations).lanes):
        # A robot comes to rest at the gate of the station's buffer, where the queue takes over.
        all_routes(roads, roads.successor, lane[-1], True, time_s, length_m)
        queue_s, queue_m = time_s[lane[0]], length_m[lane[0]]
        all_routes(roads, roads.predecessor, lane[-1], True, time_s, length_m)
        trips["out_s"][station] = time_s[places] + queue_s
        trips["out_m"][station] = length_m[places] + queue_m
        all_routes(roads, roads.successor, lane[0], True, time_s, length_m)
        trips["back_s"][station] = time_s[places]
        trips["back_m"][station] = length_m[places]
    trips, onward = trips[:, : -len(graph.stations)], trips[:, -len(graph.stations) :].copy()
    furthest = {way: trips[way][:, count:].max(axis=0) for way in ("out_s", "back_s")}
    chargers = zeros(Charger, len(graph.chargers), waypoint=graph.chargers, **furthest)
    trips = trips[:, :count].copy()
    locations = zeros(
        Location,
        count,
        waypoint=graph.locations,
        x_m=graph.x_m[graph.locations],
        y_m=graph.y_m[graph.locations],
        to_picking_s=trips["out_s"][: len(graph.pick_stations)].min(axis=0),
    )
    floor = Floor(
        roads, locations, graph.stations, len(graph.pick_stations), trips, chargers, onward
    )
    check_reach(floor)
    return floor


def tabulate_stops(roads: Roads) -> None:
    time_s, length_m = np.empty((2, len(roads.waypoints)))
    for loaded, stop in np.ndindex(roads.to_stops.shape[:2]):
        trips, start = roads.to_stops[loaded, stop], int(roads.stops["waypoint"][stop])
        for way, edges in {"out": roads.predecessor, "back": roads.successor}.items():
            all_routes(roads, edges, start, bool(loaded), time_s, length_m)
            trips[f"{way}_s"], trips[f"{way}_m"] = time_s, length_m


def check_reach(floor: Floor) -> None:
    for way, words in (("out_s", "to"), ("back_s", "from")):
        is_cut_off = np.isinf(floor.trips[way])
        for station in np.flatnonzero(is_cut_off.any(axis=1)):
            where = f"the station at {floor.cells(floor.stations[station : station + 1])}"
            stranded = floor.cells(floor.locations["waypoint"][is_cut_off[station]])
            if is_cut_off[station].all():
                raise InputError(f"No pod can be carried {words} {where}.")
            raise InputError(f"No pod can be carried {words} {where} for the locations {stranded}.")
    if (is_cut_off := np.isinf(floor.chargers["out_s"] + floor.chargers["back_s"])).any():
        raise InputError(
            f"The charger at {floor.cells(floor.chargers['waypoint'][is_cut_off])} cannot be "
            "reached or left. Draw it beside an aisle."
        )
