"""An agent learns a scorer's choices where those are better, and keeps its own elsewhere."""

from pathlib import Path

import numpy as np
import pytest
import torch

from rmfs_agents import train
from rmfs_agents.ppo import distillation
from rmfs_agents.ppo.checkpoints import Checkpoint
from rmfs_agents.ppo.learner import Learner
from rmfs_agents.runs.config import TrainingConfig
from rmfs_agents.runs.folder import config_of
from rmfs_agents.tuned.scorer import LinearScorer
from rmfs_gym import load_scenario
from rmfs_gym.envs import description_of

pytestmark = pytest.mark.slow

V1 = description_of("RMFS-Realtime-v1")
SMALL = load_scenario("realtime-small", {"warmup_h": 0, "measured_h": 2})
BULKY = {"demand.units": {"kind": "geometric", "mean": 8, "high": 30}}
PPO = {"head_start": 0, "sampling": "compiled", "envs": 8, "rollout_steps": 64, "minibatch": 128}
TRIP = V1.features.index("storage_trip_min")


def agent_that_stores_pods(weight):
    """A negative weight takes the nearest location, and a positive one the furthest."""
    stage = {"variations": [BULKY], "steps": 30_000, "episodes": 2, "learning_rate": 0.02}
    settings = {"env": V1.id, "reward": "energy", "ppo": PPO, "distillation": stage}
    config = TrainingConfig.checked(settings).settled_for(SMALL)
    model = Learner(config, [SMALL], "cpu").model
    model.policy.mlp_extractor.score_directly.weight.data[0, TRIP] = weight
    return model, config


def share_of_nearest(network, scenario):
    """Of the storage decisions in which the trips differ, those that take a short one."""
    batch, found = V1.make_batch(scenario, 1), []
    batch.reset([0])
    while len(found) < 20:
        seen = torch.from_numpy(batch.state.observation.copy())
        row = network.forward_actor(seen).argmax(1).numpy()
        trips = network.split(seen)[0][0, :, TRIP].numpy()[batch.masks(np.arange(1))[0]]
        if np.ptp(trips):
            found.append(trips[row[0]] < (trips.min() + trips.max()) / 2)
        batch.step(row)
    return np.mean(found)


@pytest.mark.parametrize(("agents", "scorers", "is_taken"), [(20, -1, True), (-20, 1, False)])
def test_only_a_scorer_that_saves_energy_becomes_a_lesson(agents, scorers, is_taken):
    model, config = agent_that_stores_pods(agents)
    weights = {"storage_trip_min": scorers}
    lesson = distillation.lesson_from(weights, model.policy.mlp_extractor, config, SMALL)
    assert (lesson[TRIP], np.count_nonzero(lesson)) == ((scorers, 1) if is_taken else (0, 0))


def test_the_lesson_holds_in_its_own_scenario_alone(monkeypatch):
    model, config = agent_that_stores_pods(20)
    monkeypatch.setattr(distillation, "tuned", lambda *_: LinearScorer({"storage_trip_min": -1}))
    network, bulky = model.policy.mlp_extractor, load_scenario(SMALL, BULKY)
    bulky = load_scenario(bulky, {"measured_h": 24})
    assert share_of_nearest(network, bulky) == 0
    distillation.DistillationStage(config, SMALL).run(model)
    assert share_of_nearest(network, bulky) > 0.9
    assert share_of_nearest(network, SMALL) < 0.1


def test_only_the_best_checkpoint_is_taught_and_only_once(monkeypatch, tmp_path):
    monkeypatch.setattr(distillation, "tuned", lambda *_: LinearScorer(V1.first_weights))
    stage = {"variations": [{}], "steps": 1024, "episodes": 2}
    own = {"env": V1.id, "scenario": SMALL, "steps": 512, "test_episodes": 0}
    run = train(out=tmp_path / "run", ppo=PPO, distillation=stage, **own)
    last, best = (Checkpoint(run / f"{name}.safetensors").network() for name in ("last", "best"))
    assert (last.mix.weight != best.mix.weight).any()
    taught = Path(run, "best.safetensors").read_bytes()
    train(resume=run)
    assert Path(run, "best.safetensors").read_bytes() == taught


def test_the_head_start_stays_a_run_that_can_be_opened(monkeypatch, tmp_path):
    """Its config has `method: tuned`, which refuses both distillation and a device."""
    monkeypatch.setattr(distillation.DistillationStage, "run", lambda *_: None)
    ppo = PPO | {"head_start": 0.1, "imitation": 0, "anchor": 0, "device": "auto"}
    settings = {"env": V1.id, "scenario": SMALL, "steps": 512, "test_episodes": 0}
    settings |= {"tuning.population": 4, "validation.episodes": 1}
    run = train(out=tmp_path / "run", ppo=ppo, distillation={"variations": [{}]}, **settings)
    assert config_of(run / "head-start").method == "tuned"
