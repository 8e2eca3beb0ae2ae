"""Valle and Beasley's sequencing model, without revisits.

Their three conditions for using every bin come to one: while a pod serves some order from start to
finish, the orders that stay open throughout must leave a bin free.
"""

from itertools import pairwise

import numpy as np

from rmfs_gym.compiled import Array
from rmfs_gym.wave.problem import Pick, Visit

from ...milp import Model
from ..task import Task
from .work import Work

MOST_VARIABLES = 200_000


def solve_exactly(work: Work, task: Task) -> list[Visit]:
    pods, count = list(work.pods), len(work.pods)
    lines = [(o, sku, n) for o, order in work.orders.items() for sku, n in order.items()]
    if count * (count + len(lines) + 3 * len(work.orders)) > MOST_VARIABLES:
        raise task.out_of_time()
    model = Model()
    comes = model.variables(np.zeros((count, count)))  # [place, pod]
    for variables in (*comes, *comes.T):
        model.require((variables, 1), low=1, high=1)
    if count > 1:  # A sequence is as good backwards.
        model.require((comes[:, 0], np.arange(count)), (comes[:, 1], -np.arange(count)), high=0)

    needs = np.array([units for *_, units in lines])
    taken = model.variables(np.zeros((len(lines), count)), high=needs[:, None])
    for sku in {sku for _, sku, _ in lines}:
        rows = [row for row, line in enumerate(lines) if line[1] == sku]
        held = np.array([work.pods[pod].get(sku, 0) for pod in pods])
        for group in [rows] + [[row] for row in rows if len(rows) > 1]:
            for place in range(count):
                supply = comes[place], -np.minimum(held, needs[group].sum())
                model.require((taken[group, place], 1), supply, high=0)
    limit_bins(model, work, lines, taken)

    solution = model.solve(task)
    units = solution.values[taken].round().astype(int).T.tolist()
    return [
        Visit(
            pods[solution.chosen(comes[place])[0]],
            [Pick(o, sku, n) for (o, sku, _), n in zip(lines, units[place], strict=True) if n],
        )
        for place in range(count)
    ]


def limit_bins(model: Model, work: Work, lines: list[tuple[int, int, int]], taken: Array) -> None:
    """Limit the open orders to the bins.

    `opened[o, k]` and `closed[o, k]` say whether order o has been opened or closed by the end of
    visit k.
    """
    count, rows = taken.shape[1], {order: row for row, order in enumerate(work.orders)}
    opened, closed = model.variables(np.zeros((2, len(rows), count)))
    for (order, _, units), variables in zip(lines, taken, strict=True):
        model.require((variables, 1), low=units, high=units)
        for place in range(count):
            so_far = variables[: place + 1], 1
            model.require(so_far, (opened[rows[order], place], -units), high=0)
            model.require(so_far, (closed[rows[order], place], -units), low=0)
    for variables in (*opened, *closed):
        for earlier, later in pairwise(variables):
            model.require((earlier, 1), (later, -1), high=0)
    for place in range(count):
        model.require((opened[:, place], 1), (closed[:, place], -1), high=work.bins)
    for place in range(1, count):
        passing = model.variables(np.zeros(len(rows)), whole=False)
        serves_alone = model.variables([0])
        for row, stays in enumerate(passing):
            model.require(
                (opened[row, place - 1], 1), (closed[row, place], -1), (stays, -1), high=0
            )
            model.require(
                (closed[row, place], 1), (opened[row, place - 1], -1), (serves_alone, -1), high=0
            )
        model.require((passing, 1), (serves_alone, 1), high=work.bins)
