"""The iterations of the search."""

import math
from typing import Any

from rmfs_gym.compiled import NOBODY, entry_point, kernel, select

from .clusters import trade_clusters
from .moves import draw, imbalance_after, move_order, move_pod, place_order
from .orders import repair_with_orders, stir
from .pods import drop_unneeded_pods, give_up_pod, repair_with_pod
from .returns import reprice, store_exactly
from .state import Search

LEAST_GAIN = 1e-6
SHARED_WEIGHT = 0.4
"""The share of a shortage's weight increase that its SKU gets at every station."""
ROUND_ITERATIONS = 3000
"""After this many iterations, the search returns to its best plan, and the weights decay."""
KEPT_WEIGHT = 0.7
JOLT_EVERY = 97
"""Once in this many iterations, a search that may be cycling skips its repairs with orders. Every
other time it also drops a pod."""
FEW_PODS = 16
PRICE_LEARNING_RATE = 0.1


@entry_point
def run_search(state: Any, iterations: int) -> None:
    search: Search = select(state, 0)
    if search.status.iteration == 0:
        for number, order in enumerate(search.orders):
            place_order(search, number, order.station)
        search.status.imbalance = imbalance_after(search, NOBODY, NOBODY, 0)
    for _ in range(iterations):
        iterate(search)
        reweigh(search)
        if search.status.iteration % ROUND_ITERATIONS == 0:
            start_round(search)


@kernel
def iterate(search: Search) -> None:
    status = search.status
    status.iteration += 1
    stir(search)
    jolts = status.iteration % JOLT_EVERY == 0 and may_be_circling(search)
    if jolts and status.iteration % 2 == 0 and status.fetched:
        move_pod(search, search.fetched[draw(search, status.fetched)], NOBODY)
    if status.per_kj and status.fetched:
        trade_clusters(search)
    # Orders that always follow their pods could keep another pod from ever being fetched.
    if not jolts:
        repair_with_orders(search)
    added = repair_with_pod(search) if status.shortages else NOBODY
    if status.shortages == 0 and status.imbalance == 0:
        drop_unneeded_pods(search)
        if status.cost < status.ceiling + status.margin:
            consider_plan(search)
        give_up_pod(search, NOBODY)
    while status.cost >= status.ceiling and status.fetched:
        give_up_pod(search, added)


@kernel
def may_be_circling(search: Search) -> bool:
    """Whether the search has few pods, or is stuck without a plan.

    With more pods, the weights alone keep it moving once it has a plan.
    """
    is_stuck = search.status.best_cost == math.inf and search.status.iteration > ROUND_ITERATIONS
    return is_stuck or len(search.pods) <= FEW_PODS


@kernel
def consider_plan(search: Search) -> None:
    status = search.status
    cost = saved = 0.0
    for pod in search.fetched[: status.fetched]:
        cost += search.base_costs[pod, search.pods[pod].station]
    if status.per_kj:
        rate = PRICE_LEARNING_RATE if status.best_cost < math.inf else 1.0
        cost += status.per_kj * store_exactly(search, rate)
        saved = reprice(search)
        status.margin = max(cost - (status.cost - saved), 0.0) * draw(search, 100) / 100
    if cost < status.best_cost - LEAST_GAIN:
        status.best_cost = cost
        for order in search.orders:
            order.best = order.station
        for record in search.pods:
            record.best = record.station
    status.ceiling = status.best_cost + saved - status.margin - LEAST_GAIN


@kernel
def reweigh(search: Search) -> None:
    for shortage in search.shortages[: search.status.shortages]:
        search.cells[shortage.station, shortage.sku].weight += 1 - SHARED_WEIGHT
        for station in range(search.status.stations):
            search.cells[station, shortage.sku].weight += SHARED_WEIGHT


@kernel
def start_round(search: Search) -> None:
    status = search.status
    for station in range(status.stations):
        for cell in search.cells[station, :]:
            cell.weight = 1 + (cell.weight - 1) * KEPT_WEIGHT
    if status.best_cost == math.inf:
        return
    for number, order in enumerate(search.orders):
        if order.station != order.best:
            move_order(search, number, order.best)
    for number, pod in enumerate(search.pods):
        if pod.station != pod.best:
            move_pod(search, number, pod.best)
    status.imbalance = 0
    consider_plan(search)
