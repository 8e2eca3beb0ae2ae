"""Route batches that are given, and keep the best plan."""

from typing import Any

from rmfs_gym.cobots.rerouting import shorten
from rmfs_gym.cobots.tours import add_order, clear_tour, polish
from rmfs_gym.compiled import NOBODY, Array, entry_point, kernel, overwrite, select

from .state import Search


@kernel
def link(search: Search, order: int, number: int) -> None:
    placing, slot = search.placings[order], search.slots[number]
    placing.tour, placing.next, slot.first = number, slot.first, order
    slot.orders += 1


@kernel
def unlink(search: Search, order: int) -> None:
    placing = search.placings[order]
    slot = search.slots[placing.tour]
    slot.orders -= 1
    if slot.first == order:
        slot.first = placing.next
        return
    before = search.placings[slot.first]
    while before.next != order:
        before = search.placings[before.next]
    before.next = placing.next


@kernel
def keep_if_best(search: Search) -> None:
    status = search.status
    if status.overloaded or status.length_mm >= status.best_mm:
        return
    status.best_mm = status.length_mm
    for number, slot in enumerate(search.slots):
        if slot.differs:
            slot.differs, order = False, slot.first
            overwrite(search.best_tours[number], search.tours[number])
            for pick in range(search.tours[number].picks):
                search.best_picks[number, pick] = search.picks[number, pick]
            while order != NOBODY:
                search.placings[order].best_tour, order = number, search.placings[order].next


@entry_point
def route_batches(state: Any, tour_of: Array, tries: int) -> None:
    """Place each order in its tour, whose depot is set, in place of whatever was there."""
    search: Search = select(state, 0)
    for number, slot in enumerate(search.slots):
        clear_tour(search, number)
        slot.first, slot.orders, slot.differs = NOBODY, 0, True
    for order, number in enumerate(tour_of):
        link(search, order, number)
        add_order(search, number, order)
    search.status.length_mm = search.status.overloaded = 0
    for number, tour in enumerate(search.tours[: len(search.slots)]):
        polish(search, number)
        shorten(search, number, tries, 0)
        search.status.length_mm += tour.length_mm
        search.status.overloaded += tour.weight_g > search.goods.capacity_g
    keep_if_best(search)
