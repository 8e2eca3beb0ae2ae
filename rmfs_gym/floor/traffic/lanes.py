"""Where robots queue and where they park."""

import numpy as np

from ...compiled import NOBODY
from ...errors import InputError
from ..buffers import Network, find_buffers
from ..tables import Floor
from .state import Lanes

FEWEST_PLACES = 4
"""A station whose buffer has fewer places than this gets more from the open floor, where that cuts
nothing off."""

NO_INDICES = np.zeros(0, np.int32)
NO_LANES = Lanes(np.zeros((0, 0), np.int32), NO_INDICES, NO_INDICES, NO_INDICES, np.zeros(0, bool))


def find_lanes(floor: Floor) -> Lanes:
    network = find_buffers(floor.roads, floor.stations)
    if len(stranded := network.cut_off()):
        raise InputError(
            f"With traffic, {floor.cells(stranded)} cannot be reached or left except "
            "through a station, where robots stand. Add a way past the station."
        )
    for _ in range(FEWEST_PLACES - 1):
        for station in range(len(floor.stations)):
            network = lengthened(network, station)

    lengths = np.array([len(lane) for lane in network.lanes], np.int32)
    places = np.full((len(lengths), lengths.max()), NOBODY, np.int32)
    places[np.arange(lengths.max()) < lengths[:, None]] = np.concatenate(network.lanes)
    gate_of = np.full(len(network.is_open), NOBODY, np.int32)
    for lane in network.lanes:
        gate_of[lane] = lane[-1]
    x_m, y_m = floor.locations["x_m"], floor.locations["y_m"]
    x_m = x_m - floor.roads.waypoints["storey"][floor.locations["waypoint"]] * floor.roads.storey_m
    parking = np.argsort(abs(x_m - x_m.mean()) + abs(y_m - y_m.mean()), kind="stable")
    has_no_return = network.is_open & np.isinf(network.steps_out)
    return Lanes(places, lengths, gate_of, parking.astype(np.int32), has_no_return)


def lengthened(network: Network, station: int) -> Network:
    lane = network.lanes[station]
    for waypoint in network.behind(lane) if len(lane) < FEWEST_PLACES else ():
        lanes = [[*other, waypoint] if other is lane else other for other in network.lanes]
        if not len((longer := Network(network.roads, lanes)).cut_off()):
            return longer
    return network
