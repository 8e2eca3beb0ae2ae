"""With free traffic, robots still queue for lifts. A trip books its rides when it is set."""

from ...compiled import NOBODY, kernel
from ...floor.lifts import by_lift, is_upstairs
from ...floor.roads import RIDE
from ...floor.traffic.state import Leg
from ...floor.traffic.table import TOUCH_S
from ..model.parts import STOREYS, part
from ..model.state import Warehouse


@part(STOREYS)
def book_rides(
    warehouse: Warehouse, number: int, start: int, goal: int, loaded: bool, time_s: float
) -> float:
    """Book the lift rides of the quickest route from `time_s` on, each in its lift's first gap.

    Return the total wait.
    """
    roads, route, waits_s = warehouse.floor.roads, warehouse.routes[number], 0.0
    while is_upstairs(roads, start, goal) and route.legs < warehouse.legs.shape[1]:
        _, _, one, other = by_lift(roads, start, goal, loaded)
        if one == NOBODY:
            break
        ride, at_stop_s = (
            warehouse.legs[number, route.legs],
            time_s + roads.to_stops[int(loaded), one, start].out_s,
        )
        ride.robot, ride.loaded, ride.heading = number, loaded, RIDE
        ride.start, ride.end = roads.stops[one].waypoint, roads.stops[other].waypoint
        ride.turn_s = ride.departure_s = first_gap_s(
            warehouse, one, at_stop_s, roads.ride_s[one, other]
        )
        ride.arrival_s = ride.departure_s + roads.ride_s[one, other]
        route.legs += 1
        log_leg(warehouse, ride)
        start, time_s, waits_s = ride.end, ride.arrival_s, waits_s + ride.departure_s - at_stop_s
    return waits_s


@kernel
def first_gap_s(warehouse: Warehouse, stop: int, from_s: float, ride_s: float) -> float:
    roads, has_moved = warehouse.floor.roads, True
    while has_moved:
        has_moved = False
        for robot, route in enumerate(warehouse.routes):
            for ride in warehouse.legs[robot, : route.legs]:
                is_same = (
                    roads.stops[roads.waypoints[ride.start].stop].lift == roads.stops[stop].lift
                )
                overlap_s = min(from_s + ride_s, ride.arrival_s) - max(from_s, ride.departure_s)
                if is_same and overlap_s > TOUCH_S:
                    from_s, has_moved = ride.arrival_s, True
    return from_s


@kernel
def log_leg(warehouse: Warehouse, leg: Leg) -> None:
    status = warehouse.status
    if status.logged_legs < len(warehouse.leg_log):
        warehouse.leg_log[status.logged_legs] = leg
    status.logged_legs += 1
    warehouse.totals.rides += leg.heading == RIDE
