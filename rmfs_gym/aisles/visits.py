"""The picks of a route, summed up for each subaisle: the part of an aisle in one block."""

import math

from ..compiled import Array, Record, Table, inlined_kernel, kernel

AISLE_BITS, BLOCK_BITS = 24, 16
"""A place is one number: its aisle, block and row, each shifted to its own bits."""
BLOCKS, ROWS = 2 ** (AISLE_BITS - BLOCK_BITS) - 1, 2**BLOCK_BITS - 1


class Geometry(Record):
    routing: int
    blocks: int
    pitch_m: float
    block_m: float  # between the middles of two cross aisles
    first_m: float  # from the middle of a cross aisle to row 0
    row_m: float
    middle_row: int  # the first that lies beyond the middle


class Visit(Record):
    """A route's picks in one subaisle. Distances count from the front of the block."""

    aisle: int
    block: int
    near_m: float
    far_m: float
    gap_m: float  # the longest between two picks
    before_middle_m: float  # the furthest pick; 0 for none
    beyond_middle_m: float  # the nearest pick; infinite for none


def places_at(aisles: Array, blocks: Array | int, rows: Array) -> Array:
    return aisles << AISLE_BITS | blocks << BLOCK_BITS | rows


@inlined_kernel
def insert_place(places: Array, count: int, place: int) -> None:
    """Insert `place` among the first `count` places, which are in ascending order."""
    while count and places[count - 1] > place:
        places[count], count = places[count - 1], count - 1
    places[count] = place


@kernel
def gather_visits(geometry: Geometry, places: Array, visits: Table[Visit]) -> int:
    """Group places, given in ascending order, into subaisle visits. Return the number of visits."""
    count, subaisle = 0, -1
    for place in places:
        depth_m = geometry.first_m + (place & ROWS) * geometry.row_m
        if place >> BLOCK_BITS != subaisle:
            subaisle, visit, count = place >> BLOCK_BITS, visits[count], count + 1
            visit.aisle, visit.block = place >> AISLE_BITS, subaisle & BLOCKS
            visit.near_m = visit.far_m = depth_m
            visit.gap_m, visit.before_middle_m, visit.beyond_middle_m = 0, 0, math.inf
        visit = visits[count - 1]
        visit.gap_m, visit.far_m = max(visit.gap_m, depth_m - visit.far_m), depth_m
        if place & ROWS < geometry.middle_row:
            visit.before_middle_m = depth_m
        else:
            visit.beyond_middle_m = min(visit.beyond_middle_m, depth_m)
    return count


@inlined_kernel
def largest_gap_m(geometry: Geometry, visit: Visit) -> float:
    return max(visit.near_m, visit.gap_m, geometry.block_m - visit.far_m)
