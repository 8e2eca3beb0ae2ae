"""`RMFS-Realtime-v0` and `RMFS-Realtime-v1`"""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import ClassVar

from ..demand.history import resampled
from ..envs import Column, Description
from ..envs.rewards import Reward
from ..errors import InputError
from ..floor import floor_of
from ..floor.traffic.ticking import PLANNERS
from ..scenario import RealtimeScenario
from ..scenario.sentences import clock, describe_disruptions
from .batch import RealtimeBatch, RealtimeBatchV1
from .observers.idleness import limit_of
from .observers.measures import MEASURES
from .observers.service import ON_TIME
from .observers.v1.features import CandidateV1
from .view.camera import RealtimeCamera
from .view.entities import RealtimeEntities
from .view.events import EventTables
from .view.graph import RealtimeGraph
from .view.recorder import RealtimeRecorder, RecorderV1

LATENESS = {"late_orders": -0.25, "overdue_s": -0.05 / 3600, "passed_over": -0.5}
SORTING = {"sorting_s": 0.1}

THROUGHPUT = Column(
    "units/h", "units_per_hour", 1, more_is_better=True, verb="picks", unit="units per hour"
)
ENERGY = Column("kJ/unit", "kj_per_unit", 2, verb="uses", unit="kJ per unit")
COST = Column("EUR/h", "cost_eur_h", 1, verb="costs", unit="EUR per hour")
SERVICE = (
    Column("pile-on", "pile_on", 2, more_is_better=True),
    Column("late %", "late_share", 1, scale=100),
    Column("p99 h", "turnover_p99_s", 1, scale=1 / 3600),
)
LOST, UNSERVED = Column("lost", "unserved_orders", 0), Column("unserved", "unserved_orders", 1)
MOVES = (Column("moves", "moves", 0), Column("unsorted", "well_sortedness", 1))
CHARGERS = (
    Column("chargers busy %", "charger_use", 0, scale=100),
    Column("robots waiting %", "charger_wait", 1, scale=100),
)
TRIPS = (
    Column("trip s", "trip_s", 1),
    Column("timeouts %", "timeout_share", 0, scale=100),
    Column("gridlock %", "gridlock_share", 1, scale=100),
)
MAKESPAN = Column(
    "makespan h", "makespan_s", 2, scale=1 / 3600, verb="takes", unit="hours for all orders"
)
REPAIRS = Column("in repair %", "repair_share", 1, scale=100)
BREAKS = Column("breaks %", "break_share", 1, scale=100)
CLOSURES = Column("closed %", "closure_share", 1, scale=100)
EXPECTED_DRIVES = {
    "storage_trip_min": 1.0,
    "storage_next_min": 0.5,
    "storage_waiting_min": 1.0,
    "storage_popular_min": 2.5,
}
"""For each storage feature, how many times its drive is expected to follow a `storage` decision,
counted in loaded drives. The last two count only the drives beyond those of a typical pod, which
would otherwise get the location."""
EXTRA_DRIVING = 0.5
TUNING_UNITS = 12_000
"""The longest episode of tuning lasts as long as the pickers need for this many units, unless the
scenario needs whole days."""


class RealtimeV0(Description):
    """Features use each SKU's popularity at the start of the episode, even if popularity drifts.

    This applies to `storage_pod_popularity`, `move_score`, `move_sorting_min` and `fleet_stockout`.

    A station's inbound pods are the pods at the station or on their way to it. An order line is
    served if those pods hold its units, and missing if it needs another pod.
    """

    id = "RMFS-Realtime-v0"
    scenario_type = RealtimeScenario
    default_scenario = "realtime-lean"
    batch_type = RealtimeBatch
    # Each cost's weight is close to the units that a good policy picks per unit of that cost. The
    # reward then averages about zero, so an agent has no reason to want more or fewer decisions.
    rewards: ClassVar = {
        "throughput": {"units": 1.0, "robot_s": -1 / 36, **LATENESS, **SORTING},
        "energy": {"units": 1.0, "energy_kj": -1 / 10, **LATENESS, **SORTING},
        "balanced": {"units": 1.0, "robot_s": -1 / 72, "energy_kj": -1 / 20, **LATENESS, **SORTING},
        "cost": {"cost_eur": -1.0},
        "sorting": SORTING,
        "makespan": {"units": 1.0, "robot_s": -1 / 36},
    }
    objectives: ClassVar = {
        "throughput": {"units_per_hour": 1},
        "energy": {"kj_per_unit": -1},
        "balanced": {"units_per_hour": 1, "kj_per_unit": -1},
        "sorting": {"units_per_hour": 1},
        "makespan": {"makespan_s": -1},
    }
    measures = MEASURES
    trade_off: ClassVar = {"units_per_hour": "Units per hour", "kj_per_unit": "kJ per unit"}
    plain_rules = ("pod-match/nearest/nearest", "fcfs/nearest/nearest")
    # Roughly Pod-Match, Pile-On and Nearest.
    first_weights: ClassVar = {
        "order_served": 1.0,
        "order_served_units": 1.0,
        "order_missing_lines": -1.0,
        "order_starving": 3.0,
        "pod_units": 1.0,
        "pod_backlog_orders": 1.0,
        "pod_out_min": -2.0,
        "pod_starving": 2.0,
        "storage_trip_min": -2.0,
        "move_sorting_min": 1.0,
    }
    camera = RealtimeCamera
    recorder: ClassVar[type[RealtimeRecorder]] = RealtimeRecorder
    event_tables = EventTables

    def columns(self, scenario: RealtimeScenario, reward: Reward) -> Sequence[Column]:
        has_costs = scenario.costs.lost_sales or scenario.reallocation.workers or reward == "cost"
        extra = [COST, LOST] if has_costs else [UNSERVED] * bool(scenario.demand.orders)
        extra += [*MOVES * scenario.repositioning.is_on, *CHARGERS * bool(scenario.chargers)]
        extra += [*TRIPS * (scenario.traffic in PLANNERS)]
        extra += [REPAIRS] * bool(scenario.fleet.mtbf_h) + [BREAKS] * bool(scenario.shifts.breaks)
        extra += [CLOSURES] * bool(scenario.shifts.closures)
        for measure, cutoff in zip(ON_TIME, scenario.demand.cutoffs, strict=False):
            title = f"by {clock(cutoff.order_by_h)} on time %"
            extra.append(Column(title, measure, 1, scale=100, more_is_better=True))
        first = [MAKESPAN] * bool(scenario.demand.total_orders)
        return *first, THROUGHPUT, ENERGY, *SERVICE, *extra

    def lead_column(self, scenario: RealtimeScenario, reward: Reward) -> Column:
        if reward == "makespan" and not scenario.demand.total_orders:
            raise InputError(
                f"The scenario '{scenario.name}' has no makespan. Set demand.total_orders, or "
                "choose the scenario realtime-makespan."
            )
        return {"energy": ENERGY, "cost": COST, "makespan": MAKESPAN}.get(str(reward), THROUGHPUT)

    def sentences_about(self, scenario: RealtimeScenario) -> list[str]:
        return describe_disruptions(scenario)

    def limit(self, measures: Mapping[str, float]) -> str | None:
        return limit_of(measures)

    def is_cut_off(self, measure: str, measures: Mapping[str, float]) -> bool:
        p99_s, oldest_s = (measures.get(n, math.nan) for n in ("turnover_p99_s", "oldest_open_s"))
        return measure == "turnover_p99_s" and math.isclose(p99_s, oldest_s, rel_tol=0.02)

    def aims(self, scenario: RealtimeScenario) -> list[str]:
        matters = {"cost": scenario.costs.lost_sales, "sorting": scenario.repositioning.is_on}
        matters["makespan"] = bool(scenario.demand.total_orders)
        return [reward for reward in self.rewards if matters.get(reward, True)]

    def for_tuning(self, scenario: RealtimeScenario) -> RealtimeScenario:
        demand = resampled(scenario.demand, keeps_rhythm=True)
        units_h = floor_of(scenario).pick_stations * 3600 / scenario.picking.handle_s
        if demand.total_orders:
            return scenario.model_copy(update={"demand": demand})
        shifts = scenario.shifts
        is_daily = shifts.pause_h or shifts.breaks or demand.cutoffs or demand.has_arrivals
        # With batteries, warm up for a day. Otherwise it would pay to end with empty batteries.
        longest_h = max(TUNING_UNITS / units_h, 48 if scenario.chargers else 24 if is_daily else 0)
        share = min(1, longest_h / (scenario.warmup_h + scenario.measured_h))
        hours = {"warmup_h": share * scenario.warmup_h, "measured_h": share * scenario.measured_h}
        return scenario.model_copy(update={"demand": demand, **hours})


class RealtimeV1(RealtimeV0):
    """Work, value and regret are explained with [the model](realtime.md#version-1).

    The measures and the scenario's settings are those of [version 0](reference-realtime.md).

    A station's inbound pods are the pods at the station or on their way to it. An order line is
    served if those pods hold its units, and missing if it needs another pod.
    """

    id = "RMFS-Realtime-v1"
    recorder = RecorderV1
    batch_type = RealtimeBatchV1
    rewards: ClassVar = {
        name: {"work" if term == "units" else term: weight for term, weight in weights.items()}
        for name, weights in RealtimeV0.rewards.items()
    }
    observers: ClassVar = {
        **RealtimeV0.observers,
        "entities": RealtimeEntities,
        "graph": RealtimeGraph,
    }
    work_terms = ("units",)
    searched = ("order", "pod")
    load_features: ClassVar = {
        load: [name for name in CandidateV1.fields if f"_{word}_" in name]
        for load, word in {"crowding": "crowded", "bulk": "bulk", "lull": "lull"}.items()
    } | {"charge": [name for name in CandidateV1.fields if name.startswith("charge_")]}
    same_rules_as = RealtimeV0.id
    training: ClassVar = {
        "steps": 2_000_000,
        "ppo.credit": "station",
        "ppo.envs": 96,
        "ppo.rollout_steps": 192,
        "ppo.learning_rate": 0.003,
        "ppo.gamma": 0.99,
        "ppo.gae_lambda": 0.85,
        "ppo.head_start": 1.0,
        "ppo.imitation": 1.0,
        "ppo.anchor": 0.6,
        "ppo.sharpness": 1.0,
        "tuning.decisions_per_step": 12,
        "validation.every_steps": 1_000_000,
    }
    # The larger weights of a scorer that was tuned for realtime-lean, rounded.
    first_weights: ClassVar = {
        "order_units": 2,
        "order_work": 2,
        "order_next_work": 3,
        "order_served": 3,
        "order_on_next_pod": 6,
        "order_shared_lines": 2,
        "order_regret": -2,
        "order_pod_open": 6,
        "order_scarcity": 10,
        "order_passed": 4,
        "order_starving": 8,
        "pod_work": 8,
        "pod_completes": 4,
        "pod_scarcity": 4,
        "pod_closing_work": 5,
        "pod_backlog_scarcity": 4,
        "pod_empty_min": -2,
        "pod_out_min": -3,
        "pod_back_min": -3,
        "pod_queue_min": 4,
        "pod_idle_min": -3,
        "pod_starving": 4,
        "storage_trip_min": -2,
        "storage_waiting_min": -2,
        "storage_popular_min": -2,
        "storage_next_min": -1,
        "move_sorting_min": 1,
        "restock_due": 6,
        "restock_room": 9,
        "restock_skus": -4,
        "charge_goes": 1,
        "charge_goes_level": -3,
        "charge_goes_emptier": -4,
        "charge_goes_ahead": -4,
        "charge_stays": 4,
        "charge_stays_level": -5,
        "charge_no_work": 2,
    }

    def storage_costs(self, scenario: RealtimeScenario) -> Mapping[str, Mapping[str, float]]:
        terms = {"robot_s": 60.0, "energy_kj": 60.0 * scenario.physics.loaded_kj_s}
        return {
            feature: {term: drives * amount for term, amount in terms.items()}
            for feature, drives in EXPECTED_DRIVES.items()
        }

    def shaped_time(self, scenario: RealtimeScenario) -> Mapping[str, float]:
        """Subtract the handling time from robot time, and add an extra cost for driving.

        Every unit has to be handled eventually, so no decision can save that time. Part of the
        driving counts a second time, measured by its energy. This also charges for the trips of
        replenishment robots, and for drives that a queue hides now but that worsen pod placement
        later.
        """
        loaded_kj_s = scenario.physics.loaded_kj_s
        driving = EXTRA_DRIVING / loaded_kj_s if loaded_kj_s else 0.0
        return {"units": -scenario.picking.handle_s, "energy_kj": driving}

    def traced_decisions(self, own: Collection[str] | None) -> Collection[str] | None:
        """Version 1 offers its extra candidates only in the decisions that the agent takes."""
        return ("order", "pod", "storage", "move", "fleet", "charge") if own == () else own
