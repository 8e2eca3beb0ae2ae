"""The floor on which a fleet is tried: the scenario's own, or one that is made to fit."""

import math
from typing import Any

import numpy as np

from rmfs_gym.floor.sources import draw, shape_of
from rmfs_gym.formats.layout import Layout
from rmfs_gym.scenario import RealtimeScenario
from rmfs_gym.scenario.blocks import BAY_M
from rmfs_gym.scenario.locations import MOST_STATIONS

from .fleets import stations_of

OCCUPIED = 0.85
"""The share of a new floor's locations that have a pod, as in Merschformann's thesis."""
MOST_OCCUPIED = 0.95
"""The largest share of a user's own floor that pods may take. Sorting needs free locations."""


class Site:
    """The scenario's own floor, which stays as it is."""

    def __init__(self, scenario: RealtimeScenario) -> None:
        self.scenario = scenario

    @property
    def room_for_stations(self) -> int:
        floor = stations_of(self.scenario)
        return floor.pick_stations if isinstance(floor, Layout) else floor.most_stations

    @property
    def most_stations(self) -> int:
        """The most pick stations that fit and can be staffed."""
        return min(self.room_for_stations, self.scenario.reallocation.workers or MOST_STATIONS)

    def settings(self, pick_stations: int) -> dict[str, Any]:
        return {}

    def locations(self, pick_stations: int) -> int:
        return stations_of(self.scenario).locations


class NewSite(Site):
    """A generated floor that starts at the scenario's size, and grows until the stations fit."""

    @property
    def room_for_stations(self) -> int:
        return MOST_STATIONS // 2

    def settings(self, pick_stations: int) -> dict[str, Any]:
        floor = self.scenario.floor
        return blocks_for(
            self.scenario, floor.locations, pick_stations, floor.replenishment_stations
        )

    def locations(self, pick_stations: int) -> int:
        columns, rows = self.settings(pick_stations).values()
        return self.scenario.floor.model_copy(
            update={"block_columns": columns, "block_rows": rows}
        ).locations


def blocks_for(
    scenario: RealtimeScenario, locations: int, pick_stations: int, replenishment_stations: int
) -> dict[str, int]:
    """The settings for about as many rows as columns of blocks, with room for the stations."""
    floor = scenario.floor.model_copy(update={"replenishment_stations": replenishment_stations})
    blocks = math.ceil(locations / (2 * floor.block_width * floor.storeys))
    fewest_columns = max(
        2, math.ceil(floor.lifts / 2) * BAY_M * (floor.storeys > 1) // (floor.block_width + 1) + 1
    )
    if locations == floor.locations:
        columns, rows = floor.block_columns, floor.block_rows
    else:
        rows = max(math.ceil(math.sqrt(blocks)), 2)
        columns = max(math.ceil(blocks / rows), fewest_columns)
    while crowded := floor.model_copy(
        update={"block_columns": columns, "block_rows": rows}
    ).crowded_side(pick_stations):
        if crowded[0] in ("east", "west"):
            rows += 1
            if {*floor.pick_sides, *floor.replenishment_sides} <= {"east", "west"}:
                columns = max(math.ceil(blocks / rows), min(columns, fewest_columns))
        else:
            columns += 1
    return {"floor.block_columns": columns, "floor.block_rows": rows}


def extent_m(scenario: RealtimeScenario) -> tuple[float, float, int]:
    """The width and the depth of the rectangle around one storey, and the number of storeys."""
    graph = draw(shape_of(scenario))
    storeys = np.broadcast_to(graph.storeys, graph.x_m.shape)
    x_m = graph.x_m - storeys * graph.storey_m
    return float(np.ptp(x_m)) + 1, float(np.ptp(graph.y_m)) + 1, int(storeys.max()) + 1
