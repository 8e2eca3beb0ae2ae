"""From a scenario to the arrays of a batch."""

from typing import Any

import numpy as np

from ...decisions import Batch
from ...decisions.memory import Layout
from ...demand import build_demand
from ...demand.arrivals import ArrivalClock
from ...demand.contents import Contents, contents_of
from ...errors import InputError
from ...floor import Floor, floor_of
from ...floor.traffic.lanes import NO_LANES, find_lanes
from ...rules import Decision, Rule, RuleSet
from ...rules.classes import CLASS_SHARES
from ...rules.names import SORTING_RULES
from ...rules.stock_entries import ShortStockEntry, StockEntry
from ...scenario import RealtimeScenario
from ..choices.outlook import MOST_WANTED_SKUS
from ..model.entities import (
    Battery,
    Breakdown,
    ChargerQueue,
    Holding,
    Line,
    Lot,
    Order,
    Pick,
    Pod,
    PodScore,
    PodStock,
    Robot,
    Shipment,
    ShortHolding,
    Sku,
    SkuPopularity,
    Station,
    Supply,
    WantedSku,
)
from ..model.events import EventKind
from ..model.ledger import TURNOVER_BINS
from ..model.locations import WORD
from ..model.packing import copies_for
from ..model.state import (
    DemandEstimate,
    Event,
    LogEntry,
    LotRules,
    Rankings,
    RulePhase,
    Sample,
    StationOutlook,
    Status,
    Totals,
    Warehouse,
)
from ..operations.shifts import SAMPLES
from ..operations.sorting import SCORE_BINS
from .allocations import build_allocations
from .capacity import (
    check_contents_fit,
    check_every_sku_fits,
    check_fleet_fits,
    check_order_sizes,
    check_room_to_restock,
    with_room_for,
)
from .settings import build_settings
from .timetable import build_timetable
from .traffic import planner_of, traffic_layout

STANDING_EVENTS = len(EventKind) - EventKind.SLOTS
"""Room on the agenda for one event of each kind that has no subject. Besides these, each robot and
station has at most one event, and a robot that can fail has a second."""
HOLDINGS_ROOM = 1.3
"""The table of holdings starts at this multiple of their expected number, and grows by this factor
when it is full."""


def build_state(
    batch: Batch, scenario: RealtimeScenario, log_entries: int, is_v1: bool, may_wait: bool
) -> Warehouse:
    contents = contents_of(scenario)
    demand = build_demand(scenario.demand, contents.skus)
    scenario = with_room_for(scenario, skus := len(demand.popularity))
    stock, picking = scenario.stock, scenario.picking
    check_every_sku_fits(scenario, skus)
    check_room_to_restock(scenario, skus)
    check_order_sizes(scenario, demand)
    check_contents_fit(scenario, contents)
    floor = floor_of(scenario)
    check_fleet_fits(scenario, len(floor.locations))
    allocations = build_allocations(scenario, floor)
    settings = build_settings(scenario, floor, demand, allocations, is_v1=is_v1, may_wait=may_wait)
    robots, stations, locations = scenario.fleet.robots, len(floor.stations), len(floor.locations)
    backlog = picking.backlog + scenario.shifts.evening_orders + scenario.shifts.batch_orders
    sorts = scenario.repositioning.is_on or any(r.storage in SORTING_RULES for r in batch.rules)
    orders = backlog + floor.pick_stations * picking.order_slots
    most_puts = int(settings["station_slots"]) // stock.unit_slots[0]
    failing = robots * bool(scenario.fleet.mtbf_h)
    layout: Layout = {
        "status": (Status,),
        "lot_rules": (LotRules,),
        "own_rules": (np.int64, len(Decision)),
        "phases": (RulePhase, 2),
        "timeline": (Sample, SAMPLES),
        "events": (Event, robots + failing + stations + STANDING_EVENTS),
        "arrivals": (ArrivalClock,),
        "robots": (Robot, robots),
        "picks": (Pick, robots, picking.order_slots * demand.most_lines),
        "stations": (Station, stations),
        "inbound": (np.int32, stations, robots),
        "station_orders": (np.int32, floor.pick_stations, picking.order_slots),
        "puts": (Lot, stations - floor.pick_stations, most_puts),
        "pods": (Pod, stock.pods),
        **stock_layout(scenario, skus, first_holdings(scenario, skus, contents)),
        "skus": (Sku, skus),
        "occupant": (np.int32, locations),
        "vacant": (np.int64, stations + 1, locations // WORD + 1),
        "orders": (Order, orders),
        "lines": (Line, orders * demand.most_lines),
        "by_age": (np.int32, backlog),
        "by_due": (np.int32, backlog),
        "pod_stock": (PodStock, stock.pods),
        "supplies": (Supply, skus),
        "outside": (Order,),
        "lots": (Lot, skus + scenario.replenishment.backlog),
        "filling": (np.int32, len(CLASS_SHARES)),
        "totals": (Totals,),
        "warmup_totals": (Totals,),
        "turnovers": (np.int32, TURNOVER_BINS),
        "log": (LogEntry, log_entries),
        "demand_estimate": (DemandEstimate,),
        "sku_popularities": (SkuPopularity, skus * is_v1),
        "prices": (np.float32, orders * demand.most_lines * is_v1),
        "pod_scores": (PodScore, stock.pods * is_v1),
        "wanted_skus": (WantedSku, MOST_WANTED_SKUS * is_v1),
        "outlook": (StationOutlook,),
        "scores": (np.float32, stock.pods * sorts),
        "score_ranks": (np.int32, SCORE_BINS * sorts),
        "batteries": (Battery, robots * bool(scenario.chargers)),
        "charger_queues": (ChargerQueue, scenario.chargers),
        "breakdowns": (Breakdown, failing),
        "shipments": (Shipment, len(scenario.demand.cutoffs)),
        **traffic_layout(scenario, floor, log_entries),
    }
    most_pods = stock.pods * (1 + int(settings["any_station"]))
    most_options = max(most_pods, backlog + 1, scenario.chargers + 1, 2 * batch.candidates + 6)
    own = batch.allocate(layout, most_options)
    own["lot_rules"][:] = [phase_of(r)[-len(LotRules.fields) :] for r in batch.rules]
    own["phases"][:] = [[phase_of(r), phase_of(later_rules(scenario) or r)] for r in batch.rules]
    lanes = find_lanes(floor) if scenario.traffic != "free" else NO_LANES
    timetable = build_timetable(scenario, settings["horizon_s"])
    shared = rank_locations(floor), demand, contents, lanes, allocations, timetable
    return Warehouse(settings, floor, *shared, planner_of(scenario), parts=None, **own)


def phase_of(rules: Any) -> tuple[int, ...]:
    return tuple(int(getattr(rules, name)) for name in RulePhase.fields)


def later_rules(scenario: RealtimeScenario) -> RuleSet | None:
    if not scenario.switch.rules:
        return None
    if ":" in scenario.switch.rules:  # A scenario file never causes an import.
        raise InputError("switch.rules cannot name a rule of your own. Let the policy have it.")
    rules = RuleSet.parse(scenario.switch.rules)
    if (
        "," in scenario.switch.rules
        or rules.order == Rule.FAST_LANE
        or rules.storage in SORTING_RULES
    ):
        raise InputError(
            "switch.rules cannot name fast-lane, cache, utility, or a rule after a comma. Let the "
            "policy have them, and switch to the others."
        )
    return rules


def first_holdings(scenario: RealtimeScenario, skus: int, contents: Contents) -> int:
    """The initial length of the table of holdings, which is enough for some days.

    The holdings grow in number as lots are partly used up.
    """
    stock = scenario.stock
    lots = stock.pods * min(
        stock.initial_fill * stock.pod_slots / scenario.lot_slots, stock.pod_skus, skus
    )
    return int(HOLDINGS_ROOM * (len(contents.rows) or max(lots, skus))) + stock.pod_skus


def stock_layout(scenario: RealtimeScenario, skus: int, holdings: int) -> Layout:
    is_short = max(skus, scenario.stock.pods, scenario.stock.pod_slots) <= np.iinfo(np.int16).max
    return {
        "holdings": (ShortHolding if is_short else Holding, holdings),
        "copies": (ShortStockEntry if is_short else StockEntry, copies_for(holdings, skus)),
    }


def rank_locations(floor: Floor) -> Rankings:
    times_s = np.vstack([floor.trips["back_s"], floor.locations["to_picking_s"]])
    locations = np.argsort(times_s, axis=1, kind="stable")
    ranks = np.ascontiguousarray(np.argsort(locations, axis=1).T, np.int32)
    classes = np.searchsorted(CLASS_SHARES[:-1], ranks[:, -1] / len(ranks), side="right")
    out_s = np.ascontiguousarray(floor.trips["out_s"])
    return Rankings(locations.astype(np.int32), ranks, classes.astype(np.int8), out_s)
