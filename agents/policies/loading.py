"""Turn a trained policy's file, or a user's object, into a policy."""

from pathlib import Path
from typing import Any

from rmfs_gym import InputError
from rmfs_gym.rules import RuleSet
from rmfs_gym.rules.own import OwnRule

from ..playing.base import Policy
from ..runs.folder import agent_file
from ..tuned.checkpoints import ScorerFile
from .custom import FunctionPolicy


def read_policy(path: Path) -> Policy:
    """Load a policy from a run folder or a checkpoint. Only a PPO agent needs PyTorch."""
    if (file := agent_file(path)).suffix == ".json":
        return ScorerFile.read(file).policy()
    from ..ppo.checkpoints import Checkpoint

    return Checkpoint(path).policy()


def as_policy(given: Any) -> Policy:
    if isinstance(given, Policy):
        return given
    if isinstance(given, OwnRule):
        return Policy(RuleSet.with_own(given))
    if all(hasattr(given, name) for name in ("predict", "observation_space", "action_space")):
        from ..ppo.policy import policy_of
        from .model import ModelPolicy

        is_from_load_agent = hasattr(given, "rmfs_config")
        if is_from_load_agent and (given.get_env() is None or ModelPolicy(given).is_plain):
            return policy_of(given, given.rmfs_config)
        return ModelPolicy(given)
    if callable(given):
        return FunctionPolicy(given)
    raise InputError(
        "A policy is a name, a function, a BatchPolicy or a Stable-Baselines3 model, "
        f"not {given!r:.60}."
    )
