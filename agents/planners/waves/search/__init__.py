"""An anytime local search over orders, pods and storage, guided by weights on what is short.

It keeps the cost of its pods just below that of the best plan, and tries to leave no station short
of any SKU. Each shortage that lasts gains weight, until the moves that cure it become the best.
"""

from dataclasses import replace

import numpy as np

from rmfs_gym.wave import Plan, Problem

from ....interruption import STOP
from ...limits import OutOfTime
from ..storage import store_best
from ..task import Task
from .building import build_search
from .foresight import later_uses
from .loop import run_search

ITERATIONS_A_CALL = 500


def search(problem: Problem, task: Task) -> Plan:
    uses = later_uses(problem, task)
    state, pods = build_search(problem, task, uses)
    run = run_search.compiled_for(state, 0)
    task = replace(task)  # The clock starts after the compilation.
    status = state.status[0]
    while status["iteration"] == 0 or (
        task.left_s > 0 and status["best_cost"] > status["lowest_cost"]
    ):
        run(state, ITERATIONS_A_CALL)
        STOP.check()
    if np.isinf(status["best_cost"]):
        raise OutOfTime(
            f"search found no plan in {task.seconds:g} s. There may be none: ilp can tell."
        )
    stations = range(problem.stations)
    plan = Plan(
        [np.flatnonzero(state.orders[0]["best"] == station).tolist() for station in stations],
        [pods[state.pods[0]["best"] == station].tolist() for station in stations],
    )
    return store_best(problem, plan, uses)
