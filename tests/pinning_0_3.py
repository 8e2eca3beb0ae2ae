"""What release 0.3 added, in the form of `pinning`.

`python tests/pinning_0_3.py` writes tests/release/pins/0.3.json and tests/release/stored-0.3/.
"""

import gymnasium as gym
import numpy as np
import pinning
import pinning_0_2
from pinning import summed, waves
from pinning_0_2 import BRIEF, BRIEFLY, V1, in_v1

import rmfs_agents
import rmfs_gym

STORED = pinning.STORED.with_name("stored-0.3")
BAD_DAY = {
    "fleet": {"mtbf_h": 1, "repair_min": 5},
    "picking.variation": 0.5,
    "shifts": {"breaks": [[1, 1.1]], "closures": [{"station": 1, "from_h": 0.5, "to_h": 0.7}]},
}
CUT_OFFS = {"demand.cutoffs": [{"order_by_h": 0.5, "ship_by_h": 0.6}]}
CASES = {
    "a bad day": in_v1("lean", 1, BAD_DAY),
    "cut-offs": in_v1("small", 1, CUT_OFFS),
    "dispatch to any station": in_v1("lean", 1, {"fleet.dispatch": "any-station"}),
    "makespan": (
        V1,
        {
            "scenario": "realtime-makespan",
            "overrides": {"demand.total_orders": 100},
            "reward": "makespan",
        },
    ),
    "every legal choice": in_v1("small", 0.5, candidates="all"),
    "training seeds": in_v1("small", 0.5, seeds="training"),
}
GRAPHS = {
    "real time": in_v1("small", 1, observation="graph"),
    "small tables": in_v1("small", 0.5, observation="graph,pods=8,lines=16"),
    "waves": waves("small", 3, observation="graph"),
}
SHIPPED = {
    "realtime-lean": (
        BRIEF,
        ["ppo-throughput-mixed", "ppo-energy-mixed", "ppo-energy-graph", "tuned-v1"],
    ),
    "wave-small": ({"waves": 2}, ["ppo-wave-graph"]),
}
PRESETS = "realtime-failures", "realtime-cutoffs", "realtime-makespan"
COMMANDS = (*pinning_0_2.COMMANDS, "compile")

TINY = (
    f"--env {V1} --scenario realtime-small {BRIEFLY} --steps 256 --set validation.episodes=1"
    " --set test_episodes=0 --set ppo.envs=2 --set ppo.rollout_steps=128 --set ppo.width=4"
)
REPEATABLE = {
    "case": "size --scenario shop.yaml --costs costs.yaml --days-of-stock 1 --episodes 4",
    "events": f"evaluate --scenario shop.yaml {BRIEFLY} --policy greedy --episodes 1 --events",
    "scores": "benchmark --track realtime --policy compiled-run --task makespan --name mine",
}
RUNS = {
    "graph-run": f"train {TINY} --set ppo.network=graph --set ppo.graph_width=4",
    "compiled-run": f"train {TINY} --set ppo.head_start=0 --set ppo.sampling=compiled"
    " --set scenarios=[realtime-small,realtime-lean]",
}


@rmfs_gym.rule("pod")
def thrifty(option):
    return (option.units + option.demanded / 4) / option.travel_s


def shipped(preset):
    changes, policies = SHIPPED[preset]
    return pinning.measures(policies, rmfs_gym.load_scenario(preset, changes))


def own_rule():
    return pinning.measures(["pinning_0_3:thrifty"], rmfs_gym.load_scenario("realtime-lean", BRIEF))


def forks():
    """The rewards of a batch of two scenarios, and of three forks of its second warehouse."""
    envs = gym.make_vec(V1, 2, scenario=["realtime-small", "realtime-lean"], info="flat")
    _, info = envs.reset(seed=7)
    rewards = [envs.step(np.zeros(2, int))[1] for _ in range(60)]
    copies = envs.unwrapped.fork(3, seed=1, index=1)
    later = [copies.step(np.zeros(3, int))[1] for _ in range(300)]
    return {"info": dict.fromkeys(info, True), "batch": summed(rewards), "forks": summed(later)}


def many_agents(agents):
    env, turns = rmfs_gym.aec_env(agents=agents, scenario="realtime-small"), []
    env.reset(seed=7)
    for agent in env.agent_iter(200):
        observation, reward, *_ = env.last()
        turns.append([env.possible_agents.index(agent), reward, *observation["own"]])
        env.step(0)
    return {"agents": env.possible_agents, "own": env.agent_features, "turns": summed(turns)}


def expert():
    env, rows = gym.make(V1, scenario="realtime-lean"), []
    env.reset(seed=7)
    policy = rmfs_agents.load_policy("tuned-v1", env)
    for _ in range(200):
        rows.append(policy.act())
        env.step(rows[-1])
    return {"rows": summed(rows)}


def interface():
    return pinning_0_2.interface(PRESETS, COMMANDS)


BEHAVIOUR = {
    **{name: (pinning.trajectory, *case) for name, case in CASES.items()},
    **{f"the graph: {name}": (pinning_0_2.tables, *case) for name, case in GRAPHS.items()},
    **{f"shipped for {preset}": (shipped, preset) for preset in SHIPPED},
    **{f"{agents} as agents": (many_agents, agents) for agents in ("robots", "stations")},
    "an own rule": (own_rule,),
    "forks": (forks,),
    "an expert": (expert,),
}
"""For each pin, a function and its arguments."""


def behaviour(name):
    function, *arguments = BEHAVIOUR[name]
    return function(*arguments)


if __name__ == "__main__":
    pinning.write("0.3", {"behaviour": {name: behaviour(name) for name in BEHAVIOUR}} | interface())
    pinning_0_2.store(STORED, RUNS | REPEATABLE)
