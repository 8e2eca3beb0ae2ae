"""From a scenario to the arrays of a batch."""

import math
from typing import Any

import numpy as np

from ..compiled import zeros
from ..decisions import Batch
from ..decisions.classes import CLASS_SHARES
from ..decisions.memory import Layout
from ..demand import build_demand
from ..demand.arrivals import ArrivalClock
from ..errors import InputError
from ..floor import Floor, generated_floor
from ..scenario import RealtimeScenario
from .entities import (
    Copy,
    Holding,
    Line,
    Lot,
    Order,
    Pick,
    Pod,
    Robot,
    Shelves,
    Sku,
    Station,
    Supply,
)
from .ledger import TURNOVER_BINS
from .locations import WORD
from .state import Event, LogEntry, Rankings, Settings, Status, Totals, Warehouse

STANDING_EVENTS = 5
"""Slots, arrival, recheck, warm-up and horizon. Besides, each robot and station has one at most."""


def build_state(batch: Batch, scenario: RealtimeScenario, log_entries: int) -> Warehouse:
    demand = build_demand(scenario.demand)
    skus, stock, picking = len(demand.popularity), scenario.stock, scenario.picking
    check_every_sku_fits(scenario, skus)
    check_room_to_restock(
        scenario, skus, demand.basket_units.max(initial=scenario.demand.units.high)
    )
    floor = generated_floor(scenario.floor, scenario.physics)
    settings = build_settings(scenario)
    robots, stations, locations = scenario.fleet.robots, len(floor.stations), len(floor.locations)
    orders = picking.backlog + floor.pick_stations * picking.order_slots
    most_puts = int(settings["station_slots"]) // stock.unit_slots[0]
    layout: Layout = {
        "status": (Status,),
        "events": (Event, robots + stations + STANDING_EVENTS),
        "arrivals": (ArrivalClock,),
        "robots": (Robot, robots),
        "picks": (Pick, robots, picking.order_slots * demand.most_lines),
        "stations": (Station, stations),
        "inbound": (np.int32, stations, robots),
        "station_orders": (np.int32, floor.pick_stations, picking.order_slots),
        "puts": (Lot, stations - floor.pick_stations, most_puts),
        "pods": (Pod, stock.pods),
        "holdings": (Holding, stock.pods, stock.pod_skus),
        "skus": (Sku, skus),
        "copies": (Copy, stock.pods * stock.pod_skus + 4 * skus),
        "occupant": (np.int32, locations),
        "vacant": (np.int64, stations + 1, locations // WORD + 1),
        "orders": (Order, orders),
        "lines": (Line, orders * demand.most_lines),
        "by_age": (np.int32, picking.backlog),
        "by_due": (np.int32, picking.backlog),
        "shelves": (Shelves, stock.pods),
        "supplies": (Supply, skus),
        "outside": (Order,),
        "lots": (Lot, skus + scenario.replenishment.backlog),
        "filling": (np.int32, len(CLASS_SHARES)),
        "totals": (Totals,),
        "warmup_totals": (Totals,),
        "turnovers": (np.int32, TURNOVER_BINS),
        "log": (LogEntry, log_entries),
    }
    own = batch.allocate(layout, max(stock.pods, picking.backlog, 2 * batch.candidates + 3))
    return Warehouse(settings, floor, rank_locations(floor), demand, **own)


def check_every_sku_fits(scenario: RealtimeScenario, skus: int) -> None:
    stock = scenario.stock
    room = stock.pods * min(stock.pod_skus, stock.pod_slots // stock.unit_slots[1])
    if skus > room:
        raise InputError(
            f"{stock.pods} pods are sure to hold only {room:,} SKUs, and there are {skus:,}. "
            "Raise stock.pods, stock.pod_skus or stock.pod_slots."
        )


def check_room_to_restock(scenario: RealtimeScenario, skus: int, largest_line: int) -> None:
    """Otherwise the backlog would fill with orders whose stock can never come."""
    stock = scenario.stock
    lot_slots = sum(stock.unit_slots) * sum(scenario.replenishment.lot_units) / 4
    places = min(math.ceil(2 * stock.pod_slots / lot_slots), skus)
    if stock.pod_skus < places:
        raise InputError(
            f"With stock.pod_skus at {stock.pod_skus}, pods would run out of places for SKUs while "
            f"they still have space. Raise it to {places}, or lower stock.pod_slots."
        )
    most_units = stock.pods * (stock.pod_slots // stock.unit_slots[1]) // 4
    if largest_line > most_units:
        raise InputError(
            f"An order line of {largest_line:,} units could take over a quarter of all pod space. "
            f"Keep lines to {most_units:,} units, or raise stock.pods or stock.pod_slots."
        )


def build_settings(scenario: RealtimeScenario) -> Any:
    stock, replenishment = scenario.stock, scenario.replenishment
    values = replenishment.model_dump() | stock.model_dump() | scenario.picking.model_dump()
    return zeros(
        Settings,
        **{name: value for name, value in values.items() if name in Settings.fields}
        | {"redraw_sold_out": stock.redraw_sold_out and scenario.demand.orders is None},
        warmup_s=scenario.warmup_h * 3600,
        horizon_s=(scenario.warmup_h + scenario.measured_h) * 3600,
        recheck_s=scenario.fleet.recheck_s,
        replenishment_robots=scenario.fleet.replenishment_robots or 0,
        fewest_unit_slots=stock.unit_slots[0],
        most_unit_slots=stock.unit_slots[1],
        steady=replenishment.kind == "steady",
        lot_backlog=replenishment.backlog,
        lot_batch=replenishment.batch,
        fewest_lot_units=replenishment.lot_units[0],
        most_lot_units=replenishment.lot_units[1],
        station_slots=replenishment.station_pods * stock.pod_slots,
    )


def rank_locations(floor: Floor) -> Rankings:
    times_s = np.vstack([floor.trips["back_s"], floor.locations["to_picking_s"]])
    locations = np.argsort(times_s, axis=1, kind="stable")
    ranks = np.ascontiguousarray(np.argsort(locations, axis=1).T, np.int32)
    return Rankings(locations.astype(np.int32), ranks)
