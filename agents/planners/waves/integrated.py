"""Silva et al.'s models that also choose where pods return: for one wave, or with later ones.

Silva et al. price a trip by a product of binaries. Here the way out and the way back are flows of
their own. In a last wave it does not even matter which pod takes which location.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from rmfs_gym.compiled import Array
from rmfs_gym.wave import Geometry, Plan, Problem
from rmfs_gym.wave.problem import Units

from ..limits import Infeasible
from ..milp import ABSENT, Model
from .allocation import Allocation
from .scenarios import sample_scenarios
from .storage import store_best
from .task import Task
from .two_phase import ilp


class Stage:
    """One wave. `before[p, l]` and `after[p, l]` are 1 where pod p stands."""

    def __init__(
        self,
        model: Model,
        problem: Problem,
        task: Task,
        geometry: Geometry,
        before: Array,
        is_last: bool,
        weight: float = 1.0,
    ) -> None:
        # With a wave to come, it can pay to fetch a pod only to move it.
        usable = None if is_last else np.ones(len(problem.pods), bool)
        self.allocation = Allocation(model, problem, weight * task.per_visit, usable)
        visits, per_kj = self.allocation.pods, weight * task.per_kj
        possible = (before != ABSENT)[:, :, None] & (visits != ABSENT)[:, None, :]
        lifts = model.variables(per_kj * geometry.out_kj.T, possible, whole=False)
        for pod, station in np.argwhere(visits != ABSENT):
            model.require((lifts[pod, :, station], 1), (visits[pod, station], -1), low=0, high=0)

        if is_last:
            drops = model.variables(per_kj * geometry.back_kj.T, whole=False)
            for station in range(problem.stations):
                model.require((drops[:, station], 1), (visits[:, station], -1), low=0, high=0)
            for pod, location in np.argwhere(possible.any(axis=2) & (before != ABSENT)):
                model.require((lifts[pod, location], 1), (before[pod, location], -1), high=0)
            for at, standing in enumerate(before.T):
                model.require((standing, 1), (lifts[:, at], -1), (drops[at], 1), high=1)
            return

        drops = model.variables(np.broadcast_to(per_kj * geometry.back_kj.T, possible.shape))
        self.after = model.variables(np.zeros(before.shape), whole=False)
        for pod, station in np.ndindex(visits.shape):
            model.require((drops[pod, :, station], 1), (visits[pod, station], -1), low=0, high=0)
        for place in np.ndindex(before.shape):
            staying = (before[place], 1), (lifts[place], -1)
            model.require(*staying, (drops[place], 1), (self.after[place], -1), low=0, high=0)
            if before[place] != ABSENT:
                model.require(*staying, low=0)
        for standing in self.after.T:
            model.require((standing, 1), high=1)


def first_stage(problem: Problem, task: Task, geometry: Geometry, is_last: bool) -> Stage:
    model = Model()
    stands = geometry.locations[:, None] == np.arange(geometry.out_kj.shape[1])
    before = model.variables(0.0, stands, whole=False, low=1)
    return Stage(model, problem, task, geometry, before, is_last)


def solve_ahead(first: Stage, task: Task) -> Plan:
    solution = first.allocation.solve(task)
    plan = first.allocation.plan(solution)
    return replace(plan, locations={p: solution.chosen(first.after[p])[0] for p, _ in plan.visits})


def integrated(problem: Problem, task: Task) -> Plan:
    """Minimize this wave's cost, including the pods' return to storage."""
    if problem.geometry is None:
        return ilp(problem, task)
    allocation = first_stage(problem, task, problem.geometry, is_last=True).allocation
    return store_best(problem, allocation.plan(allocation.solve(task)))


def stochastic(problem: Problem, task: Task) -> Plan:
    """Minimize this wave's cost plus the next wave's mean cost over sampled scenarios."""
    scenarios, geometry = sample_scenarios(problem, task), problem.geometry
    if not scenarios or geometry is None:
        return integrated(problem, task)
    first = first_stage(problem, task, geometry, is_last=False)
    for scenario in scenarios:
        Stage(
            first.allocation.model, scenario, task, geometry, first.after, True, 1 / len(scenarios)
        )
    return solve_ahead(first, task)


def oracle(problem: Problem, task: Task) -> Plan:
    """Minimize the cost of all remaining waves, or of those before the first infeasible one."""
    outlook, geometry = task.outlook, problem.geometry
    if outlook and geometry:
        for waves in range(len(outlook.arrivals), 0, -1):
            with suppress(Infeasible):
                arrivals = outlook.arrivals[:waves]
                return known_waves(problem, task, geometry, arrivals, outlook.wave_orders)
    return integrated(problem, task)


def known_waves(
    problem: Problem,
    task: Task,
    geometry: Geometry,
    arrivals: Sequence[Sequence[Units]],
    wave_orders: int,
) -> Plan:
    stage = first = first_stage(problem, task, geometry, is_last=False)
    model, waiting = first.allocation.model, len(problem.orders) - problem.wave_orders
    orders = list(problem.orders)
    # For each order, its variables in every wave that could pick it.
    chances = [[stations] for stations in first.allocation.orders]

    for wave, arrived in enumerate(arrivals, start=1):
        oldest = 0 if waiting else len(orders)
        orders += arrived
        chances += [[] for _ in arrived]
        picks = min(wave_orders, waiting + len(arrived))
        waiting += len(arrived) - picks
        later = replace(problem, orders=orders[oldest:], wave_orders=picks)
        stage = Stage(model, later, task, geometry, stage.after, wave == len(arrivals))
        for variables, stations in zip(chances[oldest:], stage.allocation.orders, strict=True):
            variables.append(stations)
    for variables in chances:
        model.require((variables, 1), high=1)
    return solve_ahead(first, task)
