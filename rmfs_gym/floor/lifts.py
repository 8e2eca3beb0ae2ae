"""Routes from one storey to another."""

import math

import numpy as np

from ..compiled import NOBODY, inlined_kernel, kernel
from ..errors import InputError
from ..formats.layout import MOST_STOPS, MOST_STOREYS
from .graph import Graph
from .roads import Roads, estimate_s


def check_lifts(graph: Graph) -> None:
    storeys, stops = np.broadcast_to(graph.storeys, graph.x_m.shape), set[int]()
    if storeys.max() >= MOST_STOREYS or sum(len(own.stops) for own in graph.lifts) > MOST_STOPS:
        raise InputError(f"The limits are {MOST_STOREYS} storeys and {MOST_STOPS} stops of lifts.")
    for number, lift in enumerate(graph.lifts, start=1):
        name = f"The lift at {graph.cells(lift.stops[:1])}" if len(lift.stops) else f"Lift {number}"
        if len({*storeys[lift.stops]}) < 2:
            raise InputError(
                f"{name} has only one stop, or none on another storey. Give it one, in a map "
                "at the same column and row, or remove it."
            )
        if len({*storeys[lift.stops]}) < len(lift.stops):
            raise InputError(f"{name} has two stops on one storey. Remove one of them.")
        if not ((lift.ride_s >= 0) & (lift.ride_s < 1e6)).all() or not lift.ride_s.any(0).all():
            raise InputError(f"{name} needs a time above zero for the ride to each of its stops.")
        if stops & {*lift.stops} or np.isin(lift.stops, [*graph.locations, *graph.stations]).any():
            raise InputError(f"{name} stops on a location, a station or another lift. Move it.")
        stops |= {*lift.stops}
    reached = {0}
    for lift in graph.lifts * MOST_STOREYS:
        reached |= {*storeys[lift.stops]} if reached & {*storeys[lift.stops]} else set()
    for storey in sorted({*np.unique(storeys)} - reached):
        raise InputError(
            f"No lift reaches storey {storey + 1} from storey 1. Give it a stop of one."
        )


@inlined_kernel
def is_upstairs(roads: Roads, start: int, goal: int) -> bool:
    """Whether the goal is on another storey than the start, above or below."""
    return len(roads.stops) > 0 and roads.waypoints[start].storey != roads.waypoints[goal].storey


@kernel
def by_lift(roads: Roads, start: int, goal: int, loaded: bool) -> tuple[float, float, int, int]:
    """The quickest route with a lift ride: seconds, metres, and the first ride's two stops."""
    trips, storey = roads.to_stops[int(loaded)], roads.waypoints[start].storey
    best = math.inf, 0.0, NOBODY, NOBODY
    for one, stop in enumerate(roads.stops):
        for other in range(len(roads.stops) * (roads.waypoints[stop.waypoint].storey == storey)):
            there, on = trips[one, start], trips[other, goal]
            time_s = there.out_s + roads.ride_s[one, other] + on.back_s
            if time_s < best[0] - 1e-3:
                best = time_s, np.float64(there.out_m + on.back_m), one, other
    return best


@inlined_kernel
def drive_estimate_s(roads: Roads, start: int, goal: int, dx_m: float, dy_m: float) -> float:
    """Estimate a drive's time from the coordinates alone, unless the drive needs a lift."""
    if is_upstairs(roads, start, goal):
        return by_lift(roads, start, goal, False)[0]
    return estimate_s(roads.physics, dx_m, dy_m)
