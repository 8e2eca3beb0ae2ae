"""Search with forks: try the first few pods on copies of the warehouse, and fetch the best.

python examples/fork_search.py [--quick]
"""

import sys
from concurrent.futures import ProcessPoolExecutor

import gymnasium as gym
import numpy as np
from scipy import stats

from rmfs_agents import evaluate

ENV, QUICK = "RMFS-Realtime-v0", "--quick" in sys.argv
SEEDS, WIDTH, DEPTH = range(2 if QUICK else 20), 4, 12


def best_row(forks: gym.vector.VectorEnv, valid_rows: int) -> int:
    """Fork i takes row i, and then always the first row. The highest return wins."""
    rows = np.arange(WIDTH) % valid_rows
    _, returns, _, ended, _ = forks.step(rows)
    for _ in range(DEPTH):
        _, rewards, _, truncated, _ = forks.step(np.zeros(WIDTH, int))
        returns += rewards * ~ended  # A fork whose episode has ended starts another.
        ended |= truncated
    return rows[returns.argmax()]


def kj_per_unit(seed: int) -> float:
    env = gym.make(ENV, scenario="realtime-lean", reward="energy")
    context = env.unwrapped.context_features
    is_pod = context.index("is_pod") - len(context)  # The context ends the observation.
    (observation, info), forks, ended, steps = env.reset(seed=seed), None, False, 0
    while not ended:
        row, valid_rows, steps = 0, info["action_mask"].sum(), steps + 1
        if observation[is_pod] and valid_rows > 1:
            forks = env.unwrapped.fork(WIDTH, seed=steps, into=forks)
            row = best_row(forks, valid_rows)
        observation, _, _, ended, info = env.step(row)
    print(f"Seed {seed}: {info['measures']['kj_per_unit']:.2f} kJ per unit", flush=True)
    return info["measures"]["kj_per_unit"]


if __name__ == "__main__":
    baselines = evaluate("tuned-v1", "realtime-lean", "energy", episodes=len(SEEDS), env=ENV)
    with ProcessPoolExecutor(2) as pool:
        searched = np.array(list(pool.map(kj_per_unit, SEEDS)))
    print(f"search: {searched.mean():.2f} kJ per unit")
    for name in ("first-candidate", "tuned-v1"):
        theirs = np.array(baselines.values(name, "kj_per_unit"))
        low, high = stats.ttest_rel(searched, theirs).confidence_interval()
        print(f"{name}: {theirs.mean():.2f}. The search differs by {low:+.2f} to {high:+.2f}.")
