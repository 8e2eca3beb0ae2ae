"""Everything that a simulation needs to know about its floor, worked out once."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..compiled import Array, Float32, Grid, Record, Table, zeros
from ..errors import InputError
from ..scenario import Physics
from ..scenario.realtime import BlockFloor
from ..scenario.wave import AisleFloor
from .aisles import draw_aisles
from .blocks import draw_blocks
from .graph import Graph
from .roads import Roads, build_roads
from .routes import loaded_routes


class Location(Record):
    waypoint: int
    x_m: Float32
    y_m: Float32
    to_picking_s: Float32  # loaded, to the nearest pick station


class Trip(Record):
    """The loaded routes between one location and one station."""

    out_s: Float32  # to the station
    out_m: Float32
    back_s: Float32  # from the station
    back_m: Float32


class Floor(NamedTuple):
    roads: Roads
    locations: Table[Location]
    stations: Array  # their waypoints; those for picking come first
    pick_stations: int
    trips: Grid[Trip]  # (stations, locations)


@lru_cache(maxsize=8)
def generated_floor(floor: BlockFloor | AisleFloor, physics: Physics) -> Floor:
    graph = draw_blocks(floor) if isinstance(floor, BlockFloor) else draw_aisles(floor)
    return build_floor(graph, physics)


def build_floor(graph: Graph, physics: Physics) -> Floor:
    roads = build_roads(graph, physics)
    trips = zeros(Trip, len(graph.stations), len(graph.locations))
    time_s, length_m = np.empty((2, len(graph.x_m)))
    for station, waypoint in enumerate(graph.stations.tolist()):
        for way, edges in (("out", roads.predecessor), ("back", roads.successor)):
            loaded_routes(roads, edges, waypoint, time_s, length_m)
            trips[f"{way}_s"][station] = time_s[graph.locations]
            trips[f"{way}_m"][station] = length_m[graph.locations]
    locations = zeros(
        Location,
        len(graph.locations),
        waypoint=graph.locations,
        x_m=graph.x_m[graph.locations],
        y_m=graph.y_m[graph.locations],
        to_picking_s=trips["out_s"][: len(graph.pick_stations)].min(axis=0),
    )
    for station, location in np.argwhere(np.isinf(trips["out_s"] + trips["back_s"])):
        x_m, y_m = locations["x_m"][location], locations["y_m"][location]
        raise InputError(f"No loaded round trip joins station {station} and ({x_m:g}, {y_m:g}).")
    return Floor(roads, locations, graph.stations, len(graph.pick_stations), trips)
