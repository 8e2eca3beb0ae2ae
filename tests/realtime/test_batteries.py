"""Batteries, recounted from the event log with routes that are searched afresh."""

from collections import defaultdict, deque

import gymnasium as gym
import numpy as np
import pytest
from collisions import Motion
from hypothesis import given, settings
from hypothesis import strategies as st

from rmfs_agents import evaluate
from rmfs_agents.evaluation.names import policy_for
from rmfs_agents.playing.episodes import play
from rmfs_gym import InputError, InputWarning, load_scenario
from rmfs_gym.compiled import NOBODY
from rmfs_gym.floor import floor_of
from rmfs_gym.realtime.batch import RealtimeBatch, RealtimeBatchV1
from rmfs_gym.realtime.model.events import Logged
from rmfs_gym.rules import RuleSet
from rmfs_gym.view.legs import Router

QUICK = {"capacity_kj": 300, "charge_kj_s": 0.8, "chargers": 1, "every_s": 40}
MAP = """\
#C#######
R+>>>>v+P
#+^oo+v+#
#+^oo+v+#
#+<<<<<+#
"""


def small(**changes):
    return load_scenario(
        load_scenario("realtime-small", {"battery": QUICK, "warmup_h": 0}), changes
    )


def played(scenario, rules=None, seed=0):
    """At random, unless rules are given. With the charges at the start."""
    kind, decisions = (RealtimeBatch, ()) if rules else (RealtimeBatchV1, None)
    opening = RealtimeBatchV1(scenario)
    opening.reset([seed])
    batch = kind(scenario, 1, decisions, rules=rules and RuleSet.parse(rules), log_entries=200_000)
    batch.reset([seed])
    generator, terms = np.random.default_rng(seed), 0
    while not batch.ended[0]:
        batch.step(generator.integers(16))
        terms += batch.state.step_terms[0]
    assert opening.state.status["now_s"][0] == 0
    return batch, opening.state.batteries["charge_kj"][0].copy(), terms


def recounted(batch, charges):
    """The charges at the end, the lowest on the way, all energy, and each visit's charges."""
    floor, battery, physics = batch.state.floor, batch.scenario.battery, batch.scenario.physics
    reserve_kj, router = batch.state.settings["reserve_kj"], Router(floor)
    since_s, plugged, queues, visits = np.zeros(len(charges)), {}, defaultdict(deque), []
    lowest, used, lifted_at = charges.min(), 0.0, {}

    def wait_until(robot, time_s):
        nonlocal used
        passed_s, since_s[robot] = time_s - since_s[robot], time_s
        idle_kj = min(battery.idle_kj_s * passed_s, max(charges[robot] - reserve_kj, 0))
        charges[robot] += battery.charge_kj_s * passed_s if robot in plugged else -idle_kj
        used += idle_kj * (robot not in plugged)
        assert charges[robot] <= battery.capacity_kj + 1e-3

    def drive_kj(start, goal, loaded):
        legs = router.drive(0, start, goal, loaded, 0)
        return legs["arrival_s"].max(initial=0) * (
            physics.loaded_kj_s if loaded else physics.unloaded_kj_s
        )

    log = batch.log(0)
    for entry in log[log["robot"] != NOBODY]:
        robot, place, station, kj = entry["robot"], entry["location"], entry["station"], 0
        wait_until(robot, entry["time_s"])
        match Logged(entry["kind"]):
            case Logged.DISPATCHED:
                assert charges[robot] > reserve_kj - 1e-3
                assert all(robot not in queue for queue in queues.values())
            case Logged.LIFTED:
                lifted_at[robot] = floor.locations["waypoint"][place]
                kj = drive_kj(entry["origin"], lifted_at[robot], False) + physics.lift_kj
            case Logged.ARRIVED:
                kj = floor.trips["out_s"][station, place] * physics.loaded_kj_s
            case Logged.SET_DOWN if station == NOBODY:
                goal = floor.locations["waypoint"][place]
                kj = drive_kj(lifted_at[robot], goal, True) + physics.lift_kj
            case Logged.SET_DOWN:
                kj = floor.trips["back_s"][station, place] * physics.loaded_kj_s + physics.lift_kj
            case Logged.QUEUED:
                queues[place].append(robot)
                visits.append({"robot": robot, "queued": charges[robot]})
            case Logged.PLUGGED:
                assert queues[place][0] == robot, "a charger serves one robot at a time, in turn"
                kj = drive_kj(entry["origin"], floor.chargers["waypoint"][place], False)
                plugged[robot] = next(own for own in reversed(visits) if own["robot"] == robot)
            case Logged.UNPLUGGED:
                assert queues[place].popleft() == robot
                plugged.pop(robot)["unplugged"] = charges[robot]
        charges[robot] -= kj
        lowest, used = min(lowest, charges[robot]), used + kj
    for robot in range(len(charges)):
        wait_until(robot, batch.state.status["now_s"][0])
    return charges, lowest, used, visits


@pytest.mark.parametrize("rules", [None, "greedy,charge=threshold", "greedy,charge=opportunity"])
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {
            "battery.chargers": 2,
            "fleet.robots": 6,
            "repositioning.robots": 1,
            "shifts.pause_h": (1, 2),
        },
    ],
)
def test_the_log_balances_each_battery(rules, changes):
    batch, first, terms = played(small(**changes), rules)
    charges, lowest, used, visits = recounted(batch, first)
    measures = batch.measures(0)
    assert len(visits) > 10
    assert charges == pytest.approx(batch.state.batteries["charge_kj"][0], abs=0.01)
    assert lowest / 300 == pytest.approx(measures["lowest_charge"], abs=0.03)
    assert used == pytest.approx(measures["energy_kj"], rel=1e-5)
    if not rules:
        booked = sum(part["energy_kj"] for part in batch.ledger(0).values())
        assert terms[batch.terms.index("energy_kj")] == pytest.approx(booked)


@settings(max_examples=25)
@given(
    seed=st.integers(0, 1000),
    robots=st.integers(2, 12),
    chargers=st.integers(1, 3),
    idle_kj_s=st.sampled_from([0, 0.074, 5]),
    traffic=st.sampled_from(["free", "reserved"]),
    rules=st.sampled_from([None, "random,charge=threshold"]),
)
@pytest.mark.slow
def test_no_robot_runs_flat(seed, robots, chargers, idle_kj_s, traffic, rules):
    """With hardly more than the longest trip takes, no reserve besides, and long waits."""
    battery = {"chargers": chargers, "idle_kj_s": idle_kj_s, "reserve": 0, "low": 0}
    battery["capacity_kj"] = 220 if traffic == "reserved" else 75
    changes = {"fleet.robots": robots, "picking.handle_s": 60, "measured_h": 2}
    batch = played(small(battery=battery, traffic=traffic, **changes), rules, seed)[0]
    assert batch.measures(0)["lowest_charge"] > 0
    assert batch.measures(0)["charger_use"] > 0
    if traffic == "reserved":
        Motion(batch).check(step_s=1)


def test_threshold_goes_at_low_and_leaves_at_high():
    batch, first, _ = played(small(battery={"low": 0.4, "high": 0.7}), "greedy,charge=threshold")
    visits = recounted(batch, first)[3]
    assert all(own["queued"] <= 120 for own in visits)
    assert np.median([own["queued"] for own in visits]) > 100
    assert [own.get("unplugged", 210) for own in visits] == pytest.approx(
        [210] * len(visits), abs=0.01
    )


def test_opportunity_charges_in_a_pause():
    scenario = small(
        **{"shifts.pause_h": (1, 5), "battery.capacity_kj": 2000, "battery.idle_kj_s": 0}
    )
    threshold, opportunity = (
        played(scenario, f"greedy,charge={rule}")[0].state.batteries["charge_kj"][0]
        for rule in ("threshold", "opportunity")
    )
    assert opportunity.min() > 0.899 * 2000 > threshold.min()


def test_scarce_chargers_are_named_as_the_limit():
    scarce = small(**{"fleet.robots": 5, "battery.charge_kj_s": 0.3})
    before, after = (
        evaluate("greedy", own, episodes=2)
        for own in (scarce, load_scenario(scarce, {"battery.chargers": 4}))
    )
    assert before.limit("greedy") == "chargers" != after.limit("greedy")
    rates = [results.mean("greedy", "units_per_hour").mean for results in (before, after)]
    assert rates[1] > 1.25 * rates[0]


def test_only_version_1_asks_about_charging():
    assert "charge" not in {kind.label for kind in RealtimeBatch(small()).decisions}
    env = gym.make("RMFS-Realtime-v1", scenario=small(), decisions=["charge"])
    assert env.reset(seed=0)[0][-1] == 1
    with pytest.raises(InputError, match="RMFS-Realtime-v1"):
        gym.make("RMFS-Realtime-v0", scenario=small(), decisions=["charge"])


def test_chargers_are_drawn_or_take_locations(tmp_path):
    (path := tmp_path / "floor.txt").write_text("Floor C\n" + MAP)
    drawn = load_scenario("realtime-small", {"stock.pods": 2, "demand.skus": 8}, layout=path)
    floors = [floor_of(load_scenario(drawn, {"battery.chargers": n})) for n in (0, 1, 2)]
    assert drawn.chargers == 1
    assert [(len(own.chargers), len(own.locations)) for own in floors] == [(0, 4), (1, 4), (2, 3)]
    assert floors[1].cells(floors[1].chargers["waypoint"]) == "(1, 0)"


def test_what_cannot_work_is_refused_before_the_run(tmp_path):
    (path := tmp_path / "floor.txt").write_text(MAP.replace("#C#######", "C########\n#########"))
    with pytest.raises(InputError, match=r"charger at \(0, 0\) cannot be reached"):
        gym.make("RMFS-Realtime-v1", layout=path, overrides={"demand.skus": 8})
    with pytest.raises(InputError, match="too small") as refusal:
        RealtimeBatch(small(**{"battery.capacity_kj": 20}))
    RealtimeBatch(small(**{"battery.capacity_kj": int(str(refusal.value).split()[-3])}))
    with pytest.raises(InputError, match="Each charger takes a location"):
        small(**{"battery.chargers": 16})
    with pytest.warns(InputWarning, match="no batteries unless"):
        RealtimeBatch(small(**{"battery.chargers": 0}))


@pytest.mark.slow
def test_the_shipped_agent_charges_better_than_the_threshold():
    scenario = load_scenario("realtime-battery", {"warmup_h": 8})
    agent, ruled = (policy_for("ppo-throughput-v1", scenario, "throughput") for _ in range(2))
    ruled.decisions = [kind for kind in agent.decisions if kind != "charge"]
    ruled.rules = RuleSet.parse("greedy,charge=threshold")
    own, theirs = (
        sum(
            episode.measures["units_per_hour"]
            for episode in play(policy, scenario, range(4), timed=False)
        )
        for policy in (agent, ruled)
    )
    assert own > 1.02 * theirs
