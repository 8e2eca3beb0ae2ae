"""Read a training config from a file, and from the changes that a user gives beside it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rmfs_gym import InputError
from rmfs_gym.errors import unknown
from rmfs_gym.formats.settings import read_settings
from rmfs_gym.scenario import PRESETS
from rmfs_gym.scenario.loading import anchor_files, files_of, scenario_keys, with_files
from rmfs_gym.scenario.section import merged

from .config import TrainingConfig
from .shipped import USUAL_AGENTS


def read_config(path: Path | None, changes: Mapping[str, Any]) -> TrainingConfig:
    """Read a config file and apply `changes`. Paths in the file are relative to its folder."""
    values = merged({}, read_settings(path)) if path else {}
    if path:
        anchor_scenario(values, path.parent)
    if "reward" in changes:
        values.pop("reward", None)  # New weights replace the file's, and are not merged with them.
    config = TrainingConfig.checked(merged(values, changes))
    if config.tuning.variations:
        config.tuning_variations(config.load_scenario())  # Raises an error for a wrong variation.
    return config


def anchor_scenario(values: dict[str, Any], folder: Path) -> None:
    """Resolve the relative paths among `values` against `folder`, in place."""
    if isinstance(scenario := values.get("scenario"), str):
        values["scenario"] = anchored_scenario(scenario, folder)
    if isinstance(listed := values.get("scenarios"), list):
        for index, entry in enumerate(listed):
            if isinstance(entry, str):
                listed[index] = anchored_scenario(entry, folder)
            elif isinstance(entry, dict):
                anchor_files(entry, folder)
    if isinstance(overrides := values.get("overrides"), dict):
        anchor_files(overrides, folder)
    for stage in ("tuning", "adaptation", "distillation"):
        if isinstance(section := values.get(stage), dict):
            anchor_variations(section.get("variations"), folder)
    if isinstance(ppo := values.get("ppo"), dict):
        start = ppo.get("warm_start")
        if isinstance(start, str) and start not in USUAL_AGENTS and (folder / start).exists():
            ppo["warm_start"] = str(folder / start)


def anchor_variations(variations: Any, folder: Path) -> None:
    """Look in `folder` for the files of a list of variations, or of a mapping of such lists.

    A file in the working directory comes first, because release 0.2 looked only there.
    """
    for listed in variations.values() if isinstance(variations, dict) else [variations]:
        for index, changes in enumerate(listed) if isinstance(listed, list) else ():
            if isinstance(changes, dict) and files_of(merged({}, changes)):
                listed[index] = with_files(
                    merged({}, changes), lambda own: own if Path(own).exists() else folder / own
                )


def anchored_scenario(name: str, folder: Path) -> str:
    """Resolve a scenario file's path against `folder`. A preset's name is returned as it is."""
    return str(folder / name) if name not in PRESETS and Path(name).suffix else name


def routed(changes: Mapping[str, Any]) -> dict[str, Any]:
    """Put the keys that are scenario settings, and not training settings, under `overrides`."""
    training = TrainingConfig.all_keys()
    result = {}
    for key, value in changes.items():
        section = key.partition(".")[0]
        if section not in (*training, *scenario_keys()):
            raise InputError(unknown("key", key, [*training, *scenario_keys()]))
        result[key if section in training else f"overrides.{key}"] = value
    return result
