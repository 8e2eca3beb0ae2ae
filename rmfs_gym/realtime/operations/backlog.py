"""Orders enter the backlog. Those that find it full queue outside, and keep their arrival time."""

import math

from ...compiled import NOBODY, kernel
from ...compiled.draws import Stream, derive, exponential, key_of
from ...demand.arrivals import next_arrival
from ...demand.baskets import draw_basket, draw_sku, due_time, holds
from ...demand.model import ArrivalKind
from ..model.entities import Order, Stage
from ..model.events import EventKind, Logged, cancel, log_goods, log_outside, schedule, wake_slots
from ..model.ledger import book_cost, book_waiting, count_left_open
from ..model.parts import CORE, part
from ..model.prices import price_order
from ..model.state import Warehouse
from ..model.stock import change_demand, fill
from ..model.waiting import lines_of, start_waiting
from .lots import reorder

REDRAWS = 100
"""After this many redraws, an order line is kept as it is and waits for stock."""


@part(CORE)
def admit_orders(warehouse: Warehouse) -> None:
    settings, status, arrivals = warehouse.settings, warehouse.status, warehouse.arrivals
    while status.batched_orders and status.waiting_orders < len(warehouse.by_age):
        admit_order(warehouse, batched_s(warehouse))
        status.batched_orders -= 1
    if warehouse.demand.settings.arrival_kind == ArrivalKind.BACKLOG:
        if fill(warehouse) < settings.pause_orders_below:
            status.orders_paused = True
        elif fill(warehouse) >= settings.resume_orders_above:
            status.orders_paused = False
        top_up_backlog(warehouse, settings.backlog)
        return
    while arrivals.next_s <= status.now_s:
        if status.waiting_orders < settings.backlog:
            admit_order(warehouse, arrivals.next_s)
        elif settings.lost_sales:
            number_order(warehouse, warehouse.outside, arrivals.next_s)
            lose_order(warehouse, warehouse.outside)
        else:
            break
        status.seen_peak, status.last_arrival_s = arrivals.in_peak, arrivals.next_s
        await_arrival(warehouse)
    if arrivals.next_s > status.now_s and not status.arrival_due:
        status.arrival_due = True
        schedule(warehouse, arrivals.next_s, EventKind.ARRIVAL, NOBODY)


@kernel
def batched_s(warehouse: Warehouse) -> float:
    """The arrival time of the oldest batch order that has found no room in the backlog yet."""
    settings, status = warehouse.settings, warehouse.status
    return (
        status.batches - (status.batched_orders - 1) // settings.batch_orders
    ) * settings.batch_s


@kernel
def await_arrival(warehouse: Warehouse) -> None:
    """Draw the next arrival. A rollout of a replay assumes the mean rate of the orders so far."""
    seed, arrivals = warehouse.turn.future_seed, warehouse.arrivals
    if warehouse.status.mean_gap_s:
        key = derive(seed, Stream.ARRIVALS)
        arrivals.next_s += exponential(
            key, warehouse.status.drawn_orders, warehouse.status.mean_gap_s
        )
    else:
        next_arrival(warehouse.demand, arrivals, seed)


@kernel
def is_peak(warehouse: Warehouse) -> bool:
    """Whether demand is at a peak: at the last arrival in v1, and at the next arrival in v0."""
    return warehouse.status.seen_peak if warehouse.settings.is_v1 else warehouse.arrivals.in_peak


@kernel
def top_up_backlog(warehouse: Warehouse, size: int) -> None:
    while warehouse.status.waiting_orders < size and not warehouse.status.orders_paused:
        admit_order(warehouse, warehouse.status.now_s)


@kernel
def admit_order(warehouse: Warehouse, arrival_s: float) -> None:
    status, at = warehouse.status, warehouse.status.spare_order
    while warehouse.orders[at].stage != Stage.SPARE:
        at = (at + 1) % len(warehouse.orders)
    status.spare_order = at
    order = warehouse.orders[at]
    number_order(warehouse, order, arrival_s)
    order.first_line = at * warehouse.demand.most_lines
    lines = warehouse.lines[order.first_line :]
    seed = warehouse.turn.future_seed
    order.lines = draw_basket(warehouse.demand, seed, order.number, lines, status.known_orders)
    if warehouse.settings.redraw_sold_out:
        redraw_sold_out(warehouse, at)
    if is_too_large(warehouse, at) or (
        warehouse.settings.lost_sales and not is_in_stock(warehouse, at)
    ):
        lose_order(warehouse, order)
        return
    book_waiting(warehouse, status.now_s - arrival_s)
    status.open_orders += 1
    order.stage, order.units = Stage.WAITING, 0
    if warehouse.settings.is_v1:
        price_order(warehouse, order)
    for line in lines_of(warehouse, at):
        order.units += line.units
        change_demand(warehouse, line.sku, line.units)
        reorder(warehouse, line.sku)
        log_goods(warehouse, Logged.ORDERED, NOBODY, NOBODY, at, line.sku, line.units)
    order.unreserved = order.unhandled = order.units
    start_waiting(warehouse, at)
    wake_slots(warehouse)


@kernel
def is_too_large(warehouse: Warehouse, at: int) -> bool:
    units = 0
    for line in lines_of(warehouse, at):
        units += line.units
    return units > warehouse.settings.most_order_units


@kernel
def is_in_stock(warehouse: Warehouse, at: int) -> bool:
    """Whether there are units for the order that no other has been promised."""
    in_stock = True
    for line in lines_of(warehouse, at):
        in_stock &= warehouse.skus[line.sku].on_pods - warehouse.skus[line.sku].demand >= line.units
    return in_stock


@kernel
def lose_order(warehouse: Warehouse, order: Order) -> None:
    warehouse.totals.lost_orders += 1
    book_cost(warehouse, warehouse.settings.lost_order_eur)
    log_outside(warehouse, Logged.LOST, order)


@kernel
def number_order(warehouse: Warehouse, order: Order, arrival_s: float) -> None:
    order.number, order.arrival_s, order.late = warehouse.status.drawn_orders, arrival_s, False
    seed = warehouse.turn.future_seed
    order.due_s, order.cutoff = due_time(warehouse.demand, seed, order.number, arrival_s)
    order.charged_until_s = order.due_s
    warehouse.status.drawn_orders += 1


@kernel
def redraw_sold_out(warehouse: Warehouse, at: int) -> None:
    order, lines = warehouse.orders[at], lines_of(warehouse, at)
    key = key_of(warehouse.turn.future_seed, Stream.REDRAWS, order.number)
    for position, line in enumerate(lines):
        for attempt in range(REDRAWS):
            if warehouse.skus[line.sku].on_pods - warehouse.skus[line.sku].demand >= line.units:
                break
            sku = draw_sku(warehouse.demand, order.number, derive(key, position), attempt)
            if not holds(lines, order.lines, sku):
                line.sku = sku


@kernel
def end_if_all_done(warehouse: Warehouse) -> None:
    """End the episode once no order is open or to come, as in a replay or with `total_orders`."""
    if warehouse.arrivals.next_s == math.inf and warehouse.status.open_orders == 0:
        warehouse.status.is_finished = warehouse.demand.settings.total_orders > 0
        cancel(warehouse, EventKind.HORIZON, NOBODY)
        schedule(warehouse, warehouse.status.now_s, EventKind.HORIZON, NOBODY)


@kernel
def count_open_orders(warehouse: Warehouse) -> None:
    """Count the orders left at the horizon, in the warehouse or queued outside the backlog."""
    book_waiting(warehouse, 0.0)
    for order in warehouse.orders:
        if order.stage != Stage.SPARE:
            count_left_open(warehouse, order)
    while warehouse.status.batched_orders:
        count_outside(warehouse, batched_s(warehouse))
        warehouse.status.batched_orders -= 1
    if warehouse.demand.settings.arrival_kind != ArrivalKind.BACKLOG:
        while warehouse.arrivals.next_s <= warehouse.status.now_s:
            count_outside(warehouse, warehouse.arrivals.next_s)
            await_arrival(warehouse)


@kernel
def count_outside(warehouse: Warehouse, arrival_s: float) -> None:
    number_order(warehouse, warehouse.outside, arrival_s)
    count_left_open(warehouse, warehouse.outside)
    log_outside(warehouse, Logged.STILL_OUTSIDE, warehouse.outside)
    book_waiting(warehouse, warehouse.status.now_s - arrival_s)
