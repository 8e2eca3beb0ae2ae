"""Build a mixed-integer model from arrays of variable numbers, and solve it with HiGHS."""

import threading
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike

from rmfs_gym import InputError
from rmfs_gym.compiled import Array

from ..interruption import ABANDONABLE, STOP
from .limits import Infeasible, TimeLimit

ABSENT = -1
"""The number that stands for a variable that is known to be zero."""
Status = highspy.HighsModelStatus
INFEASIBLE = Status.kInfeasible, Status.kUnboundedOrInfeasible
"""Both statuses mean infeasible, since every variable has bounds."""
OTHER_METHOD = "More time will not help. Use the method search."


class Solution(NamedTuple):
    values: Array
    """Each variable's value, and a final zero for the index `ABSENT`."""
    gap: float

    def chosen(self, variables: Array) -> list[int]:
        return np.flatnonzero(self.values[variables] > 0.5).tolist()


class Model:
    def __init__(self) -> None:
        self.columns: list[Array] = []
        self.count = 0
        self.entries: list[tuple[Array, Array]] = []
        self.relaxed: Array = np.zeros(0, int)
        """Variables whose integrality is relaxed for now."""
        self.fixed: dict[int, float] = {}
        self.limits: list[tuple[float, float]] = []

    def variables(
        self,
        costs: ArrayLike,
        where: ArrayLike = True,
        whole: ArrayLike = True,
        low: float = 0,
        high: ArrayLike = 1,
    ) -> Array:
        """Add a variable per cost, binary by default, and return their numbers."""
        exists, *fields = np.broadcast_arrays(where, costs, low, high, whole)
        numbers = np.full(exists.shape, ABSENT)
        numbers[exists] = self.count + np.arange(exists.sum())
        self.columns.append(np.array([field[exists] for field in fields], float))
        self.count += int(exists.sum())
        return numbers

    def require(
        self, *terms: tuple[Any, ArrayLike], low: float = -np.inf, high: float = np.inf
    ) -> None:
        """Add a constraint on a sum of (variables, factors) terms. A variable may occur once."""
        numbers = np.concatenate([np.ravel(variables) for variables, _ in terms])
        factors = np.concatenate([np.broadcast_to(f, np.shape(v)).ravel() for v, f in terms])
        self.entries.append((numbers[numbers != ABSENT], factors[numbers != ABSENT]))
        self.limits.append((low, high))

    def solve(
        self,
        limit: TimeLimit,
        seconds: float | None = None,
        interrupt: threading.Event | None = None,
    ) -> Solution:
        """Solve to optimality, or return the best solution at the time limit or `interrupt`."""
        highs = highspy.Highs()
        seconds = max(limit.left_s if seconds is None else seconds, 0.01)
        options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "time_limit": seconds}
        for name, value in options.items():
            highs.setOptionValue(name, value)
        if highs.passModel(self.as_lp()) == highspy.HighsStatus.kError:
            raise InputError(f"HiGHS refuses the numbers in this model. {OTHER_METHOD}")
        run_interruptibly(highs, interrupt)
        status, info = highs.getModelStatus(), highs.getInfo()
        if status in INFEASIBLE:
            raise Infeasible
        if status not in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt):
            raise InputError(
                f"HiGHS ended with '{highs.modelStatusToString(status)}'. {OTHER_METHOD}"
            )
        if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            raise limit.out_of_time()
        values = np.append(highs.getSolution().col_value, 0.0)
        gap = 0.0 if status == Status.kOptimal else info.mip_gap if info.mip_gap < 1 else 1.0
        return Solution(values, gap)

    def as_lp(self) -> Any:
        lp = highspy.HighsLp()
        lp.num_col_, lp.num_row_ = self.count, len(self.entries)
        costs, low, high, whole = np.hstack(self.columns)
        low[list(self.fixed)] = high[list(self.fixed)] = list(self.fixed.values())
        whole[self.relaxed[self.relaxed != ABSENT]] = False
        lp.col_cost_, lp.col_lower_, lp.col_upper_ = costs, low, high
        lp.integrality_ = [highspy.HighsVarType(int(flag)) for flag in whole]
        lp.row_lower_, lp.row_upper_ = np.array(self.limits).T.copy()
        matrix = lp.a_matrix_
        matrix.format_ = highspy.MatrixFormat.kRowwise
        matrix.start_ = np.cumsum([0, *(len(numbers) for numbers, _ in self.entries)])
        matrix.index_, matrix.value_ = map(np.concatenate, zip(*self.entries, strict=True))
        return lp


def run_interruptibly(highs: Any, interrupt: threading.Event | None) -> None:
    """Run HiGHS in a thread that Ctrl-C abandons, since HiGHS can be slow to stop."""
    highs.HandleUserInterrupt = True
    solver = threading.Thread(target=highs.run, name=ABANDONABLE)
    solver.start()
    try:
        while solver.is_alive():
            solver.join(0.1)
            STOP.check()
            if interrupt and interrupt.is_set():
                highs.cancelSolve()
    finally:
        highs.cancelSolve()
