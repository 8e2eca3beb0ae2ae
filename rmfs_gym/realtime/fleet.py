"""Share the robots out among the stations that have work."""

from ..compiled import NOBODY, Table, kernel
from ..compiled.draws import below
from .entities import Robot, Station
from .events import wake_robots
from .state import Warehouse


@kernel
def allocate_robots(warehouse: Warehouse) -> None:
    """Two thirds of a shared fleet pick, and all of it when only one side has work."""
    robots, first_replenishing = warehouse.robots, warehouse.floor.pick_stations
    stations = len(warehouse.stations)
    if warehouse.settings.replenishment_robots:
        pickers = len(robots) - warehouse.settings.replenishment_robots
    elif with_work(warehouse, first_replenishing, stations) == 0:
        pickers = len(robots)
    elif with_work(warehouse, 0, first_replenishing) == 0:
        pickers = 0
    else:
        pickers = max(1, 2 * len(robots) // 3)
    employ(warehouse, robots[:pickers], 0, first_replenishing)
    employ(warehouse, robots[pickers:], first_replenishing, stations)
    wake_robots(warehouse, NOBODY)


@kernel
def has_work(station: Station) -> bool:
    return station.orders + station.puts > 0


@kernel
def with_work(warehouse: Warehouse, start: int, stop: int) -> int:
    count = 0
    for station in warehouse.stations[start:stop]:
        count += has_work(station)
    return count


@kernel
def employ(warehouse: Warehouse, robots: Table[Robot], start: int, stop: int) -> None:
    """Deal robots to these stations in turn. If there are too few, the stations take turns."""
    working = with_work(warehouse, start, stop)
    offset = 0
    if len(robots) < working:
        # By chance, since a fixed cycle could keep step with the robots' rounds.
        offset = below(warehouse.status.rechecks, 0, stop - start)
    for robot in robots:
        while working and not has_work(warehouse.stations[start + offset % (stop - start)]):
            offset += 1
        robot.employer = start + offset % (stop - start)
        offset += 1
