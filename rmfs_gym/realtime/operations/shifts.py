"""The timetable: the nightly pause, deliveries, batches of orders, and a switch of rules."""

import math

from ...compiled import NOBODY, kernel
from ...formats.dates import DAY_S
from ...rules import Decision
from ..model.downtime import count_downtime
from ..model.events import EventKind, schedule, wake_robots, wake_slots
from ..model.state import Warehouse
from ..model.stock import all_slots
from .backlog import admit_orders, top_up_backlog

SAMPLES = 24


@kernel
def next_time_s(warehouse: Warehouse, time_of_day_s: float) -> float:
    """The first time after now at which the clock shows this."""
    days = math.floor((warehouse.status.now_s - time_of_day_s) / DAY_S + 1e-9) + 1
    return days * DAY_S + time_of_day_s


@kernel
def change_shift(warehouse: Warehouse) -> None:
    settings, status = warehouse.settings, warehouse.status
    begins_s = next_time_s(warehouse, settings.pause_from_s)
    ends_s = next_time_s(warehouse, settings.pause_until_s)
    count_downtime(warehouse)
    status.paused = ends_s < begins_s
    schedule(warehouse, min(begins_s, ends_s), EventKind.SHIFT, NOBODY)
    admit_orders(warehouse)
    if status.paused and settings.evening_orders:
        top_up_backlog(warehouse, settings.backlog + settings.evening_orders)
    wake_slots(warehouse)
    wake_robots(warehouse, NOBODY)


@kernel
def deliver(warehouse: Warehouse) -> None:
    """Deliver enough stock to bring the pods' fill back to its upper level."""
    settings, status = warehouse.settings, warehouse.status
    wanted = settings.stop_above * all_slots(warehouse)
    status.delivered_slots = int(wanted) - status.stocked_slots - status.incoming_slots
    schedule(warehouse, next_time_s(warehouse, settings.delivery_s), EventKind.DELIVERY, NOBODY)


@kernel
def follow_timetable(warehouse: Warehouse) -> None:
    """Add batches of orders, switch the rules and sample the timeline, as each becomes due."""
    settings, status, totals = warehouse.settings, warehouse.status, warehouse.totals
    while settings.batch_orders and status.now_s >= (status.batches + 1) * settings.batch_s:
        status.batches += 1
        status.batched_orders += settings.batch_orders
    if status.now_s >= settings.switch_s and not status.has_switched:
        status.has_switched = True
        take_rules(warehouse, 1)
    if status.now_s * SAMPLES >= status.samples * settings.horizon_s and status.samples < SAMPLES:
        sample, status.samples = warehouse.timeline[status.samples], status.samples + 1
        sample.time_s, sample.units, sample.distance_m = (
            status.now_s,
            totals.units,
            totals.distance_m,
        )


@kernel
def take_rules(warehouse: Warehouse, phase: int) -> None:
    own, rules, lot_rules = warehouse.phases[phase], warehouse.rules, warehouse.lot_rules
    rules[Decision.ORDER], rules[Decision.POD], rules[Decision.STORAGE] = (
        own.order,
        own.pod,
        own.storage,
    )
    lot_rules.station, lot_rules.pod = own.replenishment_station, own.replenishment_pod
