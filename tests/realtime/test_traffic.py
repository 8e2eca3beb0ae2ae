"""Reserved traffic, held against positions that are sampled from the logs."""

import numpy as np
import pytest
from collisions import Motion
from hypothesis import given, settings
from hypothesis import strategies as st

from rmfs_gym import InputError, load_scenario
from rmfs_gym.floor.graph import Heading, Plan
from rmfs_gym.floor.tables import build_floor
from rmfs_gym.floor.traffic.lanes import find_lanes
from rmfs_gym.realtime import RealtimeBatch
from rmfs_gym.realtime.model.events import Logged
from rmfs_gym.rules import RuleSet
from rmfs_gym.scenario import Physics


def played(preset, changes, rules="pod-match/nearest/nearest", seed=0):
    scenario = load_scenario(preset, changes, traffic="reserved")
    batch = RealtimeBatch(scenario, 1, (), rules=RuleSet.parse(rules), log_entries=400_000)
    batch.reset([seed])
    return batch


def last_completion_s(batch):
    log = batch.log(0)
    return log["time_s"][log["kind"] == Logged.COMPLETED].max()


@pytest.mark.slow
def test_no_collision_in_the_48_hours_of_the_study():
    batch = played("realtime-study", {}, "pod-match/demand/nearest")
    Motion(batch).check()
    assert last_completion_s(batch) > 48 * 3600 - 120


@st.composite
def crowded(draw):
    def between(low, high):
        return draw(st.integers(low, high))

    columns, rows, width = between(1, 5), between(2, 6), between(1, 4)
    locations = 2 * columns * rows * width
    robots = max(2, min(draw(st.sampled_from([8, 30, 150])), locations - 1))
    return {
        "warmup_h": 0,
        "measured_h": 0.5,
        "floor": {"block_columns": columns, "block_rows": rows, "block_width": width},
        "floor.hall_m": between(2, 3),
        "floor.buffer_m": between(1, 3),
        "floor.pick_stations": between(1, rows // 2),
        "floor.replenishment_stations": between(1, rows // 2),
        "physics.speed_m_s": draw(st.sampled_from([0.6, 1.5, 3])),
        "physics.turn_s": draw(st.sampled_from([0, 0.625, 2])),
        "fleet": {"robots": robots, "replenishment_robots": None},
        "repositioning.idle_robots": draw(st.sampled_from(["never", "always"])),
        "picking": {"order_slots": between(4, 60), "backlog": 100},
        "replenishment.kind": "thresholds",
        "stock.pods": locations - between(0, 2),
        "demand.skus": min(10 * locations - 20, 800),
    }


@pytest.mark.slow
@settings(max_examples=25)
@given(crowded(), st.sampled_from(["random", "greedy", "nearest"]), st.integers(0, 10**6))
def test_no_collision_and_no_standstill_on_crowded_floors(changes, rules, seed):
    batch = played("realtime-small", changes, rules, seed)
    Motion(batch).check(step_s=0.4)
    log = batch.log(0)
    assert log["time_s"][log["kind"] == Logged.TAKEN].max() > 1800 - 400


@pytest.mark.slow
def test_150_robots_keep_completing_orders():
    changes = {"measured_h": 1, "fleet.robots": 150, "picking.order_slots": 40}
    changes["floor"] = {"pick_stations": 6, "replenishment_stations": 6}
    batch = played("realtime-study", changes, "random")
    Motion(batch).check(step_s=0.4)
    assert last_completion_s(batch) > 3600 - 60


@pytest.mark.slow
@pytest.mark.parametrize("robots", [72, 96, 150])
def test_robots_that_move_up_in_dense_traffic_keep_a_route(robots):
    changes = {"measured_h": 1.25, "fleet.robots": robots}
    changes["picking"] = {"order_slots": 24, "pick_s": 1, "handle_s": 2}
    changes["floor"] = {"pick_stations": 6, "replenishment_stations": 6}
    batch = played("realtime-study", changes, "fcfs/nearest/nearest")
    Motion(batch).check(step_s=1)
    assert last_completion_s(batch) > 4500 - 60


def test_the_checker_notices_a_collision():
    motion = Motion(played("realtime-small", {"fleet.robots": 8}))
    for field in ("departure_s", "arrival_s"):
        motion.legs[0][field] += 7
    assert motion.closest_m(0.2) < 0.7


def test_congestion_and_stops_cost_time_and_energy():
    changes = {"fleet.robots": 9, "measured_h": 2}
    free = RealtimeBatch(
        load_scenario("realtime-small", changes), 1, (), rules=RuleSet.parse("random")
    )
    free.reset([0])
    reserved = played("realtime-small", changes, "random")
    assert reserved.measures(0)["kj_per_unit"] > 1.1 * free.measures(0)["kj_per_unit"]


def test_a_fleet_too_large_for_the_floor_is_refused():
    with pytest.raises(InputError, match="96 locations take 95 robots, not 96"):
        played("realtime-small", {"fleet.robots": 96})


def ring(two_way):
    """Three locations inside a ring road, on which two stations stand."""
    plan = Plan(5, 3)
    plan.exits[:, 0, Heading.EAST] = plan.exits[:, 2, Heading.WEST] = True
    plan.exits[4, :, Heading.SOUTH] = plan.exits[0, :, Heading.NORTH] = True
    plan.exits[:] |= two_way
    plan.is_location[1:4, 1] = True
    plan.pick_stations += [(0, 1)] if two_way else [(0, 1), (4, 1)]
    return build_floor(plan.graph(), Physics())


def test_stations_that_block_the_only_road_are_refused():
    with pytest.raises(InputError, match=r"\(1, 1\), \(2, 1\), \(3, 1\).*way past the station"):
        find_lanes(ring(two_way=False))


def test_a_station_without_a_buffer_queues_where_that_cuts_nobody_off():
    floor = ring(two_way=True)
    (lane,) = find_lanes(floor).places
    assert len(lane) == 4
    assert all(ahead in floor.roads.successor[place] for ahead, place in np.c_[lane[:-1], lane[1:]])


def test_a_jam_ends_the_run_with_the_robots_named():
    batch = RealtimeBatch(load_scenario("realtime-small", traffic="reserved"), 1, ())
    lanes = batch.state.lanes
    lanes.gate_of[lanes.places[0, 0]] = lanes.places[0, 1]  # a gate that no robot can enter
    with pytest.raises(InputError, match=r"robot \d found no route .* robot \d at"):
        batch.reset([0])
