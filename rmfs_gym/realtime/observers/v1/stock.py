"""The features of `storage` and `restock` decisions."""

import math

from ....compiled import NOBODY, kernel
from ....floor.lifts import drive_estimate_s
from ....rules.preferences import Option
from ...model.prices import popularity_of
from ...model.state import Warehouse
from ...model.stock import holdings_of, units_on
from ..observation import MINUTE_S
from .features import CandidateV1, ContextV1
from .pods import skus_share

PODS_REMEMBERED = 200


@kernel
def pod_popularity(warehouse: Warehouse, pod: int) -> float:
    settings, share = warehouse.settings, 0.0
    for holding in holdings_of(warehouse, pod):
        share += popularity_of(warehouse, holding.sku)
    mean_lots = settings.pod_slots / settings.lot_slots
    return math.log2(1 + share * len(warehouse.skus) / mean_lots)


@kernel
def describe_carried_pod(warehouse: Warehouse, context: ContextV1) -> None:
    """Compare the pod with recently stored pods, which compete with it for near locations."""
    pod, demand_estimate = warehouse.robots[warehouse.status.robot].pod, warehouse.demand_estimate
    waiting, popularity = warehouse.pod_scores[pod].waiting, pod_popularity(warehouse, pod)
    demand_estimate.stored = min(demand_estimate.stored + 1, PODS_REMEMBERED)
    demand_estimate.stored_waiting += (
        waiting - demand_estimate.stored_waiting
    ) / demand_estimate.stored
    demand_estimate.stored_popularity += (
        popularity - demand_estimate.stored_popularity
    ) / demand_estimate.stored
    context.pod_waiting = (waiting - demand_estimate.stored_waiting) / (
        demand_estimate.stored_waiting + 2
    )
    context.pod_popularity = popularity - demand_estimate.stored_popularity


@kernel
def describe_location(
    warehouse: Warehouse, option: Option, context: ContextV1, row: CandidateV1
) -> None:
    floor, to_picking_min = warehouse.floor, to_open_station_s(warehouse, option) / MINUTE_S
    row.storage_trip_min, row.storage_to_picking_min = option.travel_s / MINUTE_S, to_picking_min
    row.storage_lull_min = context.lull * row.storage_trip_min
    row.storage_waiting_min = to_picking_min * context.pod_waiting
    row.storage_popular_min = to_picking_min * context.pod_popularity
    if warehouse.status.station >= floor.pick_stations:
        row.storage_restocked_min = to_picking_min
    elif warehouse.outlook.pod != NOBODY:
        here = floor.locations[option.id]
        there = floor.locations[warehouse.pods[warehouse.outlook.pod].location]
        next_s = drive_estimate_s(
            floor.roads, here.waypoint, there.waypoint, there.x_m - here.x_m, there.y_m - here.y_m
        )
        row.storage_next_min = next_s / MINUTE_S


@kernel
def to_open_station_s(warehouse: Warehouse, option: Option) -> float:
    nearest_s, floor = math.inf, warehouse.floor
    for station in range(floor.pick_stations if warehouse.settings.workers else 0):
        if not warehouse.stations[station].closed:
            nearest_s = min(nearest_s, floor.trips[station, option.id].out_s)
    return option.to_picking_s if nearest_s == math.inf else nearest_s


@kernel
def describe_lot(warehouse: Warehouse, context: ContextV1) -> None:
    lot, settings = warehouse.lots[warehouse.status.first_lot], warehouse.settings
    slots = lot.units * warehouse.supplies[lot.sku].slots
    context.lot_space = 4 * slots / settings.pod_slots
    context.lots_queued = min(warehouse.status.lots / 8, 2)


@kernel
def describe_restocking(
    warehouse: Warehouse, pod: int, context: ContextV1, row: CandidateV1
) -> None:
    stock, location = warehouse.pod_stock[pod], warehouse.pods[pod].location
    sku = warehouse.lots[warehouse.status.first_lot].sku
    room = 1 - stock.slots / warehouse.settings.pod_slots
    row.restock_left = room - context.lot_space / 4
    row.restock_holds_sku = units_on(warehouse, pod, sku) > 0 or is_due(warehouse, pod, sku)
    if stock.lots:
        row.restock_due = 1
        return
    trip = warehouse.floor.trips[warehouse.status.station, location]
    row.restock_trip_min = trip.out_s / MINUTE_S
    row.restock_to_picking_min = warehouse.floor.locations[location].to_picking_s / MINUTE_S
    row.restock_room = room
    row.restock_skus = skus_share(warehouse, pod)


@kernel
def is_due(warehouse: Warehouse, pod: int, sku: int) -> bool:
    stock, found = warehouse.pod_stock[pod], False
    if stock.lots:
        puts = warehouse.stations[stock.lots_station].puts
        for put in warehouse.puts[stock.lots_station - warehouse.floor.pick_stations, :puts]:
            found |= put.pod == pod and put.sku == sku
    return found
