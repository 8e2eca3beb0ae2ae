"""Failures, varied pick times, breaks, closures, cut-offs, makespan and dispatch."""

import math
from collections import defaultdict
from itertools import pairwise, repeat

import gymnasium as gym
import numpy as np
import pytest
from collisions import Motion
from random_episodes import Dice, disrupted_scenario
from recount import held_by_pods, stock_of

from rmfs_agents import evaluate
from rmfs_agents.playing.base import Policy
from rmfs_agents.playing.episodes import play
from rmfs_gym import InputError, InputWarning, load_scenario
from rmfs_gym.decisions.copies import empty_like, fork_into
from rmfs_gym.realtime.batch import RealtimeBatch, RealtimeBatchV1
from rmfs_gym.realtime.model.events import EventKind, Logged
from rmfs_gym.rules import RuleSet
from rmfs_gym.view import accounts
from rmfs_gym.view.recorder import Stretch

pytestmark = pytest.mark.slow
FAILING = {"fleet.mtbf_h": 0.5, "fleet.repair_min": 10}
TWO_STATIONS = {"floor.pick_stations": 2, "floor.block_rows": 4}
CLOSURE = {"station": 1, "from_h": 2, "to_h": 3}
CUTOFFS = [{"order_by_h": 1, "ship_by_h": 1.5}, {"order_by_h": 3, "ship_by_h": 26}]


def small(changes, hours=6):
    return load_scenario("realtime-small", {"warmup_h": 0, "measured_h": hours} | changes)


def played(scenario, rules="pod-match/nearest/nearest", seed=0):
    batch = RealtimeBatch(scenario, 1, (), rules=RuleSet.parse(rules), log_entries=300_000)
    batch.reset([seed])
    return batch


def entries(batch, *kinds):
    log = batch.log(0)
    return log[np.isin(log["kind"], kinds)]


def repairs(batch):
    """Each robot's spans from a failure to the end of its repair."""
    times_s = defaultdict(list)
    for entry in entries(batch, Logged.FAILED, Logged.REPAIRED):
        times_s[entry["robot"]].append(entry["time_s"])
    return {n: [*zip(own[::2], [*own[1::2], math.inf], strict=False)] for n, own in times_s.items()}


def test_two_policies_meet_the_same_failures_and_a_tenth_of_the_time_is_lost():
    scenario = small({"fleet.mtbf_h": 0.3, "fleet.repair_min": 2}, 100)
    one, other = played(scenario), played(scenario, "random/random/random")
    assert repairs(one) == repairs(other) != repairs(played(scenario, seed=1))
    assert one.measures(0)["repair_share"] == pytest.approx(0.1, abs=0.01)
    robot_h = 100 * scenario.fleet.robots
    assert one.measures(0)["failures"] == pytest.approx(robot_h * 3, rel=0.1)


def test_a_failure_delays_a_free_trip_by_just_its_length():
    batch, delayed, since_s = played(small(FAILING)), 0, {}
    spans, trips = repairs(batch), batch.state.floor.trips
    for entry in entries(batch, Logged.LIFTED, Logged.ARRIVED):
        if entry["kind"] == Logged.ARRIVED:
            from_s, until_s = since_s[entry["robot"]], entry["time_s"]
            own = spans[entry["robot"]]
            lost_s = sum(max(min(end, until_s) - max(begin, from_s), 0) for begin, end in own)
            free_s = trips["out_s"][entry["station"], entry["location"]]
            assert until_s - from_s == pytest.approx(free_s + lost_s, abs=1e-3)
            delayed += lost_s > 0
        since_s[entry["robot"]] = entry["time_s"]
    assert delayed > 3


@pytest.mark.parametrize("traffic", ["free", "reserved", "whca"])
def test_a_failed_robot_begins_no_trip_and_lifts_nothing(traffic):
    batch = played(small(FAILING | {"traffic": traffic}, 3))
    spans = repairs(batch)
    leaving = [Logged.LEFT] * (traffic != "free")
    for entry in entries(batch, Logged.DISPATCHED, Logged.LIFTED, Logged.SET_DOWN, *leaving):
        assert not any(begin < entry["time_s"] < end for begin, end in spans[entry["robot"]])
    assert sum(map(len, spans.values())) > 8


def test_pick_times_have_their_mean_and_variation_and_are_paired():
    def times_s(rules):
        """With one slot, and one unit per order, each unit's times can be read from the log."""
        one = {"demand.lines.high": 1, "demand.units.high": 1, "picking.order_slots": 1}
        batch = played(
            small({"picking.variation": 0.5, "picking.pod_change_s": 0} | one, 80), rules
        )
        arrived_s, found = {}, {}
        for time_s, kind, station, order in batch.log(0)[
            ["time_s", "kind", "station", "order"]
        ].tolist():
            if kind == Logged.ARRIVED:
                arrived_s[station] = time_s
            elif kind in (Logged.TAKEN, Logged.COMPLETED) and station in arrived_s:
                found.setdefault(order, []).append(time_s - arrived_s[station])
                arrived_s.pop(station if kind == Logged.COMPLETED else None, None)
        return {order: own for order, own in found.items() if len(own) == 2}

    one, other = times_s("fcfs/nearest/nearest"), times_s("fcfs/random/random")
    both = np.array([[one[order], other[order]] for order in one.keys() & other.keys()])
    assert len(both) > 2000
    assert both[:, 0] == pytest.approx(both[:, 1])
    assert both[:, 0].mean(0) == pytest.approx([8, 15], rel=0.03)
    assert both[:, 0].std(0) == pytest.approx([4, 7.5], rel=0.1)


def test_a_fork_knows_no_failure_repair_or_pick_time_ahead():
    batch = RealtimeBatchV1(small(FAILING | {"picking.variation": 0.5}))
    batch.reset([0])
    forks, hidden = empty_like(batch, 2), (EventKind.BREAKDOWN, EventKind.TAKEN, EventKind.HANDLED)

    def pending(state, index):
        events = state.events[index, : state.status["events"][index]]
        events = events[np.isin(events["kind"], hidden)]
        return {(kind, at): s for s, _, kind, at in events.tolist()}

    seen = set()
    for _ in range(300):
        batch.step(0)
        fork_into(forks, batch, 0, [1, 2])
        real, one, other = pending(batch.state, 0), pending(forks.state, 0), pending(forks.state, 1)
        assert real.keys() == one.keys()
        for key, time_s in real.items():
            assert len({time_s, one[key], other[key]}) == 3
            assert one[key] >= batch.state.status["now_s"][0]
            seen.add(key[0])
    assert seen == {*hidden}


def test_nothing_is_picked_in_a_break_or_at_a_closed_station():
    shifts = {"breaks": [[23.5, 0.5], [2.5, 2.75]], "closures": [CLOSURE]}
    batch = played(small({"shifts": shifts, **TWO_STATIONS, "fleet.robots": 6}, 25))
    taken, measures = entries(batch, Logged.TAKEN), batch.measures(0)
    begun_h = (taken["time_s"] - 8 - 5.45) / 3600  # The last unit may begin just before.

    def units(from_h, until_h, station):
        is_within = (from_h <= begun_h) & (taken["time_s"] < 3600 * until_h)
        return (is_within & (taken["station"] == station)).sum()

    spans_h = (0, 0.5), (2.5, 2.75), (23.5, 24.5)
    assert [units(*span, station) for span in spans_h for station in (0, 1)] == [0] * 6
    assert units(2, 3, 0) == 0 < min(units(2, 2.5, 1), units(3, 3.1, 0), units(0.5, 0.6, 0))
    assert measures["break_share"] == pytest.approx(1.75 / 25)
    assert measures["closure_share"] == pytest.approx(0.75 / 50)
    assert measures["station_idle"] == pytest.approx(1 - 15 * len(taken) / 3600 / (50 - 3.5 - 0.75))


def test_an_order_is_due_with_the_next_lorry_that_it_meets():
    batch = RealtimeBatch(small({"demand.cutoffs": CUTOFFS}, 28), 1, ["order"])
    batch.reset([0])
    lorry_h = {(0, 1): 1.5, (1, 3): 26, (3, 25): 25.5, (25, 27): 50, (27, 49): 49.5}
    seen = set()
    while not batch.ended[0]:
        for order in batch.state.orders[0, batch.candidate_ids(0)]:
            (span,) = (own for own in lorry_h if own[0] <= order["arrival_s"] / 3600 < own[1])
            assert order["due_s"] == 3600 * lorry_h[span]
            seen.add(span)
        batch.step(0)
    assert seen == {*lorry_h}


@pytest.mark.parametrize("env_id", ["RMFS-Realtime-v0", "RMFS-Realtime-v1"])
def test_the_episode_terminates_with_its_last_order_and_the_return_is_its_length(env_id):
    scenario = load_scenario("realtime-small", {"demand.total_orders": 30, "picking.backlog": 10})
    env, total, info = gym.make(env_id, scenario=scenario, reward="makespan"), 0, {}
    env.reset(seed=0)
    while "measures" not in info:
        _, reward, terminated, truncated, info = env.step(0)
        total += reward
    measures, robots = info["measures"], scenario.fleet.robots - scenario.fleet.replenishment_robots
    assert (terminated, truncated, "truncation_reason" in info) == (True, False, False)
    assert measures["orders_per_hour"] * measures["makespan_s"] / 3600 == pytest.approx(30)
    work = next(iter(info["ledger"]["measured"].values()))
    assert total == pytest.approx(work - robots * measures["makespan_s"] / 36)


def test_the_makespan_of_one_unit_by_hand():
    one = {"demand.total_orders": 1, "demand.lines.high": 1, "demand.units.high": 1}
    batch = played(load_scenario("realtime-small", one))
    (lifted,) = (own for own in entries(batch, Logged.LIFTED) if own["station"] == 0)
    out_s = batch.state.floor.trips["out_s"][0, lifted["location"]]
    assert batch.measures(0)["makespan_s"] == pytest.approx(lifted["time_s"] + out_s + 15)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "Raise measured_h"),
        ({"shifts.closures": [{**CLOSURE, "from_h": 0, "to_h": 1}]}, "closed"),
    ],
)
def test_an_episode_that_cannot_finish_is_truncated_with_a_reason(changes, words):
    changes = changes | {"demand.total_orders": 5000, "measured_h": 1, "floor.pick_stations": 1}
    envs = gym.make_vec("RMFS-Realtime-v0", 1, scenario=load_scenario("realtime-small", changes))
    envs.reset(seed=0)
    with pytest.warns(InputWarning, match="no makespan"):
        *_, (terminated,), _, info = next(own for own in map(envs.step, repeat([0])) if own[3][0])
    assert not terminated
    assert words in info["truncation_reason"][0]
    assert math.isnan(info["measures"]["makespan_s"][0])


def test_a_free_robot_is_offered_every_pod_that_any_station_needs():
    shared = {"fleet.dispatch": "any-station", **TWO_STATIONS}
    batch, went_to = (
        RealtimeBatch(small(shared), 1, ["pod"], "all", log_entries=10**5),
        defaultdict(set),
    )
    batch.reset([0])
    for step in range(200):
        state, held, needed = batch.state, held_by_pods(batch), defaultdict(set)
        for station, slots in enumerate(state.station_orders[0]):
            for order in state.orders[0, slots[: state.stations["orders"][0, station]]]:
                lines = state.lines[0, order["first_line"] :][: order["lines"]]
                for pod in np.flatnonzero(state.pods["robot"][0] < 0):
                    if held[pod].keys() & {*lines["sku"][lines["units"] > 0]}:
                        needed[pod].add(station)
        ids, robot = batch.candidate_ids(0), state.status["robot"][0]
        assert sorted(ids) == sorted(needed)
        batch.step(row := step % len(ids))
        sent = entries(batch, Logged.DISPATCHED)
        sent = sent[sent["robot"] == robot][-1]
        assert sent["pod"] == ids[row]
        assert sent["station"] in needed[ids[row]]
        went_to[robot].add(sent["station"])
    assert all(stations == {0, 1} for stations in went_to.values())


@pytest.mark.parametrize("seed", range(24))
def test_random_choices_on_a_bad_day_lose_nothing(seed, tmp_path):
    dice = Dice(f"bad day {seed}")
    scenario = disrupted_scenario(dice, seed, tmp_path)
    batch = RealtimeBatchV1(scenario, log_entries=100_000)
    batch.reset([seed])
    opening = stock_of(batch).total() + len(entries(batch, Logged.TAKEN))
    opening -= entries(batch, Logged.PUT)["units"].sum()
    while not batch.ended[0]:
        batch.step(dice.randrange(batch.candidates))
    put, taken = entries(batch, Logged.PUT)["units"].sum(), len(entries(batch, Logged.TAKEN))
    assert stock_of(batch).total() == opening + put - taken
    for robot in range(scenario.fleet.robots):
        own = entries(batch, Logged.DISPATCHED, Logged.LIFTED, Logged.SET_DOWN)
        own = own[own["robot"] == robot]
        assert own["kind"].tolist() == ([2, 3, 9] * len(own))[: len(own)]
        assert all(a["pod"] == b["pod"] for a, b in pairwise(own) if b["kind"] != Logged.DISPATCHED)
    if scenario.traffic != "free":
        Motion(batch).check(step_s=1)


def test_a_trace_books_the_time_that_robots_stand_still_to_its_cause():
    scenario = small(FAILING | {"shifts.breaks": [[1, 1.5]]}, 4)
    trace = play(Policy(), scenario, [0], trace=Stretch(4, 0))[0].recording
    seconds, robot_s = accounts.energy_and_time(trace)[1], 4 * 3600 * scenario.fleet.robots
    repair_s = played(scenario).measures(0)["repair_share"] * robot_s
    assert seconds[accounts.IN_REPAIR] == pytest.approx(repair_s, rel=0.03)
    assert 0 < seconds[accounts.NO_PICKER] <= 1800 * scenario.fleet.robots
    assert sum(seconds.values()) == pytest.approx(robot_s, rel=0.01)
    assert all((np.diff(legs["departure_s"]) > 0).all() for legs in trace.legs_by_robot)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"shifts.breaks": [[23, 25]]}, "hours of the day"),
        ({"shifts.breaks": [[12, 12]]}, "two different hours"),
        ({"shifts.breaks": [[12, 13], [12.5, 14]]}, "overlaps the break"),
        ({"shifts": {"breaks": [[1, 2]], "pause_h": [22, 6]}}, "overlaps pause_h"),
        ({"shifts.closures": [{**CLOSURE, "to_h": 7}]}, "episode ends at hour 6"),
        ({"shifts.closures": [{**CLOSURE, "to_h": 1}]}, "must come after"),
        ({"shifts.closures": [{**CLOSURE, "station": 0}]}, "count from 1"),
        ({"shifts.closures": [{**CLOSURE, "station": 9}]}, "numbered from 1 to"),
        ({"demand.cutoffs": [{"order_by_h": 16, "ship_by_h": 6}]}, "write ship_by_h: 30"),
        ({"demand.cutoffs": CUTOFFS[::-1]}, "from the earliest"),
        ({"demand": {"total_orders": 9, "arrivals": {"kind": "poisson"}}}, "none arrives"),
        ({"demand.total_orders": 9, "shifts.batch_orders": 5}, "Leave out shifts.batch_orders"),
    ],
)
def test_a_mistake_is_named(changes, words):
    with pytest.raises(InputError, match=words):
        small(changes)


@pytest.mark.parametrize(
    ("preset", "changes"),
    [
        ("realtime-lean", {"fleet.repair_min": 5}),
        ("realtime-makespan", {"warmup_h": 2}),
        ("realtime-cutoffs", {"demand.due_s": 600}),
        ("wave-small", {"demand.total_orders": 9}),
        ("wave-small", {"demand.cutoffs": CUTOFFS}),
    ],
)
def test_a_setting_without_effect_gives_a_warning(preset, changes):
    with pytest.warns(InputWarning, match=f"{next(iter(changes))} has no effect"):
        load_scenario(preset, changes)


def test_the_makespan_reward_needs_an_end():
    with pytest.raises(InputError, match="has no makespan"):
        print(evaluate(["fcfs/nearest/nearest"], small({}, 0.1), "makespan", episodes=2))
