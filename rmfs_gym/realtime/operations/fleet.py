"""Staff the stations, and share the robots out among those that have work."""

from ...compiled import NOBODY, Table, kernel
from ...compiled.draws import below
from ..model.batteries import is_away
from ..model.entities import Robot, Station
from ..model.events import wake_robots, wake_slots
from ..model.locations import is_elsewhere
from ..model.parts import CORE, REALLOCATION, part
from ..model.state import Warehouse


@part(CORE)
def allocate_robots(warehouse: Warehouse) -> None:
    """Assign the robots to stations.

    By default two thirds of the fleet pick, and all robots go to one side if only that has work.
    """
    settings, first_replenishing = warehouse.settings, warehouse.floor.pick_stations
    robots = warehouse.robots[: len(warehouse.robots) - settings.moving_robots]
    stations = len(warehouse.stations)
    if settings.workers:
        # A station that is closing keeps a robot until its work is done.
        staff_stations(warehouse)
        pickers = warehouse.allocations.table[warehouse.status.allocation].pick_robots
        pickers = max(pickers, with_work(warehouse, 0, first_replenishing) > 0)
        has_lots = with_work(warehouse, first_replenishing, stations) > 0
        pickers = min(pickers, len(robots) - has_lots)
    elif settings.replenishment_robots:
        pickers = len(robots) - settings.replenishment_robots
    elif with_work(warehouse, first_replenishing, stations) == 0:
        pickers = len(robots)
    elif with_work(warehouse, 0, first_replenishing) == 0:
        pickers = 0
    else:
        pickers = max(1, 2 * len(robots) // 3)
    assign_to_stations(warehouse, robots[:pickers], 0, first_replenishing)
    assign_to_stations(warehouse, robots[pickers:], first_replenishing, stations)
    wake_robots(warehouse, NOBODY)


@part(REALLOCATION)
def staff_stations(warehouse: Warehouse) -> None:
    """Open and close stations. A worker finishes one station's work before opening another."""
    spare = warehouse.settings.workers
    for number, station in enumerate(warehouse.stations):
        station.closed |= not is_wanted(warehouse, number)
        station.unstaffed |= station.closed and not has_work(station)
        spare -= not station.unstaffed
    for number, station in enumerate(warehouse.stations):
        if station.closed and is_wanted(warehouse, number) and spare >= station.unstaffed:
            spare -= station.unstaffed
            station.closed = station.unstaffed = False
            wake_slots(warehouse)


@kernel
def is_wanted(warehouse: Warehouse, station: int) -> bool:
    allocation = warehouse.allocations.table[warehouse.status.allocation]
    replenishing = station - warehouse.floor.pick_stations
    return station < allocation.pickers or 0 <= replenishing < allocation.putters


@kernel
def has_work(station: Station) -> bool:
    return station.orders + station.puts > 0


@kernel
def needs_robots(station: Station) -> bool:
    return has_work(station) and not station.winds_down


@kernel
def with_work(warehouse: Warehouse, start: int, stop: int) -> int:
    count = 0
    for station in warehouse.stations[start:stop]:
        count += needs_robots(station)
    return count


@kernel
def assign_to_stations(warehouse: Warehouse, robots: Table[Robot], start: int, stop: int) -> None:
    """Deal robots to these stations in turn. If there are too few, the stations take turns."""
    working = with_work(warehouse, start, stop)
    offset, present = 0, len(robots)
    for robot in robots[: len(warehouse.batteries) + len(warehouse.breakdowns)]:
        present -= is_away(robot)
    if present < working:
        # By chance, since a fixed cycle could keep step with the robots' rounds.
        offset = below(warehouse.status.rechecks, 0, stop - start)
    for robot in robots:
        while working and not needs_robots(warehouse.stations[start + offset % (stop - start)]):
            offset += 1
        robot.assigned_station = start + offset % (stop - start)
        offset += not is_away(robot)
    if warehouse.settings.same_storey:
        keep_to_storeys(warehouse, robots)


@kernel
def keep_to_storeys(warehouse: Warehouse, robots: Table[Robot]) -> None:
    """Two robots swap their stations if both would need a ride, and one of them then none."""
    for robot in robots:
        for other in robots[
            : len(robots) * is_elsewhere(warehouse, robot.assigned_station, robot.location)
        ]:
            if is_elsewhere(warehouse, other.assigned_station, other.location) and not (
                is_elsewhere(warehouse, other.assigned_station, robot.location)
                or is_away(other) != is_away(robot)
            ):
                robot.assigned_station, other.assigned_station = (
                    other.assigned_station,
                    robot.assigned_station,
                )
                break
