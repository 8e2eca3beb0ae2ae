"""Find a promising exchange between two tours, by estimates for each of their orders."""

import math

from rmfs_gym.cobots.rerouting import chance, draw
from rmfs_gym.cobots.tours import NO_WAY, detour, least_detour, lines_of, saving
from rmfs_gym.compiled import NOBODY, kernel

from .state import MOST_LOADS, MOST_OFFERED, Search

NOISE = 2.0
"""The random noise on each estimate, as a multiple of the temperature."""


@kernel
def best_exchange(search: Search, one: int, other: int) -> tuple[float, int, int]:
    """The best exchange's estimated cost with overload penalties, and each tour's offer."""
    ours, theirs = list_offers(search, 0, one, other), list_offers(search, 1, other, one)
    least, best = math.inf, (0, 0)
    for given in range(ours):
        for taken in range(0 if given else 1, theirs):
            out, back = search.offers[0, given], search.offers[1, taken]
            is_all = (
                given
                and taken
                and is_whole(search, one, out.second)
                and is_whole(search, other, back.second)
            )
            added = out.added_mm + back.added_mm
            added += overload_price_mm(search, one, other, out.weight_g - back.weight_g)
            if added < least and not is_all:
                least, best = added, (given, taken)
    return least, best[0], best[1]


@kernel
def is_whole(search: Search, number: int, second: int) -> bool:
    return search.slots[number].orders == 1 + (second != NOBODY)


@kernel
def overload_price_mm(search: Search, one: int, other: int, shifted_g: int) -> float:
    """The change in the overload penalty if `shifted_g` grams move from `one` to `other`."""
    capacity_g = search.goods.capacity_g
    ours_g, theirs_g = (
        search.tours[one].weight_g - capacity_g,
        search.tours[other].weight_g - capacity_g,
    )
    if max(ours_g - shifted_g, theirs_g + shifted_g) > (MOST_LOADS - 1) * capacity_g:
        return math.inf
    added_g = (
        max(ours_g - shifted_g, 0)
        + max(theirs_g + shifted_g, 0)
        - max(ours_g, 0)
        - max(theirs_g, 0)
    )
    return added_g * search.status.price_mm_g


@kernel
def list_offers(search: Search, side: int, giver: int, taker: int) -> int:
    """List what `giver` could hand over: nothing, single orders and pairs. Return the count."""
    offers, slot = search.offers[side, :], search.slots[giver]
    offers[0].first = offers[0].second = NOBODY
    order, singles = slot.first, min(slot.orders, MOST_OFFERED)
    for _ in range(draw(search, slot.orders - singles + 1)):
        order = search.placings[order].next
    for offer in offers[1 : 1 + singles]:
        offer.first, offer.second, offer.weight_g = order, NOBODY, search.goods.order_g[order]
        offer.added_mm = shift_mm(search, order, giver, taker)
        offer.added_mm += NOISE * search.status.temperature_mm * (2 * chance(search) - 1)
        order = search.placings[order].next
    count = 1 + singles
    for first in range(1, 1 + singles):
        for second in range(1, first):
            offer, count = offers[count], count + 1
            offer.first, offer.second = offers[first].first, offers[second].first
            offer.weight_g = offers[first].weight_g + offers[second].weight_g
            offer.added_mm = offers[first].added_mm + offers[second].added_mm
    return count


@kernel
def shift_mm(search: Search, order: int, giver: int, taker: int) -> int:
    """Estimate the cost of moving an order: its detours in `taker` minus those in `giver`."""
    added = 0
    for line in lines_of(search, order):
        least = NO_WAY
        for at, pick in enumerate(search.picks[giver, : search.tours[giver].picks]):
            if pick.sku == line.sku:
                added -= saving(search, giver, at) * (pick.units <= line.units)
                least = min(least, detour(search, taker, pick.spot)[0])
        if least > 0:
            least = min(least, least_detour(search, taker, line.sku, line.units)[0])
        added += least
    return added
