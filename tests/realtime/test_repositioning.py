"""Moves, the rules that sort pods, and the night in which they can."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from recount import held_by_pods

from rmfs_gym import InputError, load_scenario
from rmfs_gym.compiled import NOBODY
from rmfs_gym.realtime import RealtimeBatch
from rmfs_gym.realtime.model.events import Logged
from rmfs_gym.realtime.observers.sortedness import mean_rank_offset
from rmfs_gym.rules import Rule, RuleSet

NIGHT = {
    "warmup_h": 0,
    "shifts": {"pause_h": [22, 6], "evening_orders": 100},
    "repositioning.idle_robots": "in-pause",
    "replenishment": {"kind": "daily", "stop_above": 0.75},
}


def played(rules, decisions=(), **changes):
    scenario = load_scenario("realtime-small", NIGHT | changes)
    batch = RealtimeBatch(scenario, 1, decisions, rules=RuleSet.parse(rules), log_entries=100_000)
    batch.reset([0])
    return batch


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 9)), min_size=1, max_size=12))
def test_well_sortedness_is_the_mean_offset_of_misplaced_pairs(pods):
    offsets = [b[0] - a[0] for a, b in permutations(pods, 2) if a[0] < b[0] and a[1] < b[1]]
    assert mean_rank_offset(*np.array(pods).T) == pytest.approx(np.mean(offsets or 0))


def test_a_night_of_moves_sorts_the_pods_and_costs_energy():
    stay, cache, utility = (
        played(f"fcfs/nearest/nearest,move={rule}", measured_h=5.9).measures(0)
        for rule in ("stay", "cache", "utility")
    )
    assert (stay["moves"], stay["energy_kj"]) == (0, 0)
    assert 0 < cache["moves"] < utility["moves"]
    assert utility["energy_kj"] > 1.6 * utility["moves"]
    assert utility["well_sortedness"] < cache["well_sortedness"] < stay["well_sortedness"]


def test_cache_ends_with_the_best_quarter_of_the_pods_nearest_the_station():
    state = played("fcfs/nearest/nearest,move=cache", measured_h=5.9).state
    nearest = np.argsort(state.floor.locations["to_picking_s"], kind="stable")[:24]
    cached = set(state.occupant[0, nearest]) - {NOBODY}
    assert cached == set(np.argsort(-state.scores[0])[: len(cached)])
    assert len(cached) in (20, 21)


@pytest.mark.parametrize("rule", ["cache", "utility"])
def test_passive_rules_sort_without_moves_in_any_scenario(rule):
    def closeness(name):
        scenario = load_scenario("realtime-small")
        batch = RealtimeBatch(scenario, 1, (), rules=RuleSet.parse(f"random/random/{name}"))
        batch.reset([0])
        state = batch.state
        speed = [state.demand.popularity[list(p.elements())].sum() for p in held_by_pods(batch)]
        time_s = state.floor.locations["to_picking_s"][state.pods["location"][0]]
        return -np.corrcoef(speed, time_s)[0, 1]

    assert closeness(rule) > 0.4 > closeness("nearest")


def test_the_timetable_of_a_day():
    batch = played("fcfs/nearest/nearest,move=stay", measured_h=46)
    log = batch.log(0)

    def hours(kind):
        return log["time_s"][log["kind"] == kind] / 3600 % 24

    for kind in (Logged.ASSIGNED, Logged.DISPATCHED):
        assert 6 <= hours(kind).min() < hours(kind).max() <= 22
    assert (
        len(set(log["order"][(log["kind"] == Logged.ORDERED) & (log["time_s"] == 22 * 3600)]))
        == 100
    )
    puts = hours(Logged.PUT)
    assert ((puts >= 16) & (puts < 19)).mean() > 0.5
    units = batch.measures(0)["units_per_hour"] * 46
    assert batch.measures(0)["station_idle"] == pytest.approx(1 - units * 15 / (32 * 3600))


def test_a_robot_for_moves_does_nothing_else():
    changes = {"repositioning": {"robots": 1, "idle_robots": "never"}, "fleet.robots": 4}
    log = played("fcfs/nearest/nearest", measured_h=9, **changes).log(0)
    trips = log[log["kind"] == Logged.DISPATCHED]
    assert set(trips["robot"][trips["station"] == NOBODY]) == {3}
    assert set(trips["robot"][trips["station"] != NOBODY]) <= {0, 1, 2}


@pytest.mark.parametrize("rules", ["fcfs/age/cache,move=cache", "fcfs/age/utility,move=utility"])
def test_an_agent_can_match_the_sorting_rules(rules):
    inside, outside = (played(rules, kinds, measured_h=8) for kinds in ((), None))
    while not outside.ended[0]:
        outside.step(outside.rule_actions(RuleSet.parse(rules)))
    assert outside.measures(0) == inside.measures(0)


def test_any_stored_pod_can_be_moved_to_any_free_location():
    batch = played("fcfs/nearest/nearest", ["move"], measured_h=1)
    assert batch.candidate_ids(0)[batch.state.rule_rows[0, Rule.STAY]] == -1
    free = np.flatnonzero(batch.state.occupant[0] == NOBODY)
    batch.step_by_id(5 * 96 + free[0])
    for wrong in (5 * 96 + free[1], 6 * 96 + free[0], 81 * 96 + free[1], -2):
        with pytest.raises(InputError, match="no legal choice"):
            batch.step_by_id(wrong)
    while not batch.ended[0]:
        batch.step_by_id(-1)
    assert batch.state.pods["location"][0, 5] == free[0]
