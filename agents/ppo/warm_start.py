"""Begin a training with the weights of another agent."""

from stable_baselines3 import PPO

from rmfs_gym import InputError

from ..runs.config import TrainingConfig
from ..runs.sections import CANDIDATES, GRAPH, ONLY_FOR_GRAPHS
from ..runs.shipped import located
from .checkpoints import Checkpoint
from .policy import weights_do_not_fit


def start_from_agent(model: PPO, config: TrainingConfig) -> None:
    """Copy the weights of `ppo.warm_start`. The optimizer and the step count start afresh."""
    ppo = config.ppo
    if not (path := located(name := str(ppo.warm_start))).exists():
        raise InputError(
            f"ppo.warm_start: There is no {name}. Train that run first, or name a shipped agent."
        )
    source = Checkpoint(path)
    if source.env.id != config.env:
        raise InputError(
            f"ppo.warm_start: {name} plays {source.env.id}, and this run trains for {config.env}. "
            f"Set env to {source.env.id}, or start from another agent."
        )
    adds_graph = (source.config.ppo.network, ppo.network) == (CANDIDATES, GRAPH)
    for key in ("width", *(() if adds_graph else ("network", *ONLY_FOR_GRAPHS))):
        if (stored := getattr(source.config.ppo, key)) != getattr(ppo, key):
            raise InputError(f"ppo.warm_start: {name} has ppo.{key} {stored}. Set the same here.")
    weights = source.part("policy.")
    if adds_graph:
        prefix = "mlp_extractor.network."
        moved = {
            prefix + key.removeprefix("mlp_extractor."): tensor for key, tensor in weights.items()
        }
        weights = model.policy.state_dict() | moved
    try:
        model.policy.load_state_dict(weights)
    except RuntimeError as error:
        raise weights_do_not_fit(ppo.network, error) from None
