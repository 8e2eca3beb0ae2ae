"""The general variable neighbourhood search: exchange slots, rows and whole aisles."""

from typing import NamedTuple

import numpy as np

from rmfs_gym.aisles.one_block import Router, route_m, router_for
from rmfs_gym.compiled import NOBODY, Array, entry_point, kernel, refer
from rmfs_gym.compiled.draws import below, derive, shuffle

from ..task import Task
from .storage import Problem, random, turnover, with_unordered

MOST_SHAKES, IDLE_CYCLES = 5, 200
"""The most swaps in a shake, and the cycles without a gain after which the search ends early."""
EQUAL_M = 1e-7


class Search(NamedTuple):
    router: Router
    widths: Array  # the slots in each kind of block that is exchanged: a slot, a row, an aisle
    slots_m: Array
    first_order: Array  # (SKUs + 1,)
    orders: Array  # the orders of each SKU, from `first_order` on
    sku_at: Array  # by slot; NOBODY also for a SKU that no order has
    ordered: Array  # the SKUs that have an order
    best_slots: Array  # by SKU
    lengths_m: Array  # by order
    tried_m: Array  # by order: after the exchange that is being tried, or else negative
    touched: Array  # scratch: the orders whose routes that exchange changes


def gvns(problem: Problem, task: Task) -> Array:
    def length_m(slot_of: Array) -> float:
        return problem.lengths_m(slot_of).sum()

    start = min(turnover(problem, task), random(problem, task), key=length_m)
    states = [search_for(problem, start) for _ in range(task.threads)]
    search = improve.compiled_for(states[0], 0, np.zeros(1, bool))
    task.run(lambda thread, halt: search(states[thread], 1000 * task.seed + thread, halt))
    return with_unordered(problem, min((state.best_slots for state in states), key=length_m))


def search_for(problem: Problem, slot_of: Array) -> Search:
    orders, frequencies = len(problem.starts) - 1, problem.frequencies
    order_of = np.repeat(np.arange(orders), np.diff(problem.starts))
    return Search(
        router_for(problem.aisles, problem.starts, problem.skus, slot_of),
        np.array([1, 2, 2 * problem.aisles.rows]),
        problem.slots_m,
        np.r_[0, frequencies.cumsum()],
        order_of[np.argsort(problem.skus, kind="stable")],
        np.zeros(problem.aisles.slots, np.int64),
        np.flatnonzero(frequencies),
        np.array(slot_of, np.int64),
        np.zeros(orders),
        np.full(orders, -1.0),
        np.zeros(orders, np.int64),
    )


@entry_point
def improve(state: Search, key: int, halt: Array) -> None:
    """Run the search.

    After a failure it returns to its best solution, a step that Algorithm 3 of Silva's thesis
    leaves out.
    """
    search, router = refer(state), refer(state.router)
    best_m, shakes, failures, turn = np.inf, 0, 0, 0
    while failures < IDLE_CYCLES * MOST_SHAKES and not halt[0]:
        turn += 1
        shake(search, router, shakes, derive(key, 2 * turn))
        length_m = descend(search, router, derive(key, 2 * turn + 1), halt)
        failures = 0 if length_m < best_m - EQUAL_M else failures + 1
        shakes = failures % MOST_SHAKES + 1
        if failures == 0:
            best_m = length_m
            for sku in search.ordered:
                search.best_slots[sku] = router.slot_of[sku]


@kernel
def shake(search: Search, router: Router, swaps: int, key: int) -> None:
    """Restore the best solution so far, and swap random pairs of SKUs."""
    slot_of, ordered = router.slot_of, search.ordered
    for sku in ordered:
        slot_of[sku] = search.best_slots[sku]
    for swap in range(swaps):
        one = ordered[below(key, 2 * swap, len(ordered))]
        other = ordered[below(key, 2 * swap + 1, len(ordered))]
        slot_of[one], slot_of[other] = slot_of[other], slot_of[one]
    search.sku_at[:] = NOBODY
    for sku in ordered:
        search.sku_at[slot_of[sku]] = sku
    for order in range(len(search.lengths_m)):
        search.lengths_m[order] = route_m(router, order)


@kernel
def descend(search: Search, router: Router, key: int, halt: Array) -> float:
    """Descend until no neighbourhood has a gain, in a random order. Return the total metres."""
    shuffle(key, search.widths)
    at, length_m = 0, 0.0
    while at < len(search.widths) and not halt[0]:
        at = 0 if sweep(search, router, search.widths[at], halt) else at + 1
    for own_m in search.lengths_m:
        length_m += own_m
    return length_m


@kernel
def sweep(search: Search, router: Router, width: int, halt: Array) -> bool:
    """Try exchanging all pairs of blocks of `width` slots. Return whether any exchange was kept."""
    has_gained, slots = False, len(search.sku_at)
    for one in range(0, slots, width):
        for other in range(0, slots * (orders_at(search, one, width) > 0), width):
            is_due = other > one or orders_at(search, other, width) == 0
            if is_due and one // 2 != other // 2 and not halt[0]:
                has_gained |= try_exchange(search, router, one, other, width)
    return has_gained


@kernel
def orders_at(search: Search, first: int, width: int) -> int:
    count = 0
    for sku in search.sku_at[first : first + width]:
        count += search.first_order[sku + 1] - search.first_order[sku] if sku != NOBODY else 0
    return count


@kernel
def exchange(search: Search, router: Router, one: int, other: int, width: int) -> None:
    sku_at = search.sku_at
    for at in range(width):
        sku_at[one + at], sku_at[other + at] = sku_at[other + at], sku_at[one + at]
        for slot in (one + at, other + at):
            if sku_at[slot] != NOBODY:
                router.slot_of[sku_at[slot]] = slot


@kernel
def try_exchange(search: Search, router: Router, one: int, other: int, width: int) -> bool:
    """Exchange two blocks if that shortens the routes.

    At equal length, two single slots are exchanged if the more frequent SKU gets nearer the depot.
    """
    exchange(search, router, one, other, width)
    added_m, count = 0.0, 0
    for first in (one, other):
        for sku in search.sku_at[first : first + width]:
            if sku == NOBODY:
                continue
            for order in search.orders[search.first_order[sku] : search.first_order[sku + 1]]:
                if search.tried_m[order] < 0:
                    search.tried_m[order] = route_m(router, order)
                    added_m += search.tried_m[order] - search.lengths_m[order]
                    search.touched[count], count = order, count + 1
    more = orders_at(search, one, 1) - orders_at(search, other, 1)
    is_nearer = width == 1 and more * (search.slots_m[one] - search.slots_m[other]) < 0
    is_kept = added_m < (EQUAL_M if is_nearer else -EQUAL_M)
    for order in search.touched[:count]:
        search.lengths_m[order] = search.tried_m[order] if is_kept else search.lengths_m[order]
        search.tried_m[order] = -1
    if not is_kept:
        exchange(search, router, one, other, width)
    return is_kept
