"""The linear scorer, its training, and the baselines that are shipped."""

import json
from pathlib import Path

import numpy as np
import pytest

from rmfs_agents import evaluate, load_agent
from rmfs_agents.evaluation.names import policy_for
from rmfs_agents.playing.episodes import play
from rmfs_agents.runs.config import TrainingConfig
from rmfs_agents.runs.config_files import read_config
from rmfs_agents.tuned import baselines
from rmfs_agents.tuned.evolution import Evolution
from rmfs_agents.tuned.scorer import LinearScorer
from rmfs_gym import InputError, load_scenario
from rmfs_gym.envs import ENVIRONMENTS, description_for, make_batch
from rmfs_gym.scenario import PRESETS
from rmfs_gym.seeds import VALIDATION_SEEDS

TUNE = "train --scenario realtime-small --set method=tuned --set test_episodes=0"


@pytest.mark.parametrize("preset", ["realtime-small", "wave-small"])
def test_the_kernel_scores_as_python_does(preset):
    scenario = load_scenario(preset)
    batch = make_batch(scenario, 3)
    weights = np.random.default_rng(0).normal(size=batch.state.weights.shape)
    batch.score_by(weights)
    batch.reset([5] * 3)
    for slot, own in enumerate(weights):
        scorer = LinearScorer(dict(zip(batch.candidate_row.fields, own, strict=True)))
        (by_hand := make_batch(scenario, 1)).reset([5])
        while not by_hand.ended[0]:
            by_hand.step(scorer.scores(by_hand, np.array([0])).argmax(axis=1))
        assert by_hand.ledger(0) == batch.ledger(slot)


@pytest.mark.slow
def test_tuning_beats_the_best_rule_and_goes_on(rmfs):
    rmfs(f"{TUNE} --steps 30000 --out run")
    gain = evaluate(["run", "best-rule"], "realtime-small").difference("run", "units_per_hour")
    assert gain.mean > gain.margin

    rmfs("train --resume run --steps 40000")
    first, second = json.loads(Path("run/validation.json").read_text())["points"]
    best = json.loads(Path("run/best.json").read_text())
    assert first["steps"] < second["steps"]
    assert best["best_score"] == max(first["units_per_hour"], second["units_per_hour"])
    with pytest.raises(InputError, match="holds a tuned scorer"):
        load_agent("run")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[1", "is damaged"),
        ('{"version": 2}', "Upgrade"),
        ('{"kind": "realtime", "weights": {"pod_unit": 1}}', "Did you mean 'pod_units'"),
        ('{"kind": "realtime", "weights": {"pod_units": NaN}}', "weights.pod_units"),
        ('{"kind": "wave", "weights": {}}', "RMFS-Wave-v0"),
    ],
)
def test_a_bad_scorer_is_named(rmfs, text, message):
    Path("mine.json").write_text(text)
    assert message in rmfs("evaluate --scenario realtime-lean --policy mine.json", status=2)


@pytest.mark.slow
def test_elsewhere_it_is_fitted_once_and_only_when_named(rmfs, monkeypatch, tmp_path):
    monkeypatch.setenv("RMFS_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(baselines, "REFIT_STEPS", 1)
    line = "evaluate --scenario wave-tiny --episodes 2"
    assert "tuned" in rmfs(line)
    assert "tuned" not in rmfs(f"{line} --set waves=2")
    first = rmfs(f"{line} --set waves=2 --policy tuned")
    monkeypatch.setattr(baselines, "refit", None)
    assert rmfs(f"{line} --set waves=2 --policy tuned").split("Results")[0] in first


@pytest.mark.slow
@pytest.mark.parametrize("preset", PRESETS)
def test_every_preset_ships_weights_that_beat_its_best_rule(preset):
    scenario = load_scenario(preset)
    shorter = {"warmup_h": 0.5, "measured_h": 1} if preset == "realtime-large" else {}
    for env in (env for env in ENVIRONMENTS.values() if env.kind == scenario.kind):
        assert all(baselines.shipped("tuned", env, scenario, aim) for aim in env.aims(scenario))
    env = description_for(scenario)
    aim = "energy" if "energy" in env.rewards else env.reward_or_default(None)
    policies = [policy_for(name, scenario, aim) for name in ("tuned", "best-rule")]
    tuned, rule = (
        play(policy, load_scenario(preset, shorter), VALIDATION_SEEDS[:1])[0] for policy in policies
    )
    assert tuned.score(env, aim) > rule.score(env, aim)


def test_a_replay_without_times_can_be_tuned_on(rmfs):
    Path("orders.csv").write_text("order,sku\n" + "".join(f"{n},{n % 7}\n" for n in range(30)))
    rmfs(f"{TUNE} --orders orders.csv --set demand.replay=true --steps 1 --out run")
    assert json.loads(Path("run/best.json").read_text())["steps"] > 0


def test_someone_elses_config_beside_a_scorer_is_left_alone(rmfs):
    Path("config.yaml").write_text("database: shop")
    Path("mine.json").write_text('{"kind": "realtime", "weights": {"pod_units": 1}}')
    assert "realtime-lean" in rmfs("evaluate --policy mine.json --episodes 1 --set measured_h=0.1")


def test_every_second_generation_plays_a_variation():
    config = TrainingConfig.checked({"tuning": {"population": 4, "variations": [{"waves": 1}]}})
    evolution, played = Evolution(config, load_scenario("wave-tiny")), []
    evolution.start()
    for _ in range(5):
        before = evolution.decisions
        evolution.advance()
        played.append(evolution.decisions - before < 4 * 20 * 5)
    assert played == [True, False, True, False, True]


def test_a_wrong_variation_is_refused_when_the_config_is_read():
    with pytest.raises(InputError, match=r"tuning\.variations: fleet.*Did you mean 'robots'"):
        read_config(None, {"tuning.variations": [{"fleet.robot": 3}]})
