"""The real-time simulation as Python sees it."""

import math
from collections.abc import Collection, Sequence
from typing import Any, ClassVar

import numpy as np

from ..compiled import Array
from ..decisions import RULES_OF, Batch, Decision, Rule, RuleSet
from ..decisions.batch import RuleGrid, Slots
from ..decisions.rules import SORTING_RULES
from ..decisions.turn import Command
from ..errors import InputError
from ..scenario import RealtimeScenario
from .building import build_state
from .features import Candidate, Context
from .ledger import BINS_PER_E_FOLD
from .loop import step_warehouses
from .sortedness import well_sortedness
from .state import Term, Totals

LATENESS = {"late_orders": -0.25, "overdue_s": -0.05 / 3600, "passed_over": -0.5}
SORTING = {"sorting_s": 0.1}


class RealtimeBatch(Batch):
    step_kernel = step_warehouses
    candidate_row = Candidate
    context_row = Context
    terms = tuple(term.name.lower() for term in Term)
    # Each price is near a good policy's rate of units for that cost. The reward then averages
    # about zero, and gives an agent no reason to want more decisions or fewer.
    rewards: ClassVar = {
        "throughput": {"units": 1.0, "robot_s": -1 / 36, **LATENESS, **SORTING},
        "energy": {"units": 1.0, "energy_kj": -1 / 10, **LATENESS, **SORTING},
        "balanced": {"units": 1.0, "robot_s": -1 / 72, "energy_kj": -1 / 20, **LATENESS, **SORTING},
        "cost": {"cost_eur": -1.0},
        "sorting": SORTING,
    }
    objectives: ClassVar = {
        "throughput": {"units_per_hour": 1},
        "energy": {"kj_per_unit": -1},
        "balanced": {"units_per_hour": 1, "kj_per_unit": -1},
        "sorting": {"units_per_hour": 1},
    }
    further_rules = SORTING_RULES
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
        super().__init__(scenario, size, decisions, candidates, rules, threads)
        self.state = build_state(self, scenario, log_entries)
        self.timed_robots = int(self.state.settings["timed_robots"])

    @classmethod
    def rule_grid(cls, scenario: RealtimeScenario) -> RuleGrid:
        grid = {kind: list(RULES_OF[kind.label].values()) for kind in Decision}
        if not scenario.repositioning.is_on:
            del grid[Decision.MOVE]
            grid[Decision.STORAGE] = [r for r in grid[Decision.STORAGE] if r not in SORTING_RULES]
        if not scenario.reallocation.workers:
            del grid[Decision.FLEET]
        return grid

    def run(self, command: Command, arguments: Any, slots: Slots) -> None:
        super().run(command, arguments, slots)
        if self.scenario.traffic == "reserved":
            for slot in np.flatnonzero(self.state.status["jammed"]):
                raise InputError(self.describe_jam(int(slot)))

    def describe_jam(self, slot: int) -> str:
        state, status = self.state, self.state.status[slot]
        stuck, cells = int(status["robot"]), state.floor.cells
        starts = state.routes["start"][slot, : self.scenario.fleet.robots]
        goal = np.array([status["jam_waypoint"]])
        x_m, y_m = state.floor.roads.waypoints["x_m"], state.floor.roads.waypoints["y_m"]
        apart_m = abs(x_m[starts] - x_m[goal]) + abs(y_m[starts] - y_m[goal])
        others = [robot for robot in np.argsort(apart_m) if robot != stuck][:3]
        nearest = ", ".join(f"robot {r} at {cells(starts[r : r + 1])}" for r in others)
        return (
            f"After {status['now_s']:,.0f} s with seed {state.turn['seed'][slot]}, robot {stuck} "
            f"found no route from {cells(starts[stuck : stuck + 1])} to {cells(goal)}. "
            f"Nearest to that goal: {nearest or 'no other robot'}."
        )

    def log(self, slot: int) -> Array:
        """What has happened so far, as `LogEntry` records."""
        return logged(self.state.log[slot], self.state.status["logged"][slot])

    def leg_log(self, slot: int) -> Array:
        """With reserved traffic: the `Leg` records of all that robots have driven or set out to."""
        state = self.state
        driven = logged(state.leg_log[slot], state.status["logged_legs"][slot])
        counts = state.routes["legs"][slot, : self.scenario.fleet.robots]
        return np.concatenate([driven, *(state.legs[slot, r, :n] for r, n in enumerate(counts))])

    def measures(self, slot: int) -> dict[str, float]:
        scenario, status = self.scenario, self.state.status[slot]
        end, start = self.state.totals[slot], self.state.warmup_totals[slot]
        total = {name: float(end[name] - start[name]) for name in Totals.fields}
        working_h = scenario.shifts.working_h
        from_h, until_h = self.state.settings["warmup_s"] / 3600, status["now_s"] / 3600
        measured_h = float(until_h - from_h)
        picker_s = self.state.floor.pick_stations * (working_h(until_h) - working_h(from_h)) * 3600
        measures = {
            "units_per_hour": ratio(total["units"], measured_h),
            "orders_per_hour": ratio(total["orders"], measured_h),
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
            "station_idle": 1 - min(ratio(total["units"] * scenario.picking.handle_s, picker_s), 1),
            "cost_eur_h": ratio(total["cost_eur"], measured_h),
        }
        if scenario.demand.replay:
            replayed = self.state.demand.settings["replay_orders"]
            measures["picked_orders"] = total["orders"]
            measures["unserved_orders"] = float(replayed - total["orders"])
        elif scenario.costs.lost_sales or scenario.demand.orders:
            measures["unserved_orders"] = total["lost_orders"]
        if self.state.applies[slot, Decision.STORAGE, Rule.CACHE]:
            measures["moves"] = total["moves"]
            measures["well_sortedness"] = well_sortedness(self.state, slot)
        return measures

    def ledger(self, slot: int) -> dict[str, dict[str, float]]:
        """Valid once the episode has ended."""
        robots, now_s = self.state.robots[slot], self.state.status["now_s"][slot]
        warmup = self.realised(self.state.warmup_totals[slot], self.state.settings["warmup_s"])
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


def logged(entries: Array, count: int) -> Array:
    if count > len(entries):
        raise InputError(f"This episode needs log_entries of at least {count}.")
    return entries[:count]


def ratio(amount: float, count: float) -> float:
    return float(amount / count) if count else math.nan


def percentile_s(histogram: Array, share: float) -> float:
    """The middle of the bin that holds it."""
    counts = np.cumsum(histogram)
    at = np.searchsorted(counts, share * counts[-1])
    return math.exp((at + 0.5) / BINS_PER_E_FOLD) if counts[-1] else math.nan
