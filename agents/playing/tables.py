"""A policy as a table, where an environment has few states."""

from typing import Any

import numpy as np

from rmfs_gym.compiled import Array
from rmfs_gym.decisions.finite import AT_RANDOM, FiniteBatch
from rmfs_gym.envs import description_for
from rmfs_gym.scenario import Scenario

from .base import Policy
from .controls import RandomCandidate


def table_of(policy: Policy, scenario: Scenario, even_if_unsure: bool = False) -> Array | None:
    """The id of the option that the policy chooses in each state.

    None if the environment has too many states, or the policy may have a memory. With
    `even_if_unsure`, such a policy answers as if each state were an episode's first.
    """
    env = description_for(scenario, policy.env)
    can_tell = policy.is_memoryless or (even_if_unsure and not policy.takes_own_steps)
    if not (issubclass(env.batch_type, FiniteBatch) and can_tell):
        return None
    states = np.arange(len(env.batch_type.state_map(scenario).places))
    if isinstance(policy, RandomCandidate):
        return np.full(len(states), AT_RANDOM)
    batch: Any = env.make_batch(scenario, len(states), None, policy.candidates, policy.rules)
    policy.begin(batch, range(len(states)))
    batch.show_states(states)
    rows = policy.choose(batch, states) % batch.state.turn["candidates"]
    positions = batch.state.candidates[states, rows]
    return batch.state.options["id"][states, positions]
