"""The moves of the search. Each changes one tour or two, and is then kept or taken back."""

import math
from typing import Any

from rmfs_gym.cobots.rerouting import (
    HOPEFUL,
    added_mm,
    chance,
    draw,
    mend_or_restore,
    rebuild,
    restore,
    save,
)
from rmfs_gym.cobots.tours import add_order, lines_of, remove_order, set_depot
from rmfs_gym.compiled import NOBODY, entry_point, kernel, select

from .offers import best_exchange, overload_price_mm
from .routing import keep_if_best, link, unlink
from .state import Search

REROUTING, DEPOTS, BLIND = 0.15, 0.2, 0.35
"""Cumulative shares of the moves that reroute, exchange depots, and exchange random orders."""
NEAR_PARTNER, RELIEVING = 0.7, 0.2
MOST_GAIN = 0.35
"""A random exchange is not tried if its overload penalty exceeds the allowed loss by more than this
share of the two tours' length."""
EXCHANGE_TRIES = 6


@entry_point
def anneal(state: Any, moves: int) -> None:
    search: Search = select(state, 0)
    for _ in range(moves):
        order, kind = draw(search, len(search.placings)), chance(search)
        if search.status.overloaded and chance(search) < RELIEVING:
            order = overloading_order(search)
        number = search.placings[order].tour
        allowed_mm = -search.status.temperature_mm * math.log(1 - chance(search))
        if kind < REROUTING or len(search.slots) == 1:
            reroute(search, number, allowed_mm)
        elif kind < DEPOTS:
            exchange_depots(search, number, draw(search, len(search.slots)), allowed_mm)
        else:
            other = partner(search, order)
            if other != number and kind < BLIND:
                exchange_any(search, order, other, allowed_mm)
            elif other != number:
                exchange_best(search, number, other, allowed_mm)


@kernel
def overloading_order(search: Search) -> int:
    number = draw(search, len(search.slots))
    while search.tours[number].weight_g <= search.goods.capacity_g:
        number = (number + 1) % len(search.slots)
    return any_order(search, number)


@kernel
def any_order(search: Search, number: int) -> int:
    order = search.slots[number].first
    for _ in range(draw(search, search.slots[number].orders)):
        order = search.placings[order].next
    return order


@kernel
def partner(search: Search, order: int) -> int:
    """Draw a tour to exchange with, usually one that passes near a shelf with an order's SKU."""
    if chance(search) > NEAR_PARTNER:
        return draw(search, len(search.slots))
    goods, lines = search.goods, lines_of(search, order)
    sku = lines[draw(search, len(lines))].sku
    copy = goods.first_copy[sku] + draw(search, goods.first_copy[sku + 1] - goods.first_copy[sku])
    near = search.near.spots[goods.copies[copy].spot]
    number = search.visitor[near[int(chance(search) ** 2 * len(near))]] - 1
    is_other = number >= 0 and number != search.placings[order].tour
    return number if is_other else draw(search, len(search.slots))


@kernel
def reroute(search: Search, number: int, allowed_mm: float) -> None:
    save(search, number, 0)
    rebuild(search, number, 1 + draw(search, min(search.tours[number].picks + 2, 14)))
    if added_mm(search, number, 0) <= allowed_mm / 4:
        keep(search, number, 0)
        keep_if_best(search)
    else:
        restore(search, number, 0)


@kernel
def exchange_depots(search: Search, one: int, other: int, allowed_mm: float) -> None:
    depots = search.tours[other].depot, search.tours[one].depot
    if depots[0] == depots[1]:
        return
    for spare, number in enumerate((one, other)):
        save(search, number, spare)
        set_depot(search, number, depots[spare])
        rebuild(search, number, search.tours[number].picks)
    if settle(search, one, other, allowed_mm):
        keep_if_best(search)


@kernel
def exchange_best(search: Search, one: int, other: int, allowed_mm: float) -> None:
    estimate_mm, given, taken = best_exchange(search, one, other)
    if estimate_mm < allowed_mm + HOPEFUL * search.tours[one].length_mm:
        out, back = search.offers[0, given], search.offers[1, taken]
        moved = int(out.first), int(out.second), int(back.first), int(back.second)
        price_mm = overload_price_mm(search, one, other, out.weight_g - back.weight_g)
        exchange(search, one, other, moved, allowed_mm - price_mm)


@kernel
def exchange_any(search: Search, order: int, other: int, allowed_mm: float) -> None:
    """Move the order and maybe a second one to tour `other`, and take up to two orders back."""
    one = search.placings[order].tour
    hope_mm = MOST_GAIN * (search.tours[one].length_mm + search.tours[other].length_mm)
    for _ in range(EXCHANGE_TRIES):
        second = any_order(search, one) if chance(search) < 0.3 else NOBODY
        back = any_order(search, other) if chance(search) < 0.8 else NOBODY
        more = any_order(search, other) if back != NOBODY and chance(search) < 0.35 else NOBODY
        moved = order, NOBODY if second == order else second, back, NOBODY if more == back else more
        shifted_g = 0
        for at, own in enumerate(moved):
            shifted_g += (1 if at < 2 else -1) * (search.goods.order_g[own] if own != NOBODY else 0)
        price_mm = overload_price_mm(search, one, other, shifted_g)
        if price_mm < allowed_mm + hope_mm:
            exchange(search, one, other, moved, allowed_mm - price_mm)
            return


@kernel
def exchange(
    search: Search, one: int, other: int, moved: tuple[int, ...], allowed_mm: float
) -> None:
    """Try moving the first two orders of `moved` to tour `other`, and the last two to `one`."""
    save(search, one, 0)
    save(search, other, 1)
    for at, own in enumerate(moved):
        if own != NOBODY:
            remove_order(search, one if at < 2 else other, own)
    for at, own in enumerate(moved):
        if own != NOBODY:
            add_order(search, other if at < 2 else one, own)
    if settle(search, one, other, allowed_mm):
        for at, own in enumerate(moved):
            if own != NOBODY:
                unlink(search, own)
                link(search, own, other if at < 2 else one)
        keep_if_best(search)


@kernel
def settle(search: Search, one: int, other: int, allowed_mm: float) -> bool:
    is_kept = mend_or_restore(search, one, other, allowed_mm)
    if is_kept:
        keep(search, one, 0)
        keep(search, other, 1)
    return is_kept


@kernel
def keep(search: Search, number: int, spare: int) -> None:
    status, capacity_g, tour = search.status, search.goods.capacity_g, search.tours[number]
    status.length_mm += added_mm(search, number, spare)
    status.overloaded += tour.weight_g > capacity_g
    status.overloaded -= search.tours[len(search.tours) - 1 - spare].weight_g > capacity_g
    search.slots[number].differs = True
    for pick in search.picks[number, : tour.picks]:
        search.visitor[pick.spot] = number + 1
