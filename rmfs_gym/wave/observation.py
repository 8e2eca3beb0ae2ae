"""Work out the features of the listed candidates."""

import math
from typing import Any

from ..compiled import NOBODY, Table, kernel
from ..decisions.turn import clip_observation
from ..rules import Decision
from ..rules.preferences import Option
from .backlog import lines_of, waiting_orders
from .features import Candidate, Context
from .state import Pod, Warehouse

CANDIDATE, CONTEXT, CONTEXT_SIZE = Candidate.dtype, Context.dtype, len(Context.fields)


@kernel
def observe(warehouse: Warehouse) -> None:
    turn = warehouse.turn
    warehouse.observation[:] = 0
    rows: Any = warehouse.observation[:-CONTEXT_SIZE].view(CANDIDATE)
    context = warehouse.observation[-CONTEXT_SIZE:].view(CONTEXT)[0]
    for number, row in enumerate(rows[: turn.candidates]):
        option = warehouse.options[warehouse.candidates[number]]
        row.valid = 1
        if turn.decision == Decision.ORDER:
            describe_order(warehouse, option, row)
        elif turn.decision == Decision.POD:
            describe_pod(warehouse, option, row)
        elif turn.decision == Decision.STORAGE:
            describe_location(warehouse, option, row)
    if turn.decision != Decision.STORAGE:
        describe_backlog(warehouse, rows, context)
    describe_context(warehouse, context)
    clip_observation(warehouse)


@kernel
def scaled(warehouse: Warehouse, energy_kj: float) -> float:
    return 2 * energy_kj / warehouse.settings.worst_trip_kj


@kernel
def price_at(warehouse: Warehouse, order: int, station: int) -> float:
    """The estimated energy to serve an order at a station. A full station gets a penalty."""
    is_full = warehouse.stations[station].orders == warehouse.settings.station_orders
    price_kj = is_full * warehouse.settings.worst_trip_kj
    for line in lines_of(warehouse, order):
        supply = warehouse.supplies[line.sku, station]
        price_kj += supply.price_kj * (supply.spare < line.need)
    return price_kj


@kernel
def lowest_price(warehouse: Warehouse, order: int, but: int) -> float:
    least_kj = warehouse.settings.worst_trip_kj
    for station in range(len(warehouse.stations)):
        if station != but:
            least_kj = min(least_kj, price_at(warehouse, order, station))
    return least_kj


@kernel
def room(warehouse: Warehouse, station: int) -> float:
    return 1 - warehouse.stations[station].orders / warehouse.settings.station_orders


@kernel
def lead(warehouse: Warehouse, station: int) -> float:
    lines = 0
    for other in warehouse.stations:
        lines += other.lines
    return (warehouse.stations[station].lines - lines / len(warehouse.stations)) / 4


@kernel
def popularity(warehouse: Warehouse, pod: Pod) -> float:
    return pod.popularity * len(warehouse.skus) / warehouse.holdings.shape[1] - 1


@kernel
def describe_order(warehouse: Warehouse, option: Option, row: Candidate) -> None:
    order, station = divmod(option.id, len(warehouse.stations))
    for line in lines_of(warehouse, order):
        is_missing = warehouse.supplies[line.sku, station].spare < line.need
        row.order_missing_lines += is_missing / 2
        row.order_wanted += is_missing * (warehouse.skus[line.sku].wanted - line.need) / 4
    row.order_served_lines = warehouse.orders[order].lines / 2 - row.order_missing_lines
    row.order_served = row.order_missing_lines == 0
    row.order_price = scaled(warehouse, price_at(warehouse, order, station))
    row.order_price_elsewhere = scaled(warehouse, lowest_price(warehouse, order, station))
    row.order_regret = 4 * (row.order_price - row.order_price_elsewhere)
    row.order_served_elsewhere = row.order_price_elsewhere == 0
    row.order_station_room = room(warehouse, station)
    row.order_station_lead = lead(warehouse, station)


@kernel
def describe_pod(warehouse: Warehouse, option: Option, row: Candidate) -> None:
    pod = warehouse.pods[option.id]
    nearest_kj = warehouse.site.cheapest_trips_kj[pod.location]
    for holding in warehouse.holdings[option.id, :]:
        row.pod_worth += scaled(warehouse, max(warehouse.skus[holding.sku].price_kj, 0.0))
    leg = warehouse.site.legs[pod.location, warehouse.status.station]
    row.pod_units, row.pod_completes = option.units / 2, option.completes
    row.pod_lacking, row.pod_demanded = pod.lacking / 4, option.demanded / 8
    row.pod_out, row.pod_back = scaled(warehouse, leg.out_kj), scaled(warehouse, leg.back_kj)
    row.pod_detour = 4 * scaled(warehouse, leg.out_kj + leg.back_kj - nearest_kj)
    row.pod_popularity = popularity(warehouse, pod)


@kernel
def describe_backlog(warehouse: Warehouse, rows: Table[Candidate], context: Context) -> None:
    for order in waiting_orders(warehouse):
        price_kj = lowest_price(warehouse, order, NOBODY)
        context.unserved += (price_kj > 0) / warehouse.settings.wave_orders
        if warehouse.turn.decision == Decision.POD and price_kj > 0:
            credit_completers(warehouse, order, scaled(warehouse, price_kj), rows)
    for sku in warehouse.skus:
        context.outlook += max(sku.price_kj, 0.0)
    context.outlook = 4 * scaled(warehouse, context.outlook) / warehouse.settings.wave_orders


@kernel
def credit_completers(
    warehouse: Warehouse, order: int, price: float, rows: Table[Candidate]
) -> None:
    for number, row in enumerate(rows[: warehouse.turn.candidates]):
        if completes(warehouse, warehouse.options[warehouse.candidates[number]].id, order):
            row.pod_backlog_orders += 1 / 4
            row.pod_backlog_worth += price


@kernel
def completes(warehouse: Warehouse, pod: int, order: int) -> bool:
    for line in lines_of(warehouse, order):
        units = warehouse.supplies[line.sku, warehouse.status.station].spare
        for holding in warehouse.holdings[pod, :]:
            units += holding.units * (holding.sku == line.sku)
        if units < line.need:
            return False
    return True


@kernel
def describe_location(warehouse: Warehouse, option: Option, row: Candidate) -> None:
    status, legs = warehouse.status, warehouse.site.legs
    nearest = warehouse.options[warehouse.candidates[0]].id
    back_kj = legs[option.id, status.station].back_kj
    row.storage_detour = 4 * scaled(warehouse, back_kj - legs[nearest, status.station].back_kj)
    row.storage_to_picking = warehouse.site.share_nearer[option.id]
    rival_kj = math.inf
    for number, station in enumerate(warehouse.stations):
        if station.pods and number != status.station:
            rival_kj = min(rival_kj, legs[option.id, number].back_kj)
    row.storage_rivalry = 4 * scaled(warehouse, back_kj - rival_kj) if rival_kj < math.inf else 0.0
    pod = warehouse.pods[warehouse.fetched[status.returned]]
    row.storage_pod_popularity = popularity(warehouse, pod)
    row.storage_popular_near = row.storage_pod_popularity * (1 - row.storage_to_picking)


@kernel
def describe_context(warehouse: Warehouse, context: Context) -> None:
    status, settings, decision = warehouse.status, warehouse.settings, warehouse.turn.decision
    away = status.fetched - status.returned
    context.is_order = decision == Decision.ORDER
    context.is_pod = decision == Decision.POD
    context.is_storage = decision == Decision.STORAGE
    context.quota = status.allocating * status.quota / settings.wave_orders
    context.pods_away = away / settings.wave_orders
    context.elapsed = status.wave / settings.waves
    if decision == Decision.POD:
        context.station_room = room(warehouse, status.station)
        context.station_lead = lead(warehouse, status.station)
    elif decision == Decision.STORAGE:
        context.station_pods = warehouse.stations[status.station].pods / away
