"""A trace, and a live scene, against what the simulation itself has counted."""

import numpy as np
import pytest

from rmfs_agents.evaluation.names import policy_for
from rmfs_agents.playing.episodes import play
from rmfs_gym import load_scenario
from rmfs_gym.envs import make_batch
from rmfs_gym.realtime.view.camera import RealtimeCamera
from rmfs_gym.view import accounts
from rmfs_gym.view.legs import points_of
from rmfs_gym.view.recorder import Stretch
from rmfs_gym.view.text import as_text

RULES = "pod-match/age/class"
MOVING = {"warmup_h": 0, "measured_h": 1, "fleet.robots": 5, "repositioning.robots": 1}


def traced(name, scenario, length):
    policy = policy_for(name, scenario, "energy")
    (recorded,) = play(policy, scenario, [3], trace=Stretch(length), with_choices=True)
    return recorded.recording, play(policy, scenario, [3])[0].measures


@pytest.fixture(params=["free", "reserved"])
def scenario(request):
    return load_scenario("realtime-small", MOVING, traffic=request.param)


def test_the_routes_take_the_time_that_the_log_shows(scenario):
    own, _ = traced(RULES, scenario, 1)
    floor, done = own.floor, own.missions[own.missions["stored_s"] < np.inf]
    assert set(done["station"]) == {-1, 0, 1}
    for mission in done:
        goal = points_of(floor, floor.locations["waypoint"][mission["goal"]])
        lowering_s = mission["stored_s"] - scenario.physics.lift_s
        for time_s, is_there in ((lowering_s - 0.5, False), (lowering_s + 0.001, True)):
            assert np.allclose(own.scene(time_s, 1).pods[mission["pod"]], goal) == is_there
        if mission["station"] >= 0:
            station = points_of(floor, floor.stations[mission["station"]])
            assert np.allclose(own.scene(mission["arrived_s"], 1).robots[mission["robot"]], station)


def test_no_robot_jumps(scenario):
    own, _ = traced(RULES, scenario, 0.2)
    places = np.array([own.scene(time_s, 1).robots for time_s in np.arange(0, 720, 0.7)])
    speeds = abs(np.diff(places, axis=0)).sum(axis=2) / 0.7
    assert speeds.max() == pytest.approx(scenario.physics.speed_m_s)


def test_the_accounts_add_up_to_the_measures(scenario):
    own, measures = traced(RULES, scenario, 1)
    assert own.snapshots[-1].energy_kj == measures["energy_kj"]
    # The trace also has the part of each robot's last drive that lies before the horizon.
    energy_kj, seconds = accounts.energy_and_time(own)
    assert 0 <= sum(energy_kj.values()) - measures["energy_kj"] < 5 * 10
    assert accounts.passes(own).sum() == pytest.approx(5 * measures["distance_m"], abs=5 * 30)
    unused = {use for use, spent_s in seconds.items() if spent_s <= 0}
    of_batteries = {accounts.CHARGING, accounts.QUEUED, accounts.IDLE_DRAW}
    assert unused == of_batteries | {accounts.IN_REPAIR, accounts.NO_PICKER}
    assert seconds[accounts.AT_STATION] > measures["units_per_hour"] * scenario.picking.pick_s


def test_a_live_scene_is_that_moment_of_the_trace(scenario):
    own, _ = traced(RULES, scenario, 1)
    policy = policy_for(RULES, scenario, "energy")
    batch = make_batch(scenario, 1, rules=policy.rules)
    batch.reset([3])
    camera = RealtimeCamera(batch)
    for _ in range(150):
        batch.step(batch.rule_actions(policy.rules))
        live, later = camera.scene(0), own.scene(batch.state.status["now_s"][0], 1)
        assert np.allclose(live.robots, later.robots, atol=1e-3)
        assert np.allclose(live.pods, later.pods, atol=1e-3)
    drawn = "".join(as_text(live).splitlines()[1:-2])
    assert 81 - 5 <= drawn.lower().count("o") + drawn.count("@") <= 81


@pytest.mark.parametrize("name", ["pod-match/demand/class", "ilp"])
def test_a_trace_of_waves_has_every_trip(name):
    own, measures = traced(name, load_scenario("wave-small", {"waves": 3}), 3)
    assert len(own.missions) == measures["pod_visits"]
    assert sum(accounts.energy_and_time(own)[0].values()) == pytest.approx(measures["energy_kj"])
    assert own.snapshots[-1].orders == 30
    assert len(np.unique(own.scene(own.end_s, 1).pods, axis=0)) == 61
    assert sorted(times := [choice.time_s for choice in own.choices]) == times


@pytest.mark.parametrize("name", [RULES, "ppo-throughput"])
def test_the_candidate_that_is_taken_has_the_best_score(name):
    own, _ = traced(name, load_scenario("realtime-small", {"measured_h": 0.5}), 0.5)
    assert {choice.kind for choice in own.choices} == {"order", "pod", "storage"}
    for choice in own.choices:
        assert choice.rows[choice.taken].score == max(row.score for row in choice.rows)


def test_a_trace_of_version_1_shows_units_and_not_lines():
    threes = {"lines.high": 1, "units": {"mean": 3, "low": 3, "high": 3}}
    scenario = load_scenario("realtime-small", {"measured_h": 0.2, "demand": threes})
    choices = traced("ppo-energy-v1", scenario, 0.2)[0].choices
    orders = [row for choice in choices for row in choice.rows if row.label.startswith("Order")]
    assert {round(row.facts[0]) for row in orders} == {3}
