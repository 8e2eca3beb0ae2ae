"""Batching rules from practice. Each uses as many batches as it needs, routed as in `search`."""

import math
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment

from rmfs_gym import InputError
from rmfs_gym.cobots import Plan, Problem
from rmfs_gym.cobots.batch import CobotsBatch
from rmfs_gym.cobots.state import CobotRules, Rule
from rmfs_gym.cobots.tours import NO_WAY, add_order, clear_tour, polish
from rmfs_gym.compiled import Array, entry_point, select
from rmfs_gym.scenario.cobots import CobotsScenario

from ...interruption import STOP
from .packing import Bins, pack, placed
from .routing import route_batches
from .state import Search, best_plan, state_for
from .task import Task

ROUTING_TRIES = 100
MOST_SAVINGS_ORDERS = 6000


def routed(problem: Problem, batches: Bins) -> Plan:
    """Route the batches, and give them the best depots within the limit on batches per depot."""
    count, goods = len(batches), problem.goods
    most = max(pack(problem).most_batches, math.ceil(count / goods.depots))
    tour_of = placed(batches)

    def state_from(own: Any, tries: int) -> Any:
        state = state_for(problem, count)
        state.tours["depot"][0, :count] = own
        route_batches(state, tour_of, tries)
        return state

    states = (state_from(depot, ROUTING_TRIES // 10) for depot in range(goods.depots))
    lengths_mm = np.transpose([state.tours["length_mm"][0, :count] for state in states])
    depots = linear_sum_assignment(np.repeat(lengths_mm, most, axis=1))[1] // most
    return best_plan(state_from(depots, ROUTING_TRIES), most)


def played(problem: Problem, rule: Rule) -> Plan:
    batch = CobotsBatch(CobotsScenario(), 1, (), 16, CobotRules(rule), 1, problem=problem)
    batch.reset([0])
    return batch.plan(0)


def by_rule(problem: Problem, rule: Rule) -> Plan:
    own = played(problem, rule)
    again = routed(problem, [route.orders for route in own.routes])
    return min(again, own._replace(most_batches=again.most_batches), key=lambda p: p.distance_m)


def fcfs(problem: Problem, task: Task) -> Plan:
    return by_rule(problem, Rule.FCFS)


def seed(problem: Problem, task: Task) -> Plan:
    return by_rule(problem, Rule.SEED)


def savings(problem: Problem, task: Task) -> Plan:
    """Clarke and Wright: join the batches of two orders, from the pair that saves most."""
    if problem.orders > MOST_SAVINGS_ORDERS:
        raise InputError(
            f"savings takes {MOST_SAVINGS_ORDERS:,} orders at most. Use search or seed."
        )
    state, pairs_mm = state_for(problem, 1), np.zeros((problem.orders,) * 2, np.int32)
    lengths = pair_lengths.compiled_for(state, 0, pairs_mm[0])
    for order, row in enumerate(pairs_mm):
        lengths(state, order, row)
        STOP.check()
    alone_mm, (ones, others) = pairs_mm.diagonal(), np.nonzero(np.tril(pairs_mm >= 0, -1))
    by_saving = np.argsort(
        pairs_mm[ones, others] - alone_mm[ones] - alone_mm[others], kind="stable"
    )
    batches, weights_g = [[order] for order in range(problem.orders)], problem.goods.order_g.copy()
    batch_of, capacity_g = np.arange(problem.orders), problem.goods.capacity_g
    for some in np.array_split(by_saving, len(by_saving) // 10_000 + 1):
        fits = weights_g[batch_of[ones[some]]] + weights_g[batch_of[others[some]]] <= capacity_g
        for pair in some[fits]:
            one, other = batch_of[ones[pair]], batch_of[others[pair]]
            if one != other and weights_g[one] + weights_g[other] <= capacity_g:
                batch_of[batches[other]] = one
                weights_g[one] += weights_g[other]
                batches[one], batches[other] = batches[one] + batches[other], []
    return routed(problem, [own for own in batches if own])


@entry_point
def pair_lengths(state: Any, order: int, lengths_mm: Array) -> None:
    """Fill in the tour length of `order` paired with each order up to itself.

    The tour starts at the best depot. A pair that is too heavy gets -1.
    """
    search: Search = select(state, 0)
    goods, tour = search.goods, search.tours[0]
    for other in range(order + 1):
        fits, least = (
            other == order or goods.order_g[order] + goods.order_g[other] <= goods.capacity_g,
            NO_WAY,
        )
        for depot in range(goods.depots if fits else 0):
            tour.depot = depot
            add_order(search, 0, order)
            if other != order:
                add_order(search, 0, other)
            polish(search, 0)
            least = min(least, tour.length_mm)
            clear_tour(search, 0)
        lengths_mm[other] = least if fits else -1
