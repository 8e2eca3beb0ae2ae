"""The graph as users meet it. `test_recomputation.py` checks its content."""

import pickle
import warnings

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env, data_equivalence

from rmfs_agents import BatchPolicy, evaluate
from rmfs_gym import InputError, load_scenario

pytestmark = pytest.mark.slow
V1, WAVE = "RMFS-Realtime-v1", "RMFS-Wave-v0"
SMALL = {
    V1: load_scenario("realtime-small", {"warmup_h": 0, "measured_h": 0.1}),
    WAVE: load_scenario("wave-small", {"waves": 2}),
}
LARGER = {V1: "realtime-lean", WAVE: "wave-large"}
both = pytest.mark.parametrize("env_id", SMALL)


def row(observations, index):
    return {name: table[index] for name, table in observations.items()}


@both
def test_the_graph_passes_the_checker(env_id):
    with warnings.catch_warnings(action="error"):
        check_env(gym.make(env_id, scenario=SMALL[env_id], observation="graph").unwrapped)


@both
@pytest.mark.parametrize("mode", ["NextStep", "SameStep"])
def test_a_mixed_batch_shows_what_single_environments_show(env_id, mode):
    scenarios, form = [SMALL[env_id], LARGER[env_id]], "graph,pods=20"
    envs = gym.make_vec(env_id, 2, scenario=scenarios, observation=form, autoreset_mode=mode)
    makers = [lambda own=own: gym.make(env_id, scenario=own, observation=form) for own in scenarios]
    singles = gym.vector.SyncVectorEnv(makers, autoreset_mode=mode)
    assert data_equivalence(envs.reset(seed=0)[0], singles.reset(seed=0)[0], exact=True)
    ends = 0
    for actions in np.random.default_rng(0).integers(16, size=(150, 2)):
        (seen, _, *over, info), expected = envs.step(actions), singles.step(actions)
        assert data_equivalence(seen, expected[0], exact=True)
        assert info["left_out_pods"].tolist() == expected[-1]["left_out_pods"].tolist()
        if "final_obs" in info:
            assert data_equivalence(info["final_obs"][0], expected[-1]["final_obs"][0], exact=True)
        ends += np.sum(over)
    assert ends


@both
def test_the_graph_changes_nothing_in_the_episode_and_keeps_the_features(env_id):
    plain, graph = (gym.make(env_id, observation=form) for form in ("features", "graph"))
    plain.reset(seed=3), graph.reset(seed=3)
    for action in np.random.default_rng(0).integers(16, size=200):
        features, seen = plain.step(action)[0], graph.step(action)[0]
        assert np.r_[seen["candidates"].ravel(), seen["context"]].tolist() == features.tolist()


@both
def test_forks_with_other_futures_show_the_same_graph(env_id):
    """Anything that had been drawn ahead of its time would differ."""
    env = gym.make(env_id, scenario=LARGER[env_id], observation="graph").unwrapped
    env.reset(seed=0)
    for _ in range(40):
        seen = env.step(0)[0]
    forks = env.fork(3, seed=1)
    copies = forks._warehouses.observations()
    assert all(data_equivalence(row(copies, index), seen, exact=True) for index in range(3))
    for _ in range(300):
        later = forks.step(np.zeros(3, int))[0]
    assert not data_equivalence(row(later, 0), row(later, 1))


@both
def test_only_the_candidate_rows_depend_on_the_floor(env_id):
    small, large = (
        gym.make(env_id, scenario=own[env_id], observation="graph", candidates="all")
        for own in (SMALL, LARGER)
    )
    differing = {
        n for n, own in small.observation_space.items() if own != large.observation_space[n]
    }
    assert differing == {name for name in small.observation_space if name.startswith("candidate")}
    seen, _ = large.reset(seed=0)
    points = (seen["candidate_mask"] == 1) & (seen["candidate_order"] >= 0)
    orders = seen["candidate_ids"][points] // (4 if env_id == WAVE else 1)
    assert seen["order_ids"][seen["candidate_order"][points]].tolist() == orders.tolist()
    assert len(orders) > 16


@both
def test_an_order_with_more_lines_than_the_table_has_places_still_plays(env_id):
    scenario = load_scenario(SMALL[env_id], {"demand.lines": {"mean": 4, "low": 3, "high": 5}})
    env = gym.make(env_id, scenario=scenario, observation="graph,lines=2", info="flat")
    seen, info = env.reset(seed=0)
    assert seen["line_mask"].tolist() == [1, 1]
    assert info["left_out_lines"] > 2
    while not any(env.step(0)[2:4]):
        pass


@pytest.mark.parametrize("form", ["graph,edges=40000", "entities"])
def test_observations_that_are_kept_never_change(form):
    """The memory of the tables is used again, but only when no view of it is left."""
    envs = gym.make_vec(V1, 40, observation=form, threads=2)
    name, kept = "edges" if "graph" in form else "pod_units", []
    envs.reset(seed=0)
    for step in range(12):
        seen = envs.step(np.zeros(40, int))[0]
        if step % 3 == 0:
            kept.append((seen[name][39, :100], seen[name][39, :100].copy()))
        else:
            seen[name][:] = 77
    assert all((view == copy).all() and not (copy == 77).all() for view, copy in kept)
    envs = pickle.loads(pickle.dumps(envs.unwrapped))
    assert not (envs.step(np.zeros(40, int))[0][name][:, -1] == 77).all()


@pytest.mark.parametrize(("env_id", "form"), [(V1, "graph"), (V1, "entities"), (WAVE, "graph")])
def test_threads_fill_the_same_tables_as_one_thread(env_id, form):
    alone, together = (gym.make_vec(env_id, 53, observation=form, threads=n) for n in (1, 3))
    alone.reset(seed=0), together.reset(seed=0)
    for actions in np.random.default_rng(0).integers(16, size=(60, 53)):
        assert data_equivalence(together.step(actions)[0], alone.step(actions)[0], exact=True)


def test_a_batch_policy_gets_the_graph_in_the_sizes_that_it_asks_for():
    shapes = set()

    def first_row(observations, masks):
        shapes.add(observations["pods"].shape[1])
        return np.zeros(len(masks), int)

    mine = BatchPolicy(first_row, WAVE, observation="graph, pods=7")
    results = evaluate({"mine": mine, "first": "first-candidate"}, SMALL[WAVE], episodes=2)
    assert results.mean("mine", "energy_kj").mean == results.mean("first", "energy_kj").mean
    assert shapes == {7}


@pytest.mark.parametrize(
    ("env_id", "form", "message"),
    [
        ("RMFS-Realtime-v0", "graph", f"no observation 'graph'. {WAVE} and {V1} have"),
        ("RMFS-Cobots-v0", "graph,pods=3", "no observation 'graph'"),
        (V1, "graph,pods=0", "'pods' must be a whole number from 1 to 1,000,000"),
        (V1, "graph,pods=-4", "whole number"),
        (V1, "graph,pods=1e3", "whole number"),
        (V1, "graph,pods", "as in 'graph,pods=64'"),
        (V1, "graph,pods=2000000", "whole number"),
        (V1, "graph,pod=5", "Did you mean 'pods'"),
        (V1, "graph,pods=5,pods=6", "twice"),
        (WAVE, "graph,robots=5", "Unknown table of the graph 'robots'"),
        (V1, "entities,pods=5", "has no sizes to set"),
        (V1, "graph,pods=1000000,stations=1000000", "GB, mostly for the table 'trips'"),
    ],
)
def test_a_graph_that_cannot_be_made_gets_one_message(env_id, form, message):
    with pytest.raises(InputError, match=message):
        gym.make(env_id, observation=form)
