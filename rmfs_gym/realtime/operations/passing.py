"""A pod that has been served may go straight on to another pick station."""

import math

from ...compiled import NOBODY, kernel
from ...floor.lifts import is_upstairs
from ..model.events import Logged, log_trip
from ..model.parts import PASSING_ON, part
from ..model.state import Warehouse
from ..model.stock import units_on
from ..model.waiting import lines_of
from .lanes import leave_lane
from .trips import deliver_pod, expect_pod


@part(PASSING_ON)
def pass_pod_on(warehouse: Warehouse, number: int) -> bool:
    """Pass the pod on to the station that needs most of its units and has a place for it."""
    settings = warehouse.settings
    if warehouse.status.paused or warehouse.robots[number].is_failed:
        return False
    least_kj = max(settings.low_kj, settings.reserve_kj)
    if settings.has_batteries and warehouse.batteries[number].charge_kj < least_kj:
        return False
    robot, floor, best, most = warehouse.robots[number], warehouse.floor, NOBODY, 0
    for station in range(floor.pick_stations):
        units = (
            units_needed(warehouse, station, robot.pod)
            if may_go(warehouse, robot.station, station)
            else 0
        )
        best, most = (station, units) if units > most else (best, most)
    if best == NOBODY:
        return False
    served, trip = robot.station, floor.onward[best, robot.station]
    robot.station, robot.origin = best, floor.stations[served]
    log_trip(warehouse, Logged.PASSED_ON, number)
    if len(warehouse.routes) and not warehouse.settings.has_traffic:
        warehouse.routes[number].legs = 0
    expect_pod(warehouse, number, robot.origin, warehouse.status.now_s, trip.out_s)
    deliver_pod(warehouse, number, trip)
    if warehouse.settings.has_traffic:
        leave_lane(warehouse, served)
    return True


@kernel
def may_go(warehouse: Warehouse, served: int, number: int) -> bool:
    floor, station, settings = warehouse.floor, warehouse.stations[number], warehouse.settings
    if number == served or station.winds_down or floor.onward[number, served].out_s == math.inf:
        return False
    if settings.same_storey and is_upstairs(
        floor.roads, floor.stations[served], floor.stations[number]
    ):
        return False
    taken = max(station.admitted, station.promised)
    return not settings.has_traffic or taken < warehouse.lanes.lengths[number]


@kernel
def units_needed(warehouse: Warehouse, station: int, pod: int) -> int:
    units = 0
    for at in warehouse.station_orders[station, : warehouse.stations[station].orders]:
        for line in lines_of(warehouse, at):
            units += min(line.units, units_on(warehouse, pod, line.sku))
    return units
