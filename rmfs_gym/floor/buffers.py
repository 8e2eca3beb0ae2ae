"""Find each station's buffer: the lane in which robots queue for it without cutting anyone off."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from ..compiled import NOBODY, Array
from .roads import Roads

MOST_PLACES = 16


class Network:
    """The aisles that stay open when every location and every place in a lane is taken."""

    def __init__(self, roads: Roads, lanes: list[list[int]]) -> None:
        self.roads, self.lanes = roads, lanes
        self.is_open = ~roads.waypoints["is_location"]
        self.is_open[np.concatenate(lanes)] = False
        successor, size = roads.successor, len(self.is_open)
        tails, headings = np.nonzero(leads_to(successor, self.is_open) & self.is_open[:, None])
        rides = roads.stops["waypoint"][np.array(np.nonzero(roads.ride_s < np.inf))]
        ends = np.c_[[tails, successor[tails, headings]], rides]
        edges = csr_array((np.ones(ends.shape[1]), tuple(ends)), (size, size))
        parts = connected_components(edges, connection="strong")[1]
        core = np.flatnonzero(parts == np.bincount(parts, self.is_open).argmax())
        self.steps_in = dijkstra(edges, indices=core, unweighted=True, min_only=True)
        self.steps_out = dijkstra(edges.T, indices=core, unweighted=True, min_only=True)

    def cut_off(self) -> Array:
        """The locations and stations that have no way in or no way out."""
        roads, locations = self.roads, np.flatnonzero(self.roads.waypoints["is_location"])
        entries = np.concatenate([locations, [lane[-1] for lane in self.lanes]])
        exits = np.concatenate([locations, [lane[0] for lane in self.lanes]])
        has_entry = leads_to(roads.predecessor[entries], self.is_open & (self.steps_in < np.inf))
        has_exit = leads_to(roads.successor[exits], self.is_open & (self.steps_out < np.inf))
        return exits[~(has_entry.any(axis=1) & has_exit.any(axis=1))]

    def behind(self, lane: list[int]) -> list[int]:
        """The open waypoints that lead to the lane's last place, the most secluded first."""
        before = [int(w) for w in self.roads.predecessor[lane[-1]] if w != NOBODY]
        usable = [w for w in before if self.is_open[w] and self.steps_in[w] < np.inf]
        usable = [w for w in usable if self.roads.waypoints["stop"][w] == NOBODY]
        return sorted(usable, key=lambda waypoint: -self.steps_in[waypoint])


def leads_to(neighbours: Array, is_wanted: Array) -> Array:
    return (neighbours != NOBODY) & is_wanted[neighbours]


def find_buffers(roads: Roads, stations: Array) -> Network:
    """Give each station the longest lane of waypoints whose only way out is through a station.

    If those lanes would cut off a location or a station, each lane is only the station itself.
    """
    bare = Network(roads, [[station] for station in stations.tolist()])
    lanes: list[list[int]] = []
    is_free = bare.steps_out == np.inf
    for lane in bare.lanes:
        lanes.append(longest(bare, lane, is_free))
        is_free[lanes[-1]] = False
    network = Network(roads, lanes)
    return bare if len(network.cut_off()) else network


def longest(bare: Network, lane: list[int], is_free: Array) -> list[int]:
    best = lane
    for waypoint in bare.behind(lane):
        if len(best) < MOST_PLACES and is_free[waypoint] and waypoint not in lane:
            best = max(best, longest(bare, [*lane, waypoint], is_free), key=len)
    return best
