"""Build and shorten the tour of a batch: the shelves that it picks from, and their order."""

from typing import Any, Protocol

import numpy as np

from ..compiled import (
    NOBODY,
    Array,
    Grid,
    Int64,
    Record,
    Table,
    clear,
    inlined_kernel,
    kernel,
    slicing_kernel,
)
from ..decisions.memory import Layout
from .problem import Goods, Line, Problem, Route

NO_WAY = 2**60


class Tour(Record):
    depot: int
    picks: int
    length_mm: Int64
    weight_g: Int64


class Pick(Record):
    spot: int
    copy: int
    sku: int
    units: int


class Dice(Record):
    key: Int64
    draws: Int64


class Touring(Protocol):
    """The fields of a state that these kernels use."""

    @property
    def goods(self) -> Goods: ...
    @property
    def tours(self) -> Table[Tour]: ...
    @property
    def picks(self) -> Grid[Pick]: ...  # (tours, most picks), in the order of each tour
    @property
    def left(self) -> Array: ...  # (copies,): the units that no tour takes
    @property
    def loose(self) -> Table[Pick]: ...  # scratch: picks that are off their tour
    @property
    def dice(self) -> Dice: ...


def tour_layout(problem: Problem, tours: int, most_picks: int) -> Layout:
    return {
        "tours": (Tour, tours),
        "picks": (Pick, tours, most_picks),
        "left": (np.int32, len(problem.goods.copies)),
        "loose": (Pick, most_picks),
        "dice": (Dice,),
    }


def routes_of(goods: Goods, tours: Array, picks: Array, tour_of: Array) -> list[Route]:
    """The tours as `Route`s. `tour_of` has the number of each order's tour."""
    routes = []
    for number in np.unique(tour_of):
        own = picks[number, : tours["picks"][number]]
        triples: Any = np.c_[goods.copies["shelf"][own["copy"]], own["sku"], own["units"]].tolist()
        orders = np.flatnonzero(tour_of == number).tolist()
        routes.append(Route(int(tours["depot"][number]), orders, [*map(tuple, triples)]))
    return routes


@slicing_kernel
def lines_of(state: Touring, order: int) -> Table[Line]:
    return state.goods.lines[state.goods.first_line[order] : state.goods.first_line[order + 1]]


@inlined_kernel
def spot_at(state: Touring, number: int, at: int) -> int:
    """The spot of the tour's pick `at`, or the depot before the first pick and after the last."""
    tour = state.tours[number]
    return state.picks[number, at].spot if 0 <= at < tour.picks else tour.depot


@inlined_kernel
def detour(state: Touring, number: int, spot: int) -> tuple[int, int]:
    """The least length that a stop at `spot` adds to the tour, and the position for that stop."""
    tour, distances = state.tours[number], state.goods.distances_mm
    before, least, best = tour.depot, NO_WAY, 0
    here_mm = distances[before, spot]
    for at in range(tour.picks + 1):
        after = state.picks[number, at].spot if at < tour.picks else tour.depot
        next_mm = distances[after, spot]
        added = here_mm + next_mm - distances[before, after]
        if added < least:
            least, best = added, at
        before, here_mm = after, next_mm
    return least, best


@inlined_kernel
def least_detour(state: Touring, number: int, sku: int, units: int) -> tuple[int, int]:
    """The shortest detour to a shelf with at least `units` of the SKU left, and its spot."""
    goods, least, spot = state.goods, NO_WAY, 0
    for copy in range(goods.first_copy[sku], goods.first_copy[sku + 1]):
        if least > 0 and state.left[copy] >= units:
            added = detour(state, number, goods.copies[copy].spot)[0]
            if added < least:
                least, spot = added, goods.copies[copy].spot
    return least, spot


@kernel
def insert(state: Touring, number: int, copy: int, units: int, at: int) -> None:
    tour, picks, own = state.tours[number], state.picks[number, :], state.goods.copies[copy]
    before, after = spot_at(state, number, at - 1), spot_at(state, number, at)
    distances = state.goods.distances_mm
    tour.length_mm += (
        distances[before, own.spot] + distances[after, own.spot] - distances[before, after]
    )
    for later in range(tour.picks, at, -1):
        picks[later] = picks[later - 1]
    pick = picks[at]
    pick.spot, pick.copy, pick.sku, pick.units = own.spot, copy, own.sku, units
    tour.picks += 1
    state.left[copy] -= units


@inlined_kernel
def saving(state: Touring, number: int, at: int) -> int:
    """The length that the tour would save without this pick."""
    before, after = spot_at(state, number, at - 1), spot_at(state, number, at + 1)
    distances, spot = state.goods.distances_mm, state.picks[number, at].spot
    return distances[before, spot] + distances[after, spot] - distances[before, after]


@kernel
def delete(state: Touring, number: int, at: int) -> None:
    tour, picks = state.tours[number], state.picks[number, :]
    tour.length_mm -= saving(state, number, at)
    state.left[picks[at].copy] += picks[at].units
    tour.picks -= 1
    for later in range(at, tour.picks):
        picks[later] = picks[later + 1]


@kernel
def clear_tour(state: Touring, number: int) -> None:
    tour = state.tours[number]
    for pick in state.picks[number, : tour.picks]:
        state.left[pick.copy] += pick.units
    tour.picks = tour.length_mm = tour.weight_g = 0


@kernel
def add_units(state: Touring, number: int, sku: int, units: int) -> None:
    """Add units of a SKU to a tour.

    They come first from the shelves that the tour already picks the SKU from, and then from the
    shelves with the shortest detour.
    """
    for pick in state.picks[number, : state.tours[number].picks]:
        if pick.sku == sku:
            more = min(units, state.left[pick.copy])
            pick.units, units = pick.units + more, units - more
            state.left[pick.copy] -= more
    while units:
        least, best, best_at = NO_WAY, NOBODY, 0
        for copy in range(state.goods.first_copy[sku], state.goods.first_copy[sku + 1]):
            if state.left[copy]:
                added, at = detour(state, number, state.goods.copies[copy].spot)
                if state.left[copy] < units:  # The rest will take further detours.
                    added = (added + 1) * units // state.left[copy]
                if added < least:
                    least, best, best_at = added, copy, at
        taken = min(units, state.left[best])
        insert(state, number, best, taken, best_at)
        units -= taken


@kernel
def remove_units(state: Touring, number: int, sku: int, units: int) -> None:
    """Remove units of a SKU from a tour, from its smallest pick first, which may save a stop."""
    picks = state.picks[number, :]
    while units:
        at = NOBODY
        for other in range(state.tours[number].picks):
            if picks[other].sku == sku and (at == NOBODY or picks[other].units < picks[at].units):
                at = other
        fewer = min(units, picks[at].units)
        picks[at].units, units = picks[at].units - fewer, units - fewer
        state.left[picks[at].copy] += fewer
        if picks[at].units == 0:
            delete(state, number, at)


@kernel
def add_order(state: Touring, number: int, order: int) -> None:
    state.tours[number].weight_g += state.goods.order_g[order]
    for line in lines_of(state, order):
        add_units(state, number, line.sku, line.units)


@kernel
def remove_order(state: Touring, number: int, order: int) -> None:
    state.tours[number].weight_g -= state.goods.order_g[order]
    for line in lines_of(state, order):
        remove_units(state, number, line.sku, line.units)


@kernel
def set_depot(state: Touring, number: int, depot: int) -> None:
    tour, distances = state.tours[number], state.goods.distances_mm
    if tour.picks:
        for end in (state.picks[number, 0].spot, state.picks[number, tour.picks - 1].spot):
            tour.length_mm += distances[depot, end] - distances[tour.depot, end]
    tour.depot = depot


@kernel
def uncross(state: Touring, number: int) -> bool:
    """Make one pass of 2-opt. Return whether the tour has become shorter."""
    tour, picks, distances = state.tours[number], state.picks[number, :], state.goods.distances_mm
    before_mm = tour.length_mm
    for first in range(tour.picks - 1):
        before = spot_at(state, number, first - 1)
        for last in range(first + 1, tour.picks):
            start, end, after = (
                picks[first].spot,
                picks[last].spot,
                spot_at(state, number, last + 1),
            )
            added = distances[before, end] + distances[start, after]
            added -= distances[before, start] + distances[end, after]
            if added < 0:
                tour.length_mm += added
                for step in range((last - first + 1) // 2):
                    swap(picks[first + step], picks[last - step])
    return tour.length_mm < before_mm


@inlined_kernel
def swap(one: Pick, other: Pick) -> None:
    one.spot, other.spot, one.copy, other.copy = other.spot, one.spot, other.copy, one.copy
    one.sku, other.sku, one.units, other.units = other.sku, one.sku, other.units, one.units


@kernel
def repick(state: Touring, number: int) -> bool:
    """Move each pick that costs a detour to the shelf and the position where it costs least."""
    tour, at = state.tours[number], 0
    before_mm = tour.length_mm
    while at < tour.picks:
        least = saving(state, number, at)
        if least > 0:
            pick = state.picks[number, at]
            best, best_at, sku, units = pick.copy, at, pick.sku, pick.units
            delete(state, number, at)
            for copy in range(state.goods.first_copy[sku], state.goods.first_copy[sku + 1]):
                if state.left[copy] >= units:
                    added, place = detour(state, number, state.goods.copies[copy].spot)
                    if added < least:
                        least, best, best_at = added, copy, place
            take_from(state, number, best, units, best_at)
        at += 1
    return tour.length_mm < before_mm


@kernel
def take_from(state: Touring, number: int, copy: int, units: int, at: int) -> None:
    """Add a pick at position `at`, or add to the tour's pick of the same SKU and shelf.

    A tour therefore has at most one pick per `Copy`, which bounds its number of picks.
    """
    for pick in state.picks[number, : state.tours[number].picks]:
        if pick.copy == copy:
            pick.units += units
            state.left[copy] -= units
            return
    insert(state, number, copy, units, at)


@kernel
def polish(state: Touring, number: int) -> None:
    uncross(state, number)
    while repick(state, number) and uncross(state, number):
        pass


@kernel
def alone_mm(state: Touring, spare: int, order: int, depot: int) -> int:
    """The tour for this order alone. `spare` is a tour that takes no stock."""
    clear(state.tours[spare])
    state.tours[spare].depot = depot
    add_order(state, spare, order)
    polish(state, spare)
    length_mm = state.tours[spare].length_mm
    clear_tour(state, spare)
    return length_mm
