"""Steps a second beside rware, under random actions; memory; and the time to start."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from itertools import product
from statistics import median

import gymnasium as gym
import numpy as np
import rware  # noqa: F401 - registers its environments

from rmfs_agents.playing.base import Policy
from rmfs_agents.playing.episodes import play
from rmfs_gym import load_scenario
from rmfs_gym.envs import ENVIRONMENTS
from rmfs_gym.rules import RuleSet

ROUNDS, SECONDS, BATCH = 5, 2.0, 256
PEER = "rware-tiny-2ag-v2"
REALTIME = "RMFS-Realtime-v0", "RMFS-Realtime-v1"
FIRST_STEP = """
import time; start = time.perf_counter()
import gymnasium as gym, rmfs_gym
env = gym.make("RMFS-Realtime-v0"); env.reset(seed=0); env.step(0)
print(time.perf_counter() - start)
"""
PEAK_MEMORY = """
import os, re, pathlib, gymnasium as gym, numpy as np, rmfs_gym
size = int(os.environ["SIZE"])
envs = gym.make_vec(os.environ["ID"], size, scenario=os.environ["SCENARIO"]); envs.reset(seed=0)
for _ in range(1000): envs.step(np.zeros(size, int))
print(int(re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1]) * 1024)
"""

Stepper = Callable[[int], int]
"""Takes a running number, and returns the steps that it made."""


def single(name: str) -> Stepper:
    env = gym.make(name, disable_env_checker=True)
    env.reset(seed=0)
    env.action_space.seed(0)
    actions = [env.action_space.sample() for _ in range(1000)]

    def step(n: int) -> int:
        if any(env.step(actions[n % 1000])[2:4]):
            env.reset()
        return 1

    return step


def batched(name: str, **settings: object) -> Stepper:
    envs = gym.make_vec(name, BATCH, **settings)
    envs.reset(seed=0)
    actions = np.random.default_rng(0).integers(envs.single_action_space.n, size=(1000, BATCH))
    return lambda n: len(envs.step(actions[n % 1000])[0])


def steps_per_second(step: Stepper) -> float:
    start, steps, calls = time.perf_counter(), 0, 0
    while (elapsed := time.perf_counter() - start) < SECONDS:
        steps, calls = steps + step(calls), calls + 1
    return steps / elapsed


def in_new_process(code: str, **environment: str) -> float:
    command = [sys.executable, "-c", code]
    return float(subprocess.check_output(command, env=os.environ | environment))


def main() -> None:
    steppers = {PEER: single(PEER)}
    for name in ENVIRONMENTS:
        steppers[f"{name}, single"] = single(name)
        steppers[f"{name}, {BATCH} on 1 thread"] = batched(name, threads=1)
        steppers[f"{name}, {BATCH}"] = batched(name)
    # Taking turns spreads the machine's slow spells over all of them.
    rounds = [{name: steps_per_second(s) for name, s in steppers.items()} for _ in range(ROUNDS)]
    rates = {name: median(rates[name] for rates in rounds) for name in steppers}
    for name, rate in rates.items():
        print(f"{name:<40}{rate:>10,.0f} steps/s {rate / rates[PEER]:>6.1f} x")

    study, rules = load_scenario("realtime-study"), RuleSet.parse("pod-match/demand/nearest")
    times = []
    for seed in range(ROUNDS):
        start = time.perf_counter()
        play(Policy(rules), study, [seed])
        times.append(time.perf_counter() - start)
    print(f"48 h of realtime-study under {rules}: {median(times):.2f} s")
    for name, preset in product(REALTIME * (sys.platform == "linux"), ("lean", "large")):
        own = {"ID": name, "SCENARIO": f"realtime-{preset}"}
        few, many = (in_new_process(PEAK_MEMORY, SIZE=size, **own) for size in ("1", "129"))
        print(f"{name}, {preset}: {few / 1e6:.0f} MB, and {(many - few) / 128e6:.2f} for each more")
    print(f"Import to first step, from the cache: {in_new_process(FIRST_STEP):.1f} s")


if __name__ == "__main__":
    main()
