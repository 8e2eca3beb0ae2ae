"""The five models of storage location with routing, in linear form.

Silva's thesis has indicator constraints and products of variables. Here a route is made of the
steps that it takes into each aisle from either end, and a policy says which aisles are walked
through. The optimal route is a flow to each SKU along the aisles, in place of the cubic model.
"""

from typing import Any, NamedTuple

import numpy as np

from rmfs_gym import InputError
from rmfs_gym.aisles.settings import Aisles
from rmfs_gym.compiled import Array

from ...planners.limits import TimeLimit
from ...planners.milp import ABSENT, Model
from ..task import Task
from .storage import Problem, with_unordered

MOST_PICKS_BY_ROWS = 20_000


class Solved(NamedTuple):
    slot_of: Array
    gap: float
    length_m: float
    """The total route length according to the model's objective."""


def solve_model(problem: Problem, task: Task) -> Solved:
    aisles, model, limit = problem.aisles, Model(), TimeLimit(task.seconds)
    if (size := len(problem.skus) * aisles.count * aisles.rows) > MOST_PICKS_BY_ROWS:
        raise InputError(
            f"The model takes {MOST_PICKS_BY_ROWS:,} order lines x rows at most, and this has "
            f"{size:,}. Use --method gvns."
        )
    ordered = np.flatnonzero(problem.frequencies)
    stored = model.variables(np.zeros((len(ordered), aisles.count, aisles.rows)))
    for own in stored:
        model.require((own, 1), low=1, high=1)
    for own in stored.reshape(len(ordered), -1).T:
        model.require((own, 1), high=2)
    for skus in np.split(problem.skus, problem.starts[1:-1]):
        add_route = add_optimal_route if aisles.routing == "optimal" else add_policy_route
        add_route(model, aisles, stored[np.searchsorted(ordered, skus)])
    solution = model.solve(limit, interrupt=task.interrupt)
    rows = solution.values[stored].reshape(len(ordered), -1).argmax(axis=1)
    slot_of = np.zeros(problem.sku_count, int)
    slot_of[ordered] = 2 * rows + [row in rows[:at] for at, row in enumerate(rows)]
    length_m = np.hstack(model.columns)[0] @ solution.values[:-1]
    return Solved(with_unordered(problem, slot_of), solution.gap, float(length_m))


def either(model: Model, *parts: Any) -> int:
    """A variable that is 1 if any of the parts is. Each is a sum of variables, of 1 at most."""
    whole = int(model.variables(0))
    for part in parts:
        model.require((whole, 1), (part, -1), low=0)
    model.require((whole, 1), *((part, -1) for part in parts), high=0)
    return whole


def so_far(model: Model, flags: list[int]) -> Array:
    """For each flag, a variable that is 1 if it or an earlier flag is 1.

    A final zero serves as the neighbour of both ends.
    """
    found = [ABSENT]
    for flag in flags:
        found.append(either(model, found[-1], flag))
    return np.array([*found[1:], ABSENT])


def add_policy_route(model: Model, aisles: Aisles, stored: Array) -> None:
    count, rows, policy = aisles.count, np.arange(aisles.rows), aisles.routing
    is_beyond = rows >= (np.ceil(aisles.rows / 2) if policy == "midpoint" else 0)
    has_pick = [either(model, *stored[:, aisle]) for aisle in range(count)]
    reached = np.r_[so_far(model, has_pick[::-1])[-2::-1], ABSENT]
    across = model.variables(np.full(count - 1, 2 * aisles.pitch_m), whole=False)
    steps_m = np.full((count, aisles.rows), 2 * aisles.row_m)
    front = model.variables(steps_m, whole=False)
    back = model.variables(steps_m, is_beyond & (policy in ("midpoint", "largest-gap")), False)
    through = model.variables(np.full(count, (aisles.rows + 1) * aisles.row_m), policy != "return")
    for aisle, row in np.ndindex(front.shape):
        covered = (front[aisle, row], 1), (back[aisle, row], 1), (through[aisle], 1)
        for own in stored[:, aisle]:
            model.require(*covered, (own[row], -1), low=0)
        if row:
            model.require((front[aisle, row - 1], 1), (front[aisle, row], -1), low=0)
        if row and back[aisle, row - 1] != ABSENT:
            model.require((back[aisle, row], 1), (back[aisle, row - 1], -1), low=0)
    for own in stored:  # Not needed, but it tightens the bound.
        for aisle in range(1, count):
            model.require((across[aisle - 1], 1), (own[aisle:], -1), low=0)
    if policy == "s-shape":
        require_s_shape(model, has_pick, reached, front, through)
    elif policy != "return":
        has_far = [either(model, *stored[:, aisle, is_beyond]) for aisle in range(count)]
        loops = require_loop(model, has_far, reached, through)
        for aisle in range(count):
            model.require((back[aisle, -1], 1), (loops, -1), high=0)
            if policy == "midpoint" and is_beyond.any():
                model.require((front[aisle, is_beyond.argmax()], 1), (loops, 1), high=1)


def require_s_shape(
    model: Model, has_pick: list[int], reached: Array, front: Array, through: Array
) -> None:
    """Traverse an even number of aisles: all that have a pick, except perhaps the last."""
    model.require((through, 1), (model.variables(0, high=len(through)), -2), low=0, high=0)
    for aisle, own in enumerate(through):
        model.require((own, 1), (has_pick[aisle], -1), high=0)
        model.require((own, 1), (has_pick[aisle], -1), (reached[aisle + 1], -1), low=-1)
        model.require((front[aisle, 0], 1), (own, 1), high=1)


def require_loop(model: Model, has_far: list[int], reached: Array, through: Array) -> int:
    """Go up the first aisle with a far pick and down the last, if these are different aisles.

    Returns a variable that is 1 if they are.
    """
    begun = so_far(model, has_far)
    at_back = np.r_[model.variables(np.zeros(len(through))), ABSENT]  # on the way to the next aisle
    for aisle, own in enumerate(through):
        here, before = at_back[aisle], at_back[aisle - 1]
        model.require((here, 1), (begun[aisle], -1), high=0)
        model.require((here, 1), (reached[aisle + 1], -1), high=0)
        model.require((here, 1), (begun[aisle], -1), (reached[aisle + 1], -1), low=-1)
        for sign in (1, -1):
            model.require((own, 1), (here, sign), (before, -sign), low=0)
    loops = either(model, *at_back[:-1])
    model.require((through, 1), (loops, -2), low=0, high=0)
    return loops


def add_optimal_route(model: Model, aisles: Aisles, stored: Array) -> None:
    """Closed walks along the aisles, on which a unit flows from the depot to each SKU."""
    points = np.arange(aisles.count * (aisles.rows + 2)).reshape(aisles.count, -1)
    along = np.c_[points[:, :-1].ravel(), points[:, 1:].ravel()]
    across = np.c_[points[:-1, [0, -1]].ravel(), points[1:, [0, -1]].ravel()]
    starts, ends = np.vstack([along, across, along[:, ::-1], across[:, ::-1]]).T
    walked = model.variables(([aisles.row_m] * len(along) + [aisles.pitch_m] * len(across)) * 2)
    for point in range(points.size):
        model.require((walked[ends == point], 1), (walked[starts == point], -1), low=0, high=0)
    for own in np.pad(stored, ((0, 0), (0, 0), (1, 1)), constant_values=ABSENT):
        flows = model.variables(np.zeros(len(walked)), whole=False)
        for flow, step in zip(flows, walked, strict=True):
            model.require((step, 1), (flow, -1), low=0)
        for point, stays in enumerate(own.ravel()[1:], start=1):
            passing = (flows[ends == point], 1), (flows[starts == point], -1)
            model.require(*passing, (stays, -1), low=0, high=0)
