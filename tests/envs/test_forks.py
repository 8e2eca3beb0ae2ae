"""Forks start where the original stands, leave it alone, and never know its future."""

import copy

import gymnasium as gym
import numpy as np
import pytest
from contract import assert_same, rest_of_episode
from gymnasium.error import ResetNeeded

from rmfs_gym import InputError

V1 = "RMFS-Realtime-v1"


def under_way(env, seed=0, steps=5):
    env.reset(seed=seed)
    for _ in range(steps):
        env.step(np.zeros(env.num_envs, int) if hasattr(env, "num_envs") else 0)
    return env.unwrapped


def futures_of(forks, steps=60):
    """All that each fork shows, as one row."""
    played = [forks.step(np.zeros(forks.num_envs, int)) for _ in range(steps)]
    return np.concatenate([np.c_[step[0], step[1]] for step in played], axis=1)


def test_forks_leave_the_original_alone(make):
    env = under_way(make())
    twin = copy.deepcopy(env)
    forks = env.fork(3, seed=0)
    assert isinstance(forks, gym.vector.VectorEnv)
    assert (forks.action_masks() == env.action_masks()).all()
    futures_of(forks)
    assert_same(rest_of_episode(env), rest_of_episode(twin))


def test_the_seed_alone_sets_their_futures(make):
    env = under_way(make())
    futures = futures_of(env.fork(3, seed=0), 150)
    assert len(np.unique(futures, axis=0)) == 3
    env._warehouses.groups[0].batch.state.turn[["seed", "future_seed"]] = 77, 78
    assert_same(futures_of(env.fork(3, seed=0), 150), futures)
    assert (futures_of(env.fork(3, seed=1), 150) != futures).any()


def test_a_fork_ends_when_the_original_would_and_books_the_same_past(make):
    """The rewards before and after the fork add up to the fork's own ledger."""
    env, booked = make(), 0
    env.reset(seed=0)
    for _ in range(5):
        booked += np.array([*env.step(0)[4]["terms"].values()])
    (fork,) = env.unwrapped.fork(1, seed=0).singles()
    steps = rest_of_episode(fork)
    booked += np.sum([[*step[4]["terms"].values()] for step in steps], axis=0)
    ledger = steps[-1][4]["ledger"]
    assert booked[1] == pytest.approx(sum([*part.values()][1] for part in ledger.values()))
    assert 0.4 < len(steps) / len(rest_of_episode(env)) < 2.5


def test_a_batch_forks_one_of_its_environments_and_into_gives_the_same(make, make_vec):
    settings = {"info": "flat", "reward": lambda terms: sum(terms.values()), "candidates": 20}
    envs, alone = under_way(make_vec(4, **settings)), under_way(make(**settings), seed=3)
    expected = futures_of(alone.fork(2, seed=5))
    forks = envs.fork(2, seed=1)
    futures_of(forks, 200)
    memory = forks._warehouses.groups[0].batch.state.turn
    assert envs.fork(2, seed=5, index=3, into=forks) is forks
    assert np.shares_memory(memory, forks._warehouses.groups[0].batch.state.turn)
    assert_same(futures_of(forks), expected)


def test_into_follows_the_scenario_of_the_environment_that_is_forked():
    envs = under_way(gym.make_vec(V1, 2, scenario=["realtime-small", "realtime-floors"]))
    forks = envs.fork(2, seed=0)
    envs.fork(2, seed=0, index=1, into=forks)
    assert_same(futures_of(forks), futures_of(envs.fork(2, seed=0, index=1)))


def test_a_fork_does_not_know_when_the_next_order_comes():
    """With arrivals at a constant rate, the wait for the next one is exponential."""
    arrivals = {"demand.arrivals": {"kind": "poisson", "orders_per_hour": 120}}
    env = under_way(gym.make(V1, scenario="realtime-small", overrides=arrivals), steps=40)
    state = env.fork(400, seed=0)._warehouses.groups[0].batch.state
    waits_s = state.arrivals["next_s"] - state.status["now_s"]
    assert (waits_s.mean(), waits_s.std()) == pytest.approx((30, 30), rel=0.2)


@pytest.mark.parametrize(
    ("env_id", "preset"), [(V1, "realtime-small"), ("RMFS-Wave-v0", "wave-small")]
)
def test_forks_and_their_forks_do_not_know_the_rest_of_a_replayed_file(env_id, preset, tmp_path):
    """The two files have the same SKUs and popularity, and differ only in their last orders."""
    futures = []
    for step in (1, 3):
        rows = [
            f"{n},{n * (step if n >= 320 else 1) % 10},2024-03-01 {n // 60:02}:{n % 60:02}"
            for n in range(400)
        ]
        (path := tmp_path / f"orders-{step}.csv").write_text("\n".join(["order,sku,time", *rows]))
        overrides = {"demand.replay": True} | ({"warmup_h": 0} if env_id == V1 else {})
        env = under_way(gym.make(env_id, scenario=preset, orders=path, overrides=overrides))
        forks, seen = env.fork(1, seed=0), []
        ended = False
        while not ended:
            observation, _, terminated, truncated, _ = forks.step(np.zeros(1, int))
            seen.append(observation)
            ended = terminated[0] or truncated[0]
            forks = forks.fork(1, seed=len(seen)) if len(seen) % 20 == 0 and not ended else forks
        futures.append((seen, rest_of_episode(env)[-1][4]["measures"]["energy_kj"]))
    assert futures[0][1] != futures[1][1]
    assert_same(futures[0][0], futures[1][0])


def test_misuse_is_refused(make, make_vec):
    env, envs = make().unwrapped, under_way(make_vec(2))
    with pytest.raises(ResetNeeded):
        env.fork(2)
    env.reset(seed=0)
    for arguments, message in [
        ({"copies": 0}, "at least one"),
        ({"copies": 10**9}, "would not fit in memory"),
        ({"copies": 2, "index": 1}, "index must be from 0 to 0"),
        ({"copies": 2, "seed": -1}, "A seed is"),
        ({"copies": 3, "into": env.fork(2)}, r"earlier fork\(3\)"),
        ({"copies": 2, "into": under_way(make(candidates=20)).fork(2)}, "earlier fork"),
    ]:
        with pytest.raises(InputError, match=message):
            env.fork(**arguments)
    with pytest.raises(InputError, match="earlier fork"):
        envs.fork(2, into=envs)
    rest_of_episode(env)
    with pytest.raises(ResetNeeded):
        env.fork(2)


def test_forks_that_would_not_fit_in_memory_are_refused(monkeypatch):
    env = under_way(gym.make(V1))
    monkeypatch.setattr("rmfs_gym.decisions.memory.available_memory_gb", lambda: 0.01)
    with pytest.raises(InputError, match=r"Ask for (\d+) at most") as caught:
        env.fork(1000)
    assert env.fork(int(str(caught.value).split()[-3])).num_envs > 10
