"""Read the quadratic assignment problem and its four variants."""

import math
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from .cells import Array
from .numbers import count_in, read_numbers

KINDS = ("qap", "bottleneck", "biquadratic", "semi", "general")
MOST_ITEMS, MOST_BIQUADRATIC_ITEMS = 1000, 40
MOST_COST = 2**49
"""The limit on a solution's cost. A change of cost adds up to 16 terms of this size, and floating
point is exact below 2 ** 53."""


class Assignment(NamedTuple):
    """An instance in which items go to sites. In `semi` and `general`, a site takes several."""

    kind: str
    flows: Array  # (items, items); four axes in `biquadratic`
    distances: Array  # (sites, sites); four axes in `biquadratic`
    site_costs: Array  # (items, sites)
    sizes: Array  # (items,); zero unless the sites have capacities
    capacities: Array  # (sites,)

    @property
    def items(self) -> int:
        return len(self.flows)

    @property
    def sites(self) -> int:
        return len(self.distances)

    @property
    def shares_sites(self) -> bool:
        return self.kind in ("semi", "general")

    @property
    def is_whole(self) -> bool:
        return not any((part % 1).any() for part in (self.flows, self.distances, self.site_costs))


def read_assignment(path: Path, kind: str) -> Assignment:
    numbers, first_line = read_numbers(path)
    header, shapes = shapes_of(path, kind, numbers, first_line)
    ends = np.cumsum([header, *map(math.prod, shapes)])
    if len(numbers) != ends[-1]:
        fitting = kind_in(path)
        remedy = f"It fits --problem {fitting}." if fitting else "Take the whole file, unchanged."
        raise InputError(
            f"{path} {'is cut short' if len(numbers) < ends[-1] else 'is too long'}: {kind} with "
            f"{shapes[0][0]:,} items takes {ends[-1]:,} numbers, and it has {len(numbers):,}. "
            f"{remedy}"
        )
    flows, distances, *rest = map(np.reshape, np.split(numbers, ends)[1:], shapes)
    items, sites = len(flows), len(distances)
    zeros = np.zeros((items, sites)), np.zeros(items), np.zeros(sites)
    with np.errstate(over="ignore", invalid="ignore"):
        weighted = flows * (numbers[2] if rest else 1)
        problem = Assignment(kind, weighted, distances, *rest, *zeros[len(rest) :])
        check_costs(path, problem)
    check_room(path, problem)
    return problem


def shapes_of(
    path: Path, kind: str, numbers: Array, first_line: int
) -> tuple[int, list[tuple[int, ...]]]:
    """How many numbers the header takes, and the shapes of the arrays that follow it."""
    most = MOST_BIQUADRATIC_ITEMS if kind == "biquadratic" else MOST_ITEMS
    items = count_in(path, numbers[0], "items", most)
    if kind == "biquadratic":
        return 4, [(items,) * 4] * 2
    if kind in ("semi", "general"):
        sites = count_in(path, numbers[1] if len(numbers) > 1 else 1, "sites", most)
        shapes: list[tuple[int, ...]] = [(items, items), (sites, sites), (items, sites)]
        return 3, shapes + [(items,), (sites,)] * (kind == "general")
    # Some collections give the best known cost, or two bounds, beside the size.
    return first_line if first_line <= 3 else 1, [(items, items)] * 2


def kind_in(path: Path) -> str | None:
    """The first kind for which the file has the right length."""
    numbers, first_line = read_numbers(path)
    for kind in KINDS:
        with suppress(InputError):
            header, shapes = shapes_of(path, kind, numbers, first_line)
            if header + sum(map(math.prod, shapes)) == len(numbers):
                return kind
    return None


def check_costs(path: Path, problem: Assignment) -> None:
    flows, distances = (np.sort(abs(p), axis=None) for p in (problem.flows, problem.distances))
    if problem.kind == "bottleneck":
        most = flows[-1] * distances[-1]
    elif problem.shares_sites:
        most = flows.sum() * distances[-1] + abs(problem.site_costs).max(axis=1).sum()
    else:
        most = flows @ distances
    if not most <= MOST_COST:
        raise InputError(
            f"{path} has flows up to {flows[-1]:.3g} and distances up to {distances[-1]:.3g}, so a "
            f"cost could reach {most:.3g}, and overflow. The limit is {MOST_COST:.3g}. Use larger "
            "units for one of them."
        )


def check_room(path: Path, problem: Assignment) -> None:
    sizes, capacities = problem.sizes, problem.capacities
    if not all(((part >= 0) & (part <= MOST_COST)).all() for part in (sizes, capacities)):
        raise InputError(f"{path}: sizes and capacities must be from 0 to {MOST_COST:.3g}.")
    if sizes.sum() > capacities.sum():
        raise InputError(
            f"{path}: the items take {sizes.sum():,.10g} in all, and the sites hold "
            f"{capacities.sum():,.10g}. Raise the capacities."
        )
    if sizes.max() > capacities.max():
        raise InputError(
            f"{path}: item {sizes.argmax()} takes {sizes.max():,.10g}, and the largest site holds "
            f"{capacities.max():,.10g}. Raise a capacity."
        )
