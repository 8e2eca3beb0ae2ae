"""Set a warehouse up for a new episode."""

import math

from ...compiled import NOBODY, clear, kernel
from ...compiled.draws import Stream, key_of, shuffle, uniform
from ...demand.arrivals import start_arrivals
from ...floor.traffic.table import reserve_route
from ...rules.classes import classify_pods
from ..model.events import EventKind, schedule
from ..model.locations import set_occupant
from ..model.parts import CORE, TRAFFIC, part
from ..model.prices import reset_demand_estimate
from ..model.state import Restocking, Warehouse
from ..operations.absences import change_absences
from ..operations.backlog import admit_orders
from ..operations.failures import start_breakdowns
from ..operations.fleet import allocate_robots
from ..operations.shifts import change_shift, take_rules
from ..operations.sorting import is_sorting, score_all_pods
from .stocking import stock_pods


@part(CORE)
def open_warehouse(warehouse: Warehouse) -> None:
    seed, settings = warehouse.turn.seed, warehouse.settings
    clear(warehouse.status)
    clear(warehouse.totals)
    for order in warehouse.orders:
        clear(order)
    for station in warehouse.stations:
        clear(station)
        station.fast_order = NOBODY
    for shipment in warehouse.shipments:
        clear(shipment)
    warehouse.filling[:] = NOBODY
    if settings.switch_s < math.inf:
        take_rules(warehouse, 0)
    place_pods_and_robots(warehouse, key_of(seed, Stream.WAREHOUSE, 0))
    stock_pods(warehouse, key_of(seed, Stream.WAREHOUSE, 1))
    fill_batteries(warehouse, key_of(seed, Stream.WAREHOUSE, 2))
    reset_demand_estimate(warehouse)
    classify_pods(warehouse.pod_stock)
    if is_sorting(warehouse):
        score_all_pods(warehouse)

    warehouse.status.replenishing = settings.restocking == Restocking.THRESHOLDS
    warehouse.status.allocation = settings.fixed
    clear(warehouse.warmup_totals)
    warehouse.turnovers[:] = 0
    if settings.warmup_s:
        schedule(warehouse, settings.warmup_s, EventKind.WARMED_UP, NOBODY)
    schedule(warehouse, settings.horizon_s, EventKind.HORIZON, NOBODY)
    start_arrivals(warehouse.demand, warehouse.arrivals, seed)
    admit_orders(warehouse)
    allocate_robots(warehouse)
    if settings.pause_from_s != settings.pause_until_s:
        change_shift(warehouse)
    if settings.has_absences:
        change_absences(warehouse)
    if settings.mtbf_s:
        start_breakdowns(warehouse)
    if settings.restocking == Restocking.DAILY:
        schedule(warehouse, settings.delivery_s, EventKind.DELIVERY, NOBODY)
    if settings.workers:
        schedule(warehouse, 0.0, EventKind.REALLOCATION, NOBODY)
    schedule(warehouse, 0.0, EventKind.RECHECK, NOBODY)
    if settings.is_ticking:
        schedule(warehouse, 0.0, EventKind.TICK, NOBODY)


@kernel
def place_pods_and_robots(warehouse: Warehouse, key: int) -> None:
    """Place the pods and the robots at random. A robot can stand under a pod."""
    occupant = warehouse.occupant
    for location in range(len(occupant)):
        occupant[location] = location
    shuffle(key, occupant)
    warehouse.first_hold[:] = NOBODY
    clear(warehouse.planning)
    for route in warehouse.routes:
        clear(route)
    for mark in warehouse.marks:
        clear(mark)
    for number, robot in enumerate(warehouse.robots):
        clear(robot)
        robot.location = occupant[number % len(occupant)]
        robot.pod = robot.station = robot.assigned_station = NOBODY
        if warehouse.settings.has_traffic:
            place_on_roads(warehouse, number)
    for location, number in enumerate(occupant):
        is_pod = number < len(warehouse.pods)
        set_occupant(warehouse, location, number if is_pod else NOBODY)
        if is_pod:
            pod = warehouse.pods[number]
            clear(pod)
            clear(warehouse.pod_stock[number])
            pod.location, pod.robot, warehouse.pod_stock[number].home = location, NOBODY, location


@part(TRAFFIC)
def place_on_roads(warehouse: Warehouse, number: int) -> None:
    route, driver = warehouse.routes[number], warehouse.drivers[number]
    clear(driver)
    driver.goal = driver.guide_goal = driver.blocker = route.heading = NOBODY
    route.start = warehouse.floor.locations[warehouse.robots[number].location].waypoint
    reserve_route(warehouse, number, 0.0)


@kernel
def fill_batteries(warehouse: Warehouse, key: int) -> None:
    """Give each battery a random charge above the reserve."""
    settings, status = warehouse.settings, warehouse.status
    status.lowest_kj = settings.capacity_kj
    for queue in warehouse.charger_queues:
        clear(queue)
    for number, battery in enumerate(warehouse.batteries):
        clear(battery)
        usable_kj = settings.capacity_kj - settings.reserve_kj
        battery.charge_kj = settings.reserve_kj + uniform(key, number) * usable_kj
        battery.charger = battery.dock = NOBODY
        status.lowest_kj = min(status.lowest_kj, battery.charge_kj)
