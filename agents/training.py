"""Train an agent into a run folder, for `rmfs train` and from Python."""

import os
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Protocol

from rmfs_gym import InputError, RealtimeV1, load_scenario
from rmfs_gym.formats.settings import read_settings
from rmfs_gym.scenario import Scenario

from .claims import claim_folder
from .evaluation.orders import warn_if_part_is_replaced
from .evaluation.running import Evaluation
from .importing import import_environment, import_path_of
from .playing.controls import CONTROLS
from .progress import console
from .reading import say_files_read
from .reporting import baselines, run_and_report
from .runs.config import TrainingConfig
from .runs.config_files import read_config, routed
from .runs.folder import config_of

FilePath = str | os.PathLike[str]


class Trains(Protocol):
    def train(self, folder: Path) -> None: ...


def trainer_for(config: TrainingConfig, scenario: Scenario, resumes: bool = False) -> Trains:
    """Build the trainer. Imports are local, since each method's library takes seconds to load."""
    if config.method == "tuned":
        from .tuned.training import Tuner

        return Tuner(config, scenario)
    from .ppo.training import Trainer

    return Trainer(config, scenario, resumes)


def train(
    config: FilePath | None = None,
    *,
    out: FilePath | None = None,
    resume: FilePath | None = None,
    **settings: Any,
) -> Path:
    """Train an agent and compare it with the baselines, as `rmfs train` does.

    - `config`: a YAML file of settings.
    - `out`: a new or empty folder for the run. If unset, a new folder under `runs`.
    - `resume`: a run folder whose training is resumed. Only `steps`, the new total, can then
      change.
    - `settings`: [the keys of a config](reference-configs.md#training), nested or dotted, which
      override the file. `scenario` may be what `load_scenario` returns, and `ppo.network` a class.

    Returns the run folder, which `evaluate`, `load_policy` and `run_benchmark` take as a policy.

    ```python
    from rmfs_agents import train

    ppo = {"head_start": 0, "envs": 8, "rollout_steps": 64}
    run = train(scenario="realtime-small", steps=1024, ppo=ppo, test_episodes=0)
    ```
    """
    return train_with(settings, *(Path(path) if path else None for path in (config, out, resume)))


def train_with(
    settings: dict[str, Any], config: Path | None, out: Path | None, resume: Path | None
) -> Path:
    is_loaded = isinstance(settings.get("scenario"), Scenario)
    own_scenario = settings.pop("scenario") if is_loaded else None
    given = checked_changes(settings, config)
    if resume and (config or out or own_scenario or given.keys() - {"steps", "env"}):
        raise InputError(
            "A resumed run keeps its settings and folder. Only --steps can change, so leave out "
            "all other settings."
        )
    run = config_of(resume, given.get("steps")) if resume else read_config(config, given)
    scenario = load_scenario(own_scenario, run.overrides) if own_scenario else run.load_scenario()
    env = run.environment_for(scenario)
    if resume and given.get("env", env.id) != env.id:
        raise InputError(f"{resume} is a run for {env.id}, not {given['env']}. Leave --env out.")
    for each in (trained_on := run.trained_on(scenario)):
        say_files_read(each)
        warn_if_part_is_replaced(each, "training")

    trainer, reward = trainer_for(run, scenario, bool(resume)), env.reward_or_default(run.reward)
    aim = reward if isinstance(reward, str) else "weights"
    folder = resume or claim_folder(out, "runs", f"{scenario.name}-{aim}")
    run.warn_of_unused_settings(given)
    where = trained_on[0].name if len(trained_on) == 1 else f"{len(trained_on)} scenarios"
    console.print(f"Training for {aim} on {where}, into {folder}")
    if run.test_episodes and scenario not in trained_on:
        console.print(f"The closing comparison plays {scenario.name}, which is not trained on.")
    try:
        trainer.train(folder)
    except KeyboardInterrupt:
        console.print(f"Stopped. To go on: rmfs train --resume {shlex.quote(str(folder))}")
        raise

    if run.test_episodes:
        first, later = baselines(env, scenario, reward)
        rivals = [*first, *CONTROLS, *(later if env.id != RealtimeV1.id else ())]
        policies = {"agent": str(folder.absolute())} | {name: name for name in rivals}
        evaluation = Evaluation(policies, scenario, reward, run.test_episodes, seed=0)
        run_and_report(evaluation, claim_folder(None, str(folder), "test"))
    return folder


def checked_changes(settings: Mapping[str, Any], config: Path | None) -> dict[str, Any]:
    """Convert settings to values that a config file can hold, each in its proper section."""
    if callable(settings.get("reward")):
        raise InputError(
            "A run folder cannot store a reward function. Give train a named reward or weights, "
            "or train with Stable-Baselines3 on WarehouseVecEnv(reward=function)."
        )
    if isinstance(settings.get("scenario"), list | tuple):
        raise InputError(
            "scenario takes one scenario. To train on several, give them as scenarios."
        )
    if config and (own := read_settings(config).get("env")):
        import_environment(str(own))  # This makes its scenario's keys known.
    env = {"env": import_environment(str(own)).id} if (own := settings.get("env")) else {}
    return routed(as_stored(settings) | env)


def as_stored(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: as_stored(own) for key, own in value.items()}
    if isinstance(value, list | tuple):
        return [as_stored(own) for own in value]
    if isinstance(value, Scenario):
        return value.model_dump(mode="json")
    if hasattr(value, "state_dict") and not isinstance(value, type):
        raise InputError(
            f"Give the network's class, {type(value).__name__}, and no instance of it."
        )
    if isinstance(value, type):
        return import_path_of(value)
    return os.fspath(value) if isinstance(value, os.PathLike) else value
