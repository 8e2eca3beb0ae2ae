"""A warehouse from above, as an RGB array."""

import numpy as np

from ..compiled import NOBODY, Array
from ..decisions import Batch

WIDTH_PX = 800
BACKGROUND, AISLE, FREE = (255, 255, 255), (236, 236, 236), (208, 208, 208)
STORED, PICKING, REPLENISHING = (0, 114, 178), (213, 94, 0), (0, 158, 115)


def draw_frame(batch: Batch, slot: int) -> Array:
    """Aisles, stations and stored pods. A location is drawn free while its pod is away."""
    floor = batch.state.floor
    colours = np.full((len(floor.roads.waypoints), 3), AISLE, np.uint8)
    is_free = (batch.state.occupant[slot] == NOBODY)[:, None]
    colours[floor.locations["waypoint"]] = np.where(is_free, FREE, STORED)
    colours[floor.stations[: floor.pick_stations]] = PICKING
    colours[floor.stations[floor.pick_stations :]] = REPLENISHING

    at = floor.roads.waypoint_at.T
    cells = np.where((at == NOBODY)[..., None], np.array(BACKGROUND, np.uint8), colours[at])
    scale = max(2, WIDTH_PX // max(at.shape) // 2 * 2)
    frame = cells.repeat(scale, axis=0).repeat(scale, axis=1)
    frame[::scale] = frame[:, ::scale] = BACKGROUND
    return frame
