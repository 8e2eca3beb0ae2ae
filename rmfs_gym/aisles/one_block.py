"""The length of a route through one block, by each policy of chapter 2 of Silva's thesis."""

import math
from typing import Any, NamedTuple, get_args

import numpy as np

from ..compiled import Array, Table, entry_point, kernel, refer, zeros
from .settings import Aisles, Routing
from .visits import Geometry, Visit, gather_visits, insert_place, largest_gap_m, places_at

RETURN, S_SHAPE, MIDPOINT, LARGEST_GAP, OPTIMAL = range(len(get_args(Routing)))


class Router(NamedTuple):
    geometry: Geometry
    slot_places: Array  # slots count by aisle, then by row, then by side
    starts: Array  # order n has the SKUs from starts[n] up to starts[n + 1]
    skus: Array
    slot_of: Array  # by SKU
    places: Array  # scratch
    visits: Table[Visit]  # scratch


def router_for(aisles: Aisles, starts: Array, skus: Array, slot_of: Array) -> Router:
    geometry: Any = zeros(
        Geometry,
        routing=get_args(Routing).index(aisles.routing),
        blocks=1,
        pitch_m=aisles.pitch_m,
        block_m=(aisles.rows + 1) * aisles.row_m,
        first_m=aisles.row_m,
        row_m=aisles.row_m,
        middle_row=math.ceil(aisles.rows / 2),
    )
    aisle, row = np.divmod(np.arange(aisles.slots) // 2, aisles.rows)
    longest = np.diff(starts).max()
    return Router(
        geometry,
        places_at(aisle, 0, row),
        np.array(starts, np.int64),
        np.array(skus, np.int64),
        np.array(slot_of, np.int64),
        np.zeros(longest, np.int64),
        zeros(Visit, longest),
    )


def route_lengths_m(aisles: Aisles, starts: Array, skus: Array, slot_of: Array) -> Array:
    """The route length of each order, in metres."""
    lengths_m = np.zeros(len(starts) - 1)
    route_all(router_for(aisles, starts, skus, slot_of), lengths_m)
    return lengths_m


@entry_point
def route_all(router: Router, lengths_m: Array) -> None:
    for order in range(len(lengths_m)):
        lengths_m[order] = route_m(refer(router), order)


@kernel
def route_m(router: Router, order: int) -> float:
    geometry, skus = router.geometry, router.skus[router.starts[order] : router.starts[order + 1]]
    for count, sku in enumerate(skus):
        insert_place(router.places, count, router.slot_places[router.slot_of[sku]])
    visits = router.visits[: gather_visits(geometry, router.places[: len(skus)], router.visits)]
    if geometry.routing == OPTIMAL:
        return optimal_m(geometry, visits)
    across_m = 2 * geometry.pitch_m * visits[-1].aisle
    if geometry.routing == S_SHAPE:
        return across_m + s_shape_m(geometry, visits)
    if geometry.routing == MIDPOINT:
        return across_m + midpoint_m(geometry, visits)
    if geometry.routing == LARGEST_GAP and len(visits) > 1:
        return across_m + around_gaps_m(geometry, visits)
    return across_m + return_m(visits)


@kernel
def return_m(visits: Table[Visit]) -> float:
    """The metres inside aisles under return routing, which enters and leaves at the front."""
    length_m = 0.0
    for visit in visits:
        length_m += 2 * visit.far_m
    return length_m


@kernel
def s_shape_m(geometry: Geometry, visits: Table[Visit]) -> float:
    """The metres walked inside aisles under S-shape routing.

    Each visited aisle is traversed, except that the last of an odd number is left as it was
    entered.
    """
    odd = len(visits) % 2
    return (len(visits) - odd) * geometry.block_m + odd * 2 * visits[-1].far_m


@kernel
def midpoint_m(geometry: Geometry, visits: Table[Visit]) -> float:
    """The metres walked inside aisles under midpoint routing.

    The way to the back leads through the first aisle with a pick beyond the middle. If there is
    none before the last aisle, the picker stays at the front.
    """
    length_m, is_at_back = 0.0, False
    for visit in visits[: len(visits) - 1]:
        if visit.beyond_middle_m < math.inf and not is_at_back:
            length_m, is_at_back = length_m + 2 * geometry.block_m, True
        else:
            length_m += 2 * (
                visit.before_middle_m + max(geometry.block_m - visit.beyond_middle_m, 0)
            )
    return length_m if is_at_back else return_m(visits)


@kernel
def around_gaps_m(geometry: Geometry, visits: Table[Visit]) -> float:
    """The metres walked inside aisles under largest-gap routing.

    The first and the last aisle are walked through, and the others entered up to their largest gap.
    """
    length_m = 2 * geometry.block_m
    for visit in visits[1 : len(visits) - 1]:
        length_m += 2 * (geometry.block_m - largest_gap_m(geometry, visit))
    return length_m


@kernel
def optimal_m(geometry: Geometry, visits: Table[Visit]) -> float:
    """The dynamic program of Ratliff and Rosenthal (1983).

    A state says how the tour so far meets an aisle: once at either end (`odd`); twice at the front,
    or at the back; or twice at both, `joined` or still `apart`.
    """
    once_m, at = geometry.block_m, 0
    odd, front, back, joined, apart = math.inf, 0.0, math.inf, math.inf, math.inf
    for aisle in range(visits[-1].aisle + 1):
        across_m = 2 * geometry.pitch_m * (aisle > 0)
        odd, front, back = (
            odd + across_m,
            min(front, joined) + across_m,
            min(back, joined) + across_m,
        )
        joined, apart = joined + 2 * across_m, apart + 2 * across_m
        from_front_m = from_back_m = from_both_m = 0.0
        if visits[at].aisle == aisle:
            visit, at = visits[at], at + 1
            from_front_m, from_back_m = 2 * visit.far_m, 2 * (once_m - visit.near_m)
            from_both_m = 2 * (once_m - visit.gap_m)
        least_m, even = min(from_front_m, from_back_m, from_both_m), min(front, back, joined, apart)
        odd, joined = min(odd + least_m, even + once_m), min(odd + once_m, joined + least_m)
        joined = min(joined, even + 2 * once_m)
        apart = min(apart + least_m, front + min(from_back_m, from_both_m))
        apart = min(apart, back + min(from_front_m, from_both_m))
        front, back = front + from_front_m, back + from_back_m
    return min(front, back, joined)
