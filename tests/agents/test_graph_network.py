"""The network on the graph: what it must not depend on, and its training."""

import shutil
from pathlib import Path

import gymnasium as gym
import numpy as np
import pytest
import torch
from scipy.optimize import linear_sum_assignment

from rmfs_agents import evaluate, load_agent, train
from rmfs_agents.ppo import graph_network
from rmfs_agents.ppo.checkpoints import Checkpoint
from rmfs_agents.ppo.graph_network import AUCTION_SHARPNESS, Edges, GraphNetwork
from rmfs_gym import InputError, load_scenario

pytestmark = pytest.mark.slow
V1, WAVE = "RMFS-Realtime-v1", "RMFS-Wave-v0"
SHORT = {
    V1: load_scenario("realtime-small", {"warmup_h": 0, "measured_h": 0.2}),
    WAVE: load_scenario("wave-small", {"waves": 2}),
}
KINDS = "order", "line", "pod", "station", "robot", "location", "edge"
both = pytest.mark.parametrize("env_id", SHORT)


def network_and_observations(env_id):
    envs = gym.make_vec(env_id, 2, observation="graph")
    envs.reset(seed=0)
    steps = [envs.step(np.array([0, 1]))[0] for _ in range(120)][::5]
    torch.manual_seed(0)
    network = GraphNetwork(envs.single_observation_space, envs.single_action_space)
    for weights in network.parameters():
        torch.nn.init.normal_(weights, std=0.15)
    return network, {n: torch.from_numpy(np.concatenate([s[n] for s in steps])) for n in steps[0]}


def outputs(network, seen):
    logits, values = network(seen)
    return logits.where(seen["candidate_mask"] > 0, 0), values


def tables_of(kind, seen):
    return [name for name in seen if name == f"{kind}s" or name.startswith(f"{kind}_")]


@both
def test_the_order_of_the_nodes_does_not_matter(env_id):
    network, seen = network_and_observations(env_id)
    shuffled = {name: table.clone() for name, table in seen.items()}
    for kind in (kind for kind in KINDS if f"{kind}s" in seen):
        order = torch.randperm(seen[f"{kind}s"].shape[1])
        new_row = torch.cat([order.argsort(), torch.tensor([-1])]).int()
        for name in tables_of(kind, seen):
            shuffled[name] = shuffled[name][:, order]
        for name in (name for name in seen if name.endswith(f"_{kind}")):
            shuffled[name] = new_row[shuffled[name]]
        if kind in ("pod", "line"):
            end = int(kind == "line")
            shuffled["edges"][..., end] = new_row[shuffled["edges"][..., end]]
        if kind in ("pod", "station"):
            shuffled["trips"] = shuffled["trips"].index_select(1 if kind == "pod" else 2, order)
        if kind == "station" and "location_trips" in seen:
            shuffled["location_trips"] = shuffled["location_trips"].index_select(2, order)
    torch.testing.assert_close(
        outputs(network, shuffled), outputs(network, seen), atol=1e-4, rtol=0
    )


@both
def test_what_the_padding_holds_does_not_matter(env_id):
    network, seen = network_and_observations(env_id)
    spoilt = {name: table.clone() for name, table in seen.items()}
    for kind in (kind for kind in (*KINDS, "candidate") if f"{kind}s" in seen):
        for name in set(tables_of(kind, seen)) - {f"{kind}_mask"}:
            rubbish = torch.nan if seen[name].is_floating_point() else 10**6
            spoilt[name][seen[f"{kind}_mask"] == 0] = rubbish
    spoilt["trips"][seen["pod_mask"] == 0] = torch.nan
    spoilt["trips"].transpose(1, 2)[seen["station_mask"] == 0] = torch.nan
    if "location_trips" in seen:
        spoilt["location_trips"].transpose(1, 2)[seen["station_mask"] == 0] = torch.nan
    torch.testing.assert_close(outputs(network, spoilt), outputs(network, seen), atol=0, rtol=0)


@both
def test_an_observation_gets_the_same_scores_alone_and_they_depend_on_the_edges(env_id):
    network, seen = network_and_observations(env_id)
    together = outputs(network, seen)
    for index in range(len(seen["context"])):
        alone = outputs(network, {name: table[[index]] for name, table in seen.items()})
        torch.testing.assert_close(alone, [own[[index]] for own in together], atol=1e-4, rtol=0)
    without = outputs(network, seen | {"edge_mask": 0 * seen["edge_mask"]})
    assert (without[0].argmax(1) != together[0].argmax(1)).any()


def test_sums_along_edges_and_their_gradients_are_those_of_the_dense_matrix():
    torch.manual_seed(0)
    matrix = torch.rand(5, 7) * (torch.rand(5, 7) < 0.4)
    pods, lines = matrix.nonzero()[torch.randperm(int(matrix.count_nonzero()))].unbind(1)
    edges, states = (
        Edges(pods, lines, matrix[pods, lines], (5, 7)),
        torch.rand(7, 3).requires_grad_(),
    )
    ours, dense = edges.to_lines(edges.to_pods(states) ** 2), matrix.T @ (matrix @ states) ** 2
    torch.testing.assert_close(ours, dense)
    torch.testing.assert_close(*(torch.autograd.grad(own.sum(), states) for own in (ours, dense)))


def test_an_auction_that_weighs_only_the_trips_stores_a_wave_nearly_as_the_best_assignment_does():
    env = gym.make(WAVE, observation="graph")
    auction = GraphNetwork(env.observation_space, env.action_space).auction
    auction.weigh[-1].bias.data[-1] = -80 / AUCTION_SHARPNESS
    (seen, info), is_first, used, best, unrivalled = env.reset(seed=0), True, 0, 0, 0
    while "measures" not in info:
        row, trips = 0, seen["location_trips"][seen["location_mask"] == 1]
        if len(trips):
            tables = {name: torch.from_numpy(table[None]) for name, table in seen.items()}
            row = int(auction(tables, tables["candidate_mask"] > 0)[0].argmax())
            used += trips[seen["candidate_location"][row], seen["candidate_station"][row]]
        if len(trips) and is_first:
            costs = trips[:, seen["pod_station"][seen["pod_station"] >= 0]]
            best += costs[linear_sum_assignment(costs)].sum()
            unrivalled += costs.min(0).sum()
        is_first, (seen, *_, info) = not len(trips), env.step(row)
    assert unrivalled < 0.9 * best  # The pods do compete.
    assert best - 1e-3 <= used <= 1.003 * best


def test_storage_credit_in_waves_charges_the_later_trips_from_the_new_location():
    """As the manual says: 0.8 visits of an average pod, less in the last waves."""
    scenario = load_scenario("wave-small", {"waves": 6})
    env = gym.make(WAVE, scenario=scenario, observation="graph,pods=200").unwrapped
    batch, (seen, info), charged = env._warehouses.groups[0].batch, env.reset(seed=0), []
    legs, pods = batch.state.site.legs, batch.state.pods[0]
    trips_kj = (legs["out_kj"] + legs["back_kj"]).min(1)
    while "measures" not in info:
        row, expected = seen["candidate_mask"].sum() - 1, 0
        if seen["location_mask"].any():
            pod = pods[seen["pod_ids"][seen["candidate_pod"][row]]]
            visits = 0.8 * min(5 - batch.wave[0], 4) / 4 * pod["popularity"]
            further_kj = trips_kj[seen["candidate_ids"][row]] - trips_kj[pod["location"]]
            expected = visits / pods["popularity"].mean() * further_kj
        charged.append(batch.later_energy_kj(np.array([row]))[0])
        assert charged[-1] == pytest.approx(expected, abs=1e-5)
        seen, *_, info = env.step(row)
    assert min(charged) < 0 < max(charged)


def short_run(folder, env_id, **settings):
    sizes = {"ppo.envs": 4, "ppo.rollout_steps": 32, "steps": 256, "validation.episodes": 1}
    usual = {"env": env_id, "scenario": SHORT[env_id], "ppo.network": "graph", "test_episodes": 0}
    return train(out=folder, **usual | sizes | settings)


@both
def test_a_graph_agent_trains_resumes_and_plays_another_floor(env_id, tmp_path):
    run = short_run(tmp_path / "run", env_id, observation="graph,pods=12", **{"ppo.graph_width": 8})
    before = Checkpoint(run / "last.safetensors").part("policy.mlp_extractor.network.")
    train(resume=run, steps=512)
    after = Checkpoint(run / "last.safetensors").part("policy.mlp_extractor.network.")
    assert not torch.equal(before["embed_pod.weight"], after["embed_pod.weight"])
    assert len(after["embed_pod.weight"]) == 8

    larger = {V1: {"floor.pick_stations": 2, "floor.block_rows": 4}, WAVE: {"floor.aisles": 5}}[
        env_id
    ]
    scenario = load_scenario(SHORT[env_id], larger)
    env = gym.make(env_id, scenario=scenario, observation="graph,pods=12")
    agent, (seen, info) = load_agent(run), env.reset(seed=0)
    while "measures" not in info:
        seen, *_, info = env.step(agent.predict(seen, deterministic=True)[0])
    played = evaluate({"agent": str(run)}, scenario, episodes=1).episodes["agent"][0]
    assert played.measures["kj_per_unit"] == info["measures"]["kj_per_unit"]


@pytest.mark.parametrize("network", ["graph", "candidates"])
def test_a_warm_start_plays_as_the_agent_that_it_starts_from(network, tmp_path):
    still = {"ppo.warm_start": "ppo-wave", "ppo.learning_rate": 1e-12, "ppo.network": network}
    run = short_run(tmp_path / "run", WAVE, **still)
    results = evaluate({"old": "ppo-wave", "new": str(run)}, SHORT[WAVE], episodes=3)
    assert results.mean("new", "energy_kj").mean == results.mean("old", "energy_kj").mean

    for file in run.glob("*.safetensors"):  # As after a kill before the first checkpoint.
        file.unlink()
    results = evaluate({"old": "ppo-wave", "new": str(train(resume=run))}, SHORT[WAVE], episodes=3)
    assert results.mean("new", "energy_kj").mean == results.mean("old", "energy_kj").mean


def test_a_copy_of_the_file_trains_as_a_users_own_network(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(graph_network.__file__, "copied_graph.py")
    own = {"ppo.network": "copied_graph:GraphNetwork", "observation": "graph"}
    copied, ours = short_run(Path("copied"), WAVE, **own), short_run(Path("ours"), WAVE)
    weights = (Checkpoint(run / "last.safetensors").part("policy.") for run in (copied, ours))
    torch.testing.assert_close(*weights)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"observation": "features"}, "graph cannot read features"),
        ({"ppo.network": "candidates", "observation": "graph"}, "Set ppo.network to graph or"),
        ({"ppo.network": "candidates", "ppo.graph_layers": 3}, "graph_layers has no effect"),
        ({"ppo.head_start": 1}, "head_start has no effect on the network graph"),
        ({"ppo.sampling": "compiled"}, "cannot run the network graph"),
        (
            {"ppo.network": "candidates", "ppo.sampling": "compiled", "ppo.storage_credit": 1}
            | {"ppo.head_start": 0},
            "needs ppo.sampling=torch",
        ),
        ({"ppo.storage_credit": 1, "reward": "visits"}, "has no cost on energy"),
        ({"ppo.storage_credit": 1, "decisions": ["order", "pod"]}, "takes no storage decisions"),
        ({"ppo.warm_start": "ppo-energy-v1"}, f"plays {V1}"),
        ({"ppo.warm_start": "ppo-wave", "ppo.width": 8}, "has ppo.width 32"),
        ({"ppo.warm_start": "nowhere"}, "There is no nowhere"),
        ({"env": V1, "scenario": "realtime-small", "ppo.credit": "wave"}, "has no waves"),
        ({"env": "RMFS-Realtime-v0", "scenario": "realtime-small"}, "no observation 'graph'"),
    ],
)
def test_settings_that_do_not_fit_are_refused_before_a_folder_is_made(settings, message, tmp_path):
    with pytest.raises(InputError, match=message):
        short_run(tmp_path / "run", WAVE, **settings)
    assert not (tmp_path / "run").exists()


@pytest.mark.skipif(not torch.cuda.is_available(), reason="There is no GPU.")
def test_the_network_gives_the_same_scores_on_a_gpu():
    network, seen = network_and_observations(WAVE)
    expected = outputs(network, seen)
    found = outputs(network.cuda(), {name: table.cuda() for name, table in seen.items()})
    torch.testing.assert_close([own.cpu() for own in found], list(expected), atol=1e-3, rtol=0)
