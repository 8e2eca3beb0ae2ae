"""The constraints that put orders and pods at stations, which every model has."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from rmfs_gym.compiled import Array
from rmfs_gym.wave import Plan, Problem
from rmfs_gym.wave.problem import Units

from ..limits import Infeasible
from ..milp import Model, Solution
from .feasibility import conflict
from .task import Task


class Allocation:
    """Assignment variables: `orders[o, s]` and `pods[p, s]` are 1 if assigned to station s."""

    def __init__(
        self, model: Model, problem: Problem, pod_costs: ArrayLike, usable: Array | None = None
    ) -> None:
        """Unless `usable` says otherwise, only pods that hold something wanted can be fetched."""
        self.model, self.problem = model, problem
        usable = useful_pods(problem) if usable is None else usable
        shape = len(problem.pods), problem.stations
        self.orders = model.variables(np.zeros((len(problem.orders), problem.stations)))
        self.pods = model.variables(np.broadcast_to(pod_costs, shape), usable[:, None])
        model.require((self.orders, 1), low=problem.wave_orders, high=problem.wave_orders)
        takes_all = problem.wave_orders == len(problem.orders)
        for order, stations in enumerate(self.orders):
            model.require((stations, 1), low=takes_all or order in problem.required, high=1)
        fewest = problem.wave_orders - (problem.stations - 1) * problem.station_orders
        for orders in self.orders.T:
            model.require((orders, 1), low=fewest, high=problem.station_orders)
        self.shares: dict[int, tuple[list[int], Array]] = {}
        """By SKU: the pods that hold it, and the units that each gives to each station."""
        self.limit_visits(usable)
        self.require_supply()
        self.require_balance()

    def limit_visits(self, usable: Array) -> None:
        model, problem = self.model, self.problem
        for stations in () if problem.shared else self.pods[usable]:
            model.require((stations, 1), high=1)
        for faces in problem.faces:
            shown = model.variables(np.zeros(len(faces)))
            model.require((shown, 1), high=1)
            most = problem.stations if problem.shared else 1
            for face, is_shown in zip(faces, shown, strict=True):
                model.require((self.pods[face], 1), (is_shown, -most), high=0)

    def share_out(self, sku: int, needs: dict[int, int], held: dict[int, int]) -> None:
        pods, units = list(held), np.array(list(held.values()), int)
        shares = self.model.variables(
            np.zeros((len(pods), self.problem.stations)), high=units[:, None]
        )
        self.shares[sku] = pods, shares
        for pod, most, given in zip(pods, units, shares, strict=True):
            self.model.require((given, 1), high=most)
            for share, visit in zip(given, self.pods[pod], strict=True):
                self.model.require((share, 1), (visit, -most), high=0)
        for given, orders in zip(shares.T, self.orders[list(needs)].T, strict=True):
            self.model.require((given, -1), (orders, list(needs.values())), high=0)

    def require_supply(self) -> None:
        """Require stock per order line, which is tighter, and per SKU where lines compete."""
        problem = self.problem
        wanted, held = by_sku(problem.orders), by_sku(problem.pods)
        for sku, needs in wanted.items():
            pods, units = list(held[sku]), np.array(list(held[sku].values()))
            if not problem.finite:
                needs, units = dict.fromkeys(needs, 1), np.ones(len(pods))
            elif problem.shared:
                self.share_out(sku, needs, held[sku])
            groups = [{order: need} for order, need in needs.items()]
            for group in groups + [needs] * (problem.finite and len(needs) > 1):
                orders, amounts = list(group), np.array(list(group.values()))
                for station in range(problem.stations):
                    supply = self.pods[pods, station], np.minimum(units, amounts.sum())
                    self.model.require(supply, (self.orders[orders, station], -amounts), low=0)

    def require_balance(self) -> None:
        """Keep all stations' line totals in one band, which takes fewer rows than pairs would."""
        if (balance := self.problem.balance_lines) is not None:
            lines = [len(order) for order in self.problem.orders]
            floor = self.model.variables([0], high=sum(lines))
            for orders in self.orders.T:
                self.model.require((orders, lines), (floor, -1), low=0, high=balance)

    def solve(self, task: Task, seconds: float | None = None) -> Solution:
        try:
            return self.model.solve(task, seconds)
        except Infeasible:
            raise conflict(self.problem) from None

    def plan(self, solution: Solution) -> Plan:
        orders, pods = (
            [solution.chosen(at) for at in table.T] for table in (self.orders, self.pods)
        )
        plan = Plan(orders, pods, gap=solution.gap)
        plan.shares.update({visit: {} for visit in plan.visits if self.shares})
        for sku, (holders, shares) in self.shares.items():
            units = solution.values[shares].round().astype(int)
            for at, station in np.argwhere(units).tolist():
                plan.shares[holders[at], station][sku] = int(units[at, station])
        return plan


def by_sku(contents: Sequence[Units]) -> defaultdict[int, dict[int, int]]:
    """For each SKU, the units of each order or pod that has it."""
    index: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for number, content in enumerate(contents):
        for sku, units in content.items():
            index[sku][number] = units
    return index


def useful_pods(problem: Problem) -> Array:
    wanted = {sku for order in problem.orders for sku in order}
    return np.array([not wanted.isdisjoint(pod) for pod in problem.pods], bool)
