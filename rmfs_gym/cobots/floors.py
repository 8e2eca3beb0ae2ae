"""A floor of shelves, generated or from a file, and the ways on it."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ..compiled import Array
from ..errors import InputError
from ..floor.graph import drawing_of
from ..floor.sources import draw
from ..formats.shelves import ShelfFloor, read_shelf_floor, shelf_layout_in
from ..formats.text import stamp
from ..scenario.cobots import MOST_SHELVES, ShelfAisles
from ..scenario.implied import layout_in

SHELF_M, AISLE_M, CROSS_AISLE_M = 0.9, 3.0, 6.0
FAR = 2**28
"""The distance in mm that stands for unreachable. Every real path must be shorter."""
SOURCES_AT_ONCE = 256
REACHES_M = (16, 48, 144, np.inf)
"""Most legs of a tour are short, so a search tries these distances one after another."""
SMALL_SEARCH = 10**6
"""If legs times waypoints is at most this, it is quicker to search the whole floor at once."""

Leg = tuple[int, int]


def generated_floor(shape: ShelfAisles) -> ShelfFloor:
    block_m = shape.block_shelves * SHELF_M + CROSS_AISLE_M
    block, place = np.divmod(
        np.arange(shape.blocks * (shape.block_shelves + 1) + 1), shape.block_shelves + 1
    )
    xs_m = block * block_m + (place > 0) * ((CROSS_AISLE_M - SHELF_M) / 2 + place * SHELF_M)
    ys_m = np.arange(shape.aisles) * (AISLE_M + 2 * SHELF_M)
    ids = np.arange(len(ys_m) * len(xs_m)).reshape(len(ys_m), -1)
    points_m = np.stack(np.meshgrid(xs_m, ys_m), axis=2).reshape(-1, 2)

    is_east = np.arange(shape.depots) % 2 == 1
    turns = (np.arange(shape.depots) // 2 + 0.5) / np.where(
        is_east, is_east.sum(), (~is_east).sum()
    )
    doors = ids[(turns * shape.aisles).astype(int), np.where(is_east, -1, 0)]
    depots = len(points_m) + np.arange(shape.depots)
    depots_m = points_m[doors] + np.outer(np.where(is_east, 1, -1), (CROSS_AISLE_M / 2, 0))
    crossings = ids[:, place == 0]
    pairs = (ids[:, :-1], ids[:, 1:]), (crossings[:-1], crossings[1:]), (doors, depots)
    fronts = np.repeat(ids[:, None, place > 0], 2, axis=1)
    sides_m = np.array([[0, -1], [0, 1]])[:, None] * (AISLE_M + SHELF_M) / 2
    return ShelfFloor(
        np.vstack([points_m, depots_m]),
        np.vstack([np.c_[one.ravel(), other.ravel()] for one, other in pairs]),
        depots,
        fronts.ravel(),
        (points_m[fronts] + sides_m).reshape(-1, 2),
        range(shape.depots),
        range(fronts.size),
    )


def floor_in(path: Path) -> ShelfFloor:
    return cached_floor(path, path.absolute(), stamp(path))


@lru_cache(maxsize=2)
def cached_floor(path: Path, *identity: object) -> ShelfFloor:
    root = shelf_layout_in(path)
    if root is None and (floors := layout_in(str(path)).floors) > 1:
        raise InputError(f"{path} has {floors} storeys, and cobots work on one. Batch each apart.")
    floor = floor_of_pods(path) if root is None else read_shelf_floor(path, root)
    if len(floor.fronts) > MOST_SHELVES:
        raise InputError(
            f"{path} has {len(floor.fronts):,} shelves, and the limit is {MOST_SHELVES:,}."
        )
    return floor


def floor_of_pods(path: Path) -> ShelfFloor:
    """Read an RMFS layout as a floor of shelves.

    Storage locations become shelves, numbered row by row, and pick stations become depots.
    """
    drawing = drawing_of(draw(layout_in(str(path))))
    points_m = np.c_[drawing.x_m, drawing.y_m]
    shelves, depots = (
        own[np.lexsort(points_m[own].T)] for own in (drawing.locations, drawing.pick_stations)
    )
    edges = np.unique(np.vstack([drawing.edges, drawing.edges[:, ::-1]]), axis=0)
    at_shelf = np.isin(edges, shelves)
    doors, fronts = edges[at_shelf[:, 0] & ~at_shelf[:, 1]], np.arange(len(points_m))
    # A shelf on a corner is picked from the aisle that runs along its row.
    doors = doors[np.argsort(np.diff(points_m[doors, 1]).ravel() != 0, kind="stable")]
    fronts[doors[:, 0]] = doors[:, 1]
    names = range(len(depots)), range(len(shelves))
    return ShelfFloor(
        points_m, edges[~at_shelf.any(axis=1)], depots, fronts[shelves], points_m[shelves], *names
    )


@lru_cache(maxsize=4)
def roads_of(floor: ShelfFloor) -> Any:
    from scipy.sparse import csr_array

    starts, ends = np.unique(np.vstack([floor.edges, floor.edges[:, ::-1]]), axis=0).T
    lengths_m = np.hypot(*(floor.points_m[starts] - floor.points_m[ends]).T) + 1e-12
    return csr_array(
        (lengths_m, (starts.astype("i4"), ends.astype("i4"))), (len(floor.points_m),) * 2
    )


def ways_from(floor: ShelfFloor, waypoints: Array, **asked: Any) -> Any:
    """The metres to every waypoint, by Dijkstra's algorithm."""
    from scipy.sparse.csgraph import dijkstra

    return dijkstra(roads_of(floor), indices=waypoints, **asked)


def distances_mm(floor: ShelfFloor, waypoints: Array) -> Array:
    table = np.empty((len(waypoints),) * 2, np.int32)
    for first in range(0, len(waypoints), SOURCES_AT_ONCE):
        some = slice(first, first + SOURCES_AT_ONCE)
        table[some] = np.minimum(
            1000 * ways_from(floor, waypoints[some])[:, waypoints], FAR
        ).round()
    return table


def shortest_ways(floor: ShelfFloor, legs: Iterable[Leg]) -> dict[Leg, list[int]]:
    """The waypoints of each leg after its first. Legs at a depot share one search from there."""
    depots, ways = set(floor.depots.tolist()), dict[Leg, list[int]]()
    left = {leg: leg[::-1] if leg[1] in depots else leg for leg in legs}
    is_small = len(left) * len(floor.points_m) <= SMALL_SEARCH
    for reach_m in REACHES_M[-1:] if is_small else REACHES_M:
        due = sorted((ends, leg) for leg, ends in left.items() if leg not in ways)
        for first in range(0, len(due), SOURCES_AT_ONCE):
            some = due[first : first + SOURCES_AT_ONCE]
            sources, rows = np.unique([ends[0] for ends, _ in some], return_inverse=True)
            metres, trails = ways_from(floor, sources, return_predecessors=True, limit=reach_m)
            for ((source, goal), leg), row in zip(some, rows, strict=True):
                if np.isfinite(metres[row, goal]):
                    way, trail = [goal], trails[row].data
                    while way[-1] != source:
                        way.append(trail[way[-1]])
                    ways[leg] = way[1:] if leg[0] == goal else way[-2::-1]
    return ways


@lru_cache(maxsize=1)
def paths_m(floor: ShelfFloor, *tours: tuple[int, ...]) -> list[Array]:
    """For each tour, the points of the shortest way along its waypoints.

    A plan is checked and then drawn, so the last result is kept.
    """
    ways = shortest_ways(floor, (leg for stops in tours for leg in pairwise(stops)))
    return [
        floor.points_m[[stops[0], *(point for leg in pairwise(stops) for point in ways[leg])]]
        for stops in tours
    ]
