"""What holds for every registered environment."""

import copy
import pickle
import warnings
from functools import partial

import gymnasium as gym
import numpy as np
import pytest
from contract import SHORT, assert_same, rest_of_episode
from gymnasium.error import ResetNeeded
from gymnasium.utils.env_checker import check_env, data_equivalence
from gymnasium.vector import AsyncVectorEnv, AutoresetMode, SyncVectorEnv

from rmfs_gym import InputError, InputWarning
from rmfs_gym.envs import ENVIRONMENTS

COST = {
    "RMFS-Allocation-v0": ("cost_eur", "cost_eur_h", 0.02),
    "RMFS-Cobots-v0": ("distance_m", "distance_m", 1),
}
"""A term, its measure and the factor between them, where that is not the energy."""


def test_the_checkers_pass_without_warnings(make):
    from stable_baselines3.common.env_checker import check_env as check_for_sb3

    with warnings.catch_warnings(action="error"):
        check_env(make().unwrapped)
        check_for_sb3(make(render_mode="rgb_array").unwrapped, skip_render_check=False)


@pytest.mark.parametrize("mode", AutoresetMode)
def test_the_native_batch_equals_sync_vector_env(make, make_vec, mode):
    native, sync = (
        make_vec(3, autoreset_mode=mode, threads=2),
        SyncVectorEnv([make] * 3, autoreset_mode=mode),
    )
    assert_same(native.reset(seed=11), sync.reset(seed=11))
    endings = 0
    for actions in np.random.default_rng(0).integers(16, size=(300, 3)):
        step = native.step(actions)
        assert_same(step, sync.step(actions))
        ended = step[2] | step[3]
        endings += ended.sum()
        if mode == AutoresetMode.DISABLED and ended.any():
            assert_same(*(envs.reset(options={"reset_mask": ended}) for envs in (native, sync)))
    assert endings >= 6


@pytest.mark.slow
@pytest.mark.parametrize("context", ["fork", "spawn"])
def test_async_vector_env_after_threads_have_run(make, make_vec, context):
    native = make_vec(2, threads=2)
    first = native.reset(seed=0)
    workers = AsyncVectorEnv([make] * 2, context=context)
    try:
        assert_same(workers.reset(seed=0), first)
        assert_same(workers.step(np.array([1, 2])), native.step(np.array([1, 2])))
    finally:
        workers.close()


@pytest.mark.slow
def test_stable_baselines_trains_on_it(env_id, make):
    from sb3_contrib import MaskablePPO
    from stable_baselines3 import PPO
    from stable_baselines3.common.vec_env import SubprocVecEnv

    from rmfs_agents import CandidatePolicy, WarehouseVecEnv

    native = WarehouseVecEnv(env_id, 2, **SHORT[env_id])
    workers = SubprocVecEnv([make] * 2, start_method="fork")
    try:
        for algorithm, policy, env in [
            (PPO, "MlpPolicy", make()),
            (PPO, "MlpPolicy", workers),
            (PPO, CandidatePolicy, make()),
            (MaskablePPO, "MlpPolicy", make()),
            (MaskablePPO, "MlpPolicy", native),
        ]:
            model = algorithm(policy, env, n_steps=128, n_epochs=1, seed=0).learn(128)
            assert all(weights.isfinite().all() for weights in model.policy.parameters())
            if (algorithm, policy) != (PPO, "MlpPolicy"):
                assert model.env.step(np.zeros(model.n_envs, int))[3][0]["invalid_actions"] == 0
    finally:
        workers.close()


def test_the_sb3_batch_equals_dummy_vec_env(env_id, make):
    from stable_baselines3.common.vec_env import DummyVecEnv

    from rmfs_agents import WarehouseVecEnv

    pair = WarehouseVecEnv(env_id, 2, **SHORT[env_id]), DummyVecEnv([make] * 2)
    for envs in pair:
        envs.seed(5)
    assert_same(*(envs.reset() for envs in pair))
    for actions in np.random.default_rng(0).integers(16, size=(200, 2)):
        ours, theirs = (envs.step(actions) for envs in pair)
        for info in (*ours[3], *theirs[3]):
            info.setdefault("TimeLimit.truncated", False)
        assert_same(ours, theirs)


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda env: pickle.loads(pickle.dumps(env))])
def test_a_copy_has_the_same_future(make, clone):
    env = make()
    env.reset(seed=1)
    for _ in range(5):
        env.step(1)
    twin = clone(env)
    assert_same(rest_of_episode(env), rest_of_episode(twin))
    assert_same(env.reset(), twin.reset())


def test_a_seed_gives_the_same_episode_whatever_ran_before(make):
    used, fresh = make(), make()
    used.reset(seed=9)
    other = rest_of_episode(used)
    assert_same(used.reset(seed=2), fresh.reset(seed=2))
    steps = rest_of_episode(used)
    assert_same(steps, rest_of_episode(fresh))
    assert not data_equivalence(steps[-1][4]["measures"], other[-1][4]["measures"])


def test_rewards_reconcile_with_the_measures(env_id, make):
    term, measure, factor = COST.get(env_id, ("energy_kj", "energy_kj", 1))
    env = make(reward={term: -2})
    env.reset(seed=0)
    steps = rest_of_episode(env)
    ledger, measures = steps[-1][4]["ledger"], steps[-1][4]["measures"]
    assert ledger["measured"][term] == pytest.approx(
        factor * measures[measure], rel=0.02 * (factor != 1) + 1e-6
    )
    booked = sum(part[term] for part in ledger.values())
    assert sum(step[1] for step in steps) == pytest.approx(-2 * booked)
    assert booked > 0


def test_masks_agree_and_invalid_rows_wrap(make):
    env, twin = make(candidates=64), make(candidates=64)
    observation, info = env.reset(seed=0)
    twin.reset(seed=0)
    valid = observation[:: len(env.unwrapped.candidate_features)][:64] == 1
    assert (valid == info["action_mask"]).all()
    assert (valid == env.unwrapped.action_masks()).all()
    wrapped, straight = env.step(63), twin.step(63 % valid.sum())
    assert_same(wrapped[:2], straight[:2])
    assert (wrapped[4]["invalid_actions"], straight[4]["invalid_actions"]) == (1, 0)


@pytest.mark.parametrize("env_id", [own for own in SHORT if "Allocation" not in own])
def test_the_agent_gets_only_the_decisions_that_it_asks_for(env_id, make):
    third = ENVIRONMENTS[env_id].batch_type.decision_kinds(2).label
    env = make(decisions=(third,))
    env.reset(seed=0)
    names = env.unwrapped.context_features
    at = names.index(f"is_{third}") - len(names)
    assert {step[0][at] for step in rest_of_episode(env)} == {1}


def test_the_shape_does_not_depend_on_the_warehouse(env_id, make):
    assert make().observation_space == gym.make(env_id).observation_space


def test_frames_follow_the_warehouse(make):
    env = make(render_mode="rgb_array")
    env.reset(seed=0)
    first = env.render()
    rest_of_episode(env)
    assert (first.dtype, first.shape[2]) == (np.uint8, 3)
    assert (first != env.render()).any()


def test_every_render_mode_needs_a_reset_and_survives_a_copy(make, make_vec, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "Agg")
    for mode, expected in (("rgb_array", np.ndarray), ("ansi", str), ("human", type(None))):
        env, envs = make(render_mode=mode), make_vec(2, render_mode=mode)
        for each in (env, env.unwrapped, envs):
            with pytest.raises(ResetNeeded):
                each.render()
        env.reset(seed=1)
        envs.reset(seed=0)
        env.step(0)
        env.render()
        twin = pickle.loads(pickle.dumps(env))
        twin.step(0)
        for _ in range(2):
            envs.step(np.zeros(2, int))
        assert isinstance(twin.render(), expected)
        assert_same(twin.render(), (envs.render() or [None] * 2)[1])
        for each in (env, envs, twin):
            each.close()


def test_the_window_follows_the_steps(make, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "Agg")
    seen, drawn = make(render_mode="human"), make(render_mode="rgb_array")
    for env in (seen, drawn):
        env.reset(seed=0)
        for _ in range(12):
            env.step(0)
    assert (
        seen.unwrapped._warehouses.groups[0].renderer.window.picture.get_array() == drawn.render()
    ).all()
    seen.close()


@pytest.mark.slow
def test_record_video_writes_a_film(make, tmp_path):
    env = gym.wrappers.RecordVideo(make(render_mode="rgb_array"), str(tmp_path / "videos"))
    env.reset(seed=0)
    for _ in range(10):
        env.step(0)
    env.close()
    (video,) = tmp_path.glob("videos/*.mp4")
    assert video.stat().st_size > 1000


def test_misuse_raises(make, make_vec):
    env, envs = make().unwrapped, make_vec(2)
    for early in (partial(env.step, 0), partial(envs.step, np.zeros(2, int))):
        with pytest.raises(ResetNeeded, match="Call reset"):
            early()
    env.reset(seed=0)
    envs.reset(seed=0)
    for action in (-1, 16, 0.5, None, [0, 1]):
        with pytest.raises(InputError, match="action"):
            env.step(action)
    for actions in ([0, 16], [0], [0.0, 1.0]):
        with pytest.raises(InputError, match="action"):
            envs.step(actions)
    rest_of_episode(env)
    with pytest.raises(ResetNeeded):
        env.step(0)


def test_bad_arguments(env_id, make):
    env = ENVIRONMENTS[env_id]
    (*_, reward), (decision, *_) = env.rewards, env.batch_type.decision_kinds
    for settings, message in [
        ({"reward": reward + "s"}, f"Did you mean '{reward}'"),
        ({"reward": {env.batch_type.terms[0]: float("nan")}}, "finite"),
        ({"decisions": [decision.label + "s"]}, f"Did you mean '{decision.label}'"),
        ({"candidates": 3}, "holds every rule's choice"),
        ({"candidate": 8}, "Did you mean 'candidates'"),
    ]:
        with pytest.raises(InputError, match=message):
            make(**settings)


def test_an_unknown_argument_is_also_pythons_own_error(make):
    """TorchRL passes `frameskip`, and leaves it out after exactly these words."""
    with pytest.raises(TypeError, match="unexpected keyword argument 'frameskip'") as caught:
        make(frameskip=1)
    assert isinstance(caught.value, InputError)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_an_unknown_option_or_a_fixed_attribute_gives_a_warning(make, make_vec):
    for env in (make(), make_vec(2)):
        with pytest.warns(InputWarning, match="Did you mean 'scenario'"):
            env.reset(options={"scenarios": "realtime-small"})
    for envs in (make_vec(2), SyncVectorEnv([make])):
        with pytest.warns(InputWarning, match="'candidates' has no effect"):
            envs.set_attr("candidates", 8)
        with pytest.raises(InputError, match="call reset"):
            envs.set_attr("scenario", "realtime-small")


def test_set_attr_changes_the_reward(env_id, make, make_vec):
    term = ENVIRONMENTS[env_id].batch_type.terms[1]
    rewards = [{term: 2.0}, lambda terms: terms[term] + 1]
    for envs in (make_vec(2), SyncVectorEnv([make] * 2)):
        envs.reset(seed=0)
        envs.set_attr("reward", rewards)
        *_, paid, _, _, infos = envs.step(np.zeros(2, int))
        booked = infos["terms"][term]
        assert paid.tolist() == [2 * booked[0], booked[1] + 1]
