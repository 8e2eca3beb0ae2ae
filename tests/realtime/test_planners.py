"""The thesis's path planners, held against positions that are sampled from the logs."""

import warnings

import numpy as np
import pytest
from collisions import Motion

from rmfs_gym import InputError, InputWarning, load_scenario
from rmfs_gym.floor.traffic.ticking import PLANNERS
from rmfs_gym.realtime import RealtimeBatch
from rmfs_gym.realtime.model.events import Logged
from rmfs_gym.rules import RuleSet

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("traffic", PLANNERS)]

SMALL = {"block_columns": 3, "block_rows": 4, "hall_m": 2, "pick_stations": 2}
CASES = {
    "crowded": {"floor": SMALL, "fleet.robots": 20, "stock.pods": 90},
    "no buffers": {"floor": SMALL | {"buffer_m": 1}, "fleet.robots": 10, "stock.pods": 80},
    "storeys": {
        "floor": SMALL | {"storeys": 3, "lifts": 2},
        "fleet": {"robots": 15, "same_storey": False},
        "stock.pods": 250,
    },
    "everything": {
        "floor": SMALL | {"pick_sides": ["north", "east"], "replenishment_sides": ["south"]},
        "fleet": {"robots": 10, "between_stations": True},
        "stock.pods": 80,
        "battery": {"chargers": 3, "capacity_kj": 600},
        "repositioning.idle_robots": "always",
    },
}
MAPS = {
    # The lanes make a dead end of the northern aisle, and cut off the north-eastern corner.
    "open": "pods: 10\nrobots: 5\n++++++++\nP+oooo+R\n++oooo++\n++++++++\nP++oooo+\n++++++++\n",
    "dead ends": "pods: 16\nrobots: 9\n" + 3 * "o+oo+oo+o\n" + "+++++++++\n##P###R##\n",
}
SHORT_SIGHTED = {"fleet.robots": 10, "paths": {"tick_s": 10, "window_s": 5}, "measured_h": 8}


def played(traffic, changes, seed=0, **files):
    changes = {"warmup_h": 0, "measured_h": 1, "fleet.replenishment_robots": None, **changes}
    scenario = load_scenario("realtime-small", changes, traffic=traffic, **files)
    rules = RuleSet.parse("random/nearest/random")
    batch = RealtimeBatch(scenario, 1, (), rules=rules, log_entries=200_000)
    batch.reset([seed])
    return batch


def check(batch, patience_s=1200):
    motion = Motion(batch)
    motion.check()
    log = batch.log(0)
    assert motion.longest_trip_s() < patience_s
    assert log["time_s"][log["kind"] == Logged.COMPLETED].max() > motion.end_s - patience_s


@pytest.mark.parametrize("case", CASES)
def test_no_collision_and_no_robot_stuck(traffic, case):
    check(played(traffic, CASES[case]))


@pytest.mark.parametrize("window_s", [None, 1])
@pytest.mark.parametrize("name", MAPS)
def test_robots_that_meet_head_on(traffic, name, window_s, tmp_path):
    (tmp_path / "floor.txt").write_text(MAPS[name])
    changes = {"measured_h": 3, "paths.window_s": window_s, "picking.order_slots": 20}
    check(played(traffic, changes, layout=tmp_path / "floor.txt"), 1800)


def test_a_short_window_does_not_keep_a_robot_behind_parked_ones(traffic):
    own, best = (played(name, SHORT_SIGHTED) for name in (traffic, "reserved"))
    check(own)
    assert own.measures(0)["units_per_hour"] > 0.6 * best.measures(0)["units_per_hour"]


def test_much_gridlock_is_reported_and_reserved_traffic_has_none(traffic, tmp_path):
    (tmp_path / "floor.txt").write_text(MAPS["dead ends"])
    changes = {"picking.order_slots": 40, "fleet.robots": 16, "paths.window_s": 1}
    own, remedy = (played(n, changes, layout=tmp_path / "floor.txt") for n in (traffic, "reserved"))
    with pytest.warns(InputWarning, match=f"'{traffic}', robots spent over 2% .* in gridlock"):
        measures = own.measures(0)
    # Only the time of a trip can be lost.
    start_s, end_s, _ = Motion(own).trips()
    assert 0.02 < measures["gridlock_share"] < np.sum(end_s - start_s) / (16 * 3600)
    with warnings.catch_warnings(action="error"):
        assert remedy.measures(0)["station_idle"] < 0.25


def test_a_stall_that_does_not_end_is_reported(traffic):
    """No floor is known on which that happens, so the stall is written into the state."""
    batch = played(traffic, {"fleet.robots": 1})
    with warnings.catch_warnings(action="error"):
        assert batch.measures(0)["gridlock_share"] == 0
    batch.state.planning["longest_stall_s"] = 3000
    with pytest.warns(InputWarning, match="a gridlock was not resolved within 30 minutes"):
        batch.measures(0)


def test_a_robot_alone_loses_only_the_wait_for_a_tick(traffic):
    own, free = (played(name, {"fleet.robots": 1}).measures(0) for name in (traffic, "reserved"))
    assert free["trip_s"] - 1.5 < own["trip_s"] < free["trip_s"] + 2.5


def test_a_second_episode_repeats_the_first_and_its_energy_is_that_of_its_legs(traffic):
    batch = played(traffic, CASES["crowded"] | {"measured_h": 0.3})
    first = batch.measures(0)
    batch.reset([1])
    batch.reset([0])
    assert batch.measures(0) == first
    lifts = np.isin(batch.log(0)["kind"], [Logged.LIFTED, Logged.SET_DOWN]).sum()
    assert first["energy_kj"] == pytest.approx(Motion(batch).driving_kj(0) + 0.8 * lifts)


def test_a_budget_that_runs_out_is_counted(traffic):
    shares = [
        played(
            traffic, CASES["crowded"] | {"measured_h": 0.3, "paths.expansions": budget}
        ).measures(0)["timeout_share"]
        for budget in (1, 300)
    ]
    assert shares[0] > shares[1]


def test_too_many_robots(traffic):
    with pytest.raises(InputError, match="96 locations take 95 robots, not 96"):
        played(traffic, CASES["crowded"] | {"fleet.robots": 96})
