"""An expert in the user's own loop plays exactly the episode that `evaluate` plays."""

import warnings

import gymnasium as gym
import numpy as np
import pytest
from contract import assert_same
from gymnasium.error import ResetNeeded

from rmfs_agents import BatchPolicy, WarehouseVecEnv, evaluate, load_policy
from rmfs_agents.tuned import baselines
from rmfs_gym import InputError, InputWarning, load_scenario

V0, V1 = "RMFS-Realtime-v0", "RMFS-Realtime-v1"
WAVE, ALLOCATION, COBOTS = "RMFS-Wave-v0", "RMFS-Allocation-v0", "RMFS-Cobots-v0"
SCENARIOS = {V0: "realtime-small", V1: "realtime-small", WAVE: "wave-small"}
SCENARIOS |= {ALLOCATION: "allocation-small", COBOTS: "cobots-small"}
HOUR = {"warmup_h": 0.2, "measured_h": 0.8}
BRIEF = {V0: HOUR, V1: HOUR, WAVE: {"waves": 4}, ALLOCATION: {"measured_h": 0.1}}
CONTROLS = ["first-candidate", "random-candidate"]
RULES = ["best-rule", "fcfs/age/class", "random/random/random", "common-lines/demand/fixed"]
BY_ROWS = {
    V0: [*RULES, *CONTROLS, "tuned", "ppo-energy"],
    V1: [*CONTROLS, "tuned", "tuned-v1", "lookahead", "ppo-throughput-v1"],
    WAVE: ["best-rule", "fcfs/nearest/fixed", *CONTROLS, "tuned", "ppo-wave"],
    ALLOCATION: ["cost-dependent", *CONTROLS],
    COBOTS: [*CONTROLS, "tuned", "ppo-cobots"],
}
BEYOND_ROWS = [
    *((env, name) for env in (V0, V1) for name in ("random", "speed", "fcfs/age/utility")),
    *((V1, name) for name in ("best-rule", "nearest")),
    *((COBOTS, name) for name in ("best-rule", "random/random/random")),
    (ALLOCATION, "optimal"),
]


def scenario_for(env_id, name):
    """Baselines are shipped for whole presets alone."""
    is_shipped = name in ("best-rule", "tuned", "tuned-v1", "lookahead")
    return load_scenario(SCENARIOS[env_id], None if is_shipped else BRIEF.get(env_id))


def followed(env, expert, seed=None):
    if seed is not None:
        env.reset(seed=seed)
    ended = ()
    while not any(ended):
        row = expert.act()
        assert type(row) is int
        assert expert.act() == row
        _, _, *ended, info = env.step(row)
    assert info["invalid_actions"] == 0
    return info["measures"]


def assert_evaluated(measures, name, env_id, scenario, seed, reward=None):
    episode = evaluate(name, scenario, reward, 1, seed, env_id).episodes[name][0]
    assert_same(measures, {key: episode.measures[key] for key in measures})


@pytest.mark.parametrize(("env_id", "name"), [(e, n) for e, own in BY_ROWS.items() for n in own])
def test_it_plays_the_episode_of_evaluate(env_id, name):
    scenario = scenario_for(env_id, name)
    env = gym.make(env_id, scenario=scenario)
    with warnings.catch_warnings(action="error"):
        expert = load_policy(name, env)
    env.reset(seed=9)
    for _ in range(5):  # An earlier episode must leave no trace in the expert.
        env.step(expert.act())
    assert_evaluated(followed(env, expert, 3), name, env_id, scenario, 3)


@pytest.mark.parametrize(("env_id", "name"), BEYOND_ROWS)
@pytest.mark.parametrize("is_reset_first", [False, True])
def test_the_environment_takes_on_the_rules_and_decisions_that_it_needs(
    env_id, name, is_reset_first
):
    scenario = scenario_for(env_id, name)
    env = gym.make(env_id, scenario=scenario)
    if is_reset_first:
        env.reset(seed=3)
    with pytest.warns(InputWarning, match="the environment now has"):
        expert = load_policy(name, env)
    measures = followed(env, expert, None if is_reset_first else 3)
    assert_evaluated(measures, name, env_id, scenario, 3)


@pytest.mark.filterwarnings("ignore:So that")
@pytest.mark.parametrize("name", ["pod-match/age/nearest,charge=threshold", "ppo-throughput-v1"])
@pytest.mark.parametrize(
    ("preset", "changes"),
    [
        ("realtime-battery", {"warmup_h": 0, "measured_h": 3}),
        ("realtime-battery", {"warmup_h": 0, "measured_h": 2, "replenishment.kind": "thresholds"}),
    ],
)
def test_with_batteries_and_much_replenishment(name, preset, changes):
    env = gym.make(V1, scenario=(scenario := load_scenario(preset, changes)))
    assert_evaluated(followed(env, load_policy(name, env), 1), name, V1, scenario, 1)


def test_each_environment_of_a_mixed_batch_has_its_own_expert_in_every_episode():
    scenarios = [
        load_scenario("realtime-small", {"warmup_h": 0, "measured_h": h}) for h in (0.5, 0.2)
    ]
    envs = gym.make_vec(V1, 3, scenario=scenarios, reward="energy")
    name = "ppo-energy-v1,rollouts=1"
    experts = [load_policy(own, envs) for own in ("ppo-throughput-v1", name)]
    envs.reset(seed=0)
    found = {index: [] for index in range(3)}
    while not all(found.values()):
        experts[0].act()  # Asking another expert changes nothing.
        *_, truncated, infos = envs.step(experts[1].act())
        for index in np.flatnonzero(truncated):
            found[index].append(infos["measures"]["energy_kj"][index])
    for index, (first, *later) in found.items():
        env = gym.make(V1, scenario=scenarios[index % 2], reward="energy")
        expert = load_policy(name, env)
        assert followed(env, expert, index)["energy_kj"] == first
        for kj in later:
            env.reset()
            assert followed(env, expert)["energy_kj"] == kj
    assert len(found[1]) > 1


def test_it_finds_the_warehouses_under_wrappers_loops_and_forks():
    from stable_baselines3.common.vec_env import DummyVecEnv, VecMonitor

    small = {"scenario": "realtime-small"}
    native = gym.make_vec(V0, 2, **small)
    loops = [gym.wrappers.vector.RecordEpisodeStatistics(gym.make_vec(V0, 2, "sync", **small))]
    others = [
        VecMonitor(WarehouseVecEnv(V0, 2, **small)),
        DummyVecEnv([lambda: gym.make(V0, **small)] * 2),
    ]
    for envs in (native, *loops):
        envs.reset(seed=0)
    for envs in others:
        envs.seed(0)
        envs.reset()
    experts = {envs: load_policy("fcfs/age/class", envs) for envs in (native, *loops, *others)}
    taken = []
    for _ in range(30):
        taken.append(rows := experts[native].act())
        assert (
            load_policy("fcfs/age/class", native.fork(2, index=1)).act().tolist() == [rows[1]] * 2
        )
        for envs, expert in experts.items():
            assert expert.act().tolist() == rows.tolist()
            envs.step(rows)
    assert len(np.unique(taken)) > 3


def test_one_environment_serves_one_expert_after_another():
    env = gym.make(V1, scenario=(scenario := scenario_for(V1, "")))
    for name in ("random", "ppo-energy-v1", "fcfs/age/class"):
        with pytest.warns(InputWarning, match="now has"):
            expert = load_policy(name, env)
        assert_evaluated(followed(env, expert, 2), name, V1, scenario, 2)


def test_in_the_middle_of_an_episode_the_environment_stays_as_it_is():
    env = gym.make(V1, scenario="realtime-small")
    env.reset(seed=0)
    env.step(0)
    with pytest.warns(InputWarning, match="takes no restock decisions there"):
        expert = load_policy("fcfs/age/class", env)
    assert followed(env, expert)["units_per_hour"] > 50


def test_a_batch_policy_can_be_an_expert():
    env = gym.make(V1, scenario="realtime-small")
    _, info = env.reset(seed=0)
    last = BatchPolicy(lambda _, masks: masks.sum(axis=1) - 1)
    assert load_policy(last, env).act() == info["action_mask"].sum() - 1


@pytest.mark.parametrize(
    ("env_id", "arguments", "name", "message", "remedy"),
    [
        (V0, {}, "lookahead", "with the id RMFS-Realtime-v1", None),
        (V1, {}, "ppo-energy", "with the id RMFS-Realtime-v0", None),
        (V1, {}, "ppo-wave", "plays RMFS-Wave-v0", None),
        (WAVE, {}, "search", "does more than choose a row", None),
        (V1, {}, "lookahed", "Did you mean 'lookahead'", None),
        (V1, {"reward": len}, "tuned", "as in reward='throughput'", {"reward": "throughput"}),
    ],
)
def test_an_expert_that_cannot_play_is_refused(env_id, arguments, name, message, remedy):
    env = gym.make(env_id, scenario=SCENARIOS[env_id], **arguments)
    with pytest.raises(InputError, match=message):
        load_policy(name, env)
    if remedy:
        expert = load_policy(name, env, **remedy)
        with pytest.raises(ResetNeeded):
            expert.act()


def test_rules_that_the_user_chose_stay_and_the_remedy_works():
    scenario = load_scenario("realtime-small")
    env = gym.make(V0, scenario=scenario, rules="fcfs/age/class")
    with pytest.raises(InputError, match="No row stands for the rule fast-lane") as caught:
        load_policy("speed", env)
    with pytest.warns(InputWarning, match="does not follow its rule random"):
        load_policy("random", env)
    env = gym.make(V0, scenario=scenario, rules=str(caught.value).split("'")[-2])
    assert_evaluated(followed(env, load_policy("speed", env), 0), "speed", V0, scenario, 0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"candidates": "all"}, "candidates=16 there"), ({"decisions": ["pod"]}, "order, restock")],
)
def test_it_warns_where_it_cannot_play_as_in_evaluate(arguments, message):
    env = gym.make(V1, scenario="realtime-small", **arguments)
    with pytest.warns(InputWarning, match=message):
        expert = load_policy("tuned", env)
    assert followed(env, expert, 0)["units_per_hour"] > 100


def test_tuned_v1_is_version_1s_tuned_whatever_the_others_play(rmfs, monkeypatch):
    monkeypatch.setattr(baselines, "refit", None)
    beside, own = (
        evaluate(["tuned", "tuned-v1"], "realtime-small", None, 2, env=e) for e in (V0, V1)
    )
    kj = [
        results.values(name, "energy_kj")
        for results in (beside, own)
        for name in ("tuned", "tuned-v1")
    ]
    assert kj[0] != kj[1] == kj[2] == kj[3]
    assert "plays RMFS-Realtime-v1" in rmfs(
        "evaluate --scenario wave-small --policy tuned-v1", status=2
    )
