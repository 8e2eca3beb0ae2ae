"""A robot's round: fetch a pod, deliver it, and return it to a location.

A move leaves the station out. With traffic, the times and energies of free routes serve
as estimates, which the routes that are driven replace.
"""

from ...compiled import NOBODY, kernel
from ...floor import Trip
from ...floor.routes import searched_route, unloaded_route
from ..model.batteries import leave_dock, standing_at
from ..model.entities import Phase
from ..model.events import EventKind, Logged, log_trip, schedule, wake_robots
from ..model.ledger import book_energy, book_time, realise_stage
from ..model.locations import free_location, set_occupant
from ..model.parts import CORE, part
from ..model.state import Term, Warehouse
from .driving import begin_trip, end_trip, set_off
from .lanes import admit_robots, leave_lane
from .picking import reserve_for_station
from .riding import book_rides
from .stations import join_queue, serve_next, worker_free_s


@kernel
def go_for_pod(warehouse: Warehouse, number: int, pod: int, station: int) -> float:
    """Send the robot to a pod. Return the time at which it will have lifted the pod."""
    floor, physics = warehouse.floor, warehouse.floor.roads.physics
    robot, location = warehouse.robots[number], warehouse.pods[pod].location
    start, goal = standing_at(warehouse, number), floor.locations[location].waypoint
    leave_dock(warehouse, number)
    empty_s, empty_m = unloaded_route(floor.roads, start, goal)
    robot.origin = start
    lifted_s = set_off(warehouse, number, goal, False, empty_s, physics.lift_s)

    warehouse.pods[pod].robot = number
    robot.phase, robot.station, robot.pod, robot.location = Phase.FETCHING, station, pod, location
    robot.stage_kj, robot.stage_m = empty_s * physics.unloaded_kj_s, empty_m
    log_trip(warehouse, Logged.DISPATCHED, number)
    book_energy(warehouse, number, robot.stage_kj + physics.lift_kj)
    return lifted_s


@part(CORE)
def fetch_pod(warehouse: Warehouse, number: int, pod: int) -> None:
    floor, robot = warehouse.floor, warehouse.robots[number]
    lifted_s = go_for_pod(warehouse, number, pod, robot.assigned_station)
    start, trip = (
        floor.locations[robot.location].waypoint,
        floor.trips[robot.station, robot.location],
    )
    expect_pod(warehouse, number, start, lifted_s, trip.out_s)


@kernel
def expect_pod(
    warehouse: Warehouse, number: int, start: int, from_s: float, loaded_s: float
) -> None:
    """Expect a pod at the robot's station. The robot leaves the waypoint `start` at `from_s`."""
    floor, robot = warehouse.floor, warehouse.robots[number]
    robot.arrival_s = from_s + loaded_s
    if len(warehouse.routes) and not warehouse.settings.has_traffic:
        goal = floor.stations[robot.station]
        robot.arrival_s += book_rides(warehouse, number, start, goal, True, from_s)
    book_energy(warehouse, number, loaded_s * floor.roads.physics.loaded_kj_s)
    served_s = max(robot.arrival_s, worker_free_s(warehouse, robot.station, robot.arrival_s))
    book_time(warehouse, number, served_s)
    join_queue(warehouse, number)
    if robot.station < floor.pick_stations:
        reserve_for_station(warehouse, number)


@kernel
def move_pod(warehouse: Warehouse, number: int, pod: int, location: int) -> None:
    floor, physics = warehouse.floor, warehouse.floor.roads.physics
    robot = warehouse.robots[number]
    lifted_s = go_for_pod(warehouse, number, pod, NOBODY)
    start, goal = floor.locations[robot.location].waypoint, floor.locations[location].waypoint
    robot.target = location
    robot.target_s, robot.target_m = searched_route(floor.roads, start, goal, True)
    set_occupant(warehouse, location, pod)
    warehouse.status.doubled_pods += 1
    book_energy(warehouse, number, robot.target_s * physics.loaded_kj_s + physics.lift_kj)
    book_time(warehouse, number, lifted_s + robot.target_s + physics.lift_s)


@kernel
def lift_pod(warehouse: Warehouse, number: int) -> None:
    robot, physics = warehouse.robots[number], warehouse.floor.roads.physics
    realise_stage(warehouse, number, physics.lift_kj)
    end_trip(warehouse, number, warehouse.status.now_s - physics.lift_s)
    log_trip(warehouse, Logged.LIFTED, number)
    robot.origin = warehouse.floor.locations[robot.location].waypoint
    if robot.station == NOBODY:
        set_occupant(warehouse, robot.location, NOBODY)
        carry_to(warehouse, number, robot.target, robot.target_s, robot.target_m)
        warehouse.status.doubled_pods -= 1
        warehouse.totals.moves += 1
        return
    deliver_pod(warehouse, number, warehouse.floor.trips[robot.station, robot.location])


@kernel
def deliver_pod(warehouse: Warehouse, number: int, trip: Trip) -> None:
    robot, physics = warehouse.robots[number], warehouse.floor.roads.physics
    robot.stage_kj, robot.stage_m = trip.out_s * physics.loaded_kj_s, trip.out_m
    if warehouse.settings.has_traffic:
        robot.phase, robot.drive_s = Phase.WAITING, trip.out_s
        admit_robots(warehouse, robot.station)
    else:
        robot.phase = Phase.DELIVERING
        begin_trip(warehouse, number)
        free_location(warehouse, number)
        schedule(warehouse, robot.arrival_s, EventKind.ROBOT, number)


@kernel
def reach_station(warehouse: Warehouse, number: int) -> None:
    realise_stage(warehouse, number, 0.0)
    if not warehouse.settings.has_traffic:
        end_trip(warehouse, number, warehouse.status.now_s)
    warehouse.robots[number].phase = Phase.AT_STATION
    log_trip(warehouse, Logged.ARRIVED, number)
    serve_next(warehouse, warehouse.robots[number].station)


@kernel
def return_pod(warehouse: Warehouse, number: int, location: int) -> None:
    robot = warehouse.robots[number]
    trip = warehouse.floor.trips[robot.station, location]
    set_occupant(warehouse, location, robot.pod)
    robot.origin = warehouse.floor.stations[robot.station]
    carry_to(warehouse, number, location, trip.back_s, trip.back_m)
    book_energy(warehouse, number, robot.stage_kj + warehouse.floor.roads.physics.lift_kj)
    if warehouse.settings.has_traffic:
        leave_lane(warehouse, robot.station)


@kernel
def carry_to(
    warehouse: Warehouse, number: int, location: int, drive_s: float, drive_m: float
) -> None:
    robot, physics = warehouse.robots[number], warehouse.floor.roads.physics
    goal = warehouse.floor.locations[location].waypoint
    stored_s = set_off(warehouse, number, goal, True, drive_s, physics.lift_s)
    robot.phase = Phase.RETURNING
    robot.location = warehouse.pods[robot.pod].location = location
    if warehouse.settings.is_v1:
        warehouse.pod_scores[robot.pod].location = location
    robot.stage_kj, robot.stage_m = drive_s * physics.loaded_kj_s, drive_m
    log_trip(warehouse, Logged.LEFT, number)
    book_time(warehouse, number, stored_s)


@kernel
def set_pod_down(warehouse: Warehouse, number: int) -> None:
    robot, physics = warehouse.robots[number], warehouse.floor.roads.physics
    realise_stage(warehouse, number, physics.lift_kj)
    end_trip(warehouse, number, warehouse.status.now_s - physics.lift_s)
    log_trip(warehouse, Logged.SET_DOWN, number)
    warehouse.pods[robot.pod].robot = NOBODY
    robot.phase, robot.pod, robot.station = Phase.IDLE, NOBODY, NOBODY
    wake_robots(warehouse, NOBODY)


@kernel
def fetch_for_lots(warehouse: Warehouse, number: int) -> None:
    """Fetch the pod of the station's oldest lot, among those that no robot has."""
    station = warehouse.robots[number].assigned_station
    row = station - warehouse.floor.pick_stations
    for put in warehouse.puts[row, : warehouse.stations[station].puts]:
        if warehouse.pods[put.pod].robot == NOBODY:
            warehouse.unreported[Term.ENERGY_KJ] -= put.booked_kj
            put.booked_kj = 0
            fetch_pod(warehouse, number, put.pod)
            return
