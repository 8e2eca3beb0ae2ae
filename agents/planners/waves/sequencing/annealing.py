"""Simulated annealing over the order of the visits, and over the visit that gives each unit."""

import math
import time
from typing import Any, NamedTuple

import numpy as np

from rmfs_gym.compiled import NOBODY, Array, Record, Table, entry_point, kernel, select, zeros
from rmfs_gym.compiled.draws import below, derive, uniform
from rmfs_gym.wave.problem import Pick, Visit

from ....interruption import STOP
from .work import Work, order_by_order

HOT, COLD = 0.6, 0.1
"""The first and last temperature, in units of missing bins."""
OPEN_WEIGHT = 0.1
"""The cost of an open order in a bin. It guides the search where no bin is missing."""
FIRST_MOVES = 20_000
"""Moves in the first cooling run. Each further run has 50% more."""
UNITS_A_CALL = 2_000_000


class Unit(Record):
    order: int
    sku: int
    stay: int


class PodVisit(Record):
    pod: int
    place: int  # in the sequence
    units: int
    opens: int  # scratch, by place: orders that open here and close at a later visit
    closes: int  # scratch, by place: orders that close here and opened at an earlier visit
    serves_alone: bool  # scratch, by place


class Queue(NamedTuple):
    """The search's state. Each array has a first axis of length one, which kernels do not see."""

    bins: int
    units: Table[Unit]  # the units of one order are adjacent
    stays: Table[PodVisit]  # one for each pod, and then the revisits
    held: Array  # (pods, skus)
    left: Array  # `held`, minus the units that are taken


def anneal(work: Work, revisits: int, seconds: float) -> list[Visit] | None:
    pods, orders = list(work.pods), list(work.orders)
    skus = sorted({sku for order in work.orders.values() for sku in order})
    if not skus:
        return []
    state = first_sequence(work, revisits, {sku: number for number, sku in enumerate(skus)})
    run = cool.compiled_for(state, 0, 0, 0)
    end_s, moves, done = time.monotonic() + seconds, FIRST_MOVES, 0
    chunk = max(1, UNITS_A_CALL // (state.units.size + state.stays.size))
    while not run(state, done, min(done + chunk, moves), moves):
        STOP.check()
        if time.monotonic() > end_s:
            return None
        moves, done = (moves, done + chunk) if done + chunk < moves else (moves + moves // 2, 0)
    visits = [(place, pods[pod], list[Pick]()) for pod, place, *_ in state.stays[0].tolist()]
    for order, sku, stay in state.units[0].tolist():
        visits[stay][2].append(Pick(orders[order], skus[sku], 1))
    return [Visit(pod, picks) for _, pod, picks in sorted(visits)]


def first_sequence(work: Work, revisits: int, skus: dict[int, int]) -> Any:
    pods, orders = ({key: n for n, key in enumerate(keys)} for keys in (work.pods, work.orders))
    rows = [
        (orders[order], skus[sku], pods[pod])
        for pod, picks in order_by_order(work)
        for order, sku, count in picks
        for _ in range(count)
    ]
    units: Any = np.array([rows], Unit.dtype)
    places = np.arange(len(pods) + revisits)
    stays = zeros(PodVisit, 1, len(places), pod=places % len(pods), place=places)
    np.add.at(stays["units"][0], units["stay"][0], 1)
    held = np.array([[[stock.get(sku, 0) for sku in skus] for stock in work.pods.values()]])
    left = held.copy()
    np.subtract.at(left[0], (units["stay"][0], units["sku"][0]), 1)
    return Queue(work.bins, units, stays, held, left)


@entry_point
def cool(state: Any, start: int, stop: int, moves: int) -> bool:
    """Make part of a cooling's moves. Return whether no bin is lacking any more."""
    queue: Queue = select(state, 0)
    lacking, cost = appraise(queue)
    for move in range(start, stop):
        if lacking == 0:
            break
        key = derive(moves, move)
        limit = cost - HOT * (COLD / HOT) ** (move / moves) * math.log(1 - uniform(key, 0))
        reorders = below(key, 1, 3) == 0
        outcome = try_reordering(queue, key, limit) if reorders else try_unit(queue, key, limit)
        lacking, cost = outcome if outcome[1] <= limit else (lacking, cost)
    return lacking == 0


@kernel
def appraise(queue: Queue) -> tuple[int, float]:
    """The bins that are lacking, summed over the visits, and the cost to anneal by."""
    stays, units = queue.stays, queue.units
    for stay in stays:
        stay.opens, stay.closes, stay.serves_alone = 0, 0, False
    first, last = len(stays), 0
    for at, unit in enumerate(units):
        first, last = min(first, stays[unit.stay].place), max(last, stays[unit.stay].place)
        if at + 1 == len(units) or units[at + 1].order != unit.order:
            stays[first].opens += first < last
            stays[last].closes += first < last
            stays[first].serves_alone |= first == last
            first, last = len(stays), 0
    in_bins = lacking = total = 0
    for stay in stays:
        busiest = in_bins - stay.closes + max(stay.opens, int(stay.serves_alone))
        in_bins += stay.opens - stay.closes
        lacking += max(0, busiest - queue.bins)
        total += in_bins
    return lacking, lacking + OPEN_WEIGHT * total


@kernel
def try_reordering(queue: Queue, key: int, limit: float) -> tuple[int, float]:
    """Move a visit to another place, or reverse a stretch. Undo that if it costs too much."""
    source, target = below(key, 2, len(queue.stays)), below(key, 3, len(queue.stays))
    reverses = below(key, 4, 3) == 0
    reorder(queue, source, target, reverses)
    outcome = appraise(queue)
    if outcome[1] > limit:
        reorder(queue, target, source, reverses)
    return outcome


@kernel
def reorder(queue: Queue, source: int, target: int, reverses: bool) -> None:
    for stay in queue.stays:
        if min(source, target) <= stay.place <= max(source, target):
            if reverses or stay.place == source:
                stay.place = source + target - stay.place
            else:
                stay.place += 1 if target < source else -1


@kernel
def try_unit(queue: Queue, key: int, limit: float) -> tuple[int, float]:
    """Take a unit at another visit. If that pod has none left, trade with a unit that has one."""
    unit, start = queue.units[below(key, 2, len(queue.units))], below(key, 3, len(queue.stays))
    source, target, partner = unit.stay, NOBODY, NOBODY
    for offset in range(len(queue.stays)):
        number = (start + offset) % len(queue.stays)
        stay = queue.stays[number]
        if number >= len(queue.left) and stay.units == 0:
            stay.pod = queue.stays[source].pod  # An unused revisit can be of any pod.
        if number == source:
            continue
        if queue.left[stay.pod, unit.sku] == 0 and stay.pod != queue.stays[source].pod:
            partner = unit_from(queue, stay.pod, unit.sku, below(key, 4, len(queue.units)))
            if partner == NOBODY:
                continue
        target = number
        break
    if target == NOBODY:
        return 0, math.inf
    partners_stay = NOBODY if partner == NOBODY else queue.units[partner].stay
    take(queue, unit, target)
    if partner != NOBODY:
        take(queue, queue.units[partner], source)
    outcome = appraise(queue)
    if outcome[1] > limit:
        take(queue, unit, source)
        if partner != NOBODY:
            take(queue, queue.units[partner], partners_stay)
    return outcome


@kernel
def unit_from(queue: Queue, pod: int, sku: int, start: int) -> int:
    for offset in range(len(queue.units) if queue.held[pod, sku] else 0):
        number = (start + offset) % len(queue.units)
        if queue.units[number].sku == sku and queue.stays[queue.units[number].stay].pod == pod:
            return number
    return NOBODY


@kernel
def take(queue: Queue, unit: Unit, target: int) -> None:
    old, new = queue.stays[unit.stay], queue.stays[target]
    old.units -= 1
    new.units += 1
    queue.left[old.pod, unit.sku] += 1
    queue.left[new.pod, unit.sku] -= 1
    unit.stay = target
