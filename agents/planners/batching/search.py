"""Simulated annealing over orders, shelves, depots and tours together.

Batches are packed so tightly that few exchanges fit. So a batch may be overloaded on the way, at a
price that follows how many are, and none may be at the end.
"""

import contextlib
import time
from dataclasses import replace
from threading import Event
from typing import Any

import numpy as np

from rmfs_gym.cobots import Plan, Problem
from rmfs_gym.cobots.state import Rule
from rmfs_gym.compiled import Array

from ...interruption import STOP, deferred_interrupt, in_threads
from .baselines import played
from .moves import anneal
from .packing import pack, placed, repacked
from .routing import route_batches
from .state import best_plan, nearness_of, state_for
from .task import Task

HOTTEST, COLDEST = 0.035, 0.002
"""Temperatures, as shares of the mean tour length. With over 100 orders the search starts cooler,
since it has too little time to cool from the full temperature."""
OVERLOADED_SHARE, OVERLOADED_UNTIL = 0.3, 0.85
"""The share of the tours that may be overloaded at first, and the progress from which none may."""
PRICE_STEP = 1.04
"""Factor by which the overload penalty changes per sweep, which is one move per order. A penalty
that changes faster oscillates."""
CALL_S = 0.004
ROUND_MOVES, IDLE_ROUNDS = 400, 12
"""A cooling round has at most `ROUND_MOVES` moves per pair of orders, and then restarts. The search
ends after `IDLE_ROUNDS` rounds without a gain."""
RELIEF_S = 0.5
"""The most seconds for removing overloads once the search ends, as after Ctrl-C."""


def search(problem: Problem, task: Task) -> Plan:
    packing, near = pack(problem), nearness_of(problem.goods)
    tours = packing.most_batches * problem.goods.depots
    states = [state_for(problem, tours, 1000 * task.seed + n, near) for n in range(task.threads)]
    tour_of, start = placed(packing.batches), squeezed(problem, packing.most_batches)
    anneal.compiled_for(states[0], 0)
    route_batches.compiled_for(states[0], tour_of, 0)
    task = replace(task)  # The clock starts after the compilation.

    def run(state: Any) -> Plan:
        route_batches(state, tour_of, 0)
        route_batches(state, start, 0)
        Cooling(state, task, interrupt).run()
        if state.status["overloaded"][0]:
            route_batches(
                state, repacked(state.goods, state.placings["tour"][0], tours, tour_of), 0
            )
        return best_plan(state, packing.most_batches)

    with deferred_interrupt() if task.keeps_best else contextlib.nullcontext(Event()) as interrupt:
        plans = in_threads(run, states) if task.threads > 1 else [run(states[0])]
    return min(plans, key=lambda plan: plan.distance_m)


def squeezed(problem: Problem, most_batches: int) -> Array:
    """Each order's tour by the rule `seed`. Batches beyond the limit overload the other tours."""
    goods, count = problem.goods, most_batches * problem.goods.depots
    tour_of, loads_g = np.zeros(problem.orders, np.int64), np.zeros(count, np.int64)
    free = [list(range(depot, count, goods.depots)) for depot in range(goods.depots)]
    for route in played(problem, Rule.SEED).routes:
        own = free[route.depot] or next(filter(None, free), [])
        number = own.pop() if own else None
        for order in route.orders:
            tour_of[order] = loads_g.argmin() if number is None else number
            loads_g[tour_of[order]] += goods.order_g[order]
    return tour_of


class Cooling:
    def __init__(self, state: Any, task: Task, interrupt: Event) -> None:
        self.state, self.status, self.task, self.interrupt = state, state.status[0], task, interrupt
        self.anneal, self.moves = anneal.compiled_for(state, 0), 50
        self.tours, self.orders = state.slots.shape[1], state.placings.shape[1]
        self.round_moves = ROUND_MOVES * max(self.orders, 6) ** 2
        self.hottest = HOTTEST * min(100 / self.orders, 1) ** 0.35
        self.status["price_mm_g"] = self.mean_tour_mm / state.goods.capacity_g

    @property
    def mean_tour_mm(self) -> float:
        used = np.count_nonzero(self.state.slots["orders"])
        return max(self.status["length_mm"] / used, 1.0)

    def run(self) -> None:
        idle_rounds = 0
        while self.task.left_s > 0 and idle_rounds < IDLE_ROUNDS and not self.interrupt.is_set():
            before_mm = self.status["best_mm"]
            self.cool()
            idle_rounds = 0 if self.status["best_mm"] < before_mm else idle_rounds + 1
        until_s = time.monotonic() + min(RELIEF_S, self.task.seconds / 10)
        while self.status["overloaded"] and time.monotonic() < until_s:
            self.advance(1, 2)

    def cool(self) -> None:
        done, progress, seconds = 0, 0.0, self.task.left_s
        while progress < 1 and not self.interrupt.is_set():
            sweeps = min(self.moves / self.orders, 2) if progress < 0.97 else 2
            done += self.advance(progress, PRICE_STEP**sweeps, self.round_moves // 200)
            progress = max(done / self.round_moves, 1 - self.task.left_s / seconds)

    def advance(self, progress: float, price_step: float, most_moves: int = 10**6) -> int:
        status, tour_mm, moves = self.status, self.mean_tour_mm, min(self.moves, most_moves)
        allowed = OVERLOADED_SHARE * self.tours * max(1 - progress / OVERLOADED_UNTIL, 0)
        price = status["price_mm_g"] * price_step ** (1 if status["overloaded"] > allowed else -1)
        status["price_mm_g"] = np.clip(price, 0.05 * tour_mm / self.state.goods.capacity_g, tour_mm)
        status["temperature_mm"] = tour_mm * self.hottest * (COLDEST / self.hottest) ** progress
        start_s = time.perf_counter()
        self.anneal(self.state, moves)
        self.moves = int(np.clip(moves * CALL_S / (time.perf_counter() - start_s), 1, 2 * moves))
        STOP.check()
        return moves
