"""Silva et al.'s two-phase method: bring the pods at the least cost, then store each nearest.

For pod visits and finite stock, the first phase is Valle and Beasley's exact model.
"""

from dataclasses import replace

import numpy as np

from rmfs_gym.compiled import Array
from rmfs_gym.wave import Plan, Problem

from ..milp import Model
from .allocation import Allocation
from .storage import store_nearest
from .task import Task


def fetch_costs(problem: Problem, task: Task) -> Array:
    """The cost of bringing each pod to each station, with the shape (pods, stations)."""
    geometry, shape = problem.geometry, (len(problem.pods), problem.stations)
    out_kj = geometry.out_kj.T[geometry.locations] if geometry else np.zeros(shape)
    return task.per_kj * out_kj + task.per_visit


def first_phase(problem: Problem, task: Task, usable: Array | None = None) -> Allocation:
    return Allocation(Model(), problem, fetch_costs(problem, task), usable)


def ilp(problem: Problem, task: Task) -> Plan:
    allocation = first_phase(problem, task)
    return store_nearest(problem, allocation.plan(allocation.solve(task)))


def fewest_visits(problem: Problem, task: Task) -> Plan:
    return ilp(problem, replace(task, per_kj=0.0, per_visit=1.0))
