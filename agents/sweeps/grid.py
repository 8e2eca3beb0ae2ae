"""From a sweep's settings to its jobs, each of which has been checked."""

import json
import math
from collections.abc import Iterator
from itertools import product
from typing import Any

from rmfs_gym import InputError
from rmfs_gym.decisions import RULES_OF, Rule
from rmfs_gym.decisions.rules import IN_A_ROW
from rmfs_gym.envs.rewards import reward_weights
from rmfs_gym.envs.simulations import SIMULATIONS, make_batch
from rmfs_gym.scenario import Scenario, on_part
from rmfs_gym.scenario.section import merged

from ..evaluation.episodes import SIDE_BY_SIDE
from ..policies.names import checked_policy
from ..runs.config import TrainingConfig, routed
from .config import SweepConfig
from .jobs import Job

MOST_JOBS = 200_000
Case = tuple[str, dict[str, Any]]
"""A value of an axis: its label, and the settings that it stands for."""


def plan_jobs(config: SweepConfig) -> list[Job]:
    if not config.policies and config.training is None:
        raise InputError("A sweep needs policies, or training settings, or both.")
    axes = [cases_of(name, axis) for name, axis in config.grid.items()]
    check_count(math.prod(map(len, axes)))
    jobs: list[Job] = []
    for cases in product(*axes):
        point = {name: label for name, (label, _) in zip(config.grid, cases, strict=True)}
        try:
            own = list(jobs_at(config, point, [changes for _, changes in cases]))
        except InputError as error:
            raise InputError(f"At {describe(point)}: {error}" if point else str(error)) from None
        check_count(len(own) * math.prod(map(len, axes)))
        jobs += own
    return jobs


def check_count(jobs: int) -> None:
    if jobs > MOST_JOBS:
        raise InputError(f"This grid has {jobs:,} jobs or more, and the limit is {MOST_JOBS:,}.")


def describe(point: dict[str, str]) -> str:
    return ", ".join(f"{name}={label}" for name, label in point.items())


def cases_of(name: str, axis: Any) -> list[Case]:
    if isinstance(axis, dict):
        return list(axis.items())
    labels = [value if isinstance(value, str) else json.dumps(value, default=str) for value in axis]
    if len(set(labels)) < len(labels):
        raise InputError(f"grid: '{name}' has a value twice.")
    return [(label, {name: value}) for label, value in zip(labels, axis, strict=True)]


def jobs_at(
    config: SweepConfig, point: dict[str, str], cases: list[dict[str, Any]]
) -> Iterator[Job]:
    shared = {"scenario": config.scenario, "overrides": config.overrides, "reward": config.reward}
    values = merged(shared, config.training or {})
    for changes in map(routed, cases):
        for key in changes if config.training is None else ():
            if key.partition(".")[0] not in shared:
                raise InputError(f"'{key}' is a training setting, but the sweep has no 'training'.")
        values = merged(values | ({"reward": None} if "reward" in changes else {}), changes)
    if "seed" in values:
        raise InputError("Give the agents' seeds as training_seeds, and not as 'seed'.")
    training = TrainingConfig.checked(values)
    scenario = training.load_scenario()
    reward = training.reward_for(scenario)
    reward_weights(SIMULATIONS[scenario.kind], reward)
    make_batch(on_part(scenario, "test"), 1)
    settings, seeds = (
        scenario.model_dump(mode="json"),
        range(config.seed, config.seed + config.episodes),
    )
    for policy in dict.fromkeys(n for name in config.policies for n in expanded(name, scenario)):
        checked_policy(policy, scenario, reward)
        for first in range(0, len(seeds), SIDE_BY_SIDE):
            yield Job(point, policy, settings, reward, list(seeds[first : first + SIDE_BY_SIDE]))
    for seed in dict.fromkeys(config.training_seeds) if config.training is not None else ():
        own = TrainingConfig.checked(values | {"seed": seed, "reward": reward})
        own.check_against(scenario)
        dump = own.model_dump(mode="json", exclude={"scenario", "overrides"})
        yield Job(point, f"agent-{seed}", settings, reward, list(seeds), dump)


def expanded(name: str, scenario: Scenario) -> list[str]:
    """Pod-Batch and Nearest each wait for the other's choice, so that pair is left out."""
    head, comma, options = name.partition(",")
    parts = head.split("/")
    if "*" not in parts or len(parts) > len(IN_A_ROW):
        return [name]
    known: dict[str, Any] = {what: rules.values() for what, rules in RULES_OF.items()}
    known |= {d.label: rules for d, rules in SIMULATIONS[scenario.kind].rule_grid(scenario).items()}
    choices = [
        [rule.label for rule in known[what]] if part == "*" else [part]
        for part, what in zip(parts, IN_A_ROW, strict=False)
    ]
    impossible = (Rule.POD_BATCH.label, Rule.NEAREST.label)
    return ["/".join(s) + comma + options for s in product(*choices) if s[3:] != impossible]
