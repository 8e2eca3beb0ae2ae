"""A user's network in our trainer: its run folder evaluates and resumes like any other."""

import json
import sys
from pathlib import Path

import gymnasium as gym
import pytest
import torch
import yaml
from contract import SHORT
from safetensors.torch import load_file

from rmfs_agents import evaluate, load_agent, load_policy, train
from rmfs_gym import InputError, load_scenario
from rmfs_gym.envs import ENVIRONMENTS

pytestmark = pytest.mark.slow
V1 = "RMFS-Realtime-v1"
NETWORKS = """
import torch
from torch import nn


class Flat(nn.Module):
    def __init__(self, observation_space, action_space):
        super().__init__()
        self.norm = nn.BatchNorm1d(observation_space.shape[0])
        self.actor, self.critic = nn.LazyLinear(int(action_space.n)), nn.LazyLinear(1)
        self.tied = self.critic

    def forward(self, observations):
        return self.actor(self.norm(observations)), self.critic(observations)[:, 0]


class OnTables(nn.Module):
    def __init__(self, observation_space, action_space):
        super().__init__()
        self.score = nn.Linear(observation_space["candidates"].shape[1], 1)
        self.value = nn.Linear(observation_space["pods"].shape[1], 1)

    def forward(self, tables):
        assert tables["candidate_ids"].dtype == torch.int64
        return self.score(tables["candidates"])[..., 0], self.value(tables["pods"].mean(1) / 100)


class TooWide(Flat):
    def forward(self, observations):
        return observations, self.critic(observations)


class NoValue(Flat):
    def forward(self, observations):
        return self.actor(observations)


class Broken(Flat):
    def forward(self, observations):
        return 1 / 0


def function(*_):
    raise SystemExit("Only a subclass of Module may be called.")
"""
BRIEF = {"warmup_h": 0, "measured_h": 0.3}
TINY = {"steps": 256, "test_episodes": 0, "validation.episodes": 2}
TINY |= {"ppo.envs": 4, "ppo.rollout_steps": 32}


@pytest.fixture(autouse=True)
def networks(rmfs, monkeypatch):
    Path("networks.py").write_text(NETWORKS)
    monkeypatch.syspath_prepend(Path.cwd())
    yield
    sys.modules.pop("networks", None)


def trained(network, **more):
    scenario = load_scenario("realtime-small", BRIEF)
    return train(**{"env": V1, "scenario": scenario, **TINY, "ppo.network": network, **more})


@pytest.mark.parametrize("env_id", ENVIRONMENTS)
def test_it_trains_on_every_id_and_never_takes_an_empty_row(env_id):
    import networks

    run = train(env=env_id, **SHORT[env_id], **TINY, ppo={"network": networks.Flat})
    config = yaml.safe_load((run / "config.yaml").read_text())["ppo"]
    assert (config["network"], config["head_start"], config["imitation"]) == ("networks:Flat", 0, 0)
    env, agent = gym.make(env_id, **SHORT[env_id]), load_agent(run)
    (observation, info), ended = env.reset(seed=0), ()
    while not any(ended):
        observation, _, *ended, info = env.step(agent.predict(observation)[0])
    assert info["invalid_actions"] == 0


def test_its_folder_evaluates_replays_and_resumes_and_names_the_import(rmfs):
    run = trained("networks:Flat")
    assert list(run.glob("tensorboard/events*"))
    first = load_file(run / "last.safetensors")
    said = rmfs(f"evaluate --policy {run} --episodes 2 --out results", errors=True)
    assert "networks:Flat" in said
    rmfs(f"replay --policy {run} --hours 0.1")

    env, agent = gym.make(V1, scenario=run / "scenario.yaml"), load_agent(run)
    (observation, _), ended, expert = env.reset(seed=0), False, load_policy(run, env)
    while not ended:
        row = agent.predict(observation, deterministic=True)[0]
        assert row == expert.act()
        observation, _, _, ended, info = env.step(row)
    kj = evaluate({"run": run, "model": agent}, run / "scenario.yaml", episodes=1)
    assert (
        [info["measures"]["energy_kj"]]
        == kj.values("run", "energy_kj")
        == kj.values("model", "energy_kj")
    )

    assert train(resume=run, steps=512) == run
    second, weights = (
        load_file(run / "last.safetensors"),
        "policy.mlp_extractor.network.actor.weight",
    )
    assert 0 < (second[weights] - first[weights]).abs().max() < first[weights].abs().max()
    points = json.loads((run / "validation.json").read_text())["points"]
    assert [point["steps"] for point in points] == [256, 512]


def test_a_network_on_entities_with_all_candidates_plays_floors_of_any_size():
    run = trained("networks:OnTables", observation="entities", candidates="all")
    larger = load_scenario("realtime-lean", BRIEF)
    assert evaluate([run], larger, episodes=1).mean(str(run), "units_per_hour").mean > 0
    env = gym.make(V1, scenario="realtime-small", observation="entities", candidates="all")
    observation, info = env.reset(seed=0)
    assert info["action_mask"][load_agent(run).predict(observation)[0]]


def test_weights_that_no_longer_fit_the_class_are_named(rmfs):
    run = trained("networks:Flat")
    usual = sys.modules["networks"].Flat.__init__

    def with_a_further_layer(self, *spaces):
        usual(self, *spaces)
        self.further = torch.nn.Linear(1, 1)

    sys.modules["networks"].Flat.__init__ = with_a_further_layer
    for line in (f"evaluate --policy {run} --episodes 1", f"train --resume {run} --steps 512"):
        assert "do not fit the network networks:Flat" in rmfs(line, status=2)


@pytest.mark.parametrize(
    ("network", "more", "message"),
    [
        ("networks:TooWide", {}, r"logits of the shape \(batch, 16\).*returned \(3, 1451\)"),
        ("networks:NoValue", {}, r"it returned \(3, 16\)\.\n"),
        ("networks:function", {}, "subclass of torch.nn.Module"),
        ("networks:Flats", {}, "Did you mean 'Flat'"),
        ("elsewhere:Flat", {}, "No module named 'elsewhere'.*PYTHONPATH"),
        ("Flat", {}, "graph or module:Class"),
        ("networks:Flat", {"ppo.head_start": 1}, "head_start has no effect"),
        ("networks:Flat", {"method": "tuned"}, "has no network"),
        ("networks:Flat", {"observation": "entity"}, "Did you mean 'entities'"),
        ("candidates", {"observation": "entities"}, "needs your own network"),
        ("candidates", {"reward": len}, "cannot store a reward function"),
        (torch.nn.Linear(1, 1), {}, "the network's class, Linear"),
        ("candidates", {"scenario": ["realtime-small"]}, "takes one scenario"),
        (type("Local", (), {}), {}, "top level of a module"),
    ],
)
def test_a_mistake_is_refused_before_a_folder_is_made(network, more, message):
    with pytest.raises(InputError, match=message):
        trained(network, **more)
    assert not Path("runs").exists()


def test_an_error_in_the_network_keeps_its_traceback():
    with pytest.raises(ZeroDivisionError) as caught:
        trained("networks:Broken")
    assert caught.traceback[-1].path.name == "networks.py"
    assert "give the training its env" in caught.value.__notes__[0]


def test_a_rollout_that_would_not_fit_in_memory_is_refused(monkeypatch):
    monkeypatch.setattr("rmfs_agents.ppo.hardware.available_memory_gb", lambda: 0.001)
    with pytest.raises(InputError, match=r"Lower ppo\.envs x ppo\.rollout_steps to 43 or less"):
        trained("networks:Flat")


def test_cuda_needs_a_gpu_but_a_run_from_one_opens_and_resumes_without(rmfs, monkeypatch):
    monkeypatch.setattr(torch.cuda, "is_available", lambda: False)
    with pytest.raises(InputError, match=r"finds no GPU here\. Set ppo\.device to cpu or auto"):
        trained("networks:Flat", **{"ppo.device": "cuda"})
    assert trained("networks:Flat", **{"ppo.device": "auto"}).is_dir()
    with monkeypatch.context() as on_a_gpu:
        on_a_gpu.setattr("rmfs_agents.ppo.training.device_for", lambda *_: "cpu")
        run = trained("networks:Flat", **{"ppo.device": "cuda"})
    assert load_agent(run).device.type == "cpu"
    rmfs(f"evaluate --policy {run} --episodes 1")
    assert "on the CPU" in rmfs(f"train --resume {run} --steps 512", errors=True)


@pytest.mark.skipif(not torch.cuda.is_available(), reason="there is no GPU")
@pytest.mark.parametrize("network", ["networks:Flat", "candidates"])
def test_it_trains_on_a_gpu(network):
    run = trained(network, **{"ppo.device": "cuda", "tuning.population": 4})
    assert train(resume=run, steps=512) == run
    assert evaluate([run], run / "scenario.yaml", episodes=1).mean(str(run), "energy_kj").mean > 0
