"""Check that pods can be carried all over a floor, without working out how long that takes."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from rmfs_gym.compiled import NOBODY, Array
from rmfs_gym.floor.graph import Graph
from rmfs_gym.floor.lifts import check_lifts
from rmfs_gym.floor.tables import build_floor
from rmfs_gym.scenario import Physics


def check_reach(graph: Graph) -> None:
    """Refuse a floor with unreachable places, as the simulation's route search would."""
    check_lifts(graph)
    for station in stranded_stations(graph):
        alone = replace(graph, pick_stations=np.array([station], np.int32))
        build_floor(replace(alone, replenishment_stations=graph.stations[:0]), Physics())


def stranded_stations(graph: Graph) -> list[int]:
    """Stations that lack a loaded route to or from some location or charger."""
    tails, headings = np.nonzero(graph.successor != NOBODY)
    rides = (lift.stops[np.array(np.nonzero(lift.ride_s))] for lift in graph.lifts)
    edges = np.hstack([[tails, graph.successor[tails, headings]], *rides])
    places, size = np.r_[graph.locations, graph.chargers], len(graph.x_m)

    def roads(edges: Array) -> csr_array:
        """The graph for loaded robots, which may enter a location but not drive through it."""
        kept = edges[:, ~np.isin(edges[0], places)]
        return csr_array((np.ones(kept.shape[1]), tuple(kept)), (size, size))

    ways = roads(edges), roads(edges[::-1])
    # Stations that can reach one another can reach the same places.
    groups = connected_components(ways[0], connection="strong")[1][graph.stations]
    return [
        station
        for station in graph.stations[np.sort(np.unique(groups, return_index=True)[1])].tolist()
        if not all(np.isin(places, breadth_first_order(way, station)[0]).all() for way in ways)
    ]
