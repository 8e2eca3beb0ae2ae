"""The features of a pod to fetch."""

import math

from ....compiled import NOBODY, kernel
from ....rules.preferences import Option
from ...choices.agent_options import lines_lacking
from ...choices.order import urgency
from ...choices.outlook import is_open, scarcity
from ...model.prices import units_per_line
from ...model.state import Warehouse
from ...model.stock import holdings_of
from ...model.waiting import is_starving
from ...operations.stations import worker_free_s
from ..observation import MINUTE_S, passed
from .features import CandidateV1, ContextV1


@kernel
def describe_pod(
    warehouse: Warehouse, option: Option, context: ContextV1, row: CandidateV1
) -> None:
    status, location = warehouse.status, warehouse.pods[option.id].location
    trip = warehouse.floor.trips[status.station, location]
    arrival_s = status.now_s + option.travel_s + warehouse.floor.roads.physics.lift_s
    wait_s = worker_free_s(warehouse, status.station, arrival_s) - arrival_s

    row.pod_for_backlog = option.units == 0
    row.pod_units = option.units / units_per_line(warehouse) / 2
    row.pod_work, row.pod_completes = warehouse.pod_scores[option.id].open / 2, option.completes / 2
    row.pod_skus = skus_share(warehouse, option.id)
    row.pod_empty_min = (option.travel_s - trip.out_s) / MINUTE_S
    row.pod_out_min, row.pod_back_min = trip.out_s / MINUTE_S, trip.back_s / MINUTE_S
    row.pod_queue_min, row.pod_idle_min = max(wait_s, 0.0) / MINUTE_S, max(-wait_s, 0.0) / MINUTE_S
    row.pod_urgency = urgency(option.slack_s)
    row.pod_age = math.log1p(option.assigned_s / MINUTE_S) / 2
    row.pod_passed = passed(warehouse, option)
    row.pod_starving = is_starving(warehouse, option.seniority)

    describe_skus(warehouse, option.id, row)
    row.pod_crowded_completes = context.crowding * row.pod_completes
    row.pod_bulk_units = context.bulk * row.pod_units


@kernel
def skus_share(warehouse: Warehouse, pod: int) -> float:
    settings = warehouse.settings
    return warehouse.pod_stock[pod].skus * settings.lot_slots / settings.pod_slots


@kernel
def describe_skus(warehouse: Warehouse, pod: int, row: CandidateV1) -> None:
    for holding in holdings_of(warehouse, pod):
        sku = warehouse.skus[holding.sku]
        if sku.at_station and is_open(warehouse, holding.sku):
            row.pod_scarcity += scarcity(warehouse, holding.sku)
        link = sku.waiting_line
        while link != NOBODY:
            line, price = warehouse.lines[link], warehouse.prices[link]
            link, units = line.next, min(line.units - sku.under_way, holding.units)
            if units <= 0:
                continue
            order = warehouse.orders[line.order]
            lacking = int(holding.units < line.units - sku.under_way)
            if order.lines > 1:
                lacking += lines_lacking(warehouse, line.order, pod, line.sku, 2)
            work = price * units
            if lacking == 0:
                row.pod_backlog_units += units / units_per_line(warehouse) / 4
                row.pod_backlog_orders += 1 / 4
                row.pod_backlog_scarcity += scarcity(warehouse, line.sku)
                row.pod_backlog_urgency += urgency(order.due_s - warehouse.status.now_s)
                row.pod_single_work += work / 2 * (order.lines == 1)
                row.pod_closing_work += work / 2 * (order.lines > 1)
            else:
                row.pod_opening_work += work / 4 * (lacking == 1)
                row.pod_other_work += work / 4 * (lacking > 1)
