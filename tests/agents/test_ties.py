"""Where policies tie at the aim, lateness and then energy decide, and noise does not."""

import json

import numpy as np
import pytest

from rmfs_agents import evaluate
from rmfs_agents.playing.ties import best_of
from rmfs_agents.policies import best_rule
from rmfs_agents.runs.validation import Validated
from rmfs_agents.tuned import baselines
from rmfs_agents.tuned.evolution import Evolution
from rmfs_gym import load_scenario
from rmfs_gym.envs import description_of

V0, V1 = description_of("RMFS-Realtime-v0"), description_of("RMFS-Realtime-v1")
SEEDS = np.array([50.0, 70, 55, 65])
NOISE = np.array([1.0, -1, 2, -1])
"""Its mean is 0.25, and half the width of its 95% interval is 3.182 x 1.5 / 2 = 2.39."""
IDLE = {"demand.arrivals": {"kind": "poisson", "orders_per_hour": 30}, "measured_h": 3}


def merits(aim=0.0, late=0.0, kj=0.0):
    """Each differs from seed to seed by far more than the policies do."""
    return np.array([SEEDS + aim, -SEEDS - late, -SEEDS - kj])


@pytest.mark.parametrize(
    ("rival", "wins"),
    [
        (merits(aim=NOISE + 2.2, late=9, kj=9), True),
        (merits(aim=NOISE + 2.1, late=9, kj=-9), False),
        (merits(aim=-NOISE, late=-3, kj=9), True),
        (merits(aim=NOISE, late=-NOISE, kj=3), False),
        (merits(aim=-NOISE, late=NOISE, kj=-3), True),
        (merits(aim=NOISE, late=NOISE, kj=NOISE), True),
        (merits(), False),
    ],
    ids=[
        "just clear at the aim",
        "just tied at the aim, and later",
        "tied at the aim, and less late",
        "tied twice, and more energy",
        "tied twice, and less energy",
        "tied throughout, and ahead at the aim",
        "equal",
    ],
)
def test_hand_worked_pairs_of_policies_and_of_checkpoints(rival, wins):
    assert best_of([merits(), rival]) == wins
    first, second = (Validated(own[0].mean(), own.tolist()) for own in (merits(), rival))
    assert second.beats(first) == wins


def test_a_checkpoint_from_a_release_is_compared_by_its_score():
    assert Validated(61, merits(late=9).tolist()).beats(Validated(60))
    assert not Validated(59, merits(late=-9).tolist()).beats(Validated(60))


@pytest.mark.slow
def test_best_rule_wastes_no_energy_where_demand_is_the_limit():
    scenario = load_scenario("realtime-small", IDLE)
    found = str(best_rule.search(V0, scenario, "throughput", {}))
    frugal, wasteful = "pod-match/nearest/nearest", "random/random/random"
    results = evaluate([found, frugal, wasteful], scenario)
    kj = {name: results.mean(name, "kj_per_unit").mean for name in results.episodes}
    assert results.limit(wasteful) == "demand"
    assert kj[found] < 1.05 * kj[frugal] < 0.9 * kj[wasteful]


def test_tuned_does_not_keep_weights_that_have_only_drifted(monkeypatch):
    """These weights pick all that is ordered, and set each pod down as far away as they can."""
    drifted = {**V0.first_weights, "storage_trip_min": 9.0}
    monkeypatch.setattr(Evolution, "weights", drifted)
    found = baselines.refit(V0, load_scenario("realtime-small", IDLE), "throughput", steps=0)
    assert found["storage_trip_min"] < 0


def test_a_cached_baseline_follows_the_code_and_the_first_weights(monkeypatch, tmp_path):
    scenario = load_scenario("realtime-small", IDLE)
    paths = {baselines.cache_path("tuned", V0, scenario, "energy") for _ in range(2)}
    assert len(paths) == 1
    weights = json.loads(baselines.SHIPPED["tuned"].read_text())
    weights[V0.id]["realtime-lean"]["energy"]["weights"]["pod_units"] += 1
    (tmp_path / "tuned.json").write_text(json.dumps(weights))
    monkeypatch.setitem(baselines.SHIPPED, "tuned", tmp_path / "tuned.json")
    paths.add(baselines.cache_path("tuned", V0, scenario, "energy"))
    (tmp_path / "evolution.py").write_text("POPULATION = 25")
    monkeypatch.setattr(baselines, "PACKAGES", (*baselines.PACKAGES, tmp_path))
    monkeypatch.setattr(baselines, "code_digest", baselines.code_digest.__wrapped__)
    paths.add(baselines.cache_path("tuned", V0, scenario, "energy"))
    assert len(paths) == 3
