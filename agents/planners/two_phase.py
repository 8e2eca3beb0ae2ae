"""Silva et al.'s two-phase method: bring the pods at the least cost, then store each nearest."""

from dataclasses import replace

from rmfs_gym.wave import Plan, Problem

from .allocation import Allocation
from .milp import Model
from .storage import store_nearest
from .task import Task


def first_phase(problem: Problem, task: Task) -> Allocation:
    geometry = problem.geometry
    out_kj = geometry.out_kj.T[geometry.locations] if geometry else 0.0
    return Allocation(Model(), problem, task.per_kj * out_kj + task.per_visit)


def ilp(problem: Problem, task: Task) -> Plan:
    allocation = first_phase(problem, task)
    return store_nearest(problem, allocation.plan(allocation.solve(task)))


def fewest_visits(problem: Problem, task: Task) -> Plan:
    return ilp(problem, replace(task, per_kj=0.0, per_visit=1.0))
