"""Turn a sweep's settings into jobs, and check each job."""

import json
import math
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import product
from typing import Any

from rmfs_gym import InputError
from rmfs_gym.scenario.section import merged

from ..evaluation.names import PolicyName, environment_for
from ..importing import import_environment, import_name
from ..playing.episodes import SIDE_BY_SIDE
from ..runs.config import TrainingConfig
from ..runs.config_files import routed
from .config import SweepConfig
from .jobs import Job

MOST_JOBS = 200_000
Case = tuple[str, dict[str, Any]]
"""A value of an axis: its label, and the settings that it stands for."""


def plan_jobs(config: SweepConfig) -> list[Job]:
    if not config.policies and config.training is None:
        raise InputError("A sweep needs policies, or training settings, or both.")
    if config.env:
        import_environment(config.env)  # which makes its scenario's keys known
    axes = [cases_of(name, axis) for name, axis in config.grid.items()]
    check_count(math.prod(map(len, axes)))
    jobs, names = list[Job](), cache(PolicyName)
    for cases in product(*axes):
        point = {name: label for name, (label, _) in zip(config.grid, cases, strict=True)}
        try:
            own = list(jobs_at(config, point, [changes for _, changes in cases], names))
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
    config: SweepConfig,
    point: dict[str, str],
    cases: list[dict[str, Any]],
    names: Callable[[str], PolicyName],
) -> Iterator[Job]:
    shared = config.model_dump(include={"env", "scenario", "overrides", "reward"})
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
    env = training.environment_for(scenario)
    grid = env.batch_type.rule_grid(scenario)
    texts = (
        text for name in config.policies for text in env.batch_type.rule_set.expand(name, grid)
    )
    policies = [names(text) for text in dict.fromkeys(texts)]
    played = environment_for(scenario, env if training.env else None, (p.loaded for p in policies))
    reward = played.reward_or_default(training.reward)
    played.reward_weights(reward)
    played.lead_column(scenario, reward)
    played.make_batch(scenario.on_part("test"), 1)
    job = partial(Job, point, scenario=scenario.model_dump(mode="json"), reward=reward)
    seeds = list(range(config.seed, config.seed + config.episodes))
    for policy in policies:
        policy.resolve(played, scenario, reward)
        for first in range(0, len(seeds), SIDE_BY_SIDE):
            yield job(
                policy.text, seeds=seeds[first : first + SIDE_BY_SIDE], env=import_name(played)
            )
    if config.training is None:
        return
    training.warn_of_unused_settings(values)
    for seed in dict.fromkeys(config.training_seeds):
        own = TrainingConfig.checked(values | {"seed": seed, "reward": reward})
        dump = own.model_dump(mode="json", exclude={"env", "scenario", "overrides"})
        dump["rules"] = own.settled_for(scenario).rules
        yield job(f"agent-{seed}", seeds=seeds, env=import_name(env), training=dump)
