"""Ticks of the planners of Merschformann's thesis: robots get their next legs, and some arrive."""

from ...compiled import NOBODY
from ...compiled.draws import Stream, key_of
from ...floor.traffic.table import resident
from ...floor.traffic.ticking import tick
from ..model.entities import Phase
from ..model.events import EventKind, schedule
from ..model.parts import PLANNERS, part
from ..model.state import Warehouse
from .driving import count_legs, make_way, route_end_s
from .lanes import enter_lane, move_up


@part(PLANNERS)
def handle_tick(warehouse: Warehouse) -> None:
    planning = warehouse.planning
    planning.now_s, planning.ticks = warehouse.status.now_s, planning.ticks + 1
    planning.key = key_of(warehouse.turn.future_seed, Stream.TRAFFIC, planning.ticks)
    schedule(warehouse, planning.ticks * warehouse.planner.tick_s, EventKind.TICK, NOBODY)
    for number, driver in enumerate(warehouse.drivers):
        count_legs(warehouse, number)
        if driver.goal != NOBODY:
            make_way(warehouse, number, driver.goal)
    tick(warehouse)
    for number, station in enumerate(warehouse.stations):
        if station.is_blocked and resident(warehouse, warehouse.floor.stations[number]) == NOBODY:
            station.is_blocked, station.promised = False, station.promised - 1
            move_up(warehouse, number)
    for number, driver in enumerate(warehouse.drivers):
        has_arrived, driver.has_arrived = driver.has_arrived, False
        if has_arrived and warehouse.robots[number].phase == Phase.DELIVERING:
            enter_lane(warehouse, number)
        elif has_arrived and driver.linger_s >= 0:
            time_s = route_end_s(warehouse, number) + driver.linger_s
            schedule(warehouse, time_s, EventKind.ROBOT, number)
