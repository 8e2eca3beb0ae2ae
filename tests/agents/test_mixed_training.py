"""One agent, trained on several scenarios together."""

import json
from pathlib import Path
from threading import Event

import numpy as np
import pytest
import yaml

from rmfs_agents import evaluate, load_agent, train
from rmfs_agents.evaluation.names import policy_for
from rmfs_agents.playing.episodes import play
from rmfs_agents.ppo.training import Trainer
from rmfs_agents.runs.config_files import read_config
from rmfs_agents.runs.validation import read_curve
from rmfs_gym import InputError, load_scenario
from rmfs_gym.seeds import VALIDATION_SEEDS

pytestmark = pytest.mark.slow
SHORT = {"warmup_h": 0, "measured_h": 0.3}
QUICK = {
    "env": "RMFS-Realtime-v1",
    "overrides": SHORT,
    "steps": 512,
    "ppo": {"head_start": 0, "imitation": 0, "anchor": 0, "envs": 6, "rollout_steps": 64},
    "validation.episodes": 2,
    "test_episodes": 0,
}


@pytest.mark.parametrize("sampling", ["torch", "compiled"])
def test_a_run_keeps_its_scenarios_and_resumes_without_their_files(rmfs, sampling):
    Path("configs").mkdir()
    Path("configs/few.yaml").write_text("extends: realtime-small\nfleet.robots: 2\n")
    listed = ["realtime-small", "few.yaml", {"fleet.robots": 5}]
    Path("configs/mix.yaml").write_text(yaml.safe_dump(QUICK | {"scenarios": listed}))
    rmfs(f"train configs/mix.yaml --out run --set ppo.sampling={sampling}")
    Path("configs/few.yaml").unlink()

    scenarios = [load_scenario(f"run/scenarios/{number}.yaml") for number in (1, 2, 3)]
    usual = load_scenario("realtime-small").fleet.robots
    assert [(own.fleet.robots, own.measured_h) for own in scenarios] == [
        (robots, 0.3) for robots in (usual, 2, 5)
    ]
    rmfs("train --resume run --steps 1152")
    assert load_agent("run/last.safetensors").num_timesteps == 1152

    policy = policy_for("run/last.safetensors", scenarios[0], "throughput")
    played = [own for each in scenarios for own in play(policy, each, VALIDATION_SEEDS[:2])]
    mean = np.mean([episode.measures["units_per_hour"] for episode in played])
    assert read_curve(Path("run"))[-1]["units_per_hour"] == pytest.approx(mean)


def test_each_scenarios_rewards_average_zero():
    listed = ["realtime-lean", "realtime-longtail"]
    settings = {"scenarios": listed, "ppo.envs": 8, "ppo.rollout_steps": 1500}
    learner = Trainer(read_config(None, settings)).learner
    learner.collector.start(0)
    learner.give_credit(learner.collector.collect(learner.model, Event()))
    for share, name in zip(learner.collector.shares, listed, strict=True):
        assert learner.collector.warehouses.places[share.start][0].scenario.name == name
        rewards = learner.model.rollout_buffer.rewards[500:, share]
        assert abs(rewards.mean()) < 0.1 * rewards.std()


def test_a_scenario_with_large_orders_weighs_no_more_than_one_with_small_orders():
    bulk = {"demand.units": {"kind": "geometric", "mean": 20, "high": 100}}
    settings = {"scenarios": ["realtime-lean", bulk], "ppo.envs": 8, "ppo.rollout_steps": 300}
    learner = Trainer(read_config(None, settings)).learner
    learner.collector.start(0)
    learner.give_credit(learner.collector.collect(learner.model, Event()))
    buffer, (small, large) = learner.model.rollout_buffer, learner.collector.shares
    for values in (buffer.rewards, buffer.advantages):
        assert values[:, large].std() == pytest.approx(values[:, small].std(), rel=0.02)


def test_a_scorer_learns_a_decision_that_only_one_scenario_has(tmp_path):
    listed = [load_scenario("realtime-small"), {"battery.chargers": 1}]
    settings = QUICK | {"method": "tuned", "steps": 30_000, "scenarios": listed}
    run = train(out=tmp_path / "run", **settings)
    assert "charge_goes" in json.loads((run / "best.json").read_text())["weights"]
    assert evaluate([run], "realtime-small", episodes=1).episodes


@pytest.mark.parametrize(
    ("listed", "message"),
    [
        (["realtime-small", "wave-small"], "One agent trains on one kind"),
        (["realtime-small", {"fleet.robot": 2}], "scenarios: .*Did you mean 'robots'"),
        (["realtime-small", "nowhere.yaml"], "scenarios: .*nowhere.yaml"),
        (["realtime-small"] * 7, "Set ppo.envs=7"),
    ],
)
def test_scenarios_that_cannot_train_together_leave_nothing_behind(tmp_path, listed, message):
    with pytest.raises(InputError, match=message):
        train(out=tmp_path / "run", scenarios=listed, **QUICK | {"overrides": {}})
    assert not any(tmp_path.iterdir())
