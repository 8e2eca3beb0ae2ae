"""What the arguments for own methods cost, and that they cost nothing when they are not used.

python benchmarks/open_environments.py examples         each one's result and time
python benchmarks/open_environments.py forks
python benchmarks/open_environments.py mixed
python benchmarks/open_environments.py release PYTHON   PYTHON has an earlier release installed
"""

import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path
from statistics import median

import gymnasium as gym
import numpy as np
from comparing import run_part
from pages import print_table

from rmfs_gym import load_scenario
from rmfs_gym.envs import ENVIRONMENTS

REALTIME = "RMFS-Realtime-v0", "RMFS-Realtime-v1"
ROUNDS, FORKS = 7, 64
EXAMPLES = Path(__file__).absolute().parents[1] / "examples"
MIXED = [
    "realtime-small",
    "realtime-lean",
    "realtime-floors",
    load_scenario("realtime-lean", {"fleet.robots": 9, "demand.lines": {"mean": 3, "high": 6}}),
]
STEPPER = """
import sys, time, gymnasium as gym, numpy as np, rmfs_gym
for line in sys.stdin:
    name, size, steps = line.split()
    size, steps = int(size), int(steps)
    env = gym.make_vec(name, size) if size > 1 else gym.make(name, disable_env_checker=True)
    action = np.zeros(size, int) if size > 1 else 0
    env.reset(seed=0)
    start = time.perf_counter()
    for _ in range(steps):
        ended = env.step(action)[2:4]
        if size == 1 and any(ended):
            env.reset()
    print(size * steps / (time.perf_counter() - start), flush=True)
"""
"""Both releases run this program, which plays the same steps in each."""


def examples(*names: str) -> None:
    for name in names or ("own_network", "dagger", "fork_search", "curriculum", "mappo"):
        with tempfile.TemporaryDirectory() as folder:
            start_s = time.perf_counter()
            subprocess.run([sys.executable, EXAMPLES / f"{name}.py"], cwd=folder, check=True)
            print(f"{name}.py took {time.perf_counter() - start_s:.0f} s", flush=True)


def forks() -> None:
    def row(name: str) -> list[str]:
        env = gym.make(name, scenario="realtime-lean").unwrapped
        env.reset(seed=0)
        for _ in range(2000):
            env.step(0)
        copies = env.fork(FORKS, seed=0)
        calls = (lambda: env.fork(FORKS, seed=0, into=copies)), (lambda: env.fork(FORKS, seed=0))
        return [
            name,
            *(f"{1000 * median(timeit.repeat(c, number=1, repeat=50)):.1f}" for c in calls),
        ]

    print_table([f"ms for {FORKS} forks", "With into", "Without"], map(row, REALTIME))


def seconds_for(envs: gym.vector.VectorEnv, steps: int) -> float:
    envs.reset(seed=0)
    start_s, actions = time.perf_counter(), np.zeros(envs.num_envs, int)
    for _ in range(steps):
        envs.step(actions)
    return time.perf_counter() - start_s


def mixed() -> None:
    """Against batches of one scenario each, with a quarter of the warehouses or with as many."""

    def row(name: str, size: int) -> list[str]:
        together, steps = gym.make_vec(name, size, scenario=MIXED), 12_800 // size
        apart = {n: [gym.make_vec(name, n, scenario=s) for s in MIXED] for n in (size // 4, size)}
        shares: dict[int, list[float]] = {n: [] for n in apart}
        for _ in range(ROUNDS):
            own_s = seconds_for(together, steps)
            for n, batches in apart.items():
                theirs_s = sum(seconds_for(envs, steps) for envs in batches) * size / (4 * n)
                shares[n].append(theirs_s / own_s)
        return [name, str(size), *(f"{median(own):.0%}" for own in shares.values())]

    header = ["Steps per second, mixed", "Warehouses", "Of a quarter each", "Of as many each"]
    print_table(header, (row(name, size) for name in REALTIME for size in (64, 256)))


def release(python: str) -> None:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    ours, theirs = (
        subprocess.Popen([own, "-I", "-c", STEPPER], **pipes) for own in (sys.executable, python)
    )

    def rate(process: subprocess.Popen, name: str, size: int) -> float:
        print(name, size, 8000 if size == 1 else 100, file=process.stdin)
        return float(process.stdout.readline())

    def share(name: str, size: int) -> str:
        shares = [rate(ours, name, size) / rate(theirs, name, size) for _ in range(ROUNDS)]
        return f"{median(shares):.2f}"

    with ours, theirs:
        rows = ([name, share(name, 1), share(name, 256)] for name in ENVIRONMENTS)
        print_table(["Steps per second, as a share of the release's", "Single", "256"], rows)


if __name__ == "__main__":
    run_part(__doc__, examples, forks, mixed, release)
