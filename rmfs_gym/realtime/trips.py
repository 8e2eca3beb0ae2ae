"""A robot's round: fetch a pod, deliver it, and return it to a location."""

from ..compiled import NOBODY, kernel
from ..floor.routes import unloaded_route
from .entities import Phase
from .events import Due, Logged, log_trip, schedule, wake_robots
from .ledger import book_energy, book_time, realise_stage
from .locations import set_occupant
from .picking import reserve_for_station
from .state import Warehouse
from .stations import join_queue, serve_next, worker_free_s


@kernel
def fetch_pod(warehouse: Warehouse, number: int, pod: int) -> None:
    floor, physics = warehouse.floor, warehouse.floor.roads.physics
    robot, location = warehouse.robots[number], warehouse.pods[pod].location
    start, goal = floor.locations[robot.location].waypoint, floor.locations[location].waypoint
    empty_s, empty_m = unloaded_route(floor.roads, start, goal)
    lifted_s = warehouse.status.now_s + empty_s + physics.lift_s
    loaded_s = floor.trips[robot.employer, location].out_s

    warehouse.pods[pod].robot = number
    robot.phase, robot.station, robot.pod = Phase.FETCHING, robot.employer, pod
    robot.location, robot.arrival_s = location, lifted_s + loaded_s
    robot.stage_kj, robot.stage_m = empty_s * physics.unloaded_kj_s + physics.lift_kj, empty_m
    schedule(warehouse, lifted_s, Due.ROBOT, number)
    log_trip(warehouse, Logged.DISPATCHED, number)
    book_energy(warehouse, number, robot.stage_kj + loaded_s * physics.loaded_kj_s)
    served_s = max(robot.arrival_s, worker_free_s(warehouse, robot.station, robot.arrival_s))
    book_time(warehouse, number, served_s)
    join_queue(warehouse, number)
    if robot.station < floor.pick_stations:
        reserve_for_station(warehouse, number)


@kernel
def lift_pod(warehouse: Warehouse, number: int) -> None:
    robot = warehouse.robots[number]
    trip = warehouse.floor.trips[robot.station, robot.location]
    realise_stage(warehouse, number)
    set_occupant(warehouse, robot.location, NOBODY)
    robot.phase = Phase.DELIVERING
    robot.stage_kj, robot.stage_m = (
        trip.out_s * warehouse.floor.roads.physics.loaded_kj_s,
        trip.out_m,
    )
    schedule(warehouse, robot.arrival_s, Due.ROBOT, number)
    log_trip(warehouse, Logged.LIFTED, number)


@kernel
def reach_station(warehouse: Warehouse, number: int) -> None:
    realise_stage(warehouse, number)
    warehouse.robots[number].phase = Phase.AT_STATION
    log_trip(warehouse, Logged.ARRIVED, number)
    serve_next(warehouse, warehouse.robots[number].station)


@kernel
def return_pod(warehouse: Warehouse, number: int, location: int) -> None:
    robot, physics = warehouse.robots[number], warehouse.floor.roads.physics
    trip = warehouse.floor.trips[robot.station, location]
    stored_s = warehouse.status.now_s + trip.back_s + physics.lift_s
    set_occupant(warehouse, location, robot.pod)
    robot.phase = Phase.RETURNING
    robot.location = warehouse.pods[robot.pod].location = location
    robot.stage_kj, robot.stage_m = trip.back_s * physics.loaded_kj_s + physics.lift_kj, trip.back_m
    schedule(warehouse, stored_s, Due.ROBOT, number)
    log_trip(warehouse, Logged.LEFT, number)
    book_energy(warehouse, number, robot.stage_kj)
    book_time(warehouse, number, stored_s)


@kernel
def set_pod_down(warehouse: Warehouse, number: int) -> None:
    robot = warehouse.robots[number]
    realise_stage(warehouse, number)
    log_trip(warehouse, Logged.SET_DOWN, number)
    warehouse.pods[robot.pod].robot = NOBODY
    robot.phase, robot.pod, robot.station = Phase.IDLE, NOBODY, NOBODY
    wake_robots(warehouse, NOBODY)


@kernel
def fetch_for_lots(warehouse: Warehouse, number: int) -> None:
    """Fetch the pod of the station's oldest lot, among those that no robot has."""
    station = warehouse.robots[number].employer
    row = station - warehouse.floor.pick_stations
    for put in warehouse.puts[row, : warehouse.stations[station].puts]:
        if warehouse.pods[put.pod].robot == NOBODY:
            fetch_pod(warehouse, number, put.pod)
            return
