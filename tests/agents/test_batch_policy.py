"""A user's function on whole batches, in `evaluate`, `replay` and the benchmark."""

import json
import sys
from pathlib import Path

import gymnasium as gym
import numpy as np
import pytest
import torch
from contract import SHORT

from rmfs_agents import BatchPolicy, evaluate, run_benchmark
from rmfs_gym import InputError, load_scenario
from rmfs_gym.envs import ENVIRONMENTS

V1, COBOTS = "RMFS-Realtime-v1", "RMFS-Cobots-v0"
BRIEF = {"warmup_h": 0, "measured_h": 0.3}


def by_observation(observations, masks):
    return (100 * abs(observations).sum(axis=1, dtype=float)).astype(int) % masks.sum(axis=1)


def first_row(observations, masks):
    return torch.zeros(len(masks), dtype=torch.int64)


@pytest.mark.parametrize("env_id", ENVIRONMENTS)
@pytest.mark.parametrize("candidates", [16, "all"])
def test_it_plays_as_in_the_users_own_loop(env_id, candidates):
    env = gym.make(env_id, candidates=candidates, **SHORT[env_id])
    policy = BatchPolicy(by_observation, env_id, candidates=candidates)
    results = evaluate([policy], env.unwrapped.scenario, episodes=3)
    assert results.description.id == env_id
    for seed, episode in enumerate(results.episodes["by_observation"]):
        (observation, info), ended = env.reset(seed=seed), ()
        while not any(ended):
            row = by_observation(observation[None], info["action_mask"][None])[0]
            observation, _, *ended, info = env.step(row)
        assert episode.terms == info["ledger"]["measured"]


def test_on_entities_it_plays_floors_of_any_size():
    sizes = set()

    def nearest_to_origin(tables, masks):
        sizes.add(tables["pods"].shape[1])
        places = np.take_along_axis(tables["locations"][..., 0], tables["candidate_ids"], axis=1)
        return np.where(masks, places, np.inf).argmin(axis=1)

    policy = BatchPolicy(nearest_to_origin, observation="entities", decisions=["storage"])
    scenarios = [load_scenario(name, BRIEF) for name in ("realtime-small", "realtime-lean")]
    for scenario in scenarios:
        assert evaluate({"mine": policy}, scenario, episodes=2).mean("mine", "energy_kj").mean > 0
    assert sizes == {scenario.stock.pods for scenario in scenarios}


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda _, masks: 0, "must return 2 integers"),
        (lambda _, masks: np.zeros(len(masks)), "returned float64 values"),
        (lambda _, masks: masks.sum(axis=1), "whose mask is true"),
    ],
)
def test_a_wrong_answer_is_named(function, message):
    with pytest.raises(InputError, match=message):
        evaluate([BatchPolicy(function)], "realtime-small", episodes=2)


@pytest.mark.slow
def test_the_commands_take_it_from_a_module(rmfs, monkeypatch):
    monkeypatch.delitem(sys.modules, "batched", raising=False)
    Path("batched.py").write_text(
        "from rmfs_agents import BatchPolicy\n"
        "first = BatchPolicy(lambda tables, masks: masks.argmax(1), observation='entities')\n"
    )
    line = "--scenario realtime-small --set warmup_h=0 --set measured_h=0.2 --policy batched:first"
    rmfs(f"evaluate {line} --episodes 2 --out out")
    found = json.loads(Path("out/summary.json").read_text())
    assert found["env"] == V1
    assert (
        found["policies"]["batched:first"]["energy_kj"]
        == found["policies"]["first-candidate"]["energy_kj"]
    )
    rmfs(f"replay {line} --out page.html")
    assert "batched:first" in Path("page.html").read_text()


@pytest.mark.slow
def test_run_benchmark_scores_an_object_as_the_command_scores_its_twin(rmfs):
    rmfs("benchmark --policy first-candidate --task cobots --out twin")
    (twin,) = json.loads(Path("twin/scores.json").read_text())["methods"]
    for policies in ([BatchPolicy(first_row, COBOTS)], {"cobots.distance": lambda question: 0}):
        scores = run_benchmark(policies, beside=["twin"])
        assert (list(scores.tasks), scores.overall) == (["cobots"], None)
        assert list(scores.tasks["cobots"].score) == twin["tasks"]["cobots"]["score"]
    assert len(list(Path("results").glob("*/scores.md"))) == 2


@pytest.mark.slow
def test_run_benchmark_never_mixes_the_results_of_two_objects(rmfs):
    rows = [0]

    def mine(observations, masks):
        return np.minimum(rows[0], masks.sum(axis=1) - 1)

    policy = BatchPolicy(mine, COBOTS)
    first = run_benchmark([policy], out="scores").tasks["cobots"].score
    assert run_benchmark([policy], out="scores").tasks["cobots"].score == first
    rows[0] = 1
    with pytest.raises(InputError, match="no longer gives"):
        run_benchmark([policy], out="scores")
    assert run_benchmark([policy]).tasks["cobots"].score != first
    with pytest.raises(InputError, match="Leave out workers"):
        run_benchmark([policy], workers=2)
    with pytest.raises(ZeroDivisionError):
        run_benchmark([BatchPolicy(lambda *_: 1 / 0, COBOTS)])
