"""The Python interface to a batch of allocation processes."""

import math
from typing import Any

import numpy as np

from ..compiled import Array, zeros
from ..decisions.batch import ALL
from ..decisions.finite import FiniteBatch, StateMap
from ..decisions.rules import RuleGrid
from ..decisions.turn import Command
from ..scenario.allocation import AllocationScenario
from .loop import draw_allocation, step_warehouses
from .process import Change, peak_share, process_of
from .solving import cost_eur_s, policy_of
from .state import (
    Candidate,
    Context,
    Decision,
    FleetRules,
    Rule,
    RuleTables,
    Settings,
    Status,
    Term,
    Warehouse,
)

LISTED = (Rule.FIXED, Rule.DEMAND_DEPENDENT, Rule.COST_DEPENDENT, Rule.STATE_DEPENDENT)


class AllocationBatch(FiniteBatch):
    step_kernel, candidate_row, context_row = step_warehouses, Candidate, Context
    terms = tuple(term.name.lower() for term in Term)
    decision_kinds, rule_names, rule_set = Decision, Rule, FleetRules
    further_rules = (Rule.OPTIMAL,)
    terminates = False

    def __init__(self, scenario: AllocationScenario, *settings: Any) -> None:
        super().__init__(scenario, *settings)
        process, site = process_of(scenario), scenario.site
        step_s = 1 / process.rates.sum(axis=2).max()
        fixed = zeros(
            Settings,
            step_s=step_s,
            steps=math.ceil(3600 * scenario.measured_h / step_s),
            peak_share=peak_share(scenario),
            first_peak_state=process.successors[0, Change.PHASE],
            orders_per_s=site.orders_per_hour / 3600,
            stations=site.stations,
            robots=site.robots,
            pods=scenario.pods,
            backlog=scenario.backlog,
        )
        policies, used = (
            np.zeros((len(Rule), len(process.states)), np.int8),
            [r.fleet for r in self.rules],
        )
        for rule in {*LISTED, *used}:
            policies[rule] = policy_of(scenario, rule)
        layout = {
            "status": (Status,),
            "followed": (np.int8, 0 if self.decisions else policies.shape[1]),
        }
        own = self.allocate(layout, len(process.splits))
        self.state = Warehouse(fixed, process, RuleTables(policies), **own)
        self.exact_eur_s: dict[bytes, float] = {}
        if not self.decisions:
            self.follow(policies[used])

    @classmethod
    def rule_grid(cls, scenario: AllocationScenario) -> RuleGrid:
        return {Decision.FLEET: LISTED}

    @classmethod
    def state_map(cls, scenario: AllocationScenario) -> StateMap:
        states, _, _, splits = process_of(scenario)
        return StateMap(
            ("normal demand", "peak"),
            "Open orders",
            "Pods to replenish",
            np.c_[states["in_peak"], states["waiting"] + states["picking"], states["replenishing"]],
            [f"{pickers} workers, {robots} robots" for pickers, robots in splits],
        )

    def show_states(self, states: Array) -> None:
        self.reset([0] * self.size)
        self.state.status["state"], self.state.turn["options"] = states, 0
        self.run(Command.GO_ON, 0, ALL)

    def random_rows(self, indexes: Array) -> Array:
        """The rows of random allocations. Rows and allocations match if the list holds them all."""
        turns, steps = self.state.turn[indexes], self.state.status["steps"][indexes].tolist()
        draws = zip(turns["future_seed"].tolist(), steps, turns["candidates"].tolist(), strict=True)
        return np.array([draw_allocation(*draw) for draw in draws])

    def follow(self, table: Array) -> None:
        self.state.followed[:] = table

    def measures(self, index: int) -> dict[str, float]:
        status, table = self.state.status[index], self.state.followed[index]
        hours = float(status["steps"] * self.state.settings["step_s"] / 3600)
        found = {
            "cost_eur_h": status["cost_eur"] / hours,
            "orders_per_hour": status["orders"] / hours,
        }
        if len(table):
            if (key := table.tobytes()) not in self.exact_eur_s:
                self.exact_eur_s[key] = cost_eur_s(self.state.process, table)
            found["exact_cost_eur_h"] = 3600 * self.exact_eur_s[key]
        return {name: float(value) for name, value in found.items()}

    def ledger(self, index: int) -> dict[str, dict[str, float]]:
        measured = {term: float(self.state.status[term][index]) for term in self.terms}
        return self.all_measured(measured)

    def elapsed(self) -> Array:
        return self.state.status["steps"] / self.state.settings["steps"]
