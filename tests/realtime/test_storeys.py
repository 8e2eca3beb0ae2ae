"""Several storeys, and the lifts between them."""

import numpy as np
import pytest
from collisions import RIDE, Motion

from rmfs_agents import evaluate
from rmfs_agents.evaluation.names import policy_for
from rmfs_agents.playing.episodes import play
from rmfs_gym import InputError, load_scenario
from rmfs_gym.floor import floor_of
from rmfs_gym.realtime import RealtimeBatch
from rmfs_gym.realtime.model.events import Logged
from rmfs_gym.rules import RuleSet
from rmfs_gym.view.accounts import energy_and_time
from rmfs_gym.view.recorder import Stretch

TWO = "ride_s: 7\npods: 2\nstorey: 1\nP+++L\nR+o##\nstorey: 2\n++++L\no#o##\n"
CROWDED = {
    "floor": {"storeys": 3, "lifts": 1, "block_columns": 3, "block_rows": 3, "pick_stations": 3},
    "fleet": {"robots": 12, "same_storey": False},
    "stock.pods": 180,
    "demand.skus": 200,
    "warmup_h": 0,
    "measured_h": 1,
}


def drawn(tmp_path, text):
    (tmp_path / "floor.txt").write_text(text)
    return load_scenario("realtime-small", layout=tmp_path / "floor.txt")


def played(changes, traffic="free", rules="random"):
    scenario = load_scenario("realtime-floors", changes, traffic=traffic)
    batch = RealtimeBatch(scenario, 1, (), rules=RuleSet.parse(rules), log_entries=100_000)
    batch.reset([0])
    return batch


def test_a_trip_by_hand(tmp_path):
    """From (0, 1) upstairs: 1 m, a turn, 4 m, the ride, and 4 m. A leg of d m takes sqrt(8 d) s."""
    floor = floor_of(drawn(tmp_path, TWO))
    trip = floor.trips[0, 1]
    assert floor.cells(floor.locations["waypoint"][1:2]) == "(0, 1) on storey 2"
    assert trip["out_s"] == pytest.approx(8**0.5 + 0.625 + 2 * 32**0.5 + 7)
    assert (trip["out_m"], trip["back_s"]) == (9, trip["out_s"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TWO.replace("L", "+"), "No lift reaches storey 2"),
        (TWO.replace("++++L", "+++L+"), r"The lift at \(3, 0\) on storey 2 has only one stop"),
        (TWO + "storey: 3\n+o+\n", "No lift reaches storey 3"),
        (TWO.replace("storey: 2", "storey: 3"), "expected 'storey: 2'"),
        (TWO.replace("ride_s: 7", "ride_s: 0"), "needs a time above zero"),
        (TWO.replace("++++L", "+#++L"), r"for the locations \(0, 1\) on storey 2"),
        ("pods: 1,149\n" + TWO, "pods is a count, not 1,149"),
    ],
    ids=range(7),
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        floor_of(drawn(tmp_path, text))


def test_without_traffic_robots_still_queue_for_a_lift():
    batch = played(CROWDED)
    rides = np.sort(batch.leg_log(0), order="departure_s")
    gaps_s = rides["departure_s"][1:] - rides["arrival_s"][:-1]
    assert gaps_s.min() == pytest.approx(0, abs=1e-6)
    assert set((rides["arrival_s"] - rides["departure_s"]).round(6)) == {10, 20}
    assert len(rides) == batch.measures(0)["rides"]
    more_lifts = played(CROWDED | {"floor.lifts": 4}).measures(0)
    assert more_lifts["trip_s"] < 0.8 * batch.measures(0)["trip_s"]


@pytest.mark.parametrize("traffic", ["free", "reserved"])
def test_a_trace_shows_each_ride_and_accounts_for_the_energy(traffic):
    scenario = load_scenario("realtime-floors", CROWDED, traffic=traffic)
    own = play(policy_for("random", scenario, "energy"), scenario, [0], trace=Stretch(1))[
        0
    ].recording
    assert (own.legs["heading"] == RIDE).sum() > 100
    for legs in own.legs_by_robot:
        assert (legs["start"][1:] == legs["end"][:-1]).all()
        assert (legs["turn_s"][1:] >= legs["arrival_s"][:-1] - 1e-2).all()
    energy_kj = sum(energy_and_time(own)[0].values())
    assert energy_kj == pytest.approx(own.snapshots[-1].energy_kj, rel=0.03)


def test_reserved_traffic_through_one_crowded_lift():
    motion = Motion(batch := played(CROWDED, "reserved"))
    motion.check()
    rides_a_round_trip, robots, ride_with_boarding_s = 3, 12, 30
    assert motion.longest_trip_s() < rides_a_round_trip * robots * ride_with_boarding_s
    lifts = np.isin(batch.log(0)["kind"], [Logged.LIFTED, Logged.SET_DOWN]).sum()
    assert batch.measures(0)["energy_kj"] == pytest.approx(motion.driving_kj(0) + 0.8 * lifts)


def test_choices_keep_to_a_storey():
    kept, free = (played(CROWDED | {"fleet.same_storey": own}).measures(0) for own in (True, False))
    assert kept["rides"] < free["rides"] / 2
    assert kept["units_per_hour"] > free["units_per_hour"]


@pytest.mark.slow
def test_agents_and_the_look_ahead_beat_a_rule_there():
    names = ["pod-match/nearest/nearest", "ppo-energy-v1", "lookahead"]
    scenario = load_scenario("realtime-floors", {"warmup_h": 0, "measured_h": 2})
    results = evaluate(names, scenario, reward="energy", episodes=2)
    rule, *others = (results.mean(name, "kj_per_unit").mean for name in names)
    assert max(others) < 0.9 * rule
