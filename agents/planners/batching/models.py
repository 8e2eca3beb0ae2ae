"""The two MILP models of Xie et al. They differ in how they keep each tour in one piece.

A node is a depot or a spot, which facing shelves share. Units of a SKU are counted, not named.
"""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from rmfs_gym import InputError
from rmfs_gym.cobots import Plan, Problem, Route
from rmfs_gym.compiled import Array

from ..limits import OutOfTime
from ..milp import ABSENT, Model, Solution
from .packing import pack
from .task import Task

MOST_ARCS = 200_000


class Batching(Model):
    """The part that both models share: constraints 4 and 6 to 9. Node 0 of a batch is its depot."""

    def __init__(self, problem: Problem) -> None:
        super().__init__()
        self.problem, goods = problem, problem.goods
        self.most = pack(problem).most_batches
        wanted = problem.units_by_sku(goods.lines)
        self.copies = copies = np.asarray(goods.copies)[wanted[goods.copies["sku"]] > 0]
        self.spots, self.node_of = np.unique(copies["spot"], return_inverse=True)
        self.node_of += 1
        self.depots = np.repeat(np.arange(goods.depots), self.most)
        batches, self.nodes = len(self.depots), len(self.spots) + 1
        if (arcs := batches * self.nodes**2) > MOST_ARCS:
            raise InputError(
                f"The model would have {arcs:,} arcs, and the limit is {MOST_ARCS:,}. Use search."
            )

        most_units = np.minimum(copies["units"], wanted[copies["sku"]])
        self.has_order = self.variables(np.zeros((batches, problem.orders)))
        self.units = self.variables(np.zeros((batches, len(copies))), high=most_units)
        self.visits = self.variables(np.zeros((batches, self.nodes)))
        self.copy_kg, self.capacity_kg = (
            problem.unit_g[copies["sku"]] / 1000,
            goods.capacity_g / 1000,
        )
        for order in self.has_order.T:
            self.require((order, 1), low=1, high=1)
        for units, stock in zip(self.units.T, copies["units"], strict=True):
            self.require((units, 1), high=stock)
        for batch in range(batches):
            self.serve_orders(batch, most_units)
        for one, other in pairwise(range(batches)):
            if self.depots[one] == self.depots[other]:
                self.require((self.visits[one, 0], 1), (self.visits[other, 0], -1), low=0)

    def serve_orders(self, batch: int, most_units: Array) -> None:
        goods, orders, visits = self.problem.goods, self.has_order[batch], self.visits[batch]
        self.require((orders, goods.order_g), (visits[0], -goods.capacity_g), high=0)
        owners = np.repeat(np.arange(len(orders)), np.diff(goods.first_line))
        for sku in np.unique(self.copies["sku"]):
            lines, copies = goods.lines["sku"] == sku, self.copies["sku"] == sku
            needs = orders[owners[lines]], -goods.lines["units"][lines]
            self.require((self.units[batch, copies], 1), needs, low=0, high=0)
            # Not in Xie et al. It cuts off no plan, and tightens the bound.
            for order in needs[0]:
                self.require((visits[np.unique(self.node_of[copies])], 1), (order, -1), low=0)
        for units, node, most in zip(self.units[batch], self.node_of, most_units, strict=True):
            self.require((units, 1), (visits[node], -most), high=0)
        for visit in visits[1:]:
            self.require((visit, 1), (visits[0], -1), high=0)

    def metres(self, batch: int) -> Array:
        spots = np.r_[self.depots[batch], self.spots]
        return self.problem.goods.distances_mm[np.ix_(spots, spots)] / 1000

    def plan(self, solution: Solution, tours: list[list[int]], bound_m: float) -> Plan:
        routes, metres = [], 0.0
        for batch, tour in enumerate(tours):
            if orders := solution.chosen(self.has_order[batch]):
                units = solution.values[self.units[batch]].round().astype(int)
                along = sorted(
                    np.flatnonzero(units), key=lambda at: tour.index(int(self.node_of[at]))
                )
                picks = [
                    (int(self.copies["shelf"][c]), int(self.copies["sku"][c]), int(units[c]))
                    for c in along
                ]
                routes.append(Route(int(self.depots[batch]), orders, picks))
                metres += sum(
                    self.metres(batch)[leg] for leg in pairwise([0, *self.node_of[along], 0])
                )
        gap = max(round(1 - bound_m / metres, 6), 0.0) if metres else 0.0
        return Plan(routes, round(float(metres), 3), self.most, gap)

    def bound_m(self, solution: Solution) -> float:
        return float(np.hstack(self.columns)[0] @ solution.values[:-1]) * (1 - solution.gap)


def three_index(problem: Problem, task: Task) -> Plan:
    """Solve the three-index model, adding subtour cuts as needed.

    Until no subtour is left, each solution's cycles are joined into a plan.
    """
    model, plans, bound_m = Batching(problem), list[Plan](), 0.0
    apart = ~np.eye(model.nodes, dtype=bool)
    arcs = [model.variables(model.metres(batch), apart) for batch in range(len(model.depots))]
    for own, visits in zip(arcs, model.visits, strict=True):
        for node, visit in enumerate(visits):
            model.require((own[node], 1), (visit, -1), low=0, high=0)
            model.require((own[:, node], 1), (visit, -1), low=0, high=0)
    subtours = [[one, other] for one in range(1, model.nodes) for other in range(1, one)]
    while not plans or (subtours and task.left_s > 0):
        for own, visits in zip(arcs, model.visits, strict=True):
            for nodes in subtours:
                for spared in range(len(nodes)):
                    others = visits[np.delete(nodes, spared)]
                    model.require((own[np.ix_(nodes, nodes)], 1), (others, -1), high=0)
        try:
            solution = model.solve(task)
        except OutOfTime:
            if plans:
                break
            raise
        cycles = [cycles_in(np.argwhere(solution.values[own] > 0.5)) for own in arcs]
        subtours = [cycle for own in cycles for cycle in own if 0 not in cycle]
        bound_m = max(bound_m, model.bound_m(solution))
        plans.append(
            model.plan(solution, [[node for c in own for node in c] for own in cycles], bound_m)
        )
    best = min(plans, key=lambda plan: plan.distance_m)
    return best._replace(
        gap=max(round(1 - bound_m / (best.distance_m or 1), 6), 0.0) * bool(best.distance_m)
    )


def two_commodity(problem: Problem, task: Task) -> Plan:
    """Solve the two-commodity flow model.

    A tour ends at a copy of its depot. One flow is its load, and the other its free capacity.
    """
    model, edges = Batching(problem), []
    count, capacity_kg = model.nodes + 1, model.capacity_kg
    is_edge = np.triu(np.ones((count, count), bool), 1)
    is_edge[0, -1] = False
    for batch, visits in enumerate(model.visits):
        places = [*range(model.nodes), 0]
        own = model.variables(model.metres(batch)[np.ix_(places, places)], is_edge)
        flows = model.variables(np.zeros(own.shape), is_edge | is_edge.T, False, high=capacity_kg)
        for one, other in np.argwhere(is_edge):
            both = flows[[one, other], [other, one]]
            model.require((both, 1), (own[one, other], -capacity_kg), low=0, high=0)
        for node, visit in enumerate(visits[places]):
            is_stop = 0 < node < model.nodes
            model.require((own[node], 1), (own[:, node], 1), (visit, -1 - is_stop), low=0, high=0)
            if is_stop:
                here = model.node_of == node
                picked = model.units[batch, here], -2 * model.copy_kg[here]
                model.require((flows[:, node], 1), (flows[node], -1), picked, low=0, high=0)
        model.require((flows[0], 1), (model.units[batch], -model.copy_kg), low=0, high=0)
        model.require((flows[-1], 1), (visits[0], -capacity_kg), low=0, high=0)
        edges.append(own)
    solution = model.solve(task)
    used = (
        np.argwhere((solution.values[own] > 0.5) & (own != ABSENT)) % model.nodes for own in edges
    )
    tours = [[node for cycle in cycles_in(own) for node in cycle] for own in used]
    return model.plan(solution, tours, model.bound_m(solution))


def cycles_in(edges: Array) -> list[list[int]]:
    """Split edges into cycles, given two edges per node.

    The depot's cycle comes first, and starts at the depot.
    """
    neighbours = defaultdict[int, list[int]](list)
    for one, other in edges.tolist():
        neighbours[one].append(other)
        neighbours[other].append(one)
    cycles, seen = [], set[int]()
    for start in sorted(neighbours):
        cycle, node = [], None if start in seen else start
        while node is not None:
            cycle.append(node)
            seen.add(node)
            node = next((other for other in neighbours[node] if other not in seen), None)
        cycles += [cycle] * bool(cycle)
    return cycles
