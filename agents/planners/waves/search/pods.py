"""Cure a shortage by fetching a pod, and pay for it by giving up others."""

import math

from rmfs_gym.compiled import NOBODY, kernel

from .moves import (
    draw,
    effect,
    move_pod,
    on_a_whim,
    order_lines,
    orders_with,
    pod_lines,
    pods_with,
    try_out,
)
from .state import Search

REST_ITERATIONS = 3
"""A pod that has moved rests for one to two times this many iterations, unless no other helps."""
LAST_RESORT = 1e12


@kernel
def repair_with_pod(search: Search) -> int:
    """Bring the best pod for a shortage, from storage or from another station. Return it."""
    status = search.status
    shortage = search.shortages[draw(search, status.shortages)]
    station, sku = shortage.station, search.skus[shortage.sku]
    weight = shortages_here = 0.0
    for other in search.shortages[: status.shortages]:
        if other.station == station:
            weight += search.cells[station, other.sku].weight
            shortages_here += 1
    rest = REST_ITERATIONS + draw(search, REST_ITERATIONS)
    chosen, best, is_blind = NOBODY, (math.inf, 0), on_a_whim(search)
    for number in pods_with(search, sku):
        pod, lines = search.pods[number], pod_lines(search, number)
        if pod.station == station:
            continue
        change = effect(search, station, lines, -1)
        change -= attraction(search, number, station, weight / shortages_here, weight + change)
        change += status.exchange * search.costs[number, station]
        shown = face_shown(search, number)
        source = search.pods[shown].station
        if source != NOBODY:
            change += effect(search, source, pod_lines(search, shown), 1)
            change -= status.exchange * search.costs[shown, source]
        change += LAST_RESORT * (status.iteration - pod.moved <= rest)
        change = draw(search, sku.pods) if is_blind else change
        if (change, pod.moved) < best:
            chosen, best = number, (change, pod.moved)
    if chosen != NOBODY:
        move_pod(search, face_shown(search, chosen), NOBODY)
        move_pod(search, chosen, station)
    return chosen


@kernel
def face_shown(search: Search, pod: int) -> int:
    """The face of this pod that is at a station, or else the one given."""
    face = search.pods[pod].next_face
    while face != pod and search.pods[face].station == NOBODY:
        face = search.pods[face].next_face
    return face


@kernel
def attraction(search: Search, pod: int, station: int, each: float, most: float) -> float:
    """The shortage that could be cured by orders which this pod would let the station serve.

    An order from the backlog counts as replacing an order that is short at the station.
    """
    status, lines = search.status, pod_lines(search, pod)
    status.draws += 1
    cured, from_backlog = 0.0, 0
    try_out(search, station, lines, -1)
    for line in lines:
        short, sku = search.cells[station, line.sku].short, search.skus[line.sku]
        if short >= 0 or short + line.units < 0:
            continue
        for number in orders_with(search, sku):
            order, needs = search.orders[number], order_lines(search, number)
            if order.station == station or order.seen == status.draws:
                continue
            order.seen = status.draws
            if effect(search, station, needs, 1) == 0:
                from_backlog += order.station == status.stations
                cured -= effect(search, order.station, needs, -1)
    try_out(search, station, lines, 1)
    return cured + min(from_backlog * each, max(most, 0.0))


@kernel
def give_up_pod(search: Search, spared: int) -> None:
    """Drop the fetched pod whose loss adds the least shortage per unit of cost."""
    status = search.status
    chosen, best, lost = NOBODY, (math.inf, 0), 0.0
    for number in search.fetched[: status.fetched]:
        pod = search.pods[number]
        loss = effect(search, pod.station, pod_lines(search, number), 1)
        rate = loss / max(search.costs[number, pod.station], 1e-6)
        score = rate + LAST_RESORT * (number == spared)
        if (score, pod.moved) < best:
            chosen, best, lost = number, (score, pod.moved), rate
    status.exchange += (min(lost, 1e9) - status.exchange) / 8
    move_pod(search, chosen, NOBODY)


@kernel
def drop_unneeded_pods(search: Search) -> None:
    for place in range(search.status.fetched - 1, -1, -1):
        number = search.fetched[place]
        if effect(search, search.pods[number].station, pod_lines(search, number), 1) == 0:
            move_pod(search, number, NOBODY)
