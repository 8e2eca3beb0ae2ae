"""The agenda of what is going to happen, and the log of what has."""

import math
from enum import IntEnum

from ...compiled import NOBODY, kernel
from .entities import Order, Phase
from .state import Event, LogEntry, Warehouse


class EventKind(IntEnum):
    ROBOT = 0  # a robot's phase ends, or an idle one looks for work
    TAKEN = 1  # a unit comes off a pod
    HANDLED = 2  # the picker is through with it
    PUT = 3  # a lot is on its pod
    SLOTS = 4  # waiting orders may fit into free slots
    ARRIVAL = 5
    RECHECK = 6
    WARMED_UP = 7
    HORIZON = 8
    SHIFT = 9  # the pause begins or ends
    DELIVERY = 10
    REALLOCATION = 11
    LOTS = 12  # a lot needs a pod from the agent
    TICK = 13  # of a path planner
    ABSENCE = 14  # a break or a closure begins or ends
    BREAKDOWN = 15  # a robot fails, or its repair ends


class Logged(IntEnum):
    ORDERED = 0  # an entry for each line
    ASSIGNED = 1
    DISPATCHED = 2
    LIFTED = 3
    ARRIVED = 4
    TAKEN = 5
    COMPLETED = 6
    PUT = 7
    LEFT = 8  # with the location that the pod is going to
    SET_DOWN = 9
    LOST = 10
    QUEUED = 11  # this and the next three have the charger as their location
    CALLED = 12
    PLUGGED = 13
    UNPLUGGED = 14
    PASSED_ON = 15  # with the station that the pod goes on to
    FAILED = 16
    REPAIRED = 17
    BREAK_BEGAN = 18
    BREAK_ENDED = 19
    SHUT = 20  # a station's closure has begun
    REOPENED = 21
    WARMED_UP = 22
    STILL_OUTSIDE = 23  # at the end, for each order that has found no room in the backlog
    ENDED = 24


@kernel
def is_before(first: Event, second: Event) -> bool:
    return (first.time_s, first.sequence) < (second.time_s, second.sequence)


@kernel
def schedule(warehouse: Warehouse, time_s: float, kind: int, subject: int) -> None:
    status, events = warehouse.status, warehouse.events
    at = status.events
    while at > 0 and time_s < events[(at - 1) >> 1].time_s:
        events[at] = events[(at - 1) >> 1]
        at = (at - 1) >> 1
    event = events[at]
    event.time_s, event.sequence, event.kind, event.subject = (
        time_s,
        status.scheduled,
        kind,
        subject,
    )
    status.events += 1
    status.scheduled += 1


@kernel
def next_event(warehouse: Warehouse) -> tuple[int, int]:
    """Move the clock to the earliest event, and return its kind and subject."""
    status, events = warehouse.status, warehouse.events
    status.now_s, kind, subject = events[0].time_s, events[0].kind, events[0].subject
    drop_first(warehouse)
    return kind, subject


@kernel
def cancel(warehouse: Warehouse, kind: int, subject: int) -> None:
    events = warehouse.events
    for at in range(warehouse.status.events):
        if events[at].kind == kind and events[at].subject == subject:
            while at > 0:
                events[at] = events[(at - 1) >> 1]
                at = (at - 1) >> 1
            drop_first(warehouse)
            return


@kernel
def time_of(warehouse: Warehouse, kind: int, subject: int) -> float:
    """When a scheduled event will happen."""
    for event in warehouse.events[: warehouse.status.events]:
        if event.kind == kind and event.subject == subject:
            return event.time_s
    return math.inf


@kernel
def drop_first(warehouse: Warehouse) -> None:
    status, events = warehouse.status, warehouse.events
    status.events -= 1
    last, at = events[status.events], 0
    while 2 * at + 1 < status.events:
        child = 2 * at + 1
        if child + 1 < status.events and is_before(events[child + 1], events[child]):
            child += 1
        if not is_before(events[child], last):
            break
        events[at] = events[child]
        at = child
    events[at] = last


@kernel
def wake_robots(warehouse: Warehouse, station: int) -> None:
    """Have the station's idle robots look for work; with NOBODY, those of every station."""
    picking = warehouse.floor.pick_stations
    shared = picking if warehouse.settings.any_station and station < picking else 0
    for number, robot in enumerate(warehouse.robots):
        is_concerned = station == NOBODY or robot.assigned_station == station
        is_concerned |= 0 <= robot.assigned_station < shared
        if is_concerned and robot.phase == Phase.IDLE and not robot.woken:
            robot.woken = True
            schedule(warehouse, warehouse.status.now_s, EventKind.ROBOT, number)


@kernel
def wake_slots(warehouse: Warehouse) -> None:
    if not warehouse.status.slots_due:
        warehouse.status.slots_due = True
        schedule(warehouse, warehouse.status.now_s, EventKind.SLOTS, NOBODY)


@kernel
def log_goods(
    warehouse: Warehouse, kind: int, station: int, pod: int, order: int, sku: int, units: int
) -> None:
    """Entries past the end of the log are counted, but not kept."""
    if warehouse.status.logged < len(warehouse.log):
        entry = warehouse.log[warehouse.status.logged]
        entry.time_s, entry.kind = warehouse.status.now_s, kind
        entry.station, entry.pod, entry.sku, entry.units = station, pod, sku, units
        entry.order = entry.robot = entry.location = entry.origin = NOBODY
        entry.arrival_s = entry.due_s = 0
        entry.energy_kj, entry.distance_m = warehouse.totals.energy_kj, warehouse.totals.distance_m
        if order != NOBODY:
            name_order(entry, warehouse.orders[order])
    warehouse.status.logged += 1


@kernel
def name_order(entry: LogEntry, order: Order) -> None:
    entry.order, entry.arrival_s, entry.due_s = order.number, order.arrival_s, order.due_s


@kernel
def log_change(warehouse: Warehouse, kind: int, station: int) -> None:
    log_goods(warehouse, kind, station, NOBODY, NOBODY, NOBODY, 0)


@kernel
def log_outside(warehouse: Warehouse, kind: int, order: Order) -> None:
    """Log an order that has not entered the backlog."""
    log_change(warehouse, kind, NOBODY)
    if warehouse.status.logged <= len(warehouse.log):
        name_order(warehouse.log[warehouse.status.logged - 1], order)


@kernel
def log_trip(warehouse: Warehouse, kind: int, number: int) -> None:
    robot, at = warehouse.robots[number], warehouse.status.logged
    log_goods(warehouse, kind, robot.station, robot.pod, NOBODY, NOBODY, 0)
    if at < len(warehouse.log):
        entry = warehouse.log[at]
        entry.robot, entry.location, entry.origin = number, robot.location, robot.origin
