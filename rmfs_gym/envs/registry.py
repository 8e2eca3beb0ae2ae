"""The description of each environment id."""

from typing import Any

import gymnasium as gym

from ..decisions import Batch
from ..errors import InputError, look_up
from ..scenario import KINDS, Scenario
from .description import Description

ENVIRONMENTS: dict[str, Description] = {}
VECTOR_ENTRY_POINT = "rmfs_gym.envs.vector:WarehouseVectorEnv"


def register(description: Description) -> None:
    """Register an environment. The first one registered for a kind of scenario is its default."""
    ENVIRONMENTS[description.id] = description
    KINDS.setdefault(description.kind, description.scenario_type)
    gym.register(
        description.id,
        entry_point="rmfs_gym.envs.single:WarehouseEnv",
        vector_entry_point=VECTOR_ENTRY_POINT,
        kwargs={"env_id": description.id},
    )
    # Otherwise Gymnasium would call the first version out of date, and give the later one to
    # programs that name no version.
    spec = gym.registry[description.id]
    if any(other.name == spec.name for other in gym.registry.values() if other is not spec):
        spec.version = None


def description_of(env_id: str | None) -> Description:
    """The description of an environment id. None gives the first registered environment."""
    if env_id is None:
        return next(iter(ENVIRONMENTS.values()))
    return look_up("environment", env_id, ENVIRONMENTS)


def first_of_kind(kind: str) -> Description:
    return look_up("kind", kind, {own.kind: own for own in reversed(ENVIRONMENTS.values())})


def description_for(scenario: Scenario, wanted: Description | None = None) -> Description:
    """Return `wanted`, or else the scenario's default environment. Raise if `wanted` is unfit."""
    own = first_of_kind(scenario.kind)
    if wanted and wanted.kind != own.kind:
        fitting = " or ".join(env.id for env in ENVIRONMENTS.values() if env.kind == own.kind)
        raise InputError(
            f"The scenario '{scenario.name}' is for {fitting}, not for {wanted.id}. "
            f"Choose one such as {wanted.default_scenario}."
        )
    return wanted or own


def make_batch(scenario: Scenario, size: int, *settings: Any, **more: Any) -> Batch:
    """Make a batch of warehouses for the scenario's default environment."""
    return description_for(scenario).make_batch(scenario, size, *settings, **more)
