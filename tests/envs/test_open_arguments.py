"""The arguments that open an environment to a user's own method, on every id."""

import pickle
import warnings
from functools import partial

import gymnasium as gym
import numpy as np
import pytest
from contract import SHORT, assert_same, rest_of_episode
from gymnasium.utils.env_checker import check_env
from gymnasium.vector import AutoresetMode, SyncVectorEnv

from rmfs_agents import WarehouseVecEnv
from rmfs_gym import InputError, load_scenario
from rmfs_gym.envs import ENVIRONMENTS
from rmfs_gym.seeds import TRAINING_SEEDS

V1 = "RMFS-Realtime-v1"
OTHERS = {
    "realtime": [
        {"floor.block_rows": 5, "stock.pods": 90, "fleet.robots": 5},
        {"demand.arrivals": {"kind": "poisson", "orders_per_hour": 300}, "traffic": "reserved"},
    ],
    "wave": [{"picking.wave_orders": 5}, {"demand.skus": 30, "waves": 2}],
    "allocation": [{"backlog": 3}, {"measured_h": 0.01}],
    "cobots": [{"orders": 5}, {"exchanges": 0}],
}


@pytest.fixture
def scenarios(env_id):
    env, short = ENVIRONMENTS[env_id], SHORT[env_id]
    first = load_scenario(short.get("scenario", env.default_scenario), short["overrides"])
    return [first, *(load_scenario(first, changes) for changes in OTHERS[env.kind])]


def own_reward(terms):
    first, second, *_ = terms.values()
    return 1 + first - np.sqrt(abs(second))


def assert_same_steps(native, looped, steps=150, seed=0):
    endings = 0
    for actions in np.random.default_rng(seed).integers(4, size=(steps, native.num_envs)):
        assert_same(step := native.step(actions), looped.step(actions))
        endings += (step[2] | step[3]).sum()
    return endings


@pytest.mark.parametrize("mode", [AutoresetMode.NEXT_STEP, AutoresetMode.SAME_STEP])
@pytest.mark.parametrize(
    "more", [{}, {"reward": own_reward, "info": "flat", "seeds": "training"}], ids=["plain", "open"]
)
def test_each_of_a_mixed_batch_gives_what_it_gives_alone(env_id, scenarios, mode, more):
    native = gym.make_vec(env_id, 5, scenario=scenarios, autoreset_mode=mode, threads=2, **more)
    alone = [partial(gym.make, env_id, scenario=scenarios[i % 3], **more) for i in range(5)]
    looped = SyncVectorEnv(alone, autoreset_mode=mode)
    assert_same(native.reset(seed=3), looped.reset(seed=3))
    assert native.get_attr("scenario") == looped.get_attr("scenario")
    assert assert_same_steps(native, looped, 250) >= 5


def test_a_reset_changes_the_scenario_from_that_episode_on(env_id, scenarios):
    env, fresh = (gym.make(env_id, scenario=own) for own in scenarios[:2])
    env.reset(seed=0)
    env.step(0)
    assert_same(env.reset(seed=4, options={"scenario": scenarios[1]}), fresh.reset(seed=4))
    for _ in range(2):
        assert_same(rest_of_episode(env), rest_of_episode(fresh))
        assert_same(env.reset(), fresh.reset())
    assert env.unwrapped.scenario == scenarios[1]


def test_some_of_a_batch_change_scenario_while_the_others_play_on(env_id, scenarios):
    native = gym.make_vec(env_id, 4, scenario=scenarios[:2])
    looped = SyncVectorEnv([partial(gym.make, env_id, scenario=s) for s in scenarios[:2] * 2])
    assert_same(native.reset(seed=0), looped.reset(seed=0))
    for mask, scenario in (([1, 0, 0, 0], 2), ([0, 0, 1, 0], 1), ([1, 1, 1, 1], 0)):
        assert_same_steps(native, looped, 7)
        options = {"reset_mask": np.array(mask, bool), "scenario": scenarios[scenario]}
        assert_same(native.reset(options=dict(options)), looped.reset(options=dict(options)))
    assert_same_steps(native, looped, 7)


def test_stable_baselines_passes_options_on(env_id, scenarios):
    envs = WarehouseVecEnv(env_id, 3, scenario=scenarios[0])
    envs.set_options([{}, {"scenario": scenarios[2]}, {}])
    envs.reset()
    assert envs.get_attr("scenario") == [scenarios[0], scenarios[2], scenarios[0]]
    envs.set_options({"scenario": scenarios[1:]})
    envs.reset()
    assert envs.get_attr("scenario") == [scenarios[1], scenarios[2], scenarios[1]]


def test_scenarios_that_do_not_fit_together_are_refused_and_the_remedies_work():
    small, lean = "realtime-small", "realtime-lean"
    for arguments, message in [
        ({"scenario": [small, "wave-small"]}, "'wave-small' is for RMFS-Wave-v0"),
        ({"scenario": [small, lean], "observation": "entities"}, "table 'locations'.*'features'"),
        ({"scenario": [small] * 3}, "num_envs=3"),
        ({"scenario": []}, "empty"),
    ]:
        with pytest.raises(InputError, match=message):
            gym.make_vec(V1, 2, **arguments)
    env = gym.make(V1, scenario=small, candidates="all")
    first = env.reset(seed=0)
    with pytest.raises(InputError, match="Make the environment with the larger scenario"):
        env.reset(options={"scenario": lean})
    assert_same(env.reset(seed=0), first)
    roomy = gym.make(V1, scenario=lean, candidates="all")
    assert (
        roomy.reset(seed=0, options={"scenario": small})[1]["action_mask"].sum()
        == first[1]["action_mask"].sum()
    )


def test_a_reward_function_gets_the_named_terms(make):
    env = make(reward=own_reward)
    env.reset(seed=0)
    for _, reward, *_, info in rest_of_episode(env):
        assert reward == own_reward(info["terms"])


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda terms: terms["energy"], "raised KeyError: 'energy'.*energy_kj"),
        (lambda terms: terms["units"] * np.nan, "returned nan for units="),
        (lambda terms: None, "must return"),
        (lambda terms: "high", "must return"),
        (lambda terms: np.zeros(7), "must return"),
    ],
)
def test_a_bad_reward_function_is_named(function, message):
    settings = {"scenario": "realtime-small", "reward": function}
    env, envs = (
        gym.make("RMFS-Realtime-v0", **settings),
        gym.make_vec("RMFS-Realtime-v0", 2, **settings),
    )
    for own, action in ((env, 0), (envs, np.zeros(2, int))):
        own.reset(seed=0)
        with pytest.raises(InputError, match=message) as caught:
            own.step(action)
        assert isinstance(caught.value.__cause__, KeyError) == ("KeyError" in message)


def test_a_reward_that_is_summed_over_the_batch_is_refused_and_a_constant_is_not():
    envs = gym.make_vec(V1, 2, scenario="realtime-small", reward=lambda terms: -1.0)
    envs.reset(seed=0)
    assert envs.step(np.zeros(2, int))[1].tolist() == [-1, -1]
    envs.reward = lambda terms: np.sum([terms["work"], -terms["energy_kj"]])
    with pytest.raises(InputError, match="each of the 2 environments"):
        envs.step(np.zeros(2, int))


def test_a_stage_that_learn_would_skip_gives_a_warning_whose_remedy_works():
    from stable_baselines3 import PPO

    envs = WarehouseVecEnv(V1, 2, scenario="realtime-small")
    model = PPO("MlpPolicy", envs, n_steps=32, n_epochs=1).learn(1)
    envs.set_options({"scenario": "realtime-lean"})
    with pytest.warns(UserWarning, match="set_env"):
        model.learn(1, reset_num_timesteps=False)
    model.set_env(envs)
    model.learn(1, reset_num_timesteps=False)
    assert envs.get_attr("scenario")[1].name == "realtime-lean"


def test_flat_infos_have_the_same_keys_and_the_nested_values(env_id, make):
    flat, nested = make(info="flat"), make()
    infos = [flat.reset(seed=0)[1], *(step[4] for step in rest_of_episode(flat))]
    usual = [nested.reset(seed=0)[1], *(step[4] for step in rest_of_episode(nested))]
    for info, other in zip(infos, usual, strict=True):
        assert list(info) == list(infos[0])
        assert all(value.dtype.kind in "bif" for value in info.values())
        assert info["has_measures"] == ("measures" in other)
        for prefix, values in (("term", other["terms"]), ("measure", other.get("measures", {}))):
            assert_same([info[f"{prefix}_{name}"].item() for name in values], [*values.values()])
    assert infos[-1]["has_measures"]


def test_training_seeds_keep_clear_of_the_test_seeds(make):
    moved, plain = make(seeds="training"), make()

    def episode(env, seed):
        env.reset(seed=seed)
        return [step[1] for step in rest_of_episode(env)]

    assert episode(moved, 5) == episode(plain, TRAINING_SEEDS[5]) != episode(plain, 5)
    assert episode(moved, TRAINING_SEEDS[9]) == episode(plain, TRAINING_SEEDS[9])


def test_the_checker_passes_and_a_copy_plays_alike_with_all_of_them(make):
    env = make(reward=own_reward, info="flat", seeds="training", candidates="all")
    with warnings.catch_warnings(action="error"):
        check_env(env.unwrapped, skip_render_check=True)
    env.reset(seed=0)
    assert_same(rest_of_episode(pickle.loads(pickle.dumps(env))), rest_of_episode(env))


@pytest.mark.parametrize(
    ("argument", "value", "message"),
    [("info", "flatt", "'flat'"), ("seeds", "train", "'training'"), ("candidates", "any", "'all'")],
)
def test_a_misspelt_value_gets_the_right_one(make, argument, value, message):
    with pytest.raises(InputError, match=message):
        make(**{argument: value})


def test_all_candidates_in_a_mixed_batch_are_padded(env_id, scenarios):
    envs = gym.make_vec(env_id, 3, scenario=scenarios, candidates="all")
    alone = [gym.make(env_id, scenario=own, candidates="all") for own in scenarios]
    assert envs.single_action_space.n == max(env.action_space.n for env in alone)
    envs.reset(seed=0)
    features = len(envs.candidate_features)
    for index, env in enumerate(alone):
        env.reset(seed=index)
    for _ in range(4):
        observations, rewards, *_ = envs.step(np.ones(3, int))
        for index, env in enumerate(alone):
            observation, reward, *_, info = env.step(1)
            used = info["action_mask"].sum() * features
            assert (observations[index, :used] == observation[:used]).all()
            assert rewards[index] == reward
