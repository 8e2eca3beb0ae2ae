"""The variable neighbourhood search (VNS) of Xie et al., with their parameters.

As in the authors' program, the choice of shelves heeds stock and distance, and two batches can
exchange their depots. A plan within the limit on batches beats any plan that is not.
"""

import heapq
import math
from collections import Counter, defaultdict
from itertools import combinations

from rmfs_gym.cobots import Plan, Problem

from ...interruption import STOP
from .greedy import Batch, Draft, greedy_draft
from .packing import pack
from .task import Task

IDLE_ITERATIONS, MOST_SHAKEN, EXCHANGES = 100, 4, 5
COOLING, COLDEST_MM, IDLE_STEPS = 0.975, 100, 15


def vns(problem: Problem, task: Task) -> Plan:
    best, most, idle = greedy_draft(problem, task), pack(problem).most_batches, 0

    def cost(draft: Draft) -> tuple[int, int]:
        counts = Counter(batch.depot for batch in draft.batches).values()
        return sum(max(count - most, 0) for count in counts), draft.whole_mm

    while idle < IDLE_ITERATIONS and task.left_s > 0:
        idle, shaken = idle + 1, 1
        while shaken <= MOST_SHAKEN and task.left_s > 0:
            STOP.check()
            draft = exchange(shake(best.copied(), shaken), shaken)
            best, shaken, idle = (
                (draft, 1, 0) if cost(draft) < cost(best) else (best, shaken + 1, idle)
            )
    return best.plan(most)


def shake(draft: Draft, count: int) -> Draft:
    """Algorithm 6: dissolve batches and reinsert their orders.

    A new batch starts at a depot with the fewest batches.
    """
    orders = [o for _ in range(min(count, len(draft.batches))) for o in eliminate(draft).orders]
    for order in orders:
        fitting = [
            b for b in draft.batches if b.weight_g + draft.order_g[order] <= draft.capacity_g
        ]
        if not fitting:
            counts, depots = (
                Counter(b.depot for b in draft.batches),
                range(draft.problem.goods.depots),
            )
            fitting = [Batch(min(depots, key=lambda depot: (counts[depot], draft.random.random())))]
            draft.batches += fitting
        draft.add(draft.random.choice(fitting), order)
    while len(draft.batches) > math.ceil(sum(draft.order_g) / draft.capacity_g):
        if (fewer := reduced(draft.copied())) is None:
            break
        draft = fewer
    return draft


def eliminate(draft: Draft) -> Batch:
    """Algorithm 7: remove a random batch, preferring light ones.

    If one depot has more batches than any other, the batch is one of that depot's.
    """
    (depot, count), *others = Counter(batch.depot for batch in draft.batches).most_common()
    is_alone = not others or others[0][1] < count
    open_to = [at for at, b in enumerate(draft.batches) if b.depot == depot or not is_alone]
    rooms_g = [draft.capacity_g - draft.batches[at].weight_g + 1 for at in open_to]
    batch = draft.batches.pop(draft.random.choices(open_to, rooms_g)[0])
    draft.release(batch)
    return batch


def reduced(draft: Draft) -> Draft | None:
    """Algorithms 8 and 9: the draft with one batch fewer, or None if the loads do not fit."""
    gone, batches = eliminate(draft), draft.batches
    before = [set(batch.orders) for batch in batches]
    for order in gone.orders:
        lightest = min(batches, key=lambda batch: batch.weight_g)
        load(draft, lightest, [*lightest.orders, order])
    while heavy := next((b for b in batches if b.weight_g > draft.capacity_g), None):
        if not sum(even_out(draft, heavy, other) for other in batches if other is not heavy):
            return None
    reroute(draft, [b for b, own in zip(batches, before, strict=True) if set(b.orders) != own])
    return draft


def load(draft: Draft, batch: Batch, orders: list[int]) -> None:
    batch.orders, batch.weight_g = orders, sum(draft.order_g[order] for order in orders)


def even_out(draft: Draft, heavy: Batch, other: Batch) -> bool:
    """Balance two batches by Karmarkar and Karp's differencing. Return whether it helped."""
    if heavy.weight_g <= draft.capacity_g:
        return False
    heap = [(-draft.order_g[order], [order], list[int]()) for order in heavy.orders + other.orders]
    heapq.heapify(heap)
    while len(heap) > 1:
        first, second = heapq.heappop(heap), heapq.heappop(heap)
        heapq.heappush(heap, (first[0] - second[0], first[1] + second[2], first[2] + second[1]))
    if helps := -heap[0][0] < abs(heavy.weight_g - other.weight_g):
        load(draft, heavy, heap[0][1])
        load(draft, other, heap[0][2])
    return helps


def exchange(draft: Draft, count: int) -> Draft:
    """Algorithm 10. Every other time, the first two batches also exchange their depots."""
    for attempt in range(EXCHANGES):
        trial, changed = draft.copied(), dict[int, Batch]()
        for pair in range(count if len(trial.batches) > 1 else 0):
            one, other = trial.random.sample(trial.batches, 2)
            ours, theirs = (trial.random.choice(batch.orders) for batch in (one, other))
            shifted_g = trial.order_g[theirs] - trial.order_g[ours]
            if max(one.weight_g + shifted_g, other.weight_g - shifted_g) <= trial.capacity_g:
                load(trial, one, [theirs if order == ours else order for order in one.orders])
                load(trial, other, [ours if order == theirs else order for order in other.orders])
            if pair == 0 and attempt % 2:
                one.depot, other.depot = other.depot, one.depot
            changed |= {id(one): one, id(other): other}
        reroute(trial, list(changed.values()) or trial.batches)
        draft = trial if trial.whole_mm < draft.whole_mm else draft
    return draft


def reroute(draft: Draft, batches: list[Batch]) -> None:
    """Algorithm 11: the shelf with the most units first, and of equals the nearest to the tour."""
    for batch in batches:
        draft.release(batch)
    for batch in batches:
        wanted = sum(
            (Counter(dict(draft.lines_of(order))) for order in batch.orders), Counter[int]()
        )
        while wanted := +wanted:
            offers = defaultdict[int, dict[tuple[int, int], int]](dict)
            for sku, units in wanted.items():
                for own in (own for own in draft.copies_of(sku) if draft.left[own]):
                    offer = offers[draft.spots[own]]
                    offered = sum(some for (other, _), some in offer.items() if other == sku)
                    offer[sku, own] = min(units - offered, draft.left[own])
            ways = [draft.from_spot(stop) for stop in (batch.depot, *batch.stops)]
            spot = max(
                offers, key=lambda s: (sum(offers[s].values()), -min(way[s] for way in ways))
            )
            batch.stops += [spot] * (spot not in batch.stops)
            for (sku, own), units in offers[spot].items():
                if units:
                    draft.take(batch, own, units)
                    wanted[sku] -= units
        anneal_tour(draft, batch)


def anneal_tour(draft: Draft, batch: Batch) -> None:
    """Algorithm 12: annealed 2-opt, which returns the best tour that it has seen."""
    tour, way = [batch.depot, *batch.stops, batch.depot], draft.from_spot
    apart_mm = [way(a)[b] for a, b in combinations(tour[1:], 2)]
    heat_mm, length_mm, least_mm, idle = max(apart_mm) - min(apart_mm), 0, 0, 0
    while heat_mm > COLDEST_MM and idle < IDLE_STEPS and len(batch.stops) > 2:
        for first, last in combinations(range(1, len(tour) - 1), 2):
            a, b, c, d = tour[first - 1], tour[first], tour[last], tour[last + 1]
            added_mm = way(a)[c] + way(b)[d] - way(a)[b] - way(c)[d]
            idle += 1
            if added_mm < 0 or (added_mm and draft.random.random() < math.exp(-added_mm / heat_mm)):
                tour[first : last + 1] = tour[last : first - 1 : -1]
                length_mm, idle = length_mm + added_mm, 0
                if length_mm < least_mm:
                    least_mm, batch.stops = length_mm, tour[1:-1]
        heat_mm *= COOLING
