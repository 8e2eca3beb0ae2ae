"""Compute the features of the listed candidates, and the context."""

import math
from typing import Any

from ....compiled import kernel
from ....decisions.turn import clip_observation
from ....rules import Decision
from ...choices.agent_options import has_outlook
from ...choices.outlook import clear_outlook, fill_outlook, work_per_visit
from ...model.parts import FEATURES_V1, part
from ...model.prices import units_per_line
from ...model.state import Warehouse
from ..observation import (
    MINUTE_S,
    begin_observation,
    describe_allocation,
    describe_context,
    describe_move,
    preload_stock,
)
from .charging import describe_charging
from .features import CandidateV1, ContextV1
from .orders import describe_order
from .pods import describe_pod
from .stock import describe_carried_pod, describe_location, describe_lot, describe_restocking

CANDIDATE, CONTEXT, CONTEXT_SIZE = CandidateV1.dtype, ContextV1.dtype, len(ContextV1.fields)


@part(FEATURES_V1)
def observe_v1(warehouse: Warehouse) -> None:
    turn = warehouse.turn
    if turn.decision == Decision.POD:
        preload_stock(warehouse)
    is_shared = begin_observation(warehouse, CONTEXT_SIZE)
    if is_shared:
        fill_outlook(warehouse, warehouse.status.station)
    rows: Any = warehouse.observation[:-CONTEXT_SIZE].view(CANDIDATE)
    context: Any = warehouse.observation[-CONTEXT_SIZE:].view(CONTEXT)[0]
    describe_context(warehouse, context)
    context.is_restock = turn.decision == Decision.RESTOCK
    context.is_charge = turn.decision == Decision.CHARGE
    context.work_per_visit = work_per_visit(warehouse) / 5
    describe_other_stations(warehouse, context)
    describe_load(warehouse, context)
    if turn.decision == Decision.STORAGE:
        describe_carried_pod(warehouse, context)
    elif turn.decision == Decision.RESTOCK:
        describe_lot(warehouse, context)

    for number, row in enumerate(rows[: turn.candidates]):
        option = warehouse.options[warehouse.candidates[number]]
        if is_shared and option.station != warehouse.status.station:
            continue
        row.valid = 1
        if turn.decision == Decision.ORDER:
            describe_order(warehouse, option, context, row)
        elif turn.decision == Decision.POD:
            describe_pod(warehouse, option, context, row)
        elif turn.decision == Decision.STORAGE:
            describe_location(warehouse, option, context, row)
        elif turn.decision == Decision.MOVE:
            describe_move(warehouse, option.id, row)
        elif turn.decision == Decision.FLEET:
            describe_allocation(warehouse, option.id, row)
        elif turn.decision == Decision.RESTOCK:
            describe_restocking(warehouse, option.id, context, row)
        elif turn.decision == Decision.CHARGE:
            describe_charging(warehouse, option, row)
    if has_outlook(warehouse):
        describe_outlook(warehouse, context)
        describe_pods_under_way(warehouse, context)
        clear_outlook(warehouse, warehouse.status.station)
    clip_observation(warehouse)


@kernel
def describe_outlook(warehouse: Warehouse, context: ContextV1) -> None:
    outlook, slots = warehouse.outlook, warehouse.station_orders.shape[1]
    for wanted in warehouse.wanted_skus[: outlook.marked]:
        context.station_open_lines += (wanted.open_units > 0) / slots
    context.station_ready_next = outlook.ready_next / 4
    context.station_ready_later = outlook.ready_later / 4
    context.station_closing, context.station_best_value = outlook.closing / 16, outlook.best / 4


@kernel
def describe_pods_under_way(warehouse: Warehouse, context: ContextV1) -> None:
    number, now_s = warehouse.status.station, warehouse.status.now_s
    for place, queued in enumerate(warehouse.inbound[number, : warehouse.stations[number].inbound]):
        robot, picks, completes = warehouse.robots[queued], warehouse.picks[queued, :], 0
        for at in range(robot.first_pick, robot.first_pick + robot.picks):
            pick = picks[at % len(picks)]
            order = warehouse.orders[pick.order]
            completes += order.unreserved == 0 and (place > 0 or order.unhandled <= pick.units)
        if place == 0:
            context.next_pod_units = robot.units / units_per_line(warehouse) / 4
            context.next_pod_completes = completes / 4
            context.next_pod_min = max(robot.arrival_s - now_s, 0.0) / MINUTE_S
        else:
            context.later_pod_completes += completes / 4

    free_s = now_s + 3 * MINUTE_S
    for robot in warehouse.robots:
        if robot.assigned_station == number:
            free_s = min(free_s, max(robot.booked_until_s, now_s))
    context.next_robot_min = (free_s - now_s) / MINUTE_S


@kernel
def describe_other_stations(warehouse: Warehouse, context: ContextV1) -> None:
    stations, own = warehouse.floor.pick_stations, warehouse.status.station
    others = max(stations - (0 <= own < stations), 1)
    for number, station in enumerate(warehouse.stations[:stations]):
        if number != own:
            context.others_ready += station.ready / 4 / others
            context.others_best_value += station.best_value / 4 / others
            context.others_orders += station.orders / warehouse.station_orders.shape[1] / others


@kernel
def describe_load(warehouse: Warehouse, context: ContextV1) -> None:
    """Set `crowding`, `bulk` and `lull`, which let one scorer adapt to different loads.

    All three are about zero in `realtime-lean`.
    """
    status, demand = warehouse.status, warehouse.demand.settings
    turnover_s = status.open_orders * status.now_s / (warehouse.totals.orders + 20)  # Little's law
    allowed_s = demand.due_s + demand.priority_share * (demand.priority_due_s - demand.due_s)
    context.crowding = min(max(2 * turnover_s / allowed_s - 1.1, 0.0), 1.0)
    context.bulk = min(max(math.log2(units_per_line(warehouse) / 1.5) / 3, 0.0), 1.0)
    context.lull = max(1 - status.waiting_orders / min(warehouse.settings.backlog / 2, 100), 0.0)
