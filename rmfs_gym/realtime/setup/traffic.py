"""The arrays and the settings that a scenario's traffic needs."""

from typing import Any

import numpy as np

from ...compiled import zeros
from ...decisions.memory import Layout
from ...floor import Floor
from ...floor.buffers import MOST_PLACES
from ...floor.traffic.planners.bcp import MOST_TOLLS
from ...floor.traffic.planners.cbs import MOST_BRANCHES
from ...floor.traffic.planners.search import MOST_NODES
from ...floor.traffic.state import Branch, Driver, Hold, Leg, Mark, Node, Planner, Planning, Route
from ...floor.traffic.ticking import PLANNERS
from ...formats.layout import MOST_STOREYS
from ...scenario import RealtimeScenario

ROUTE_ROOM = 3
"""A route may pass this many times the waypoints of the longest free round trip."""
MOST_UNGUIDED = 16
"""With at most this many robots on one storey, `reserved` finds the very quickest routes."""


def planner_of(scenario: RealtimeScenario) -> Any:
    if scenario.traffic not in PLANNERS:
        return zeros(Planner)
    window_s = scenario.paths.window_s or (30 if scenario.traffic in ("whca", "od-id") else 20)
    values = scenario.paths.model_dump() | {"window_s": window_s}
    return zeros(Planner, kind=PLANNERS.index(scenario.traffic), **values)


def longest_route(floor: Floor) -> int:
    """The room that the longest route needs, as a number of waypoint holds."""
    waypoints = floor.roads.waypoints
    spacing_m = np.concatenate([np.diff(np.unique(waypoints[x])) for x in ("x_m", "y_m")]).min()
    round_trip = (floor.trips["out_m"].max() + floor.trips["back_m"].max()) / spacing_m
    rides = 2 * MOST_STOREYS * int(waypoints["storey"].max())
    return ROUTE_ROOM * (int(min(round_trip, len(waypoints))) + MOST_PLACES) + rides


def traffic_layout(scenario: RealtimeScenario, floor: Floor, log_entries: int) -> Layout:
    robots, waypoints = scenario.fleet.robots, len(floor.roads.waypoints)
    is_on, is_ticking = scenario.traffic != "free", scenario.traffic in PLANNERS
    storeys, branches = (
        floor.roads.waypoints["storey"].max(),
        MOST_BRANCHES * (scenario.traffic == "cbs"),
    )
    is_guided = is_ticking or (is_on and (robots > MOST_UNGUIDED or storeys > 0))
    routes, longest = robots * (storeys > 0), 2 * int(storeys)
    if is_on:
        routes, longest = (
            2 * robots + is_ticking + 2 * branches,
            longest_route(floor) + 2 * branches,
        )
    return {
        "routes": (Route, int(routes)),
        "legs": (Leg, int(routes), longest),
        "holds": (Hold, (2 * robots + 1 if is_ticking else robots * is_on) * longest),
        "first_hold": (np.int32, waypoints * (is_on + is_ticking)),
        "drivers": (Driver, robots * is_on),
        "to_go": (np.float32, robots * bool(is_guided), waypoints),
        "planning": (Planning,),
        "nodes": (Node, MOST_NODES * is_ticking),
        "frontier": (np.int32, MOST_NODES * is_ticking),
        "marks": (Mark, waypoints * is_ticking),
        "tolls": (np.int32, robots * is_ticking, MOST_TOLLS),
        "branches": (Branch, branches),
        "leg_log": (Leg, log_entries * bool(routes)),
    }
