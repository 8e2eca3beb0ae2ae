"""Breaks, and closures of pick stations. In both, the picker begins no further unit."""

import math

from ...compiled import NOBODY, kernel
from ...formats.dates import DAY_S
from ..model.downtime import count_downtime
from ..model.events import EventKind, Logged, log_change, schedule, wake_slots
from ..model.parts import ABSENCES, part
from ..model.state import Warehouse
from .fleet import allocate_robots
from .picking import recheck_fast_lane
from .stations import serve_next

WIND_DOWN_S = 300.0
"""A station stops taking orders and pods this long before it closes. Otherwise robots would wait
there until it opens again."""


@part(ABSENCES)
def change_absences(warehouse: Warehouse) -> None:
    """Apply the breaks and closures that hold now, and schedule the next change."""
    status, timetable = warehouse.status, warehouse.timetable
    count_downtime(warehouse)
    now_s, was_in_break, next_s = status.now_s, status.in_break, math.inf
    status.in_break, status.shut_stations = False, 0
    for day in range(int(now_s // DAY_S) - 1, int(now_s // DAY_S) + 2):
        for span in timetable.breaks:
            from_s, until_s = day * DAY_S + span.from_s, day * DAY_S + span.until_s
            status.in_break |= from_s <= now_s < until_s
            next_s = earliest_after(now_s, earliest_after(now_s, next_s, from_s), until_s)
    if status.in_break != was_in_break:
        log_change(warehouse, Logged.BREAK_BEGAN if status.in_break else Logged.BREAK_ENDED, NOBODY)
    for span in timetable.closures:
        for time_s in (span.from_s - WIND_DOWN_S, span.from_s, span.until_s):
            next_s = earliest_after(now_s, next_s, time_s)
    for number in range(warehouse.floor.pick_stations):
        follow_closures(warehouse, number)
    schedule(warehouse, next_s, EventKind.ABSENCE, NOBODY)
    wake_slots(warehouse)
    allocate_robots(warehouse)


@kernel
def earliest_after(now_s: float, earliest_s: float, time_s: float) -> float:
    return time_s if now_s < time_s < earliest_s else earliest_s


@kernel
def follow_closures(warehouse: Warehouse, number: int) -> None:
    station, status = warehouse.stations[number], warehouse.status
    was_shut, station.is_shut, station.winds_down = station.is_shut, False, False
    for span in warehouse.timetable.closures:
        if span.station == number and span.from_s - WIND_DOWN_S <= status.now_s < span.until_s:
            station.winds_down = True
            station.is_shut |= span.from_s <= status.now_s
    if station.is_shut != was_shut:
        log_change(warehouse, Logged.SHUT if station.is_shut else Logged.REOPENED, number)
    status.shut_stations += station.is_shut
    station.is_absent = station.is_shut or status.in_break
    recheck_fast_lane(warehouse, number)
    serve_next(warehouse, number)
