"""Waves that could come next."""

from contextlib import suppress
from dataclasses import replace

from rmfs_gym.wave import Problem

from ..limits import Infeasible, OutOfTime
from ..milp import Model
from .allocation import Allocation
from .task import Task

SCENARIOS = 4
"""The number of scenarios, as in Silva et al., who found that more make no difference."""
MOST_DRAWS = 3 * SCENARIOS


def sample_scenarios(problem: Problem, task: Task) -> list[Problem]:
    """Sample next waves, only feasible ones as in Silva et al. Empty if no wave follows."""
    scenarios: list[Problem] = []
    for _ in range(MOST_DRAWS):
        if not task.outlook or len(scenarios) == SCENARIOS:
            break
        orders = task.outlook.sample()
        scenario = replace(problem, orders=orders, wave_orders=len(orders))
        with suppress(Infeasible, OutOfTime):
            Allocation(Model(), scenario, 0.0).solve(task, task.left_s / MOST_DRAWS)
            scenarios.append(scenario)
    return scenarios
