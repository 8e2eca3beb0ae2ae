"""The parallel memetic iterated tabu search (PMITS), fitted to seconds on a few cores.

The threads share a small population. A child of a member comes from the skewed crossover with
another, and a mutation; both disturb more the longer that member has stood. After a tabu search
it replaces the member, unless it is worse. A population that stands still is made anew.
"""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from rmfs_gym.compiled import Array
from rmfs_gym.formats.assignments import Assignment

from ...planners.limits import OutOfTime
from ..task import Task
from .biquadratic import search_biquadratic, views_for
from .bottleneck import clashes_for, search_bottleneck
from .costs import costs_for
from .plain import search_plain
from .shared_sites import search_shared_sites

IDLE_POPULATIONS = 12
"""The search ends early after this many populations in a row have found nothing better."""
FIRST_SKEW, SKEW_STEP = 0.9, 0.04
"""The share of a child that is its parent's, and what each failure of that parent takes off."""
MUTATION_STEP, MUTATION_STEPS = 0.03, 10
"""The share of the items that each failure adds to a mutation, and the failures in a cycle."""
UNEVEN = 0.9
"""Matrices that vary more than this, relative to their mean, are served best by short searches."""


class Variant(NamedTuple):
    state_for: Callable[[Assignment], Any]
    search: Any
    members: int
    patience: float
    """Steps without a gain after which a tabu search ends, per item."""
    tenure: float
    """The most steps for which a move is tabu, per item."""
    generations: int = 20
    """Generations without a new best member, after which the population is restarted."""


VARIANTS = {
    "qap": Variant(costs_for, search_plain, 8, 100, 0.2),
    "uneven qap": Variant(costs_for, search_plain, 16, 2, 0.6, 60),
    "bottleneck": Variant(clashes_for, search_bottleneck, 6, 500, 0.6),
    "biquadratic": Variant(views_for, search_biquadratic, 4, 10, 0.6),
    "semi": Variant(costs_for, search_shared_sites, 12, 1, 0.5, 60),
    "general": Variant(costs_for, search_shared_sites, 12, 30, 0.5),
}


def variant_for(problem: Assignment) -> Variant:
    is_uneven = any(m.std() > UNEVEN * abs(m).mean() for m in (problem.flows, problem.distances))
    return VARIANTS["uneven qap" if problem.kind == "qap" and is_uneven else problem.kind]


@dataclass
class Member:
    sites: Array
    cost: float
    failures: int = 0


def solve(problem: Assignment, task: Task, enough: float = -math.inf) -> list[int]:
    """Each item's site. The search ends early at a cost that is `enough`."""
    variant = variant_for(problem)
    states = [variant.state_for(problem) for _ in range(task.threads)]
    search = variant.search.compiled_for(states[0], np.zeros(1, bool))
    population = Population(problem, variant)

    def evolve(thread: int, halt: Array) -> None:
        generator, walk = np.random.default_rng([task.seed, thread]), states[thread].walk
        walk.status["patience"] = variant.patience * problem.items
        walk.status["tenure"] = max(variant.tenure * problem.items, min(problem.items, 8))
        while True:
            parent, walk.sites[:] = population.child(generator)
            walk.status["key"] = generator.integers(2**62)
            search(states[thread], halt)
            population.add(Member(walk.best_sites.copy(), walk.status["best_cost"]), parent)
            halt |= population.best.cost <= enough or population.idle >= IDLE_POPULATIONS
            if halt[0]:
                return

    task.run(evolve)
    if population.best.cost == math.inf:
        raise OutOfTime(
            f"No assignment within the capacities was found. The items take "
            f"{problem.sizes.sum():,.10g} of {problem.capacities.sum():,.10g}. Allow more seconds, "
            "or raise the capacities."
        )
    return population.best.sites.tolist()


class Population:
    def __init__(self, problem: Assignment, variant: Variant) -> None:
        self.problem, self.variant, self.lock = problem, variant, threading.Lock()
        self.members: list[Member] = []
        self.best, self.idle, self.stale = Member(np.zeros(problem.items, int), math.inf), 0, 0

    def child(self, generator: Generator) -> tuple[Member | None, Array]:
        """Return the parent that a child may replace, and the child.

        Until the population is full, the child is random and has no parent.
        """
        problem, members = self.problem, self.members
        if len(members) < self.variant.members:
            drawn = generator.integers(problem.sites, size=problem.items)
            return None, drawn if problem.shares_sites else generator.permutation(problem.items)
        parent, other = (members[at] for at in generator.permutation(len(members))[:2])
        return parent, mutated(
            problem, crossed(problem, parent, other, generator), parent, generator
        )

    def add(self, child: Member, parent: Member | None) -> None:
        with self.lock:
            if child.cost < self.best.cost:
                self.best, self.idle = Member(child.sites, child.cost), 0
            self.stale = 0 if all(child.cost < m.cost for m in self.members) else self.stale + 1
            if parent is None:
                self.members.append(child)
                return
            equals = (member for member in self.members if member.cost == child.cost)
            is_new = not any((child.sites == member.sites).all() for member in equals)
            parent.failures = 0 if is_new and child.cost < parent.cost else parent.failures + 1
            if is_new and child.cost <= parent.cost:
                parent.sites, parent.cost = child.sites, child.cost
            if self.stale > self.variant.generations * self.variant.members:
                self.members, self.idle, self.stale = [], self.idle + 1, 0


def crossed(problem: Assignment, parent: Member, other: Member, generator: Generator) -> Array:
    skew = max(min(FIRST_SKEW, 1 - 3 / problem.items) - SKEW_STEP * parent.failures, 0.5)
    sites = np.where(generator.random(problem.items) < skew, parent.sites, other.sites)
    if not problem.shares_sites:  # Of two items at one site, a random one goes to a free site.
        items = generator.permutation(problem.items)
        taken, first = np.unique(sites[items], return_index=True)
        sites[np.delete(items, first)] = np.delete(np.arange(problem.sites), taken)
    return sites


def mutated(problem: Assignment, sites: Array, parent: Member, generator: Generator) -> Array:
    """Mutate a child.

    Items that belong together only gain by moving as one, so two of the parent's sites may swap all
    their items.
    """
    if problem.shares_sites and generator.random() < 0.5:
        pair = [generator.choice(parent.sites), generator.integers(problem.sites)]
        return np.select([parent.sites == site for site in pair], pair[::-1], parent.sites)
    count = 2 + int(parent.failures % MUTATION_STEPS * MUTATION_STEP * problem.items)
    loose = generator.permutation(problem.items)[:count]
    drawn = generator.integers(problem.sites, size=len(loose))
    sites[loose] = drawn if problem.shares_sites else sites[np.roll(loose, 1)]
    return sites
