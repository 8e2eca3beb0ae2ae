"""The real-time simulation as Python sees it."""

import math
from collections.abc import Collection, Sequence
from typing import ClassVar

import numpy as np

from ..compiled import Array
from ..decisions import RULES_OF, Batch, Decision, RuleSet
from ..errors import InputError
from ..scenario import RealtimeScenario
from .building import build_state
from .features import Candidate, Context
from .ledger import BINS_PER_E_FOLD
from .loop import step_warehouses
from .state import Term, Totals

LATENESS = {"late_orders": -0.5, "overdue_s": -0.05 / 3600}


class RealtimeBatch(Batch):
    step_kernel = step_warehouses
    candidate_row = Candidate
    context_row = Context
    terms = tuple(term.name.lower() for term in Term)
    # Each price is near a good policy's rate of units for that cost. The reward then averages
    # about zero, and gives an agent no reason to want more decisions or fewer.
    rewards: ClassVar = {
        "throughput": {"units": 1.0, "robot_s": -1 / 36, **LATENESS},
        "energy": {"units": 1.0, "energy_kj": -1 / 10, **LATENESS},
        "balanced": {"units": 1.0, "robot_s": -1 / 72, "energy_kj": -1 / 20, **LATENESS},
    }
    objectives: ClassVar = {
        "throughput": {"units_per_hour": 1},
        "energy": {"kj_per_unit": -1},
        "balanced": {"units_per_hour": 1, "kj_per_unit": -1},
    }
    rule_grid = tuple(tuple(RULES_OF[kind.label].values()) for kind in Decision)
    terminates = False

    def __init__(
        self,
        scenario: RealtimeScenario,
        size: int = 1,
        decisions: Collection[str] | None = None,
        candidates: int = 16,
        rules: RuleSet | Sequence[RuleSet] | None = None,
        threads: int | None = None,
        log_entries: int = 0,
    ) -> None:
        super().__init__(size, decisions, candidates, rules, threads)
        self.scenario = scenario
        self.timed_robots = scenario.fleet.robots - (scenario.fleet.replenishment_robots or 0)
        self.state = build_state(self, scenario, log_entries)

    def log(self, slot: int) -> Array:
        """What has happened so far, as `LogEntry` records."""
        logged = self.state.status["logged"][slot]
        if logged > self.state.log.shape[1]:
            raise InputError(f"This episode needs log_entries of at least {logged}.")
        return self.state.log[slot, :logged]

    def measures(self, slot: int) -> dict[str, float]:
        scenario, status = self.scenario, self.state.status[slot]
        end, start = self.state.totals[slot], self.state.warmup_totals[slot]
        total = {name: float(end[name] - start[name]) for name in Totals.fields}
        picker_s = scenario.floor.pick_stations * scenario.measured_h * 3600
        return {
            "units_per_hour": total["units"] / scenario.measured_h,
            "orders_per_hour": total["orders"] / scenario.measured_h,
            "energy_kj": total["energy_kj"],
            "kj_per_unit": ratio(total["energy_kj"], total["units"]),
            "pod_visits": total["pod_visits"],
            "pile_on": ratio(total["units"], total["pod_visits"]),
            "distance_m": total["distance_m"] / scenario.fleet.robots,
            "turnover_s": ratio(total["turnover_s"], total["orders"]),
            "offset_s": ratio(total["offset_s"], total["orders"]),
            "turnover_p99_s": percentile_s(self.state.turnovers[slot], 0.99),
            "oldest_open_s": float(status["oldest_open_s"]),
            "late_share": ratio(total["late_orders"], total["orders"] + status["overdue_orders"]),
            "station_idle": max(0.0, 1 - total["units"] * scenario.picking.handle_s / picker_s),
        }

    def ledger(self, slot: int) -> dict[str, dict[str, float]]:
        """Valid once the episode has ended."""
        robots, now_s = self.state.robots[slot], self.state.status["now_s"][slot]
        warmup = self.realised(self.state.warmup_totals[slot], self.scenario.warmup_h * 3600)
        committed = np.zeros(len(Term))
        committed[Term.UNITS] = robots["units"].sum()
        committed[Term.ENERGY_KJ] = robots["open_kj"].sum()
        committed[Term.ROBOT_S] = (robots["booked_until_s"][: self.timed_robots] - now_s).sum()
        parts = {
            "warmup": warmup,
            "measured": self.realised(self.state.totals[slot], now_s) - warmup,
            "open": committed,
        }
        return {
            name: dict(zip(self.terms, part.tolist(), strict=True)) for name, part in parts.items()
        }

    def elapsed(self) -> Array:
        return self.state.status["now_s"] / self.state.settings["horizon_s"]

    def realised(self, totals: Array, elapsed_s: float) -> Array:
        robot_s = elapsed_s * self.timed_robots
        return np.array([robot_s if n == "robot_s" else totals[n] for n in self.terms])


def ratio(amount: float, count: float) -> float:
    return float(amount / count) if count else math.nan


def percentile_s(histogram: Array, share: float) -> float:
    """The middle of the bin that holds it."""
    counts = np.cumsum(histogram)
    at = np.searchsorted(counts, share * counts[-1])
    return math.exp((at + 0.5) / BINS_PER_E_FOLD) if counts[-1] else math.nan
