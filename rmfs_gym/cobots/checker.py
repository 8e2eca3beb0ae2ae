"""Check a plan in plain Python, with distances that are searched afresh on the floor."""

from collections import Counter

import numpy as np

from ..compiled import Array
from ..errors import InputError
from .floors import paths_m
from .problem import Plan, Problem, Route

ROUNDING_M = 0.0005
"""The rounding error that is allowed per leg of a tour."""


def check_plan(problem: Problem, plan: Plan) -> None:
    """Raise an `InputError` about the first thing that is wrong."""
    if sorted(o for route in plan.routes for o in route.orders) != list(range(problem.orders)):
        raise InputError("A plan must have each order in exactly one batch.")
    for depot, batches in Counter(route.depot for route in plan.routes).items():
        if depot not in range(len(problem.floor.depots)):
            raise InputError(f"There is no depot {depot}.")
        if batches > plan.most_batches:
            raise InputError(
                f"Depot {depot} runs {batches} batches, and may run {plan.most_batches}."
            )
    copies = (problem.goods.copies[name].tolist() for name in ("shelf", "sku", "units"))
    stock = Counter({(shelf, sku): units for shelf, sku, units in zip(*copies, strict=True)})
    for number, route in enumerate(plan.routes):
        check_route(problem, route, stock, f"Batch {number}")
    metres = sum(np.hypot(*np.diff(way_m, axis=0).T).sum() for way_m in tours_m(problem, plan))
    legs = sum(len(route.picks) + 1 for route in plan.routes)
    if not abs(metres - plan.distance_m) <= ROUNDING_M * legs:
        raise InputError(f"The tours are {metres:.2f} m long, not {plan.distance_m:.2f}.")


def check_route(problem: Problem, route: Route, stock: Counter[tuple[int, int]], name: str) -> None:
    wanted, picked = Counter[int](), Counter[int]()
    for order in route.orders:
        wanted.update(dict(problem.lines_of(order)))
    for shelf, sku, units in route.picks:
        if not 0 < units <= stock[shelf, sku]:
            raise InputError(
                f"{name} takes {units} of SKU {sku} off shelf {shelf}, which lacks them."
            )
        stock[shelf, sku] -= units
        picked[sku] += units
    if picked != wanted:
        raise InputError(f"{name} does not pick what its orders need.")
    if sum(problem.unit_g[sku] * units for sku, units in picked.items()) > problem.goods.capacity_g:
        raise InputError(f"{name} weighs more than a cobot carries.")


def tours_m(problem: Problem, plan: Plan) -> list[Array]:
    """For each batch, the points along its tour, from the depot and back to it."""
    floor, tours = problem.floor, []
    for route in plan.routes:
        depot, shelves = int(floor.depots[route.depot]), [shelf for shelf, _, _ in route.picks]
        tours.append((depot, *floor.fronts[shelves].tolist(), depot))
    return paths_m(floor, *tours)
