"""The wave simulation as Python sees it."""

import math
from collections.abc import Collection, Sequence

import numpy as np

from ..compiled import Array
from ..decisions import Named, Rules
from ..decisions.batch import DEFAULT_CANDIDATES, Candidates
from ..decisions.memory import Layout
from ..decisions.rules import RuleGrid
from ..rules import Decision, Rule
from ..rules.batch import PodBatch
from ..scenario import WaveScenario
from .building import build_state, with_waves_of_replay
from .features import Candidate, Context
from .loop import CLOSE, FETCH, step_warehouses
from .own_rules import OWN_CHOICES
from .problem import Geometry, Plan, Problem
from .state import Term, Totals

LATER_VISITS, FULL_HORIZON_WAVES = 0.8, 4
"""A location counts for this many later visits of a pod of average popularity, if at least this
many waves are still to come. On `wave-medium`, other values nearby did equally well."""


class WaveBatch(PodBatch):
    step_kernel = step_warehouses
    candidate_row = Candidate
    context_row = Context
    terms = tuple(term.name.lower() for term in Term)
    own_choices = OWN_CHOICES
    absent_decisions = "Waves have order, pod and storage decisions."
    terminates = True

    def __init__(
        self,
        scenario: WaveScenario,
        size: int = 1,
        decisions: Collection[str] | None = None,
        candidates: Candidates = DEFAULT_CANDIDATES,
        rules: Rules | Sequence[Rules] | None = None,
        threads: int | None = None,
    ) -> None:
        scenario = with_waves_of_replay(scenario)
        super().__init__(scenario, size, decisions, candidates, rules, threads)
        self.state = build_state(self, scenario)

    @classmethod
    def rule_grid(cls, scenario: WaveScenario) -> RuleGrid:
        return {
            Decision.ORDER: (Rule.RANDOM, Rule.FCFS, Rule.COMMON_LINES, Rule.POD_MATCH),
            Decision.POD: (Rule.RANDOM, Rule.NEAREST, Rule.PILE_ON, Rule.DEMAND),
            Decision.STORAGE: (
                Rule.RANDOM,
                Rule.FIXED,
                Rule.NEAREST,
                Rule.STATION_BASED,
                Rule.CLASS,
            ),
        }

    def most_legal_choices(self, layout: Layout, most_options: int) -> int:
        """The most legal choices. Unserved orders pile up, so any order of the episode may wait."""
        most: dict[Named, int] = {
            Decision.ORDER: layout["orders"][1] * layout["stations"][1],
            Decision.POD: layout["pods"][1],
            Decision.STORAGE: layout["occupant"][1],
        }
        return max((most[kind] for kind in self.decisions), default=1)

    def measures(self, index: int) -> dict[str, float]:
        total = {name: float(self.state.totals[name][index]) for name in Totals.fields}
        units = total["units"] or math.nan
        return {
            "energy_kj": total["energy_kj"],
            "kj_per_unit": total["energy_kj"] / units,
            "pod_visits": total["pod_visits"],
            "pile_on": units / (total["pod_visits"] or math.nan),
            "distance_m": total["distance_m"],
            "unserved_orders": total["unserved_orders"],
            "trip_kj": total["energy_kj"] - total["unserved_kj"],
            "trips": total["pod_visits"] - total["unserved_visits"],
        }

    def ledger(self, index: int) -> dict[str, dict[str, float]]:
        """The amounts of the reward terms. Valid only between waves, when no commitment is open."""
        measured = {term: float(self.state.totals[term][index]) for term in self.terms}
        return self.all_measured(measured)

    def elapsed(self) -> Array:
        return self.wave / self.scenario.waves

    @property
    def wave(self) -> Array:
        return self.state.status["wave"]

    def waiting(self, index: int) -> list[int]:
        """The numbers of the orders in `problem`."""
        return self.state.waiting[index, : self.state.status["waiting_orders"][index]].tolist()

    def problem(self, index: int) -> Problem:
        """The wave that is about to be planned."""
        state, picking = self.state, self.scenario.picking
        lines, counts = state.lines[index][["sku", "units"]], state.orders[index]["lines"]
        return Problem(
            orders=[dict(lines[order, : counts[order]].tolist()) for order in self.waiting(index)],
            pods=[
                {sku: n for sku, n in shelves if n} for shelves in state.holdings[index].tolist()
            ],
            stations=len(self.state.floor.stations),
            station_orders=picking.station_orders,
            wave_orders=int(state.status["quota"][index]),
            finite=self.scenario.stock.units is not None,
            balance_lines=picking.balance_lines,
            geometry=Geometry.of(state.floor, state.pods[index]["location"]),
        )

    def plan_of(self, index: int, wave: int, waiting: Sequence[int]) -> Plan:
        """The plan of the wave that has just ended. `waiting` has the orders of its problem."""
        orders, pods = self.state.orders[index][list(waiting)], self.state.pods[index]

        def by_station(table: Array) -> list[list[int]]:
            return [
                np.flatnonzero((table["wave"] == wave) & (table["station"] == station)).tolist()
                for station in range(len(self.state.floor.stations))
            ]

        moved = np.flatnonzero(pods["wave"] == wave).tolist()
        locations = {pod: int(pods["location"][pod]) for pod in moved}
        return Plan(by_station(orders), by_station(pods), locations)

    def allocate_by(self, index: int, plan: Plan) -> None:
        """Assign a wave's orders and pods by a plan. The batch halts at every decision."""
        waiting, stations, wave = self.waiting(index), len(plan.orders), self.wave[index]
        for pod, station in plan.visits:
            self.step_by_id(FETCH - (pod * stations + station), index)
        for station, orders in enumerate(plan.orders):
            for order in orders:
                self.step_by_id(waiting[order] * stations + station, index)
        if self.wave[index] == wave and not self.is_storing(index):
            self.step_by_id(CLOSE, index)

    def store_by(self, index: int, plan: Plan) -> None:
        for pod, _ in plan.visits:
            self.step_by_id(plan.locations[pod], index)

    def later_energy_kj(self, rows: Array) -> Array:
        """For each warehouse: the energy that taking its row is expected to add in later waves.

        Only a `storage` decision has any, since the pod's later trips start at its new location.
        """
        state = self.state
        (each,) = np.nonzero(~self.ended & (state.turn["decision"] == Decision.STORAGE))
        pods = state.pods[each, state.fetched[each, state.status["returned"][each]]]
        locations = state.options["id"][each, state.candidates[each, rows[each]]]
        trips_kj = state.site.cheapest_trips_kj
        horizon = np.minimum((self.scenario.waves - 1 - self.wave[each]) / FULL_HORIZON_WAVES, 1)
        popularity = pods["popularity"] / state.pods["popularity"][each].mean(axis=1)
        added_kj = np.zeros(self.size)
        further_kj = trips_kj[locations] - trips_kj[pods["location"]]
        added_kj[each] = LATER_VISITS * horizon * popularity * further_kj
        return added_kj

    def is_storing(self, index: int) -> bool:
        return not self.ended[index] and self.state.turn["decision"][index] == Decision.STORAGE
