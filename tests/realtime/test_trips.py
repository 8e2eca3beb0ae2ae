"""The mean time and length of a trip, held against a recount from the logs."""

import numpy as np
import pytest
from collisions import Motion

from rmfs_gym import load_scenario
from rmfs_gym.realtime import RealtimeBatch
from rmfs_gym.realtime.model.events import Logged
from rmfs_gym.rules import RuleSet

CASES = {
    "pods go from station to station": {"fleet.between_stations": True, "demand.skus": 20},
    "idle robots park": {"demand.arrivals": {"kind": "poisson", "orders_per_hour": 30}},
    "robots charge": {"battery": {"chargers": 2, "capacity_kj": 600}},
    "pods are moved": {
        "repositioning.idle_robots": "always",
        "demand.arrivals": {"kind": "poisson", "orders_per_hour": 60},
    },
}
TRAFFIC = {
    "reserved": {"traffic": "reserved"},
    "far": {"traffic": "far"},
    "far with rare ticks": {"traffic": "far", "paths.tick_s": 60},
}


def played(changes):
    scenario = load_scenario("realtime-lean", {"warmup_h": 0.5, "measured_h": 2} | changes)
    rules = RuleSet.parse("pod-match/nearest/random")
    batch = RealtimeBatch(scenario, 1, (), rules=rules, log_entries=100_000)
    batch.reset([0])
    return batch


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(
    "traffic", [pytest.param(own, marks=[pytest.mark.slow] * ("far" in own)) for own in TRAFFIC]
)
def test_with_traffic_trips_are_those_that_were_driven(case, traffic):
    """The fleet is smaller than a lane, so no robot waits for a place before it sets off."""
    batch = played(CASES[case] | TRAFFIC[traffic] | {"warmup_h": 0})
    start_s, end_s, metres = Motion(batch).trips()
    measures = batch.measures(0)
    assert measures["trip_s"] == pytest.approx(np.mean(end_s - start_s))
    assert measures["trip_length_m"] == pytest.approx(np.mean(metres))
    assert (metres <= batch.scenario.physics.speed_m_s * (end_s - start_s) + 1e-6).all()


@pytest.mark.parametrize("case", CASES)
def test_without_traffic_trips_take_the_time_between_their_events(case):
    batch = played(CASES[case])
    log, lift_s, trips_s = batch.log(0), batch.scenario.physics.lift_s, []
    starts = [Logged.DISPATCHED, Logged.LIFTED, Logged.PASSED_ON, Logged.LEFT]
    ends = [Logged.LIFTED, Logged.ARRIVED, Logged.SET_DOWN]
    for robot in range(batch.scenario.fleet.robots):
        own = log[(log["robot"] == robot) & np.isin(log["kind"], starts + ends)]
        spans_s = np.diff(own["time_s"]) - lift_s * (own["kind"][1:] != Logged.ARRIVED)
        trips_s.extend(spans_s[np.isin(own["kind"][1:], ends) & (own["time_s"][1:] > 1800)])
    assert batch.measures(0)["trip_s"] == pytest.approx(np.mean(trips_s))


def test_drives_to_a_charger_are_no_part_of_a_trip():
    for case, has_other_drives in (("pods are moved", False), ("robots charge", True)):
        batch = played(CASES[case] | {"warmup_h": 0})
        measures = batch.measures(0)
        trips = np.isin(batch.log(0)["kind"], [Logged.LIFTED, Logged.ARRIVED, Logged.SET_DOWN])
        driven_m = measures["distance_m"] * batch.scenario.fleet.robots
        other_m = driven_m - measures["trip_length_m"] * trips.sum()
        assert other_m > 10 if has_other_drives else other_m == pytest.approx(0, abs=1e-6)
