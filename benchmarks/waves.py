"""The wave planners against each other.

python benchmarks/waves.py one-wave | large | horizon | rollouts [SEEDS]
"""

from typing import Any

import numpy as np
from comparing import run_part

from rmfs_agents import evaluate
from rmfs_agents.evaluation.comparison import Comparison
from rmfs_agents.evaluation.table import table
from rmfs_gym import load_scenario


def compare(
    size: str, waves: int, seeds: int, *names: str, reward: str = "energy", **more: Any
) -> Comparison:
    changes = {"waves": waves} | {key.replace("_", ".", 1): value for key, value in more.items()}
    return evaluate(names, load_scenario(f"wave-{size}", changes), reward, seeds)


def values(comparison: Comparison, name: str, measure: str = "energy_kj") -> np.ndarray:
    """Without the seeds that have an infeasible wave, which the paper discards too."""
    is_feasible = np.array(comparison.values(comparison.baseline, "unserved_orders")) == 0
    return np.array(comparison.values(name, measure))[is_feasible]


def change(ours: np.ndarray, base: np.ndarray) -> str:
    ours, base = (own[~np.isnan(ours + base)] for own in (ours, base))
    each = ours / base - 1
    overall = ours.sum() / base.sum() - 1
    return f"{overall:+.2%} ({each.min():+.2%} to {each.max():+.2%}, n={len(each)})"


def effort(comparison: Comparison, name: str) -> str:
    seconds, gaps = values(comparison, name, "decision_ms") / 1000, values(comparison, name, "gap")
    return (
        f"{name}: {(gaps == 0).sum()} of {len(gaps)} proven, mean gap {gaps.mean():.1%}, "
        f"{seconds.mean():.1f} s on average, {seconds.max():.1f} s at most"
    )


def one_wave() -> None:
    exact = "integrated,seconds=600"
    for size in ("small", "medium"):
        result = compare(size, 1, 12, exact, "search,seconds=1")
        print(f"{size}, {effort(result, exact)}")
        print(
            f"{size}, search: {change(values(result, 'search,seconds=1'), values(result, exact))}"
        )


def large() -> None:
    for skus, pod_skus in ((200, 10), (200, 25), (500, 10), (500, 25)):
        names = "search,seconds=2", "ilp,seconds=60", "integrated,seconds=60"
        result = compare("large", 1, 4, *names, demand_skus=skus, stock_pod_skus=pod_skus)
        ours, *theirs = (values(result, name) for name in names)
        print(f"{skus} SKUs, {pod_skus} a pod: search {change(ours, np.minimum(*theirs))}")
        print(*(f"    {effort(result, name)}" for name in names[1:]), sep="\n", flush=True)


def rollouts(seeds: str = "30") -> None:
    print(table(compare("medium", 20, int(seeds), "ilp", "ppo-wave", "ppo-wave,rollouts=128")))


def horizon() -> None:
    names = ["ilp", "best-rule", "search", "search,look_ahead=false"]
    result = compare("medium", 20, 4, *names)
    result.baseline = "ilp"
    print(table(result))


if __name__ == "__main__":
    run_part(__doc__, one_wave, large, horizon, rollouts)
