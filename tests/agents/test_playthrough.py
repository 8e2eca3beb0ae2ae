"""The simulation plays on by itself, with pauses. Neither may show in an episode."""

import math

import numpy as np
import pytest

from rmfs_agents.evaluation.names import policy_for
from rmfs_agents.playing import episodes
from rmfs_agents.playing.episodes import play
from rmfs_agents.tuned.scorer import LinearScorer
from rmfs_gym import load_scenario
from rmfs_gym.decisions.finite import FiniteBatch
from rmfs_gym.envs import ENVIRONMENTS

SEEDS = [3, 4, 5]
HOUR = {"warmup_h": 0.2, "measured_h": 0.8}
SHORT = {
    "realtime": ("realtime-small", HOUR),
    "wave": ("wave-small", {"waves": 3}),
    "allocation": (None, {"measured_h": 0.2}),
    "cobots": (None, {"orders": 12}),
}


@pytest.fixture(params=ENVIRONMENTS.values(), ids=ENVIRONMENTS)
def env(request):
    return request.param


@pytest.fixture
def scenario(env):
    preset, overrides = SHORT[env.kind]
    return load_scenario(preset or env.default_scenario, overrides)


def outcomes(batch):
    return [(batch.ledger(slot), batch.state.turn["decisions"][slot]) for slot in range(batch.size)]


def test_a_pause_after_every_decision_leaves_no_trace(env, scenario):
    whole, paused = (env.make_batch(scenario, len(SEEDS), decisions=()) for _ in range(2))
    whole.reset(SEEDS)
    paused.pause_after(1)
    paused.reset(SEEDS)
    # Where rules are a table, the simulation follows it without taking decisions.
    assert (paused.state.turn["decisions"] == 1).all() or isinstance(paused, FiniteBatch)
    while len(slots := np.flatnonzero(~paused.ended)):
        paused.pause_after(1)
        paused.go_on(slots)
    assert outcomes(paused) == outcomes(whole)


def test_a_scorer_plays_the_same_wherever_it_is_handed_over(env, scenario, monkeypatch):
    weights = np.random.default_rng(0).normal(size=len(env.features))
    scorer, played = LinearScorer(dict(zip(env.features, weights, strict=True)), env=env), []
    monkeypatch.setattr(episodes, "table_of", lambda *_: None)
    for timed in (math.inf, 3):
        monkeypatch.setattr(episodes, "TIMED_DECISIONS", timed)
        played.append(play(scorer, scenario, SEEDS))
        assert min(episode.measures.pop("decision_ms") for episode in played[-1]) > 0
    untimed = play(scorer, scenario, SEEDS, timed=False)
    assert "decision_ms" not in untimed[0].measures
    assert (
        [e.terms for e in played[0]] == [e.terms for e in played[1]] == [e.terms for e in untimed]
    )


@pytest.mark.parametrize("name", ["fcfs/nearest/nearest", "tuned"])
def test_progress_is_heard_within_an_episode(name, monkeypatch):
    """And so is Ctrl-C, which Python handles between the same calls."""
    monkeypatch.setattr(episodes, "TIMED_DECISIONS", 1)
    scenario, shares = load_scenario("realtime-small"), []
    play(policy_for(name, scenario, "throughput"), scenario, [0], shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == 1
    assert any(0.1 < share < 0.9 for share in shares)
