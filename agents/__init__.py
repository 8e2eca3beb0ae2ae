"""Policies for the rmfs-gym environments, and how they are trained and judged."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .evaluation import evaluate
from .policies.custom import Question

if TYPE_CHECKING:
    from .ppo.checkpoints import load_agent
    from .ppo.network import CandidatePolicy
    from .ppo.vec_env import WarehouseVecEnv

__all__ = ["CandidatePolicy", "Question", "WarehouseVecEnv", "evaluate", "load_agent"]

NEEDING_TORCH = {
    "CandidatePolicy": ".ppo.network",
    "WarehouseVecEnv": ".ppo.vec_env",
    "load_agent": ".ppo.checkpoints",
}


def __getattr__(name: str) -> Any:
    """PyTorch takes seconds to import, and rules do not need it."""
    if name not in NEEDING_TORCH:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(NEEDING_TORCH[name], __name__), name)
