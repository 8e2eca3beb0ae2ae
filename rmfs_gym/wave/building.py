"""From a scenario to the arrays of a batch."""

import math
from typing import Any

import numpy as np

from ..compiled import zeros
from ..decisions import Batch
from ..decisions.memory import Layout
from ..demand import DemandModel, build_demand
from ..demand.baskets import Item
from ..demand.contents import contents_of, describe_unstocked
from ..errors import InputError
from ..floor import Floor, floor_of
from ..rules.stock_entries import StockEntry
from ..scenario import WaveScenario
from .problem import Geometry
from .state import (
    UNLIMITED,
    Leg,
    Line,
    Order,
    Pod,
    Settings,
    Site,
    Sku,
    Station,
    Status,
    Supply,
    Totals,
    Warehouse,
)

ANY_IMBALANCE = 2**30


def with_waves_of_replay(scenario: WaveScenario) -> WaveScenario:
    if not scenario.demand.replay:
        return scenario
    orders = episode_orders(scenario, build_demand(scenario.demand))
    return scenario.model_copy(update={"waves": math.ceil(orders / scenario.picking.wave_orders)})


def episode_orders(scenario: WaveScenario, demand: DemandModel) -> int:
    if scenario.demand.replay:
        return int(np.asarray(demand.settings)["replay_orders"])
    picking = scenario.picking
    spare = (picking.backlog or 0) - picking.wave_orders if picking.keep_backlog_full else 0
    return scenario.waves * picking.wave_orders + max(spare, 0)


def build_state(batch: Batch, scenario: WaveScenario) -> Warehouse:
    contents, floor = contents_of(scenario), floor_of(scenario)
    if unstocked := describe_unstocked(scenario, contents):
        raise InputError(f"{unstocked} Waves have no replenishment that could bring them.")
    # With given contents, one more SKU stands on the shelves that are empty.
    demand = build_demand(scenario.demand, contents.skus and contents.skus + 1)
    skus, pods = len(demand.popularity), scenario.stock.pods
    orders = episode_orders(scenario, demand)
    stations, locations = len(floor.stations), len(floor.locations)
    pod_skus = min(max(scenario.stock.pod_skus, math.ceil(skus / pods)), skus)
    layout: Layout = {
        "own_rules": (np.int64, len(batch.decision_kinds)),
        "status": (Status,),
        "totals": (Totals,),
        "orders": (Order, orders),
        "lines": (Line, orders, demand.most_lines),
        "waiting": (np.int32, orders),
        "sizes": (np.int32, orders),
        "assigned": (np.int32, stations * scenario.picking.station_orders),
        "excess": (np.int32, demand.most_lines + 1, stations),
        "stations": (Station, stations),
        "pods": (Pod, pods),
        "fetched": (np.int32, pods),
        "holdings": (Item, pods, pod_skus),
        "skus": (Sku, skus),
        "deck": (np.int32, skus),
        "copies": (StockEntry, pods * pod_skus),
        "supplies": (Supply, skus, stations),
        "occupant": (np.int32, locations),
        "free": (np.int32, locations),
    }
    own = batch.allocate(layout, most_options=max(orders * stations, locations))
    site = survey(floor)
    return Warehouse(build_settings(scenario, site), floor, site, demand, contents, **own)


def survey(floor: Floor) -> Site:
    trips = Geometry.of(floor, [])
    legs = zeros(Leg, *trips.out_kj.T.shape, out_kj=trips.out_kj.T, back_kj=trips.back_kj.T)
    ranks = np.argsort(np.argsort(floor.locations["to_picking_s"], kind="stable"))
    cheapest_kj = trips.round_trip_kj
    return Site(legs, ranks / len(ranks), cheapest_kj, np.argsort(cheapest_kj, kind="stable"))


def build_settings(scenario: WaveScenario, site: Site) -> Any:
    picking, units = scenario.picking, scenario.stock.units or (UNLIMITED, UNLIMITED)
    return zeros(
        Settings,
        waves=scenario.waves,
        wave_orders=picking.wave_orders,
        station_orders=picking.station_orders,
        balance_lines=ANY_IMBALANCE if picking.balance_lines is None else picking.balance_lines,
        backlog=picking.backlog or picking.wave_orders,
        finite=scenario.stock.units is not None,
        fewest_units=units[0],
        most_units=units[1],
        worst_trip_kj=site.legs["out_kj"].max() + site.legs["back_kj"].max(),
    )
