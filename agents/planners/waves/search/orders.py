"""Cure shortages by moving orders."""

from rmfs_gym.compiled import NOBODY, kernel
from rmfs_gym.wave.building import ANY_IMBALANCE

from .moves import draw, effect, imbalance_after, move_order, on_a_whim, order_lines, try_out
from .state import Search

TIE = 1e-6
REST_ITERATIONS = 15
"""For this many iterations, an order that has moved moves again only for a gain."""
MOST_REPAIRS = 12
"""The most shortages that one iteration tries to cure with orders."""


@kernel
def repair_with_orders(search: Search) -> None:
    status = search.status
    first = draw(search, status.shortages)
    for offset in range(min(status.shortages, MOST_REPAIRS)):
        if status.shortages == 0:
            return
        shortage = search.shortages[(first + offset) % status.shortages]
        station, sku = shortage.station, search.skus[shortage.sku]
        start = draw(search, sku.orders)
        for at in range(sku.orders):
            order = search.holders[sku.first_order + (start + at) % sku.orders]
            if search.orders[order].station == station and relocate(search, order):
                break


@kernel
def is_rested(search: Search, order: int) -> bool:
    return search.status.iteration - search.orders[order].moved > REST_ITERATIONS


@kernel
def keeps_balance(search: Search, source: int, target: int, lines: int) -> bool:
    status = search.status
    if status.balance_lines == ANY_IMBALANCE or lines == 0:
        return True
    return imbalance_after(search, source, target, lines) <= status.imbalance


@kernel
def relocate(search: Search, number: int) -> bool:
    """Make the order's best move or swap, unless that adds shortage. Return whether it moved."""
    status, order, lines = search.status, search.orders[number], order_lines(search, number)
    source = order.station
    leaving, is_free = effect(search, source, lines, -1), is_rested(search, number)
    least, chosen, partner, ties = TIE, NOBODY, NOBODY, 0
    for target in range(status.stations + (not order.required)):
        change = leaving + effect(search, target, lines, 1)
        if target == source or change >= 0:
            continue
        station = search.stations[target]
        has_room = target < status.stations and station.orders < status.station_orders
        if has_room and change < least and keeps_balance(search, source, target, order.lines):
            least, chosen, partner, ties = change, target, NOBODY, 1
        try_out(search, source, lines, -1)
        try_out(search, target, lines, 1)
        for other in search.members[target, : station.orders]:
            theirs = order_lines(search, other)
            total = change + effect(search, source, theirs, 1) + effect(search, target, theirs, -1)
            if total > least + TIE or (total > -TIE and not (is_free and is_rested(search, other))):
                continue
            if keeps_balance(search, source, target, order.lines - len(theirs)):
                ties = 1 if total < least - TIE else ties + 1
                if draw(search, ties) == 0:
                    least, chosen, partner = total, target, other
        try_out(search, source, lines, 1)
        try_out(search, target, lines, -1)
    if chosen != NOBODY:
        exchange(search, number, chosen, partner)
    return chosen != NOBODY


@kernel
def exchange(search: Search, number: int, target: int, partner: int) -> None:
    source = search.orders[number].station
    move_order(search, number, target)
    if partner != NOBODY:
        move_order(search, partner, source)
    search.status.imbalance = imbalance_after(search, NOBODY, NOBODY, 0)


@kernel
def stir(search: Search) -> None:
    """Try one random move or swap of orders.

    Neutral moves make room for later ones. While the stations' lines are out of balance, a harmful
    move is accepted too.
    """
    status = search.status
    number, other = draw(search, len(search.orders)), draw(search, len(search.orders))
    order, target = search.orders[number], search.orders[other].station
    partner, source, lines = other, order.station, order_lines(search, number)
    if draw(search, 2) and source < status.stations:
        partner, target = NOBODY, draw(search, status.stations)
        if search.stations[target].orders == status.station_orders:
            return
    if (
        source == target
        or source == status.stations
        or (order.required and target == status.stations)
    ):
        return
    change = effect(search, source, lines, -1) + effect(search, target, lines, 1)
    moved_lines = len(lines)
    if partner != NOBODY:
        theirs = order_lines(search, partner)
        change += effect(search, source, theirs, 1) + effect(search, target, theirs, -1)
        moved_lines -= len(theirs)
    if (status.imbalance or change <= TIE or on_a_whim(search)) and keeps_balance(
        search, source, target, moved_lines
    ):
        exchange(search, number, target, partner)
