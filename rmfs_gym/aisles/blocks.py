"""The length of a route through several blocks, after Roodbergen and De Koster (2001)."""

import math
from typing import get_args

from ..compiled import Array, Table, kernel
from .settings import BlockRouting
from .visits import Geometry, Visit, largest_gap_m

AISLE_BY_AISLE, S_SHAPE, LARGEST_GAP, COMBINED = range(len(get_args(BlockRouting)))


@kernel
def route_m(geometry: Geometry, visits: Table[Visit], spare: Table[Visit], reach_m: Array) -> float:
    """The length of the route that makes these visits, under the geometry's routing policy.

    `spare` and `reach_m` are scratch arrays, with an entry per visit and per cross aisle.
    """
    if geometry.routing == AISLE_BY_AISLE:
        return aisle_by_aisle_m(geometry, visits, reach_m)
    # Up the first aisle with a pick to the furthest block, and then block by block to the front.
    first, furthest = visits[0].aisle, 0
    for visit in visits:
        furthest = max(furthest, visit.block)
    length_m, aisle = first * geometry.pitch_m + furthest * geometry.block_m, first
    for block in range(furthest, -1, -1):
        count = 0
        for visit in visits:
            if visit.block == block and (block == furthest or visit.aisle != first):
                spare[count], count = visit, count + 1
        added_m, aisle = through_block(geometry, spare[:count], aisle, block == furthest)
        length_m += added_m
    return length_m + aisle * geometry.pitch_m


@kernel
def through_block(
    geometry: Geometry, visits: Table[Visit], aisle: int, is_at_front: bool
) -> tuple[float, int]:
    """Walk from this aisle to the front of the block. Return the metres and the final aisle."""
    count, block_m = len(visits), geometry.block_m
    if count == 0:
        return block_m, aisle
    start, end, step = 0, count - 1, 1
    if abs(visits[end].aisle - aisle) < abs(visits[start].aisle - aisle):
        start, end, step = end, start, -1
    across = abs(visits[start].aisle - aisle) + visits[-1].aisle - visits[0].aisle
    if geometry.routing == LARGEST_GAP and not is_at_front:
        return around_gaps(geometry, visits, aisle, end)
    if geometry.routing == LARGEST_GAP and count > 1:
        length_m, last = around_gaps(geometry, visits[1:], visits[0].aisle, count - 2)
        return (visits[0].aisle - aisle) * geometry.pitch_m + block_m + length_m, last
    if geometry.routing == COMBINED:
        front_m, back_m = (0.0, math.inf) if is_at_front else (math.inf, 0.0)
        for at in range(start, end + step, step):
            front_m, back_m = (
                min(front_m + 2 * visits[at].far_m, back_m + block_m),
                min(front_m + block_m, back_m + 2 * (block_m - visits[at].near_m)),
            )
        return across * geometry.pitch_m + front_m, visits[end].aisle
    returns = count % 2 == is_at_front  # in the last subaisle
    along_m = (count - returns) * block_m + returns * 2 * visits[end].far_m
    return across * geometry.pitch_m + along_m, visits[end].aisle


@kernel
def around_gaps(
    geometry: Geometry, visits: Table[Visit], aisle: int, end: int
) -> tuple[float, int]:
    """Route one block by the largest gap. Return the metres and the final aisle.

    The picker walks along the back, through the subaisle at `end`, and along the front for the
    picks that are left.
    """
    length_m, last = geometry.block_m, visits[end].aisle
    at_back, final = abs(last - aisle), last
    for at, visit in enumerate(visits):
        if at != end:
            gap_m = largest_gap_m(geometry, visit)
            length_m += 2 * (geometry.block_m - gap_m)
            is_all_front = gap_m == geometry.block_m - visit.far_m
            if not is_all_front:
                at_back = max(at_back, abs(visit.aisle - aisle) + abs(visit.aisle - last))
            if (is_all_front or gap_m > visit.near_m) and abs(visit.aisle - last) > abs(
                final - last
            ):
                final = visit.aisle
    return length_m + (at_back + abs(final - last)) * geometry.pitch_m, final


@kernel
def aisle_by_aisle_m(geometry: Geometry, visits: Table[Visit], reach_m: Array) -> float:
    """The route length under aisle-by-aisle routing, which enters each aisle once.

    `reach_m` holds the shortest distance for leaving by each cross aisle.
    """
    block_m, at = geometry.block_m, 0
    for cross in range(len(reach_m)):
        reach_m[cross] = cross * block_m
    while at < len(visits):
        aisle, near_m = visits[at].aisle, visits[at].block * block_m + visits[at].near_m
        while at < len(visits) and visits[at].aisle == aisle:
            at += 1
        far_m = visits[at - 1].block * block_m + visits[at - 1].far_m
        to_near_m = to_far_m = math.inf
        for cross, so_far_m in enumerate(reach_m):
            to_near_m = min(to_near_m, so_far_m + abs(cross * block_m - near_m))
            to_far_m = min(to_far_m, so_far_m + abs(cross * block_m - far_m))
        for cross in range(len(reach_m)):
            onward_m = to_near_m + abs(cross * block_m - far_m)
            reach_m[cross] = (
                far_m - near_m + min(onward_m, to_far_m + abs(cross * block_m - near_m))
            )
    return reach_m[0] + 2 * geometry.pitch_m * visits[-1].aisle
