"""Times one task for each line of its input. `peers.py` runs this under several Pythons.

It imports only what each task needs, so it also runs with release 0.2, or with Jumanji alone.
"""

import json
import sys
import time
from functools import cache

SECONDS, ACTIONS = 2.0, 1000


def per_second(work) -> float:
    """`work` takes a running number, and returns how much it did."""
    start_s, done, calls = time.perf_counter(), 0, 0
    while (elapsed_s := time.perf_counter() - start_s) < SECONDS:
        done, calls = done + work(calls), calls + 1
    return done / elapsed_s


def steps(env_id: str, size: int, scenario: str = "realtime-lean", threads: int | None = None):
    """Random rows. A size of 0 is a single environment."""
    import gymnasium as gym
    import numpy as np

    env_id, rows = f"rmfs_gym:{env_id}", np.random.default_rng(0).integers(16, size=(ACTIONS, 256))
    if size:
        envs = gym.make_vec(env_id, size, scenario=scenario, threads=threads)
        envs.reset(seed=0)
        return lambda call: len(envs.step(rows[call % ACTIONS, :size])[0])
    env = gym.make(env_id, scenario=scenario, disable_env_checker=True)
    env.reset(seed=0)

    def step(call: int) -> int:
        if any(env.step(rows[call % ACTIONS, 0])[2:4]):
            env.reset()
        return 1

    return step


def episodes(policy: str, count: int, hours: float = 20):
    from rmfs_agents.evaluation.names import policy_for
    from rmfs_gym import load_scenario

    try:
        from rmfs_agents.playing.episodes import play
    except ImportError:  # Release 0.2.
        from rmfs_agents.policies.episodes import play

    scenario = load_scenario("realtime-lean")
    found = policy_for(policy, scenario, "energy")
    scenario = load_scenario(scenario, {"warmup_h": hours / 5, "measured_h": hours})
    return lambda _: len(play(found, scenario, range(count)))


def jumanji(size: int, scanned: int):
    """Random moves. Each call makes `scanned` steps. Resets are left out, in Jumanji's favour."""
    import jax
    from jumanji import make
    from jumanji.wrappers import VmapWrapper

    env = VmapWrapper(make("RobotWarehouse-v0"))
    shape = ACTIONS, scanned, size, *env.action_spec.shape
    moves = list(jax.random.randint(jax.random.key(0), shape, 0, 5))
    run = jax.jit(lambda state, own: jax.lax.scan(env.step, state, own))
    state, _ = jax.jit(env.reset)(jax.random.split(jax.random.PRNGKey(0), size))

    def step(call: int) -> int:
        nonlocal state
        state, _ = jax.block_until_ready(run(state, moves[call % ACTIONS]))
        return size * scanned

    return step


@cache
def prepared(line: str):
    name, *arguments = json.loads(line)
    work = {task.__name__: task for task in (steps, episodes, jumanji)}[name](*arguments)
    work(0)
    return work


if __name__ == "__main__":
    for line in sys.stdin:
        print(per_second(prepared(line)), flush=True)
