"""Routes against hand-worked legs, and against SciPy's Dijkstra on a graph built here."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from rmfs_gym import InputError, load_scenario
from rmfs_gym.compiled import NOBODY, entry_point, refer
from rmfs_gym.floor import floor_from
from rmfs_gym.floor.blocks import draw_blocks
from rmfs_gym.floor.graph import Heading, Plan
from rmfs_gym.floor.roads import build_roads
from rmfs_gym.floor.routes import all_routes, unloaded_route
from rmfs_gym.floor.tables import build_floor
from rmfs_gym.scenario import Physics
from rmfs_gym.scenario.blocks import BlockFloor

floors = st.builds(
    BlockFloor,
    block_columns=st.integers(1, 3),
    block_rows=st.integers(3, 4),  # with 2, a corner of the hall is part of a buffer
    block_width=st.integers(1, 3),
    hall_m=st.integers(2, 3),
    buffer_m=st.integers(1, 2),
    pick_stations=st.just(1),
    replenishment_stations=st.just(1),
)
physics = st.builds(Physics, speed_m_s=st.floats(0.5, 3), turn_s=st.floats(0, 4))


@entry_point
def unloaded_s(roads, start, goal):
    return unloaded_route(refer(roads), start, goal)[0]


def quickest_s(graph, physics, loaded):
    """Between all waypoints. A node is a robot at rest with a heading, or a start, or an end."""
    count, locations = len(graph.x_m), set(graph.locations.tolist())
    v, a = physics.speed_m_s, physics.acceleration_m_s2
    edges = np.zeros((count, 6, count, 6))
    for here, heading in np.ndindex(count, 4):
        edges[here, heading, here, 5] = 1e-12
        there, metres = graph.successor[here, heading], 1
        while there != NOBODY:
            leg = metres / v + v / a if metres >= v * v / a else 2 * math.sqrt(metres / a)
            edges[here, 4, there, heading] = leg
            for before in range(0 if loaded and here in locations else 4):
                turns = min((heading - before) % 4, (before - heading) % 4)
                edges[here, before, there, heading] = leg + turns * physics.turn_s
            if loaded and there in locations:
                break
            there, metres = graph.successor[there, heading], metres + 1
    return dijkstra(csr_array(edges.reshape(6 * count, -1)), indices=range(4, 6 * count, 6))[
        :, 5::6
    ]


def corridor():
    """A station, 8 m of aisle, and a location beside its end."""
    plan = Plan(9, 2)
    plan.exits[:8, 0, Heading.EAST] = plan.exits[1:, 0, Heading.WEST] = True
    plan.is_location[8, 1] = True
    plan.pick_stations.append((0, 0))
    return plan


def test_a_trip_worked_by_hand():
    robot = Physics(speed_m_s=2, acceleration_m_s2=1, turn_s=1.5)
    trip = build_floor(corridor().graph(), robot).trips[0, 0]
    # 1 m never reaches top speed: 2 s. A turn: 1.5 s. 8 m: 4 s and 2 s lost to speeding up.
    assert (trip["out_s"], trip["back_s"], trip["out_m"]) == (9.5, 9.5, 9)


def test_a_location_that_cannot_be_reached_is_refused():
    plan = corridor()
    plan.exits[4, 0, Heading.WEST] = False
    with pytest.raises(InputError, match=r"to the station at \(0, 0\)"):
        build_floor(plan.graph(), Physics())


def test_a_waypoint_that_cannot_be_reached_is_infinitely_far():
    """Whatever the arrays held before: a leftover length would overflow the tables' floats."""
    plan = corridor()
    plan.exits[4, 0, Heading.EAST] = False
    graph = plan.graph()
    roads = build_roads(graph, Physics())
    time_s, length_m = np.full((2, len(graph.x_m)), 1e300)
    all_routes(roads, roads.successor, int(graph.stations[0]), True, time_s, length_m)
    np.testing.assert_array_equal(length_m, np.where(graph.x_m <= 4, graph.x_m, np.inf))


@settings(max_examples=15)
@given(floors, physics)
def test_routes_are_the_quickest(layout, physics):
    graph, floor = draw_blocks(layout), floor_from(layout, physics)
    loaded, unloaded = quickest_s(graph, physics, True), quickest_s(graph, physics, False)
    # The gate is where the buffer meets the hall, three rows from the station.
    (east, y), (_, west_y) = ((graph.x_m[at], graph.y_m[at]) for at in graph.stations)
    cells = [(east + 1 - layout.buffer_m, y + 3), (layout.buffer_m - 1, west_y - 3)]
    gates = [np.flatnonzero((graph.x_m == x) & (graph.y_m == y))[0] for x, y in cells]
    out_s = (loaded[np.ix_(graph.locations, gates)] + loaded[gates, graph.stations]).T
    back_s = loaded[np.ix_(graph.stations, graph.locations)]
    np.testing.assert_allclose(floor.trips["out_s"], out_s, rtol=1e-5)
    np.testing.assert_allclose(floor.trips["back_s"], back_s, rtol=1e-5)
    for start, goal in np.random.default_rng(0).choice(graph.locations, (30, 2)).tolist():
        expected = 0 if start == goal else unloaded[start, goal]
        assert unloaded_s(floor.roads, start, goal) == pytest.approx(expected)


def test_the_study_floor_is_the_one_of_the_thesis():
    graph = draw_blocks(load_scenario("realtime-study").floor)
    assert (graph.x_m.max() + 1, graph.y_m.max() + 1, len(graph.locations)) == (86, 40, 1352)
    cells = [(graph.x_m[at], graph.y_m[at]) for at in graph.stations]
    assert cells == [(85, 15), (85, 21), (0, 18), (0, 24)]
