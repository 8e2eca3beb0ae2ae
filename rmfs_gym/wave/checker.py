"""Verify a plan and price it. This shares no code with any solver, or with the simulation."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from .problem import Geometry, Plan, Problem


class InvalidPlan(ValueError):
    """A plan breaks a constraint of its problem."""


class Price(NamedTuple):
    energy_kj: float
    """Of the trips alone; zero without a floor."""
    pod_visits: int
    unserved_orders: int


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise InvalidPlan(otherwise)


def require_once(what: str, chosen: Iterable[int], count: int) -> None:
    for number, times in Counter(chosen).items():
        require(0 <= number < count, f"There is no {what} {number}.")
        require(times == 1, f"{what.capitalize()} {number} is used {times} times.")


def check_plan(problem: Problem, plan: Plan) -> Price:
    require(len(plan.orders) == len(plan.pods) == problem.stations, "The stations do not match.")
    picked = [order for orders in plan.orders for order in orders]
    require_once("order", picked, len(problem.orders))
    require_once("pod", (pod for pod, _ in plan.visits), len(problem.pods))
    require(len(picked) <= problem.wave_orders, "The plan picks more orders than the wave has.")

    for station, orders in enumerate(plan.orders):
        require(len(orders) <= problem.station_orders, f"Station {station} has too many orders.")
        needed = sum((Counter(problem.orders[order]) for order in orders), Counter())
        held = sum((Counter(problem.pods[pod]) for pod in plan.pods[station]), Counter())
        for sku, units in needed.items():
            enough = held[sku] >= (units if problem.finite else 1)
            require(enough, f"Station {station} is short of SKU {sku}.")

    lines = [sum(len(problem.orders[order]) for order in orders) for orders in plan.orders]
    if problem.balance_lines is not None:
        require(max(lines) - min(lines) <= problem.balance_lines, f"Unbalanced lines: {lines}.")
    energy_kj = check_trips(problem.geometry, plan) if problem.geometry else 0.0
    return Price(energy_kj, len(plan.visits), problem.wave_orders - len(picked))


def check_trips(geometry: Geometry, plan: Plan) -> float:
    moved = {pod for pod, _ in plan.visits}
    require(plan.locations.keys() == moved, "Exactly the pods that are fetched need a location.")
    after = [plan.locations.get(pod, int(before)) for pod, before in enumerate(geometry.locations)]
    require_once("location", after, geometry.out_kj.shape[1])
    return sum(
        float(
            geometry.out_kj[station, geometry.locations[pod]]
            + geometry.back_kj[station, after[pod]]
        )
        for pod, station in plan.visits
    )
