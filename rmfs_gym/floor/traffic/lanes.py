"""Find where robots can queue for each station without cutting anyone off."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from ...compiled import NOBODY, Array
from ...errors import InputError
from ..tables import Floor
from .state import Lanes

MOST_PLACES = 16
FEWEST_PLACES = 4
"""A station with fewer in a buffer of its own takes them from the open floor, where it can."""

NO_LANES = Lanes(np.zeros((0, 0), np.int32), *np.zeros((3, 0), np.int32))


class Network:
    """The aisles that stay open when every location and every place in a lane is taken."""

    def __init__(self, floor: Floor, lanes: list[list[int]]) -> None:
        self.floor, self.lanes = floor, lanes
        self.is_open = ~floor.roads.waypoints["is_location"]
        self.is_open[np.concatenate(lanes)] = False
        successor, size = floor.roads.successor, len(self.is_open)
        tails, headings = np.nonzero(leads_to(successor, self.is_open) & self.is_open[:, None])
        edges = csr_array((np.ones(len(tails)), (tails, successor[tails, headings])), (size, size))
        parts = connected_components(edges, connection="strong")[1]
        core = np.flatnonzero(parts == np.bincount(parts, self.is_open).argmax())
        self.steps_in = dijkstra(edges, indices=core, unweighted=True, min_only=True)
        self.steps_out = dijkstra(edges.T, indices=core, unweighted=True, min_only=True)

    def cut_off(self) -> Array:
        """The locations and stations that have no way in or no way out."""
        roads, locations = self.floor.roads, self.floor.locations["waypoint"]
        entries = np.concatenate([locations, [lane[-1] for lane in self.lanes]])
        exits = np.concatenate([locations, self.floor.stations])
        has_entry = leads_to(roads.predecessor[entries], self.is_open & (self.steps_in < np.inf))
        has_exit = leads_to(roads.successor[exits], self.is_open & (self.steps_out < np.inf))
        return exits[~(has_entry.any(axis=1) & has_exit.any(axis=1))]

    def behind(self, lane: list[int]) -> list[int]:
        """The open waypoints that lead to the lane's last place, the most secluded first."""
        before = [int(w) for w in self.floor.roads.predecessor[lane[-1]] if w != NOBODY]
        usable = [w for w in before if self.is_open[w] and self.steps_in[w] < np.inf]
        return sorted(usable, key=lambda waypoint: -self.steps_in[waypoint])


def leads_to(neighbours: Array, is_wanted: Array) -> Array:
    return (neighbours != NOBODY) & is_wanted[neighbours]


def find_lanes(floor: Floor) -> Lanes:
    bare = Network(floor, [[station] for station in floor.stations.tolist()])
    if len(stranded := bare.cut_off()):
        raise InputError(
            f"With reserved traffic, {floor.cells(stranded)} cannot be reached or left except "
            "through a station, where robots stand. Add a way past the station."
        )
    network = Network(floor, buffers(bare))
    network = bare if len(network.cut_off()) else network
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
    parking = np.argsort(abs(x_m - x_m.mean()) + abs(y_m - y_m.mean()), kind="stable")
    return Lanes(places, lengths, gate_of, parking.astype(np.int32))


def buffers(bare: Network) -> list[list[int]]:
    """Each station's lane through the waypoints from which no way leads back to the aisles."""
    lanes: list[list[int]] = []
    is_free = bare.steps_out == np.inf
    for lane in bare.lanes:
        lanes.append(longest(bare, lane, is_free))
        is_free[lanes[-1]] = False
    return lanes


def longest(bare: Network, lane: list[int], is_free: Array) -> list[int]:
    best = lane
    for waypoint in bare.behind(lane):
        if len(best) < MOST_PLACES and is_free[waypoint] and waypoint not in lane:
            best = max(best, longest(bare, [*lane, waypoint], is_free), key=len)
    return best


def lengthened(network: Network, station: int) -> Network:
    lane = network.lanes[station]
    for waypoint in network.behind(lane) if len(lane) < FEWEST_PLACES else ():
        lanes = [[*other, waypoint] if other is lane else other for other in network.lanes]
        if not len((longer := Network(network.floor, lanes)).cut_off()):
            return longer
    return network
