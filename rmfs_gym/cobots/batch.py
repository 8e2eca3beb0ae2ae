"""The simulation of cobots as Python sees it."""

from typing import Any

import numpy as np

from ..compiled import Array, zeros
from ..decisions import Batch
from ..decisions.batch import Indexes
from ..decisions.rules import RuleGrid
from ..decisions.turn import Command
from ..errors import InputError
from ..scenario.cobots import CobotsScenario
from .features import Candidate, Context
from .loop import step_warehouses
from .pools import pool_of
from .problem import Plan, Problem
from .state import (
    REMEMBERED,
    CobotRules,
    Decision,
    Option,
    Order,
    Rule,
    Settings,
    Sku,
    Status,
    Term,
    Warehouse,
)
from .tours import Pick, routes_of, tour_layout

LISTED: RuleGrid = {
    Decision.ORDER: (Rule.RANDOM, Rule.FCFS, Rule.SEED, Rule.SAVINGS),
    Decision.DEPOT: (Rule.NEAREST,),
    Decision.SHELF: (Rule.NEAREST,),
    Decision.EXCHANGE: (),
}
MOST_EXCHANGES = 8
"""The limit on the exchanges that one decision considers, per order of the episode."""


class CobotsBatch(Batch):
    step_kernel, candidate_row, context_row = step_warehouses, Candidate, Context
    terms = tuple(term.name.lower() for term in Term)
    decision_kinds, rule_names, rule_set, option_record = Decision, Rule, CobotRules, Option
    further_rules = (Rule.RANDOM,)
    unasked_of_rules = (Decision.EXCHANGE,)
    terminates = True

    def __init__(
        self, scenario: CobotsScenario, *settings: Any, problem: Problem | None = None
    ) -> None:
        """If `problem` is given, every episode has all of its orders instead of a random sample."""
        super().__init__(scenario, *settings)
        self.pool = pool = problem or pool_of(scenario)
        orders, goods = problem.orders if problem else scenario.orders, pool.goods
        picks = pool.most_picks(orders)
        # Of two batches in a row, the second's first order would not have fitted into the first.
        batches = min(orders, 2 * orders * int(goods.order_g.max()) // goods.capacity_g + 2)
        layout = {
            "status": (Status,),
            "orders": (Order, orders),
            "waiting": (np.int32, orders),
            "alone_mm": (np.int32, orders, goods.depots),
            "skus": (Sku, len(pool.unit_g)),
            "batches": (np.int32, goods.depots),
            "unsettled": (Pick, picks),
            "first_order": (np.int32, batches),
            "failed": (np.int32, orders, REMEMBERED),
            **tour_layout(pool, batches + 1 + max(goods.depots + 1, 3), picks),
        }
        own = self.allocate(
            layout, max(MOST_EXCHANGES * orders, goods.depots, np.diff(goods.first_copy).max())
        )
        fixed = zeros(Settings, is_drawn=problem is None, exchanges=scenario.exchanges)
        self.state = Warehouse(fixed, goods, **own)

    @classmethod
    def rule_grid(cls, scenario: CobotsScenario) -> RuleGrid:
        return LISTED

    def run(self, command: Command, arguments: Any, indexes: Indexes) -> None:
        super().run(command, arguments, indexes)
        if command == Command.RESET and self.state.status["is_short"].any():
            raise InputError(
                f"The stock does not last for {self.scenario.orders:,} orders. Lower orders."
            )

    def problem(self, index: int) -> Problem:
        return self.pool.with_orders(self.state.orders["basket"][index])

    def plan(self, index: int) -> Plan:
        """The plan that a finished episode has built."""
        state, status = self.state, self.state.status[index]
        routes = routes_of(
            state.goods, state.tours[index], state.picks[index], state.orders["batch"][index]
        )
        return Plan(routes, status["length_mm"] / 1000, int(status["most_batches"]))

    def end_with(self, index: int, plan: Plan) -> None:
        """End the episode with a planner's plan as its result, in place of playing it."""
        status = self.state.status[index]
        status["length_mm"] = round(1000 * plan.distance_m)
        self.state.batches[index] = np.bincount(
            [r.depot for r in plan.routes], minlength=self.state.goods.depots
        )
        status["most_batches"], status["waiting"] = plan.most_batches, 0
        self.state.turn["ended"][index] = True

    def measures(self, index: int) -> dict[str, float]:
        status, weight_g = self.state.status[index], self.state.orders["weight_g"][index].sum()
        if status["is_short"]:
            raise InputError("The stock did not last for this episode's orders. Lower orders.")
        batches = self.state.batches[index].sum()
        return {
            "distance_m": float(status["length_mm"] / 1000),
            "batches": float(batches),
            "load": float(weight_g / batches / self.state.goods.capacity_g),
            "most_batches": float(status["most_batches"]),
        }

    def ledger(self, index: int) -> dict[str, dict[str, float]]:
        status = self.state.status[index]
        done = float(self.state.orders.shape[1] - status["waiting"])
        measured = {"orders": done, "distance_m": float(status["length_mm"] / 1000)}
        return self.all_measured(measured)

    def elapsed(self) -> Array:
        return 1 - self.state.status["waiting"] / self.state.orders.shape[1]
