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


def as_policy(thing: Any) -> Policy:
    if isinstance(thing, Policy):
        return thing
    if isinstance(thing, OwnRule):
        return Policy(RuleSet.with_own(thing))
    if all(hasattr(thing, name) for name in ("predict", "observation_space", "action_space")):
        from ..ppo.policy import policy_of
        from .model import ModelPolicy

        is_ours = hasattr(thing, "rmfs_config")
        if is_ours and (thing.get_env() is None or ModelPolicy(thing).is_plain):
            return policy_of(thing, thing.rmfs_config)
        return ModelPolicy(thing)
    if callable(thing):
        return FunctionPolicy(thing)
    raise InputError(
        "A policy is a name, a function, a BatchPolicy or a Stable-Baselines3 model, "
        f"not {thing!r:.60}."
    )
