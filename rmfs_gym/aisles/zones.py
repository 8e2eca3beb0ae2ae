"""The simulator of chapter 3 of Silva's thesis: route lengths under storage in three zones."""

from typing import Any, NamedTuple, get_args

import numpy as np

from ..compiled import Array, Table, entry_point, kernel, refer, zeros
from ..compiled.draws import derive
from .blocks import route_m
from .settings import BlockRouting, Zones
from .visits import Geometry, Visit, gather_visits, insert_place, places_at

AISLE_ROWS = 300
"""The approximate number of rows per aisle. In Silva's thesis, aisles are continuous."""
Sizes = tuple[float, float]
"""The percentages of the zones A and B. The rest is C."""


def all_three(sizes: Sizes) -> tuple[float, float, float]:
    """The percentages of the zones A, B and C."""
    return *sizes, max(100 - sum(sizes), 0)


def in_whole_subaisles(zones: Zones, sizes: Sizes) -> Sizes:
    """Round A and B each to the nearest number of subaisles, and to one at least if it fits."""
    subaisles = zones.subaisles
    a, b = (max(int(size * subaisles / 100 + 0.5), 1) for size in sizes)
    return 100 * a / subaisles, 100 * min(b, subaisles - a) / subaisles


class PickLists(NamedTuple):
    starts: Array  # list n has the picks from starts[n] up to starts[n + 1]
    ranks: Array  # for each pick, the share of all SKUs that are more popular than its own


def drawn_lists(zones: Zones, count: int, seed: int) -> PickLists:
    """Draw pick lists by inverting the ABC curve, (1 + s) x / (s + x)."""
    shares = np.random.default_rng(seed).random(count * zones.picks)
    ranks = zones.skew * shares / (1 + zones.skew - shares)
    return PickLists(np.arange(count + 1) * zones.picks, ranks)


class Site(NamedTuple):
    geometry: Geometry
    ranked: Array  # all places, from the first of zone A to the last of zone C
    lists: PickLists
    places: Array  # scratch, as are the rest
    visits: Table[Visit]
    spare: Table[Visit]
    reach_m: Array


def geometry_of(zones: Zones) -> tuple[Any, int]:
    """The geometry of the zones' floor, and the number of rows per subaisle."""
    blocks = zones.cross_aisles - 1
    rows, subaisle_m = AISLE_ROWS // blocks, zones.aisle_m / blocks
    geometry = zeros(
        Geometry,
        routing=get_args(BlockRouting).index(zones.routing),
        blocks=blocks,
        pitch_m=zones.pitch_m,
        block_m=subaisle_m + zones.cross_aisle_m,
        first_m=(zones.cross_aisle_m + subaisle_m / rows) / 2,
        row_m=subaisle_m / rows,
    )
    return geometry, rows


def ranked_rows(zones: Zones) -> Array:
    """The aisle, the block and the row of each place, in the storage policy's order."""
    geometry, rows = geometry_of(zones)
    aisle, block, row = places = np.indices((zones.aisles, geometry["blocks"], rows)).reshape(3, -1)
    head_m = (aisle * geometry["pitch_m"] + block * geometry["block_m"]).round(9)
    keys = {
        "across-aisle": (aisle, row, block),
        "nearest-location": (head_m + row * geometry["row_m"],),
        "nearest-subaisle": (row, aisle, head_m),
        "within-aisle": (row, block, aisle),
    }
    return places[:, np.lexsort(keys[zones.storage])]


class Simulator:
    """Simulates routes for given zone sizes, with common random numbers.

    With the same seed, other sizes get the same pick lists, and mostly the same pick places.
    """

    def __init__(self, zones: Zones, lists: PickLists, seed: int) -> None:
        longest, self.seed = np.diff(lists.starts).max(), seed
        self.site = Site(
            geometry_of(zones)[0],
            places_at(*ranked_rows(zones)),
            PickLists(np.array(lists.starts, np.int64), np.array(lists.ranks, float)),
            np.zeros(longest, np.int64),
            zeros(Visit, longest),
            zeros(Visit, longest),
            np.zeros(zones.cross_aisles),
        )
        self.walk = walk_routes.compiled_for(self.site, 0.0, 0.0, seed, np.zeros(1))

    def lengths_m(self, sizes: Sizes, routes: int) -> Array:
        """The lengths of `routes` routes under these zone sizes, cycling through the pick lists."""
        lengths_m = np.zeros(routes)
        self.walk(self.site, sizes[0] / 100, sum(sizes) / 100, self.seed, lengths_m)
        return lengths_m


@entry_point
def walk_routes(state: Site, a_end: float, b_end: float, seed: int, lengths_m: Array) -> None:
    site, starts = refer(state), state.lists.starts
    for route in range(len(lengths_m)):
        number, key = route % (len(starts) - 1), derive(seed, route)
        ranks = site.lists.ranks[starts[number] : starts[number + 1]]
        for count, rank in enumerate(ranks):
            start = 0.0 if rank < a_end else a_end if rank < b_end else b_end
            end = a_end if rank < a_end else b_end if rank < b_end else 1.0
            insert_place(site.places, count, place_within(site, start, end, derive(key, count)))
        count = gather_visits(site.geometry, site.places[: len(ranks)], site.visits)
        lengths_m[route] = route_m(site.geometry, site.visits[:count], site.spare, site.reach_m)


@kernel
def place_within(site: Site, start: float, end: float, key: int) -> int:
    """A random place in the zone: the first of a series of random places that lies in it.

    Most picks therefore keep their place when the zone's ends move.
    """
    low, high = int(start * 2**32), int(end * 2**32)
    drawn, draws = derive(key, 0) >> 31, 1
    while (drawn < low) | (drawn >= high):
        drawn, draws = derive(key, draws) >> 31, draws + 1
    return site.ranked[drawn * len(site.ranked) >> 32]
