"""Verify a plan and price it. This shares no code with any solver, or with the simulation."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .problem import Geometry, Plan, Problem, Visit


class InvalidPlan(ValueError):
    """A plan breaks a constraint of its problem."""


class Price(NamedTuple):
    energy_kj: float
    """The energy of the trips only. Zero if the problem has no floor."""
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
    check_pods(problem, plan)
    require(problem.required <= set(picked), "An order that must be picked is left out.")
    require(len(picked) <= problem.wave_orders, "The plan picks more orders than the wave has.")

    for station, orders in enumerate(plan.orders):
        require(len(orders) <= problem.station_orders, f"Station {station} has too many orders.")
        needed = sum((Counter(problem.orders[order]) for order in orders), Counter())
        held = sum(map(Counter, plan.stock_at(problem, station).values()), Counter[int]())
        for sku, units in needed.items():
            enough = held[sku] >= (units if problem.finite else 1)
            require(enough, f"Station {station} is short of SKU {sku}.")

    lines = [sum(len(problem.orders[order]) for order in orders) for orders in plan.orders]
    if problem.balance_lines is not None:
        require(max(lines) - min(lines) <= problem.balance_lines, f"Unbalanced lines: {lines}.")
    energy_kj = check_trips(problem.geometry, plan) if problem.geometry else 0.0
    return Price(energy_kj, len(plan.visits), problem.wave_orders - len(picked))


def check_pods(problem: Problem, plan: Plan) -> None:
    fetched = [pod for pod, _ in plan.visits]
    for pods in plan.pods if problem.shared else [fetched]:
        require_once("pod", pods, len(problem.pods))
    for faces in problem.faces:
        require(len(set(faces) & set(fetched)) <= 1, f"More than one of the faces {faces} is used.")
    offered = Counter[tuple[int, int]]()
    for station in range(problem.stations):
        for pod, stock in plan.stock_at(problem, station).items():
            offered.update({(pod, sku): units for sku, units in stock.items()})
    for (pod, sku), units in offered.items():
        held = problem.pods[pod].get(sku, 0)
        require(units <= held if problem.finite else held, f"Pod {pod} is short of SKU {sku}.")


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


def check_sequence(
    problem: Problem, plan: Plan, station: int, bins: int, visits: Sequence[Visit]
) -> int:
    """Replay a station's picks, and return the revisits.

    An order has a bin from its first pick to its last.
    """
    stock = {pod: Counter(units) for pod, units in plan.stock_at(problem, station).items()}
    needs = {order: Counter(problem.orders[order]) for order in plan.orders[station]}
    in_bins = set()
    for pod, picks in visits:
        require(pod in stock, f"Pod {pod} does not come to station {station}.")
        for order, sku, units in picks:
            is_needed = order in needs and 0 < units <= needs[order][sku]
            require(is_needed, f"Order {order} needs no {units} units of SKU {sku} here.")
            require(
                stock[pod][sku] >= (units if problem.finite else 1),
                f"Pod {pod} runs out of SKU {sku}.",
            )
            stock[pod][sku] -= units * problem.finite
            needs[order][sku] -= units
            in_bins.add(order)
            require(len(in_bins) <= bins, f"No bin is free for order {order}.")
            if not +needs[order]:
                in_bins.remove(order)
    for order, left in needs.items():
        require(not +left, f"Order {order} is not completed.")
    return len(visits) - len({pod for pod, _ in visits})
