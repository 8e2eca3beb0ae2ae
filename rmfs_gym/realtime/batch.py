"""The real-time simulation as Python sees it."""

import math
from collections.abc import Collection, Sequence
from typing import Any, ClassVar

import numpy as np

from ..compiled import Array, Record
from ..decisions import Named, Rules
from ..decisions.batch import ALL, DEFAULT_CANDIDATES, Candidates, Indexes
from ..decisions.memory import Layout
from ..decisions.rules import RuleGrid
from ..decisions.turn import Command
from ..errors import InputError
from ..rules import RULES_OF, Decision, Rule, RuleSet
from ..rules.batch import PodBatch
from ..rules.names import SORTING_RULES, by_label
from ..rules.splits import splits_of
from ..scenario import RealtimeScenario
from .choices.own_rules import OWN_CHOICES
from .loop import step_warehouses
from .model import parts as groups
from .model.state import Term
from .observers.features import Candidate, Context
from .observers.measures import measures_of
from .observers.service import unfinished_because
from .observers.v1.features import CandidateV1, ContextV1
from .setup.building import HOLDINGS_ROOM, build_state, stock_layout

LISTED = {
    Decision.ORDER: by_label("random fcfs due-time fast-lane common-lines pod-match"),
    Decision.POD: by_label("random nearest pile-on demand lateness age"),
    Decision.STORAGE: by_label("random fixed nearest station-based class cache utility"),
    Decision.MOVE: by_label("stay cache utility"),
    Decision.FLEET: by_label("fixed demand-dependent cost-dependent state-dependent"),
    Decision.CHARGE: by_label("threshold opportunity"),
}
"""The rules on the candidate list. It is frozen: a new rule goes into `further_rules`."""
RATES = {"units": "Units an hour", "distance_m": "Metres an hour for a robot"}
"""The keys of an episode's timeline. Users' programs may read them, so they stay."""


class RealtimeBatch(PodBatch):
    step_kernel, parts = step_warehouses, groups.PARTS
    candidate_row: ClassVar[type[Record]] = Candidate
    context_row = Context
    terms = tuple(term.name.lower() for term in Term)
    own_choices = OWN_CHOICES
    further_rules: ClassVar[Collection[Rule]] = SORTING_RULES
    mode_rules: ClassVar = {
        Rule.FAST_LANE: "keeps a slot for orders that the next pod completes, and picks them first"
    }
    absent_decisions = (
        "Moves need the section repositioning, the fleet needs reallocation.workers, and charging "
        "needs battery.chargers. An agent charges and restocks in RMFS-Realtime-v1 alone."
    )
    logs = ("log", "leg_log")
    terminates = False
    is_v1 = may_wait = False

    def __init__(
        self,
        scenario: RealtimeScenario,
        size: int = 1,
        decisions: Collection[str] | None = None,
        candidates: Candidates = DEFAULT_CANDIDATES,
        rules: Rules | Sequence[Rules] | None = None,
        threads: int | None = None,
        log_entries: int = 0,
    ) -> None:
        super().__init__(scenario, size, decisions, candidates, rules, threads)
        self.state = build_state(self, scenario, log_entries, self.is_v1, self.may_wait)
        self.terminates = bool(scenario.demand.total_orders)
        self.switches_rules = bool(scenario.switch.rules)
        self.timed_robots = int(self.state.settings["timed_robots"])

    @classmethod
    def rule_grid(cls, scenario: RealtimeScenario) -> RuleGrid:
        grid: dict[Named, list[Rule]] = {kind: [*rules.values()] for kind, rules in LISTED.items()}
        if not scenario.repositioning.is_on:
            del grid[Decision.MOVE]
            grid[Decision.STORAGE] = [r for r in grid[Decision.STORAGE] if r not in SORTING_RULES]
        if not scenario.reallocation.workers:
            del grid[Decision.FLEET]
        if not scenario.chargers:
            del grid[Decision.CHARGE]
        return grid

    def checked_decisions(self, names: Collection[str] | None) -> set[Named]:
        """The decisions that the agent takes. In version 0, rules always do the charging."""
        asked = super().checked_decisions(names)
        if asked == {Decision.CHARGE} and not self.is_v1:
            raise self.no_such_decision(self.scenario, ["charge"])
        return asked if self.is_v1 else asked - {Decision.CHARGE}

    def listed(self, rules: RuleSet) -> RuleGrid:
        """The listed rules. If one sorting rule is used, both are listed: they share pod scores."""
        listed = dict(super().listed(rules))
        if rules.storage in SORTING_RULES:
            listed[Decision.STORAGE] = {*listed[Decision.STORAGE], *SORTING_RULES}
        return listed

    def needed_parts(self) -> set[str]:
        state, settings, scenario = self.state, self.state.settings, self.scenario
        needs = {
            groups.CORE: True,
            groups.STOCKING: True,
            groups.TRAFFIC: settings["has_traffic"],
            groups.PLANNERS: settings["is_ticking"],
            groups.BATTERIES: settings["has_batteries"],
            groups.STOREYS: len(state.floor.roads.stops),
            groups.MOVES: scenario.repositioning.is_on,
            groups.SORTING: state.scores.size,
            groups.REALLOCATION: settings["workers"],
            groups.PASSING_ON: settings["between_stations"],
            groups.SLOTTING: settings["is_slotted"],
            groups.FAILURES: settings["mtbf_s"],
            groups.ABSENCES: settings["has_absences"],
            groups.PICK_TIMES: settings["has_varied_times"],
            groups.DISPATCH: settings["any_station"],
            groups.OWN_RULES: any(rules.own for rules in set(self.rules)),
            groups.RESTOCKING: Decision.RESTOCK in self.decisions,
            groups.FEATURES_V1 if self.is_v1 else groups.FEATURES_V0: self.decisions,
        }
        return super().needed_parts() | {group for group, is_needed in needs.items() if is_needed}

    def most_legal_choices(self, layout: Layout, most_options: int) -> int:
        pods, locations, robots = (layout[name][1] for name in ("pods", "occupant", "robots"))
        free = min(locations - pods + robots, locations)  # Each robot may have lifted a pod.
        most: dict[Named, int] = {
            Decision.ORDER: layout["by_age"][1] + 1,
            Decision.POD: pods,
            Decision.STORAGE: free,
            Decision.MOVE: pods * free + 1,
            Decision.FLEET: len(splits_of(self.scenario.reallocation.workers or 0, robots)),
            Decision.RESTOCK: pods,
            Decision.CHARGE: self.scenario.chargers + 1,
        }
        return max((most[kind] for kind in self.decisions), default=1)

    def run(self, command: Command, arguments: Any, indexes: Indexes) -> None:
        super().run(command, arguments, indexes)
        if self.scenario.traffic != "free":
            for index in np.flatnonzero(self.state.status["jammed"]):
                raise InputError(self.describe_jam(int(index)))

    def grown(self) -> Layout:
        holdings = math.ceil(HOLDINGS_ROOM * self.state.holdings.shape[1])
        return stock_layout(self.scenario, self.state.skus.shape[1], holdings)

    def describe_jam(self, index: int) -> str:
        state, status = self.state, self.state.status[index]
        stuck, cells = int(status["robot"]), state.floor.cells
        starts = state.routes["start"][index, : self.scenario.fleet.robots]
        goal = np.array([status["jam_waypoint"]])
        x_m, y_m = state.floor.roads.waypoints["x_m"], state.floor.roads.waypoints["y_m"]
        apart_m = abs(x_m[starts] - x_m[goal]) + abs(y_m[starts] - y_m[goal])
        others = [robot for robot in np.argsort(apart_m) if robot != stuck][:3]
        nearest = ", ".join(f"robot {r} at {cells(starts[r : r + 1])}" for r in others)
        return (
            f"After {status['now_s']:,.0f} s with seed {state.turn['seed'][index]}, robot {stuck} "
            f"found no route from {cells(starts[stuck : stuck + 1])} to {cells(goal)}. "
            f"Nearest to that goal: {nearest or 'no other robot'}."
        )

    def log(self, index: int) -> Array:
        """What has happened so far, as `LogEntry` records."""
        return logged(self.state.log[index], self.state.status["logged"][index])

    def leg_log(self, index: int) -> Array:
        """All legs that robots have driven or reserved. With free traffic, only the lift rides."""
        state = self.state
        driven = logged(state.leg_log[index], state.status["logged_legs"][index])
        counts = state.routes["legs"][index, : state.drivers.shape[1]]
        return np.concatenate([driven, *(state.legs[index, r, :n] for r, n in enumerate(counts))])

    def measures(self, index: int) -> dict[str, float]:
        return measures_of(self.state, self.scenario, index)

    def terminated(self) -> Array:
        return self.ended & self.state.status["is_finished"]

    def ending(self, index: int) -> dict[str, str]:
        reason = unfinished_because(self.state, self.scenario, index)
        return {"truncation_reason": reason} if reason else {}

    def timeline(self, index: int) -> dict[str, list[float]]:
        samples = self.state.timeline[index, : self.state.status["samples"][index]]
        totals = self.state.totals[index]
        hours = np.r_[samples["time_s"], self.state.status["now_s"][index]] / 3600
        spans_h, scales = np.maximum(np.diff(hours), 1e-9), (1, 1 / self.scenario.fleet.robots)
        rates = {
            title: scale * np.diff(np.r_[samples[name], totals[name]]) / spans_h
            for (name, title), scale in zip(RATES.items(), scales, strict=True)
        }
        return {name: own.tolist() for name, own in {"hours": hours[1:], **rates}.items()}

    def ledger(self, index: int) -> dict[str, dict[str, float]]:
        """The amounts of the reward terms. Valid only once the episode has ended."""
        robots, now_s = self.state.robots[index], self.state.status["now_s"][index]
        warmup = self.realised(self.state.warmup_totals[index], self.state.settings["warmup_s"])
        committed = np.zeros(len(self.terms))
        committed[self.terms.index("units")] = robots["units"].sum()
        committed[Term.ENERGY_KJ] = robots["open_kj"].sum() + self.booked_for_lots_kj(index)
        committed[Term.ROBOT_S] = (robots["booked_until_s"][: self.timed_robots] - now_s).sum()
        parts = {
            "warmup": warmup,
            "measured": self.realised(self.state.totals[index], now_s) - warmup,
            "open": committed,
        }
        return {
            name: dict(zip(self.terms, part.tolist(), strict=True)) for name, part in parts.items()
        }

    def booked_for_lots_kj(self, index: int) -> float:
        counts = self.state.stations["puts"][index, self.state.floor.pick_stations :]
        booked = self.state.puts["booked_kj"][index]
        return booked[np.arange(booked.shape[1]) < counts[:, None]].sum(dtype=float)

    def elapsed(self) -> Array:
        return self.state.status["now_s"] / self.state.settings["horizon_s"]

    def realised(self, totals: Array, elapsed_s: float) -> Array:
        robot_s = elapsed_s * self.timed_robots
        return np.array([robot_s if n == "robot_s" else totals[n] for n in self.terms])


class RealtimeBatchV1(RealtimeBatch):
    candidate_row = CandidateV1
    context_row = ContextV1
    terms = ("work", *RealtimeBatch.terms[1:], "units")
    further_rules = (*SORTING_RULES, *RULES_OF["replenishment pod"].values())
    unasked_of_rules = (Decision.RESTOCK,)
    note_names = ("station",)
    is_v1 = may_wait = True

    @classmethod
    def rule_grid(cls, scenario: RealtimeScenario) -> RuleGrid:
        return {**super().rule_grid(scenario), Decision.RESTOCK: []}

    def notes(self, indexes: Indexes = ALL) -> dict[str, Array]:
        station = self.state.status["station"][indexes].astype(int)
        return {"station": np.minimum(station, self.state.floor.pick_stations)}


def logged(entries: Array, count: int) -> Array:
    if count > len(entries):
        raise InputError(
            f"An episode has {count:,} events, and its log has room for {len(entries):,}. "
            "Lower measured_h or the demand."
        )
    return entries[:count]
