"""What release 0.2 added, in the form of `pinning`.

`python tests/pinning_0_2.py` writes tests/release/pins/0.2.json and tests/release/stored-0.2/.
"""

import shutil
import subprocess
import sys
from pathlib import Path

import gymnasium as gym
import numpy as np
import pinning
from pinning import hours, summed

import rmfs_agents
import rmfs_gym

STORED = pinning.STORED.with_name("stored-0.2")
V1, ALLOCATION, COBOTS = "RMFS-Realtime-v1", "RMFS-Allocation-v0", "RMFS-Cobots-v0"
PLANNERS = ("whca", "whca-volatile", "far", "far-evading", "bcp", "od-id", "cbs")
BRIEF = {"warmup_h": 0, "measured_h": 0.5}


def in_v1(*scenario, **more):
    return V1, hours(*scenario, **more)[1]


CASES = {
    "version 1": in_v1("lean", 2),
    "version 1 with batteries": in_v1("battery", 8, reward="energy"),
    "version 1 on two storeys": in_v1("floors", 1, reward="balanced"),
    "version 1 with a replay": in_v1("small", 2, {"demand.replay": True}, orders=pinning.ORDERS),
    "allocation": (ALLOCATION, {"overrides": {"measured_h": 2}}),
    "cobots as they come": (COBOTS, {}),
    "cobots-medium": (COBOTS, {"scenario": "cobots-medium"}),
}
PRESETS = (
    "realtime-battery",
    "realtime-floors",
    "allocation-small",
    "cobots-small",
    "cobots-medium",
)
SHIPPED = {
    "realtime-small": (
        BRIEF,
        ["ppo-throughput-v1", "ppo-energy-v1", "lookahead", "first-candidate"],
    ),
    "allocation-small": ({"measured_h": 2}, ["optimal"]),
    "cobots-small": ({}, ["ppo-cobots", "tuned", "best-rule", "savings"]),
}
COMMANDS = (*pinning.COMMANDS, "size", "slot", "batch", "benchmark")

BRIEFLY = "--set warmup_h=0 --set measured_h=0.5"
TINY = (
    "--set tuning.population=4 --set validation.episodes=1 --set test_episodes=0 --steps 256"
    " --set ppo.envs=2 --set ppo.rollout_steps=128 --set ppo.width=4"
)
REPEATABLE = {
    "sized": "size --scenario storeys.yaml --episodes 4",
    "batched": "batch --layout shelves.txt --stock stock.csv --orders orders.csv --method greedy",
    "scores": "benchmark --policy cobots-run --name mine",
}
FOLDERS = {
    "v1-run": f"train --env {V1} --scenario realtime-floors {BRIEFLY} {TINY}",
    "cobots-run": f"train --env {COBOTS} --set method=tuned {TINY}",
    "slotted": "slot history.csv --scenario storeys.yaml --seconds 1",
    **REPEATABLE,
}
"""The command that wrote each. They read the files that lie beside the folders."""
KEPT = (".json", ".jsonl", ".yaml", ".csv", ".safetensors", ".txt", ".parquet", "")


def entities():
    return tables(*in_v1("small", 1, observation="entities"))


def tables(env_id, settings):
    """The sum of each array of an observation that is a dictionary, over an episode."""
    env = gym.make(env_id, **settings)
    seen, ended = [env.reset(seed=7)[0]], ()
    while not any(ended):
        observation, _, *ended, _ = env.step(0)
        seen.append(observation)
    return {
        name: [space.shape, summed([np.sum(own[name], axis=0, dtype=float) for own in seen])]
        for name, space in env.observation_space.items()
    }


def planned(traffic):
    scenario = rmfs_gym.load_scenario("realtime-floors", BRIEF, traffic=traffic)
    return pinning.measures(["greedy"], scenario)["greedy"]


def shipped(preset):
    changes, policies = SHIPPED[preset]
    return pinning.measures(policies, rmfs_gym.load_scenario(preset, changes))


def interface(names=PRESETS, commands=COMMANDS):
    presets = {name: rmfs_gym.load_scenario(name).model_dump(mode="json") for name in names}
    flags = {command: pinning.flags(command) for command in commands}
    return {"signatures": pinning.signatures(), "flags": flags, "presets": presets}


def store(parent=STORED, folders=FOLDERS):
    for folder, command in folders.items():
        shutil.rmtree(parent / folder, ignore_errors=True)
        words = [Path(sys.executable).with_name("rmfs"), *command.split(), "--out", folder]
        subprocess.run(words, cwd=parent, check=True)
    for path in parent.rglob("*"):
        if path.is_file() and path.suffix not in KEPT:
            path.unlink()
        elif path.suffix == ".yaml":
            path.write_text(path.read_text().replace(str(parent.absolute()), ".."))


if __name__ == "__main__":
    print(f"Pinning {Path(rmfs_agents.__file__).parent}", file=sys.stderr)
    behaviour = {
        "trajectories": {name: pinning.trajectory(*case) for name, case in CASES.items()},
        "entities": entities(),
        "planners": {traffic: planned(traffic) for traffic in PLANNERS},
        "shipped": {preset: shipped(preset) for preset in SHIPPED},
    }
    pinning.write("0.2", behaviour | interface())
    store()
