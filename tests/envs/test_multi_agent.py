"""PettingZoo's interfaces, against its own tests and against the single environment."""

import gymnasium as gym
import numpy as np
import pytest
from pettingzoo import test as zoo

import rmfs_gym
from rmfs_gym import InputError
from rmfs_gym.multi_agent.teams import TEAMS
from rmfs_gym.realtime.model.events import Logged

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore::UserWarning:pettingzoo"),
    pytest.mark.filterwarnings("ignore:.*option:rmfs_gym.InputWarning"),
]
SHORT = {"scenario": "realtime-small", "overrides": {"warmup_h": 0, "measured_h": 1}}
each_team = pytest.mark.parametrize("agents", TEAMS)


@each_team
@pytest.mark.parametrize("env_id", ["RMFS-Realtime-v0", "RMFS-Realtime-v1"])
def test_pettingzoos_own_tests(agents, env_id):
    zoo.api_test(rmfs_gym.aec_env(agents, env_id, **SHORT), 1000)
    zoo.parallel_api_test(rmfs_gym.parallel_env(agents, env_id, **SHORT), 1000)
    zoo.seed_test(lambda: rmfs_gym.aec_env(agents, env_id, **SHORT))
    zoo.parallel_seed_test(lambda: rmfs_gym.parallel_env(agents, env_id, **SHORT))


@each_team
def test_both_interfaces_play_the_single_environments_episode(agents):
    single = gym.make("RMFS-Realtime-v1", decisions=TEAMS[agents].decisions, **SHORT)
    cycle, parallel = rmfs_gym.aec_env(agents, **SHORT), rmfs_gym.parallel_env(agents, **SHORT)
    (observation, info), (seen, infos) = single.reset(seed=3), parallel.reset(seed=3)
    cycle.reset(seed=3)
    paid, owed, step = dict.fromkeys(cycle.agents, 0), dict.fromkeys(cycle.agents, 0), 0
    while "measures" not in info:
        (agent,) = (name for name, own in infos.items() if own["has_turn"])
        own, reward, *_ = cycle.last()
        paid[agent], step = paid[agent] + reward, step + 1
        assert cycle.agent_selection == agent
        assert (own["observation"] == observation).all()
        assert (seen[agent]["action_mask"] == info["action_mask"]).all()
        assert all(seen[n]["action_mask"].sum() == 1 for n in seen if n != agent)
        assert parallel.state() in parallel.state_space
        assert (parallel.state()[: len(observation)] == observation).all()

        observation, reward, _, _, info = single.step(step % 3)
        seen, rewards, _, _, infos = parallel.step(dict.fromkeys(seen, 9) | {agent: step % 3})
        cycle.step(step % 3)
        assert rewards == dict.fromkeys(rewards, 0) | {agent: reward}
        owed[agent] += reward
    for agent in cycle.agent_iter():
        _, reward, _, truncated, last = cycle.last()
        assert (truncated, repr(last["measures"])) == (True, repr(info["measures"]))
        paid[agent] += reward
        cycle.step(None)
    assert paid == pytest.approx(owed)
    assert step > 50
    assert parallel.agents == cycle.agents == []


def test_the_robot_whose_turn_it_is_makes_the_trip():
    env = rmfs_gym.aec_env("robots", decisions="pod", **SHORT)
    batch = type(env.batch)(env.warehouse.scenario, 1, ["pod"], log_entries=10_000)
    env.reset(seed=0), batch.reset([0])
    for agent in env.agent_iter(15):
        logged, own = len(batch.log(0)), env.observe(agent)["own"]
        env.step(0), batch.step(0)
        new = batch.log(0)[logged:]
        assert agent == f"robot_{new['robot'][new['kind'] == Logged.DISPATCHED][0]}"
        assert dict(zip(env.agent_features, own, strict=True))["is_idle"] == 1


def test_agents_on_the_graph_terminate_together_when_all_orders_are_done():
    few = {"demand.total_orders": 10}
    env = rmfs_gym.parallel_env("stations", observation="graph", overrides=few)
    seen, _ = env.reset(seed=0)
    while env.agents:
        assert all(seen[agent] in env.observation_space(agent) for agent in env.agents)
        seen, _, terminations, truncations, _ = env.step(dict.fromkeys(env.agents, np.int64(0)))
    assert ({*terminations.values()}, {*truncations.values()}) == ({True}, {False})


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"agents": "robot"}, "Did you mean 'robots'"),
        ({"decisions": ["order"]}, "No robot takes the decision 'order'"),
        ({"env": "RMFS-Wave-v0"}, "Use real time"),
        ({"scenarios": "realtime-small"}, "Did you mean 'scenario'"),
    ],
)
def test_mistakes(arguments, words):
    with pytest.raises(InputError, match=words):
        rmfs_gym.aec_env(**arguments)


def test_the_deciding_agent_must_act_and_the_agents_stay_the_same():
    env = rmfs_gym.parallel_env(**SHORT)
    env.reset(seed=0)
    with pytest.raises(InputError, match="turn of robot_"):
        env.step({})
    with pytest.raises(InputError, match="another number of robots"):
        env.reset(options={"scenario": "realtime-study"})
