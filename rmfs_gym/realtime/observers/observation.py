"""Compute the features of the listed candidates."""

import math
from typing import Any

from ...compiled import NOBODY, kernel
from ...compiled.preloading import preload
from ...decisions.turn import clip_observation
from ...formats.dates import DAY_S
from ...rules import Decision
from ...rules.preferences import Option
from ...rules.stock_entries import stock_entries_of
from ..choices.dispatch import spans_stations
from ..choices.fleet import open_lots
from ..choices.move import STAY, carry_s, nearer_s
from ..choices.order import HOUR_S, mark_station, urgency
from ..choices.outlook import scarcity
from ..choices.pod import empty_drive_s
from ..model.locations import next_free
from ..model.parts import FEATURES_V0, part
from ..model.state import Warehouse
from ..model.stock import fill, holdings_of, units_on
from ..model.waiting import is_starving, lines_of
from ..operations.backlog import is_peak
from ..operations.stations import worker_free_s
from .features import Candidate, Context

MINUTE_S = 60.0
PODS_SAMPLED = 32
"""The maximum number of pods that are examined per SKU."""
CANDIDATE, CONTEXT, CONTEXT_SIZE = Candidate.dtype, Context.dtype, len(Context.fields)


@part(FEATURES_V0)
def observe_v0(warehouse: Warehouse) -> None:
    turn, station = warehouse.turn, warehouse.status.station
    is_shared = begin_observation(warehouse, CONTEXT_SIZE)
    rows: Any = warehouse.observation[:-CONTEXT_SIZE].view(CANDIDATE)
    is_picking = turn.decision == Decision.ORDER or turn.decision == Decision.POD
    if is_picking:
        mark_station(warehouse, station, 1)
        preload_stock(warehouse)
    if turn.decision == Decision.ORDER:
        mark_open_lines(warehouse, station, 1)
    for number, row in enumerate(rows[: turn.candidates]):
        option = warehouse.options[warehouse.candidates[number]]
        if is_shared and option.station != warehouse.status.station:
            continue
        row.valid = 1
        if turn.decision == Decision.ORDER:
            describe_order(warehouse, option, row)
        elif turn.decision == Decision.POD:
            describe_pod(warehouse, option, row)
        elif turn.decision == Decision.STORAGE:
            describe_location(warehouse, option, row)
        elif turn.decision == Decision.MOVE:
            describe_move(warehouse, option.id, row)
        elif turn.decision == Decision.FLEET:
            describe_allocation(warehouse, option.id, row)
    if is_picking:
        mark_station(warehouse, station, -1)
    if turn.decision == Decision.ORDER:
        mark_open_lines(warehouse, station, -1)
    context = warehouse.observation[-CONTEXT_SIZE:].view(CONTEXT)[0]
    describe_context(warehouse, context)
    clip_observation(warehouse)


@kernel
def begin_observation(warehouse: Warehouse, context_size: int) -> bool:
    """Clear the observation, and return whether the candidate list spans several stations.

    If so, only the context is cleared, and the caller describes only the deciding station's rows.
    """
    is_shared, observation = spans_stations(warehouse), warehouse.observation
    observation[len(observation) - context_size if is_shared else 0 :] = 0
    return is_shared


@kernel
def preload_stock(warehouse: Warehouse) -> None:
    for position in warehouse.candidates[: warehouse.turn.candidates]:
        subject = warehouse.options[position].id
        if warehouse.turn.decision == Decision.POD:
            preload(holdings_of(warehouse, subject))
        else:
            for line in lines_of(warehouse, subject):
                if warehouse.skus[line.sku].under_way < line.units:
                    preload(stock_entries_of(warehouse, line.sku)[:PODS_SAMPLED])


@kernel
def mark_open_lines(warehouse: Warehouse, station: int, sign: int) -> None:
    for order in warehouse.station_orders[station, : warehouse.stations[station].orders]:
        mark_missing_lines(warehouse, order, sign)


@kernel
def mark_missing_lines(warehouse: Warehouse, order: int, sign: int) -> None:
    """Add to each pod's count the order's missing lines that it serves. A sign of -1 undoes it."""
    for line in lines_of(warehouse, order):
        if warehouse.skus[line.sku].under_way < line.units:
            for entry in stock_entries_of(warehouse, line.sku)[:PODS_SAMPLED]:
                warehouse.pods[entry.pod].lines += sign


@kernel
def passed(warehouse: Warehouse, option: Option) -> float:
    return min(option.seniority / warehouse.settings.starving_seniority, 1.0)


@kernel
def describe_order(warehouse: Warehouse, option: Option, row: Candidate) -> None:
    order, station = warehouse.orders[option.id], warehouse.status.station
    missing, on_next_pod = 0, warehouse.stations[station].inbound > 0
    if order.lines > 1:
        mark_missing_lines(warehouse, option.id, 1)
    for line in lines_of(warehouse, option.id):
        sku = warehouse.skus[line.sku]
        if sku.under_way < line.units:
            missing += 1
            row.order_shared_lines += sku.at_station > 0
            describe_missing_line(warehouse, line.sku, order.lines > 1, row)
        else:
            row.order_scarcity += scarcity(warehouse, line.sku)
            next_pod = warehouse.robots[warehouse.inbound[station, 0]].pod
            on_next_pod &= units_on(warehouse, next_pod, line.sku) >= line.units
    if order.lines > 1:
        mark_missing_lines(warehouse, option.id, -1)
    row.order_units, row.order_served_units = order.units / 4, option.units / 4
    row.order_served, row.order_on_next_pod = missing == 0, missing == 0 and on_next_pod
    row.order_missing_lines = missing / 2
    row.order_pod_yield /= max(missing, 1)
    row.order_pod_shared /= max(missing, 1)
    row.order_passed = passed(warehouse, option)
    row.order_starving = is_starving(warehouse, option.seniority)
    row.order_urgency, row.order_overdue = urgency(option.slack_s), option.slack_s < 0
    row.order_waited = math.log1p((warehouse.status.now_s - order.arrival_s) / HOUR_S)


@kernel
def describe_missing_line(warehouse: Warehouse, sku: int, is_marked: bool, row: Candidate) -> None:
    out_s = warehouse.rankings.out_s[warehouse.status.station]
    nearness, demanded, lines = 0.0, 0.0, 0
    for entry in stock_entries_of(warehouse, sku)[:PODS_SAMPLED]:
        pod = warehouse.pods[entry.pod]
        per_s = 1 / out_s[pod.location]
        nearness, lines = max(nearness, per_s), max(lines, pod.lines)
        demanded = max(demanded, pod.demanded * per_s)
    row.order_fetch_min += 1 / nearness / MINUTE_S
    row.order_pod_yield += 10 * demanded
    row.order_pod_shared += lines - is_marked


@kernel
def describe_pod(warehouse: Warehouse, option: Option, row: Candidate) -> None:
    status, location = warehouse.status, warehouse.pods[option.id].location
    trip = warehouse.floor.trips[status.station, location]
    arrival_s = status.now_s + option.travel_s + warehouse.floor.roads.physics.lift_s
    queue_s = max(worker_free_s(warehouse, status.station, arrival_s) - arrival_s, 0.0)
    row.pod_units, row.pod_completes = option.units / 2, option.completes / 2
    row.pod_demanded = option.demanded / 8
    row.pod_empty_min = empty_drive_s(warehouse, status.robot, location) / MINUTE_S
    row.pod_out_min, row.pod_back_min = trip.out_s / MINUTE_S, trip.back_s / MINUTE_S
    row.pod_queue_min = queue_s / MINUTE_S
    row.pod_urgency = urgency(option.slack_s)
    row.pod_age = math.log1p(option.assigned_s / MINUTE_S) / 2
    row.pod_passed = passed(warehouse, option)
    row.pod_starving = is_starving(warehouse, option.seniority)
    describe_backlog_served(warehouse, option.id, row)


@kernel
def describe_backlog_served(warehouse: Warehouse, pod: int, row: Candidate) -> None:
    for holding in holdings_of(warehouse, pod):
        link = warehouse.skus[holding.sku].waiting_line
        while link != NOBODY:
            line = warehouse.lines[link]
            order = warehouse.orders[line.order]
            lacking = line.units - warehouse.skus[line.sku].under_way
            if 0 < lacking <= holding.units and (
                order.lines == 1 or completed_from(warehouse, line.order, pod) == line.sku
            ):
                row.pod_backlog_orders += 1 / 4
                row.pod_backlog_long += (order.lines > 1) / 2
                row.pod_backlog_scarcity += scarcity(warehouse, line.sku)
                row.pod_backlog_units += order.units / 4
                row.pod_backlog_urgency += urgency(order.due_s - warehouse.status.now_s)
            link = line.next


@kernel
def completed_from(warehouse: Warehouse, order: int, pod: int) -> int:
    """If the pod holds all that the inbound pods lack for the order, the last such SKU.

    Otherwise NOBODY.
    """
    sku = NOBODY
    for line in lines_of(warehouse, order):
        lacking = line.units - warehouse.skus[line.sku].under_way
        if lacking > 0:
            if units_on(warehouse, pod, line.sku) < lacking:
                return NOBODY
            sku = line.sku
    return sku


@kernel
def describe_location(warehouse: Warehouse, option: Option, row: Candidate) -> None:
    robot = warehouse.robots[warehouse.status.robot]
    pod, stock = warehouse.pods[robot.pod], warehouse.pod_stock[robot.pod]
    nearest = warehouse.floor.trips[robot.station, next_free(warehouse, robot.station, NOBODY)]
    row.storage_trip_min = option.travel_s / MINUTE_S
    row.storage_detour_min = (option.travel_s - nearest.back_s) / MINUTE_S
    row.storage_to_picking_min = option.to_picking_s / MINUTE_S
    row.storage_pod_demanded = pod.demanded / 8
    row.storage_pod_popularity = math.log1p(100 * stock.popularity)
    row.storage_demanded_min = row.storage_to_picking_min * (row.storage_pod_demanded - 1)
    row.storage_replenished = robot.station >= warehouse.floor.pick_stations


@kernel
def describe_move(warehouse: Warehouse, move: int, row: Candidate) -> None:
    if move == STAY:
        return
    pod = move // len(warehouse.occupant)
    empty_s = empty_drive_s(warehouse, warehouse.status.robot, warehouse.pods[pod].location)
    row.move_score = warehouse.scores[pod] - warehouse.status.mean_score
    row.move_nearer_min = nearer_s(warehouse, move) / MINUTE_S
    row.move_sorting_min = 4 * row.move_score * row.move_nearer_min
    row.move_drive_min = (empty_s + carry_s(warehouse, move)) / MINUTE_S


@kernel
def describe_allocation(warehouse: Warehouse, number: int, row: Candidate) -> None:
    allocation = warehouse.allocations.table[number]
    row.fleet_pickers = allocation.pickers / warehouse.settings.workers
    row.fleet_pick_robots = allocation.pick_robots / warehouse.settings.timed_robots
    row.fleet_unchanged = number == warehouse.status.allocation


@kernel
def describe_context(warehouse: Warehouse, context: Context) -> None:
    status, decision, number = warehouse.status, warehouse.turn.decision, warehouse.status.station
    context.is_order = decision == Decision.ORDER
    context.is_pod = decision == Decision.POD
    context.is_storage = decision == Decision.STORAGE
    context.is_move, context.is_fleet = decision == Decision.MOVE, decision == Decision.FLEET
    if 0 <= number < warehouse.floor.pick_stations:
        station, slots = warehouse.stations[number], warehouse.station_orders.shape[1]
        context.station_orders, context.station_pods = station.orders / slots, station.inbound / 4
        for order in warehouse.station_orders[number, : station.orders]:
            context.station_unreserved += warehouse.orders[order].unreserved / slots
        for robot in warehouse.inbound[number, : station.inbound]:
            context.station_reserved += warehouse.robots[robot].units / slots
        work_s = worker_free_s(warehouse, number, math.inf) - status.now_s
        context.station_work_min = work_s / MINUTE_S / 2
    context.backlog = status.waiting_orders / warehouse.settings.backlog
    context.backlog_lines = status.waiting_lines / max(status.waiting_orders, 1) / 2
    context.overdue = status.overdue_orders / len(warehouse.orders)
    context.fill = fill(warehouse)
    context.paused, context.in_peak = status.paused, is_peak(warehouse)
    settings = warehouse.settings
    if len(warehouse.demand.daily_profile) > 1 or settings.pause_from_s != settings.pause_until_s:
        context.time_of_day = status.now_s % DAY_S / DAY_S
    if decision == Decision.FLEET:
        context.fleet_orders = math.log1p(status.open_orders / settings.workers) / 4
        context.fleet_lots = math.log1p(open_lots(warehouse) / settings.workers) / 4
        context.fleet_stockout = math.log1p(1000 * status.stockout) / 2
