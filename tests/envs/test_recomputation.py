"""Every feature, graph and measure of random episodes equals its recomputation in plain Python."""

import math
from numbers import Real

import pytest
from random_episodes import DISRUPTED_SEEDS, Episode
from recomputed import clamp
from recomputed.allocation import AllocationV0
from recomputed.cobots import CobotsV0
from recomputed.graphs import RealtimeGraphCheck, WaveGraphCheck
from recomputed.realtime_v0 import RealtimeV0
from recomputed.realtime_v1 import RealtimeV1
from recomputed.wave import WaveV0

from rmfs_gym.envs import ENVIRONMENTS

RECOMPUTATIONS = {
    "RMFS-Realtime-v0": (RealtimeV0, 30),
    "RMFS-Realtime-v1": (RealtimeV1, 30),
    "RMFS-Wave-v0": (WaveV0, 30),
    "RMFS-Allocation-v0": (AllocationV0, 10),
    "RMFS-Cobots-v0": (CobotsV0, 40),
}
"""Each with its number of episodes."""
GRAPHS = {"RMFS-Realtime-v1": RealtimeGraphCheck, "RMFS-Wave-v0": WaveGraphCheck}
FROM_POLICIES = {"decision_ms", "gap"}
"""A policy reports these two measures of itself. No state and no log holds them."""
OURS = [env.id for env in ENVIRONMENTS.values() if type(env).__module__.startswith("rmfs_gym.")]


def check_features(batch, recomputation):
    """Return the features that were compared at a value other than zero."""
    rows, context = recomputation.features(batch.candidate_ids(0).tolist())
    rows += [{}] * (batch.candidates - len(rows))
    parts = [("candidate", batch.candidate_row, row) for row in rows]
    parts.append(("context", batch.context_row, context))
    observed, seen = iter(batch.state.observation[0].tolist()), set()
    for row, (part, record, expected) in enumerate(parts):
        values = dict(zip(record.fields, observed, strict=False))
        for name, unclipped in expected.items():
            value, wanted = values.pop(name), clamp(unclipped, -10, 10)
            assert math.isnan(wanted) or abs(value - wanted) < 2e-4, f"{name} in row {row}"
            if abs(wanted) > 1e-3:
                seen.add((part, name))
        assert not any(values.values()), f"row {row} has a feature with no recomputation"
    return seen


def check_measures(batch, recomputation):
    """Return the measures that were compared at a value other than zero."""
    measures, expected = batch.measures(0), recomputation.measures()
    assert not measures.keys() - expected.keys(), "these measures have no recomputation"
    known = {name: value for name, value in measures.items() if expected[name] is not None}
    for name, value in known.items():
        wanted = expected[name]
        if isinstance(wanted, Real):
            wanted = pytest.approx(wanted, rel=1e-6, abs=1e-6, nan_ok=True)
        assert value == wanted, name
    return {("measure", name) for name, value in known.items() if abs(value) > 1e-3}


def check_episode(env_id, seed, folder):
    episode, seen = Episode.draw(env_id, seed, folder), set()
    recomputation = RECOMPUTATIONS[env_id][0](episode.batch, seed)
    graph = GRAPHS[env_id](recomputation, seed) if env_id in GRAPHS else None
    try:
        for step, choice in enumerate(episode.choices()):
            if not episode.has_rules:  # Some features depend on every earlier decision.
                seen |= check_features(episode.batch, recomputation)
                if graph and step % 11 == 0:
                    seen |= graph.check()
                recomputation.note_choice(choice)
        return seen | check_measures(episode.batch, recomputation)
    except Exception as error:
        error.add_note(f"Seed {seed}, decision {episode.batch.state.turn['decisions'][0]}")
        raise


@pytest.mark.slow
@pytest.mark.parametrize("env_id", OURS)
def test_every_feature_and_measure_is_right_and_is_seen_away_from_zero(env_id, tmp_path):
    env, (_, episodes) = ENVIRONMENTS[env_id], RECOMPUTATIONS[env_id]
    unseen = {("candidate", name) for name in env.features}
    unseen |= {("context", name) for name in env.batch_type.context_row.fields}
    unseen |= {("measure", name) for name in env.measures.keys() - FROM_POLICIES}
    if env_id in GRAPHS:
        graph = env.observers["graph"]
        unseen |= {(table, name) for table, names in graph.columns.items() for name in names}
        unseen |= {("left out", table) for table in graph.default_options}
    for seed in [*range(episodes), *DISRUPTED_SEEDS[: 16 * (env.kind == "realtime")]]:
        unseen -= check_episode(env_id, seed, tmp_path)
    assert not unseen, "these have no recomputation, or were only ever seen at zero"
