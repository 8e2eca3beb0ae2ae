"""Silva et al.'s matheuristic: the best of a pool of two-phase plans, repositioned for later."""

from contextlib import suppress
from copy import deepcopy
from dataclasses import replace

import numpy as np

from rmfs_gym.compiled import NOBODY, Array
from rmfs_gym.compiled.cores import available_cores
from rmfs_gym.wave import Geometry, Plan, Problem, check_plan

from ...interruption import in_threads
from ..limits import Infeasible, OutOfTime
from .scenarios import SCENARIOS, sample_scenarios
from .storage import store_nearest
from .task import Task
from .two_phase import first_phase, ilp

POOL = 100
LEAST_GAIN_KJ = 1e-9


def matheuristic(problem: Problem, task: Task, lower_bound: float = 0.0) -> Plan:
    """Take the best plan of a pool, and adjust its storage locations for the next wave.

    If a wave follows, the pool gets half of the time, and the scenarios the rest. The pool ends
    early at a plan that costs `lower_bound`, since no later plan could be cheaper.
    """
    plan = best_of_pool(problem, task, task.seconds / 2 if task.outlook else 0.0, lower_bound)
    if (geometry := problem.geometry) is None:
        return plan
    scenarios = sample_scenarios(problem, task)
    share = replace(task, seconds=task.left_s * min(1, available_cores() / SCENARIOS))

    def plan_ahead(scenario: Problem) -> Plan | None:
        with suppress(OutOfTime):
            return ilp(replace(scenario, geometry=geometry.after(plan)), replace(share))
        return None

    futures = [future for future in in_threads(plan_ahead, scenarios) if future]
    return reposition(geometry, plan, futures) if futures else plan


def best_of_pool(problem: Problem, task: Task, spare_s: float, lower_bound: float) -> Plan:
    """The cheapest of many plans. HiGHS keeps no pool, so each is cut off to reveal the next."""
    allocation = first_phase(problem, task)

    def next_plan() -> Plan:
        solution = allocation.solve(task, task.left_s - spare_s)
        return store_nearest(problem, allocation.plan(solution))

    def cost(plan: Plan) -> float:
        price = check_plan(problem, plan)
        return task.per_kj * price.energy_kj + task.per_visit * price.pod_visits

    pool = [next_plan()]
    with suppress(Infeasible, OutOfTime):
        while len(pool) < POOL and task.left_s > spare_s and cost(pool[-1]) > lower_bound:
            last = [allocation.pods[visit] for visit in pool[-1].visits]
            allocation.model.require((last, 1), high=len(last) - 1)
            pool.append(next_plan())
    return replace(min(pool, key=cost), gap=None)


def reposition(geometry: Geometry, plan: Plan, futures: list[Plan]) -> Plan:
    """Algorithm 1: keep making the one change of location that saves the most, now and next."""
    plan, futures = deepcopy((plan, futures))
    while True:
        free = geometry.after(plan).available([])
        best_kj, best = -LEAST_GAIN_KJ, None
        for pod, station in plan.visits if len(free) else ():
            old = plan.locations[pod]
            effects = [effect(geometry, future, pod, old, free) for future in futures]
            changes_kj = geometry.back_kj[station, free] - geometry.back_kj[station, old]
            changes_kj += np.mean([change_kj for change_kj, _ in effects], axis=0)
            if changes_kj[at := changes_kj.argmin()] < best_kj:
                best_kj, best = changes_kj[at], (pod, free[at], [taker[at] for _, taker in effects])
        if best is None:
            return plan
        pod, location, takers = best
        for future, taker in zip(futures, takers, strict=True):
            if taker != NOBODY:
                future.locations[int(taker)] = plan.locations[pod]
        plan.locations[pod] = int(location)


def effect(
    geometry: Geometry, future: Plan, pod: int, old: int, free: Array
) -> tuple[Array, Array]:
    """If `pod` goes to each free location instead of `old`: the change in the next wave's energy,
    and which of that wave's pods then returns to `old`."""
    station_of, back_kj = dict(future.visits), geometry.back_kj
    moves_kj = {
        other: back_kj[station, old] - back_kj[station, future.locations[other]]
        for other, station in station_of.items()
        if old not in future.locations.values()
    }
    taker = min(moves_kj, key=moves_kj.__getitem__, default=NOBODY)
    taker = taker if moves_kj.get(taker, 0.0) < 0 else NOBODY
    changes_kj, takers = np.full(len(free), moves_kj.get(taker, 0.0)), np.full(len(free), taker)
    if pod in station_of:
        out_kj = geometry.out_kj[station_of[pod]]
        return changes_kj + out_kj[free] - out_kj[old], takers
    for other, location in future.locations.items():  # `pod` may block another's location.
        changes_kj[free == location], takers[free == location] = moves_kj[other], other
    return changes_kj, takers
