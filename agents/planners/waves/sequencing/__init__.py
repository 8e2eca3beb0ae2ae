"""The order in which pods come to a station that has only a few bins, and who gets which units."""

from typing import NamedTuple

from rmfs_gym import InputError
from rmfs_gym.wave import Plan, Problem, check_sequence
from rmfs_gym.wave.problem import Visit

from ...limits import Infeasible, OutOfTime
from ..task import Task
from .annealing import anneal
from .model import solve_exactly
from .work import Work, in_picking_order, order_by_order

MOST_UNITS = 100_000
SEARCH_SHARE = 0.3
"""The share of the time for annealing. The rest goes to the exact model, which can also prove that
there is no sequence."""
EXTRA_VISITS = (1, 2, 3, 4, 6, 9, 14, 20, 30, 50)


class Sequencing(NamedTuple):
    visits: list[Visit] | None
    revisits: int
    without_revisits: str
    """Whether a sequence without revisits exists: `found`, `impossible` or `unknown`."""


def sequence(
    problem: Problem, plan: Plan, station: int, bins: int, seconds: float, revisits: bool = True
) -> Sequencing:
    """Sequence one station's pod visits, without revisits if possible.

    Otherwise, spend as much time again on finding a sequence with few revisits.
    """
    work = Work.of(problem, plan, station, bins)
    if sum(sum(order.values()) for order in work.orders.values()) > MOST_UNITS:
        raise InputError(f"A station's sequence is limited to {MOST_UNITS:,} units.")
    visits, verdict = anneal(work, 0, SEARCH_SHARE * seconds), "found"
    if visits is None:
        try:
            visits = solve_exactly(work, Task((1 - SEARCH_SHARE) * seconds))
        except Infeasible:
            verdict = "impossible"
        except OutOfTime:
            verdict = "unknown"
    if visits is None and revisits:
        tries = (anneal(work, extra, seconds / len(EXTRA_VISITS)) for extra in EXTRA_VISITS)
        visits = next(filter(None, tries), None) or order_by_order(work)
    if visits is None:
        return Sequencing(None, 0, verdict)
    visits = in_picking_order(problem, visits)
    count = check_sequence(problem, plan, station, bins, visits)
    return Sequencing(visits, count, verdict if count else "found")
