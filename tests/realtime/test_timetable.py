"""Batches of orders, a switch of rules, pods that go on to other stations, and rates over time."""

import numpy as np
import pytest
from collisions import Motion

from rmfs_agents.evaluation.names import policy_for
from rmfs_agents.playing.episodes import play
from rmfs_gym import InputError, load_scenario
from rmfs_gym.realtime import RealtimeBatch
from rmfs_gym.realtime.model.events import Logged
from rmfs_gym.rules import RuleSet
from rmfs_gym.view.accounts import energy_and_time
from rmfs_gym.view.recorder import Stretch

BRIEF = {"warmup_h": 0, "measured_h": 4}
PASSING = BRIEF | {"fleet.between_stations": True, "demand.skus": 40}


def played(changes, rules="pod-match/nearest/random"):
    scenario = load_scenario("realtime-lean", BRIEF | changes)
    batch = RealtimeBatch(scenario, 1, (), rules=RuleSet.parse(rules), log_entries=100_000)
    batch.reset([0])
    return batch


def entries(batch, kind):
    return (log := batch.log(0))[log["kind"] == kind]


def test_batches_come_besides_the_other_orders():
    trickle = {"demand.arrivals": {"kind": "poisson", "orders_per_hour": 20}}
    batches = {"shifts": {"batch_orders": 50, "batch_every_h": 1.5}}
    ordered = [entries(played(own), Logged.ORDERED) for own in (trickle, trickle | batches)]
    without, with_them = (np.unique(own[["time_s", "order"]])["time_s"].tolist() for own in ordered)
    assert with_them == sorted([*without, *[5400] * 50, *[10_800] * 50])


def test_batches_that_find_no_room_are_late_too():
    shifts = {"batch_orders": 2000, "batch_every_h": 0.25}
    measures = played({"shifts": shifts, "demand.due_s": 60, "demand.priority_due_s": 60}).measures(
        0
    )
    assert measures["late_share"] > 0.999


def test_a_switch_of_rules_holds_from_its_time_on_and_only_for_that_episode():
    batch = played({"switch": {"rules": "pod-match/nearest/nearest", "at_h": 2}})
    logs = [batch.log(0).copy(), played({}).log(0)]
    assert np.array_equal(*(log[log["time_s"] < 7200] for log in logs))
    timeline, measures = batch.timeline(0), batch.measures(0)
    before, after = np.reshape(timeline["Units an hour"], (2, -1)).mean(axis=1)
    assert after > 1.1 * before
    assert (before + after) / 2 == pytest.approx(measures["units_per_hour"])
    batch.reset([0])
    assert batch.measures(0) == measures
    with pytest.raises(InputError, match="cannot name fast-lane"):
        played({"switch.rules": "speed"})


@pytest.mark.parametrize("traffic", ["free", "reserved"])
def test_a_pod_goes_on_to_the_station_that_needs_it(traffic):
    batch = played(PASSING | {"traffic": traffic})
    log, passed = batch.log(0), entries(batch, Logged.PASSED_ON)
    assert len(passed) > 20
    for entry in passed[:-5]:
        later = log[(log["pod"] == entry["pod"]) & (log["time_s"] > entry["time_s"])]
        assert later[["kind", "station"]][:2].tolist() == [
            (kind, entry["station"]) for kind in (Logged.ARRIVED, Logged.TAKEN)
        ]
    held = batch.state.occupant[0]
    assert len(set(held[held >= 0])) == (held >= 0).sum() >= 1149 - 5
    if traffic == "reserved":
        Motion(batch).check()

    rules = policy_for("fcfs/nearest/nearest", batch.scenario, "energy")
    own = play(rules, batch.scenario, [0], trace=Stretch(2))[0].recording
    assert own.missions["is_passed_on"].any()
    assert sum(energy_and_time(own)[0].values()) == pytest.approx(own.snapshots[-1].energy_kj, 0.02)


def test_stations_on_all_four_sides():
    sides = {"pick_sides": ["north", "east", "south"], "replenishment_sides": ["south", "west"]}
    batch = played({"floor": sides | {"pick_stations": 3}, "traffic": "reserved", "measured_h": 1})
    waypoints = batch.state.floor.roads.waypoints
    x_m, y_m = (waypoints[axis][batch.state.floor.stations] for axis in ("x_m", "y_m"))
    assert (y_m[0], x_m[1], y_m[2], y_m[3], x_m[4]) == (0, 85, 59, 59, 0)
    assert len(set(batch.state.lanes.lengths)) == 1
    Motion(batch).check()


@pytest.mark.parametrize("at_h", [0.3, 0.7, 1.1, 1.9])
def test_after_fast_lane_a_station_still_has_only_its_slots(at_h):
    log = played({"switch": {"rules": "greedy", "at_h": at_h}}, "fast-lane/nearest/nearest").log(0)
    for station in range(2):
        kinds = log["kind"][log["station"] == station]
        assert (
            np.cumsum(kinds == Logged.ASSIGNED) - np.cumsum(kinds == Logged.COMPLETED)
        ).max() == 8
