"""A plan that is being made, as kernels see it. Any tour may be empty."""

from typing import Any, NamedTuple

import numpy as np

from rmfs_gym.cobots import Plan, Problem
from rmfs_gym.cobots.problem import Goods
from rmfs_gym.cobots.tours import Dice, Pick, Tour, routes_of, tour_layout
from rmfs_gym.compiled import NOBODY, Array, Grid, Int64, Record, Table
from rmfs_gym.decisions.memory import allocate

MOST_LOADS = 2
"""During the search, a batch may hold up to this many times a cobot's capacity."""
NEAR_SPOTS, SPARE_TOURS = 24, 3
MOST_OFFERED = 8
MOST_OFFERS = 1 + MOST_OFFERED * (MOST_OFFERED + 1) // 2
"""The offers of a tour: no order, or one or two out of `MOST_OFFERED`."""


class Status(Record):
    temperature_mm: float
    price_mm_g: float  # the penalty per gram above a cobot's capacity
    length_mm: Int64
    overloaded: int  # the number of overloaded tours
    best_mm: Int64


class Placing(Record):
    tour: int
    next: int  # the next order in its tour's linked list
    best_tour: int


class TourOrders(Record):
    """The orders of a tour, as the head of a linked list."""

    first: int
    orders: int
    differs: bool  # whether the tour differs from the best plan's


class Offer(Record):
    """Orders that a tour could give to another."""

    first: int
    second: int
    weight_g: Int64
    added_mm: float  # the estimated change in the length of both tours


class Nearness(NamedTuple):
    spots: Array  # (spots, `NEAR_SPOTS` at most): the nearest first


class Search(NamedTuple):
    goods: Goods
    near: Nearness

    status: Status
    placings: Table[Placing]  # by order
    slots: Table[TourOrders]  # by tour, without the spare ones
    visitor: Array  # (spots,): 1 + a tour that has lately stopped there
    offers: Grid[Offer]  # scratch: (2, `MOST_OFFERS`)
    tours: Table[Tour]
    picks: Grid[Pick]
    left: Array
    loose: Table[Pick]
    dice: Dice
    best_tours: Table[Tour]
    best_picks: Grid[Pick]


def nearness_of(goods: Goods) -> Nearness:
    count = min(NEAR_SPOTS, len(goods.distances_mm))
    rows = (np.argpartition(row, count - 1)[:count] for row in goods.distances_mm)
    by_distance = [
        near[np.argsort(row[near])] for row, near in zip(goods.distances_mm, rows, strict=True)
    ]
    return Nearness(np.array(by_distance, np.int32))


def state_for(problem: Problem, tours: int, seed: int = 0, near: Nearness | None = None) -> Any:
    """An empty search state: no order is placed, and the tours take the depots in turn."""
    goods, picks = problem.goods, problem.most_picks(problem.orders, MOST_LOADS)
    layout = {
        "status": (Status,),
        "placings": (Placing, problem.orders),
        "slots": (TourOrders, tours),
        "visitor": (np.int32, len(goods.distances_mm)),
        "offers": (Offer, 2, MOST_OFFERS),
        **tour_layout(problem, tours + SPARE_TOURS, picks),
        "best_tours": (Tour, tours),
        "best_picks": (Pick, tours, picks),
    }
    own = allocate(1, layout)
    own["left"][:], own["dice"]["key"], own["status"]["best_mm"] = (
        goods.copies["units"],
        seed,
        2**62,
    )
    own["tours"]["depot"] = np.arange(tours + SPARE_TOURS) % goods.depots
    own["slots"]["first"] = own["placings"]["tour"] = NOBODY
    return Search(goods, near or Nearness(np.zeros((0, 0), np.int32)), **own)


def best_plan(state: Any, most_batches: int) -> Plan:
    best = state.best_tours[0], state.best_picks[0], state.placings["best_tour"][0]
    return Plan(routes_of(state.goods, *best), int(state.status["best_mm"][0]) / 1000, most_batches)
