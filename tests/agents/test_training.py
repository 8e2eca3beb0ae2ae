import json
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path
from threading import Event

import gymnasium as gym
import numpy as np
import pytest
import torch
from sb3_contrib import MaskablePPO
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator

from rmfs_agents import evaluate, load_agent
from rmfs_agents.evaluation.names import as_policy
from rmfs_agents.ppo import checkpoints
from rmfs_agents.ppo.checkpoints import Checkpoint
from rmfs_agents.ppo.learner import Learner
from rmfs_agents.ppo.training import Trainer
from rmfs_agents.runs.config import TrainingConfig
from rmfs_agents.runs.config_files import read_config
from rmfs_agents.runs.shipped import TRAINED
from rmfs_agents.runs.validation import Validated, read_curve
from rmfs_gym import InputError
from rmfs_gym.envs import make_batch
from rmfs_gym.realtime import RealtimeBatch

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[2]
QUICK = (
    "train --scenario realtime-small --set measured_h=0.2 --set warmup_h=0 --set ppo.envs=4 "
    "--set validation.episodes=1 --set test_episodes=0 --set ppo.head_start=0 "
    "--set ppo.rollout_steps=128 --set ppo.epochs=2"
)


def weights(run, file="last"):
    tensors = Checkpoint(Path(run, f"{file}.safetensors")).tensors
    return torch.cat([tensors[name].flatten() for name in sorted(tensors)])


def test_a_short_training_beats_the_best_rule(rmfs):
    printed = rmfs(
        "train --scenario realtime-small --steps 200000 --out run --set ppo.envs=32 "
        "--set ppo.minibatch=512 --set test_episodes=2",
        ROOT / "configs/from-scratch.yaml",
    )
    assert all(name in printed for name in ("agent", "best-rule", "random-candidate"))
    comparison = evaluate(["run", "best-rule"], "realtime-small", episodes=10)
    gain = comparison.difference("run", "units_per_hour")
    assert gain.mean - gain.margin > 0
    tags = EventAccumulator("run/tensorboard").Reload().Tags()["scalars"]
    assert {"train/value_loss", "warehouse/kj_per_unit", "validation/units_per_hour"} <= set(tags)
    assert "booked/energy_kj_per_unit" in tags
    assert "realtime-small" in rmfs("evaluate --policy run/last.safetensors --episodes 2")


def test_ppo_starts_as_the_scorer_of_its_head_start(rmfs):
    rmfs(f"{QUICK} --steps 512 --set ppo.head_start=4 --set ppo.learning_rate=1e-9 --out run")
    tuned = json.loads(Path("run/head-start/best.json").read_text())["weights"]
    linear = load_agent("run").policy.mlp_extractor.score_directly.weight[0].tolist()
    names = RealtimeBatch.candidate_row.fields
    assert linear == pytest.approx([2 * tuned.get(name, 0) for name in names], abs=1e-5)
    head, last = read_curve(Path("run"))
    assert 4 * 512 <= head["steps"] == last["steps"] - 512


def test_the_same_seed_gives_the_same_weights(rmfs):
    for out, seed in (("a", 1), ("b", 1), ("c", 2)):
        rmfs(f"{QUICK} --steps 1024 --set ppo.head_start=1 --seed {seed} --out {out}")
    rmfs("train a/config.yaml --out again")
    assert torch.equal(weights("a"), weights("b"))
    assert torch.equal(weights("a"), weights("again"))
    assert not torch.equal(weights("a"), weights("c"))


def test_one_call_rebuilds_a_ppo_that_masks_itself_and_learns_on(rmfs):
    rmfs(f"{QUICK} --steps 512 --out run")
    env = gym.make("RMFS-Realtime-v0", scenario="realtime-small")
    model, (observation, info) = load_agent("run"), env.reset(seed=0)
    partly_valid = 0
    for _ in range(150):
        partly_valid += not info["action_mask"].all()
        observation, *_, info = env.step(model.predict(observation)[0])
    assert partly_valid
    assert info["invalid_actions"] == 0
    model = load_agent("run", env)
    assert next(iter(model.policy.optimizer.state.values()))["step"] == 2
    assert model.learn(1, reset_num_timesteps=False).num_timesteps == 512 + 128
    with pytest.raises(InputError, match="candidates=16"):
        load_agent("run", gym.make("RMFS-Realtime-v0", candidates=8))


def test_a_loaded_agent_takes_only_the_decisions_that_it_learned(rmfs):
    rmfs(f"{QUICK} --steps 512 --set decisions=[storage] --out run")
    comparison = evaluate(
        {"folder": "run", "model": load_agent("run")}, "realtime-small", episodes=1
    )
    assert comparison.values("folder", "energy_kj") == comparison.values("model", "energy_kj")


def test_a_maskable_model_is_given_its_mask():
    env = gym.make("RMFS-Wave-v0", scenario="wave-tiny")
    batch, policy = (
        make_batch(env.unwrapped.scenario, 1),
        as_policy(MaskablePPO("MlpPolicy", env, seed=0)),
    )
    policy.begin(batch, [0])
    batch.reset([0])
    while not batch.ended[0]:
        policy.act(batch, np.array([0]))
    assert batch.state.turn["invalid_actions"][0] == 0


def test_the_best_checkpoint_is_the_best_on_validation(rmfs, monkeypatch):
    scores = map(Validated, [1.0, 3.0, 2.0])
    monkeypatch.setattr(Trainer, "validate", lambda *_: next(scores))
    rmfs(f"{QUICK} --steps 1536 --set validation.every_steps=512 --out run")
    assert load_agent("run").num_timesteps == 1024
    assert load_agent("run/last.safetensors").num_timesteps == 1536


@pytest.mark.parametrize("sampling", ["torch", "compiled"])
def test_ctrl_c_leaves_a_run_that_resumes(rmfs, sampling):
    options = f"{QUICK} --steps 100000000 --set validation.every_steps=2048 --out run".split()[1:]
    options += ["--set", f"ppo.sampling={sampling}"]
    process = subprocess.Popen(
        [sys.executable, ROOT / "train.py", *options],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        while not Path("run/last.safetensors").exists():
            assert process.poll() is None
            time.sleep(0.1)
        assert "Another process" in rmfs("train --resume run", status=2)
        process.send_signal(signal.SIGINT)
        message = process.communicate(timeout=60)[1]
    finally:
        process.kill()
    assert (process.returncode, "Traceback" in message) == (130, False)
    assert "--resume run" in message
    stopped = load_agent("run/last.safetensors").num_timesteps
    assert "steps already" in rmfs("train --resume run --steps 1", status=2)
    rmfs(f"train --resume run --steps {stopped + 512}")
    resumed = load_agent("run/last.safetensors")
    assert resumed.num_timesteps == stopped + 512
    assert next(iter(resumed.policy.optimizer.state.values()))["step"] == 2 * (stopped / 512 + 1)


def test_resuming_never_starts_afresh_over_an_agent(rmfs):
    shutil.copytree(TRAINED / "ppo-wave", "run")
    assert "no last.safetensors" in rmfs("train --resume run", status=2)


def test_bad_checkpoints_are_named_as_such(rmfs, monkeypatch):
    rmfs(f"{QUICK} --steps 512 --out run")
    path = Path("run/best.safetensors")
    whole = path.read_bytes()
    for damaged in (b"", whole[:-100], whole[:-1] + bytes([whole[-1] ^ 1])):
        path.write_bytes(damaged)
        assert "is damaged" in rmfs("evaluate --policy run", status=2)
    path.write_bytes(whole)
    monkeypatch.setattr(checkpoints, "features_of", lambda kind: [["valid"], []])
    assert "other features" in rmfs("evaluate --policy run", status=2)
    monkeypatch.setattr(checkpoints, "FORMAT_VERSION", 0)
    assert "Upgrade" in rmfs("evaluate --policy run", status=2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--set ppo.gama=1", "Did you mean 'gamma'"),
        ("--set stepz=1", "Did you mean 'steps'"),
        ("--set fleet.robots=0", "fleet.robots"),
        ("--reward speed", "Unknown reward"),
        ("--resume nowhere", "no run folder"),
        ("--resume nowhere --seed 1", "Only --steps"),
        ("missing.yaml", "Cannot read"),
    ],
)
def test_a_mistake_leaves_nothing_behind(rmfs, options, message):
    assert message in rmfs(f"train {options}", status=2)
    assert not list(Path().iterdir())


def test_centred_rewards_average_zero_in_a_warehouse_far_from_the_default_prices():
    settings = {"scenario": "realtime-longtail", "ppo.envs": 8, "ppo.rollout_steps": 1500}
    learner = Trainer(read_config(None, settings)).learner
    learner.collector.start(0)
    learner.give_credit(learner.collector.collect(learner.model, Event()))
    rewards = learner.model.rollout_buffer.rewards[500:]
    assert abs(rewards.mean()) < 0.1 * rewards.std()


@pytest.mark.parametrize("sampling", ["torch", "compiled"])
def test_a_loss_that_is_not_finite_stops_the_run_and_keeps_the_last_good_weights(
    rmfs, monkeypatch, sampling
):
    def spoil(learner, rollout):
        give_credit(learner, rollout)
        if learner.model.num_timesteps >= 1024:
            learner.model.rollout_buffer.returns[3] = np.inf

    give_credit = Learner.give_credit
    monkeypatch.setattr(Learner, "give_credit", spoil)
    options = f"--steps 4096 --set validation.every_steps=512 --set ppo.sampling={sampling}"
    message = rmfs(f"{QUICK} {options} --out run", status=2)
    assert "not finite after 1,024 steps" in message
    assert load_agent("run/last.safetensors").num_timesteps == 1024
    assert weights("run").isfinite().all()


@pytest.mark.parametrize("path", sorted(ROOT.glob("configs/*.yaml")), ids=lambda path: path.name)
def test_the_example_configs_build(path):
    config = read_config(path, {})
    changes = {"ppo.envs": (envs := max(2, len(config.scenarios))), "ppo.rollout_steps": 4}
    if (start := config.ppo.warm_start) and start.startswith("runs/"):
        assert f"--out {start}\n" in path.read_text()  # The config says how to make that run.
        changes["ppo.warm_start"] = path.stem
    learner = Trainer(read_config(path, changes)).learner
    learner.collector.start(0)
    assert learner.collector.collect(learner.model, Event()).ended.shape == (4, envs)
    learner.collector.stop()


def test_the_commented_config_shows_the_defaults():
    assert read_config(ROOT / "configs/throughput.yaml", {}) == TrainingConfig(
        scenario="realtime-lean", reward="throughput"
    )


def test_each_stage_of_version_1_changes_its_own_part(rmfs):
    rmfs(
        f"{QUICK} --env RMFS-Realtime-v1 --steps 1024 --out run --set ppo.head_start=1 "
        "--set ppo.imitation=20 --set adaptation.generations=3 --set",
        "adaptation.variations.bulk=[{demand.units: {sigma: 9, high: 20}}]",
    )
    start, last, best = (
        Checkpoint(Path(f"run/{name}.safetensors")).part("policy.mlp_extractor.")
        for name in ("start", "last", "best")
    )
    linear = "score_directly.weight"
    assert (start[linear] == last[linear]).all()
    assert (start["mix.weight"] != last["mix.weight"]).any()
    assert (last["mix.weight"] == best["mix.weight"]).all()
    env = Checkpoint(Path("run")).env
    changed = {env.features[at] for at in (last[linear] != best[linear])[0].nonzero()}
    assert changed == set(env.load_features["bulk"])

    rmfs("train --resume run --steps 1536")
    later = Checkpoint(Path("run/last.safetensors"))
    assert later.notes["steps"] == 1536
    assert (later.part("policy.mlp_extractor.")[linear] == start[linear]).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--set ppo.imitation=1", "cannot look ahead"),
        ("--set ppo.credit=station", "Use ppo.credit=warehouse"),
        ("--set ppo.storage_credit=1", "Set ppo.storage_credit=0"),
        ("--set scenarios=realtime-small,realtime-lean", "a list in brackets"),
        ("--set ppo.sampling=compiled --set ppo.head_start=1 --set ppo.anchor=1", "anchor needs"),
        ("--set distillation.steps=100", "This stage needs variations"),
        ("--set distillation.variations=[realtime-longtail]", "List changes to the scenario"),
        ("--set distillation.variations=[{}]", "distillation needs method: ppo with"),
        ("--set ppo.sampling=compiled --set distillation.variations=[{robots}]", "distillation: "),
        ("--set adaptation.variations.bulk=[{}]", "no features to adapt"),
        ("--env RMFS-Realtime-v1 --set adaptation.variations.bulk=[{robots}]", "adaptation: "),
        ("--env RMFS-Realtime-v1 --set adaptation.variations.bluk=[{}]", "Did you mean 'bulk'"),
    ],
)
def test_a_stage_that_cannot_run_is_refused_before_any_file_is_made(rmfs, options, message):
    assert message in rmfs(f"{QUICK} {options}", status=2)
    assert not any(Path().iterdir())


@pytest.mark.parametrize("name", ["imitation", "anchor", "sharpness"])
def test_a_setting_that_needs_a_head_start_warns_without_one(rmfs, name):
    quick = f"{QUICK} --steps 512 --env RMFS-Realtime-v1"
    assert "no effect" not in rmfs(quick, errors=True)
    assert f"ppo.{name} has no effect" in rmfs(f"{quick} --set ppo.{name}=1", errors=True)


def test_a_closing_comparison_outside_the_mix_is_announced(rmfs):
    quick = f"{QUICK} --steps 512 --set test_episodes=1"
    note = "plays realtime-small, which is not trained on"
    assert note not in rmfs(f"{quick} --set scenarios=[realtime-small]", errors=True)
    output = rmfs(f"{quick} --set scenarios=[realtime-lean,realtime-floors]", errors=True)
    assert note in output
    assert "validation, mean of 2 scenarios" in output
