"""Valle and Beasley's two heuristics, which settle one station after another."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from rmfs_gym.wave import InvalidPlan, Plan, Problem, check_plan

from ..limits import DeadEnd, Infeasible, OutOfTime
from ..milp import ABSENT, Model, Solution
from .allocation import Allocation, useful_pods
from .feasibility import conflict
from .storage import store_nearest
from .task import Task
from .two_phase import fetch_costs, first_phase


def spb(problem: Problem, task: Task) -> Plan:
    """Single picker based: the best plan for one station, then for the next from what is left."""
    costs, usable = fetch_costs(problem, task), useful_pods(problem)
    waiting, owed = list(range(len(problem.orders))), problem.wave_orders
    orders: list[Sequence[int]] = []
    pods: list[Sequence[int]] = []
    for station in range(problem.stations):
        later = problem.stations - station - 1
        count = math.ceil(owed / (later + 1))
        if count == 0:
            orders.append([])
            pods.append([])
            continue
        alone = replace(
            problem,
            orders=[problem.orders[order] for order in waiting],
            stations=1,
            wave_orders=count,
            required=frozenset(),
            shared=False,
        )
        allocation = Allocation(Model(), alone, costs[:, [station]], usable)
        urgent = [at for at, order in enumerate(waiting) if order in problem.required]
        allocation.model.require((allocation.orders[urgent], 1), low=len(urgent) - (owed - count))
        own = allocation.plan(settle(problem, allocation, task, range(station, station + 1)))
        orders.append([waiting[at] for at in own.orders[0]])
        pods.append(own.pods[0])
        waiting, owed = sorted(set(waiting) - set(orders[-1])), owed - count
        for faces in [pods[-1], *problem.faces]:
            usable[list(faces)] &= set(faces).isdisjoint(pods[-1])
    return improve(problem, task, Plan(orders, pods))


def pio(problem: Problem, task: Task, stations_per_round: int = 1) -> Plan:
    """Partial integer optimisation: the whole model, with the later stations relaxed.

    Each round fixes the orders and pods of `stations_per_round` stations, Valle and Beasley's τ.
    """
    allocation = first_phase(problem, task)
    model, by_station = allocation.model, np.vstack([allocation.orders, allocation.pods]).T
    for first in range(0, problem.stations, stations_per_round):
        stations = range(first, min(first + stations_per_round, problem.stations))
        model.relaxed = by_station[stations.stop :].ravel()
        solution = settle(problem, allocation, task, stations)
        variables = by_station[stations].ravel().tolist()
        model.fixed |= {n: round(solution.values[n]) for n in variables if n != ABSENT}
    return improve(problem, task, allocation.plan(solution))


def settle(problem: Problem, allocation: Allocation, task: Task, stations: range) -> Solution:
    """Solve one round. The time is shared evenly among the rounds left and the final step."""
    rounds = math.ceil((problem.stations - stations.start) / len(stations))
    try:
        return allocation.solve(task, task.left_s / (rounds + 1))
    except Infeasible:
        if stations.start == 0:
            raise conflict(problem) from None
        names = " and ".join(f"station {station + 1}" for station in stations)
        raise DeadEnd(f"The heuristic has no stock left for {names}. Try search.") from None


def improve(problem: Problem, task: Task, plan: Plan) -> Plan:
    """Solve for all stations at once, with only the pods of this plan."""
    usable = np.isin(np.arange(len(problem.pods)), [pod for pod, _ in plan.visits])
    allocation, plans = first_phase(problem, task, usable), []
    with suppress(Infeasible, OutOfTime):
        plans.append(store_nearest(problem, allocation.plan(allocation.solve(task))))
    with suppress(InvalidPlan):  # spb pays no heed to the balance until this step
        check_plan(problem, plan := store_nearest(problem, plan))
        plans.append(plan)
    if not plans:
        raise DeadEnd("The heuristic's pods cannot balance the stations. Try search.")
    costs = fetch_costs(problem, task)
    return replace(min(plans, key=lambda p: sum(costs[visit] for visit in p.visits)), gap=None)
