"""The features of an order."""

from ....compiled import kernel
from ....rules.preferences import Option
from ...choices.agent_options import LINES_COMPARED, WAIT
from ...choices.order import urgency
from ...choices.outlook import regret, scarcity, with_best_pod
from ...model.prices import units_per_line
from ...model.state import Warehouse
from ...model.stock import units_on
from ...model.waiting import is_starving, lines_of
from ..observation import MINUTE_S, passed
from .features import CandidateV1, ContextV1


@kernel
def describe_order(
    warehouse: Warehouse, option: Option, context: ContextV1, row: CandidateV1
) -> None:
    station, slots = warehouse.stations[warehouse.status.station], warehouse.station_orders.shape[1]
    if option.id == WAIT:
        row.order_waits, row.order_waits_slots = 1, 1 - station.orders / slots
        row.order_lull_waits = context.lull
        return

    order, missing, on_next_pod = warehouse.orders[option.id], 0, True
    for at, line in enumerate(lines_of(warehouse, option.id), order.first_line):
        under_way, price = warehouse.skus[line.sku].under_way, warehouse.prices[at]
        row.order_work += price * line.units / 4
        if under_way:
            next_pod = warehouse.robots[warehouse.inbound[warehouse.status.station, 0]].pod
            on_next = units_on(warehouse, next_pod, line.sku)
            row.order_served_work += price * min(line.units, under_way) / 2
            row.order_next_work += price * min(line.units, on_next) / 2
            on_next_pod &= on_next >= line.units
        if under_way < line.units:
            missing += 1
            if missing <= LINES_COMPARED:
                describe_missing_line(warehouse, line.sku, row)
        else:
            row.order_scarcity += scarcity(warehouse, line.sku)
            row.order_last_units += under_way == line.units

    row.order_units = order.units / units_per_line(warehouse) / 4
    row.order_served_units = option.units / units_per_line(warehouse) / 4
    row.order_served, row.order_on_next_pod = missing == 0, missing == 0 and on_next_pod
    row.order_missing_lines = missing / 2
    row.order_pod_open /= min(max(missing, 1), LINES_COMPARED)
    row.order_pod_closing /= min(max(missing, 1), LINES_COMPARED)
    row.order_passed = passed(warehouse, option)
    row.order_starving = is_starving(warehouse, option.seniority)
    row.order_urgency, row.order_overdue = urgency(option.slack_s), option.slack_s < 0

    crowding, bulk = context.crowding, context.bulk
    row.order_crowded_in_time = crowding * (option.slack_s >= 0)
    row.order_crowded_lines = crowding * row.order_missing_lines
    row.order_crowded_passed = crowding * row.order_passed
    row.order_crowded_starving = crowding * row.order_starving
    row.order_bulk_served_units = bulk * row.order_served_units
    row.order_bulk_lines = bulk * row.order_missing_lines
    row.order_bulk_shared = bulk * row.order_shared_lines
    row.order_bulk_scarcity = bulk * row.order_scarcity


@kernel
def describe_missing_line(warehouse: Warehouse, sku: int, row: CandidateV1) -> None:
    wanted = with_best_pod(warehouse, sku)
    pod_score = warehouse.pod_scores[wanted.pod]
    row.order_shared_lines += wanted.open_units > 0
    row.order_regret += regret(warehouse, wanted.best)
    row.order_pod_open += pod_score.open / 2
    row.order_pod_closing += pod_score.closing
    row.order_fetch_min += (
        warehouse.rankings.out_s[warehouse.status.station, pod_score.location] / MINUTE_S
    )
    row.order_missing_scarcity += scarcity(warehouse, sku)
