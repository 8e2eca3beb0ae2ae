"""The look-ahead knows the present and the demand model, and nothing of what is to come."""

import copy
import re
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

from rmfs_agents import evaluate
from rmfs_agents.evaluation.names import policy_for
from rmfs_agents.playing.episodes import play
from rmfs_agents.playing.lookahead import Budget, Lookahead
from rmfs_agents.tuned.scorer import LinearScorer
from rmfs_gym import load_scenario
from rmfs_gym.envs import description_of
from rmfs_gym.realtime.model.events import EventKind

V1 = description_of("RMFS-Realtime-v1")
ONE = np.zeros(1, int)
PEAKS = {"kind": "markov", "orders_per_hour": 70, "peak_orders_per_hour": 400}
PEAKS |= {"normal_h": 0.2, "peak_h": 0.1}


def started(scenario, **budget):
    policy = Lookahead(LinearScorer(V1.first_weights), V1, "energy", Budget(**budget))
    batch = V1.make_batch(scenario, 1)
    policy.begin(batch, [0])
    batch.reset([0])
    batch.allow_rollouts(*policy.rollout_settings)
    return policy, batch


def change_what_has_not_shown(batch):
    """Every later draw, the time of the next arrival, its phase, and the end of that."""
    state = batch.state
    state.turn["future_seed"] += 1
    state.turn["seed"] += 1
    for clock in state.arrivals:
        clock["next_s"] += 7
        clock["phase_ends_s"] += 500
        clock["in_peak"], clock["draws"] = not clock["in_peak"], clock["draws"] + 10
    state.events["time_s"][state.events["kind"] == EventKind.ARRIVAL] += 7


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"demand.arrivals": PEAKS},
        {"demand.arrivals": PEAKS, "picking.backlog": 3},
        {"traffic": "reserved", "replenishment.kind": "thresholds"},
    ],
    ids=["backlog", "peaks", "orders queue outside", "traffic"],
)
def test_another_unseen_future_changes_nothing(changes):
    policy, batch = started(load_scenario("realtime-small", changes))
    overruled = futures_matter = 0
    for _ in range(200):
        twin_policy, twin = copy.deepcopy((policy, batch))
        change_what_has_not_shown(twin)
        outcomes = [own.roll_out(own.masks(), ONE, ONE) for own in (batch, twin)]
        np.testing.assert_array_equal(*outcomes)
        futures_matter += (batch.roll_out(batch.masks(), ONE + 1, ONE) != outcomes[0]).any()
        row = policy.choose(batch, ONE)
        assert twin_policy.choose(twin, ONE) == row
        overruled += row != policy.scorer.choose(batch, ONE)
        batch.step(row)
    assert overruled > 3
    assert futures_matter > 150


def test_the_rest_of_a_replayed_file_changes_nothing(tmp_path):
    generator, paths = np.random.default_rng(0), []
    skus = np.concatenate([np.arange(60), generator.integers(60, size=240)])
    for name, gap_s in (("calm", 60), ("rush", 1)):
        times_s = np.cumsum([20] * 260 + [gap_s + 20] + [gap_s] * 39)
        skus[260:] = generator.integers(60, size=40)
        times = np.datetime64("2024-03-01T08:00:00") + times_s
        rows = (f"o{n},s{sku},{at}" for n, (sku, at) in enumerate(zip(skus, times, strict=True)))
        paths.append(tmp_path / f"{name}.csv")
        paths[-1].write_text("\n".join(["order,sku,time", *rows]))

    played = []
    for path in paths:
        scenario = load_scenario("realtime-small", {"demand.replay": True}, orders=path)
        policy, batch = started(scenario)
        before, after = [], []
        while not batch.ended[0]:
            outcomes = batch.roll_out(batch.masks(), ONE, ONE).tolist()
            row = policy.choose(batch, ONE)
            is_before = batch.state.status["drawn_orders"][0] <= 260
            (before if is_before else after).append((int(row[0]), outcomes))
            batch.step(row)
        played.append((before, after))
    (calm, calm_after), (rush, rush_after) = played
    assert calm[: len(rush)] == rush
    assert len(rush) > 250
    assert calm_after[:20] != rush_after[:20]


def test_a_rollout_is_what_the_scorer_would_play_and_leaves_no_trace():
    policy, batch = started(load_scenario("realtime-small"))
    batch.allow_rollouts(*policy.scorer.compiled(batch), np.ones(30))
    for _ in range(50):
        policy.scorer.act(batch, ONE)
    untouched = copy.deepcopy(batch)
    outcomes = batch.roll_out(batch.masks(), ONE + 77, ONE)[0]
    for row in np.flatnonzero(batch.masks(0)):
        twin, booked = copy.deepcopy(untouched), 0
        twin.state.turn["future_seed"] = 77
        for step in range(30):
            twin.step(policy.scorer.choose(twin, ONE) if step else row)
            booked += twin.state.step_terms[0]
        assert outcomes[row] == pytest.approx(booked)
    for own in (batch, untouched):
        for _ in range(300):
            policy.scorer.act(own, ONE)
    assert batch.state.totals.tolist() == untouched.state.totals.tolist()


def test_a_rollout_that_outgrows_its_arrays_is_played_in_full(monkeypatch):
    """Replenishment fills these pods with ever more SKUs, until the table of holdings is full."""
    changes = {"stock.initial_fill": 0.3, "replenishment.kind": "thresholds"}
    sizes, outcomes = [], []
    for room in (1.3, 20):
        monkeypatch.setattr("rmfs_gym.realtime.setup.building.HOLDINGS_ROOM", room)
        policy, batch = started(load_scenario("realtime-small", changes))
        batch.allow_rollouts(*policy.scorer.compiled(batch), np.ones(2000))
        before = batch.state.holdings.size
        outcomes.append(batch.roll_out(batch.masks() & (np.arange(16) < 2), ONE + 77, ONE))
        sizes.append(batch.state.holdings.size / before)
    assert sizes[0] > sizes[1] == 1
    assert outcomes[0].tolist() == outcomes[1].tolist()


@pytest.mark.slow
def test_rollouts_give_the_same_on_any_number_of_cores(monkeypatch):
    scenario = load_scenario("realtime-small", {"measured_h": 0.5})
    policy = started(scenario)[0]
    together = play(policy, scenario, [0, 1, 2])
    monkeypatch.setenv("RMFS_THREADS", "1")
    assert play(policy, scenario, [2])[0].terms == together[2].terms


@pytest.mark.slow
def test_it_saves_energy_over_tuned_and_over_an_agent():
    names = ["tuned", "lookahead", "ppo-energy-v1", "ppo-energy-v1,rollouts=4"]
    results = evaluate(names, "realtime-small", "energy", episodes=12, env=V1.id)
    for scorer, search in (names[:2], names[2:]):
        saved = results.difference(search, "kj_per_unit", scorer)
        assert saved.mean + saved.margin < 0


def test_a_budget_in_time_is_spent_on_more_futures(monkeypatch):
    """By a clock that only rollouts advance: each takes a millisecond."""
    scenario, rollouts = load_scenario("realtime-small", {"measured_h": 0.3, "warmup_h": 0}), []
    outcomes = Lookahead.outcomes
    monkeypatch.setattr(time, "perf_counter", lambda: len(rollouts) / 1000)
    monkeypatch.setattr(Lookahead, "outcomes", lambda *own: rollouts.append(0) or outcomes(*own))
    for ms in (0.2, 1):
        (episode,) = play(started(scenario, ms=ms)[0], scenario, [0])
        assert episode.measures["decision_ms"] == pytest.approx(ms, rel=0.15)


def test_the_simulation_scores_as_the_network_does():
    scenario = load_scenario("realtime-small")
    agent, batch = policy_for("ppo-energy-v1", scenario, "energy"), V1.make_batch(scenario, 1)
    batch.reset([0])
    while not batch.ended[0]:
        batch.step(agent.scores(batch, ONE).argmax(axis=1))
    assert batch.ledger(0)["measured"] == play(agent, scenario, [0])[0].terms


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("lookahead,rollouts=0", "rollouts: Input should be greater than or equal to 1"),
        ("lookahead,rollouts=1e9", "rollouts"),
        ("lookahead,ms=-1", "ms: Input should be greater"),
        ("lookahead,ms=nan", "ms: Input should be"),
        ("lookahead,ms=soon", "ms: Input should be a valid number"),
        ("lookahead,ms=1,rollouts=2", "as rollouts or as ms, not both"),
        ("lookahead,rolouts=2", "Did you mean 'rollouts'"),
        ("lookahead --scenario wave-small", "plays RMFS-Realtime-v1.*such as realtime-lean"),
        ("ppo-energy,rollouts=8", "need an agent for RMFS-Realtime-v1"),
        ("ppo-energy-v1,ms=0", "ms: Input should be greater"),
    ],
)
def test_what_makes_no_sense_gets_one_message(rmfs, line, message):
    printed = rmfs(f"evaluate --policy {line}", status=2)
    assert re.search(message, " ".join(printed.split()))


@pytest.mark.slow
def test_ctrl_c_stops_a_long_search(tmp_path):
    """Its first decisions alone would take longer than the test waits."""
    line = "evaluate --policy lookahead,ms=10000 --episodes 32"
    code = f"""
from rmfs_agents.cli import main
from rmfs_agents.playing.lookahead import Lookahead
outcomes = Lookahead.outcomes
Lookahead.outcomes = lambda *own: print("searching", flush=True) or outcomes(*own)
main({line.split()})
"""
    with subprocess.Popen(
        [sys.executable, "-c", code],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            while process.stdout.readline() not in ("searching\n", ""):
                pass
            process.send_signal(signal.SIGINT)
            later = process.communicate(timeout=60)[0]
        finally:
            process.kill()
    assert process.returncode == 130
    assert later.count("searching") <= 3
