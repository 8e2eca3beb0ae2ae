"""Policies for the rmfs-gym environments, and how they are trained and judged."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .benchmark.running import run_benchmark
    from .evaluation.experts import load_policy
    from .evaluation.running import evaluate
    from .playing.batch_policy import BatchPolicy
    from .policies.custom import Question
    from .ppo.checkpoints import load_agent
    from .ppo.network import CandidatePolicy
    from .ppo.vec_env import WarehouseVecEnv
    from .training import train

__all__ = [
    "BatchPolicy",
    "CandidatePolicy",
    "Question",
    "WarehouseVecEnv",
    "evaluate",
    "load_agent",
    "load_policy",
    "run_benchmark",
    "train",
]

_HOMES = {
    "BatchPolicy": ".playing.batch_policy",
    "CandidatePolicy": ".ppo.network",
    "Question": ".policies.custom",
    "WarehouseVecEnv": ".ppo.vec_env",
    "evaluate": ".evaluation.running",
    "load_agent": ".ppo.checkpoints",
    "load_policy": ".evaluation.experts",
    "run_benchmark": ".benchmark.running",
    "train": ".training",
}


def __getattr__(name: str) -> Any:
    """Import names on first use, since rules need no PyTorch and `rmfs --help` no Numba."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def load_ipython_extension(shell: Any) -> None:
    """`%load_ext rmfs_agents` adds `%rmfs`, which shows progress and pages in the cell."""
    shell.register_magic_function(import_module(".cli", __name__).run_in_notebook, "line", "rmfs")
