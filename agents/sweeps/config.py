"""The settings of a sweep."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from rmfs_gym.formats.settings import read_settings
from rmfs_gym.scenario.loading import FILE_KEYS
from rmfs_gym.scenario.section import Section, merged

from ..runs.config_files import anchor_scenario, anchored_scenario

Axis = Annotated[list[Any] | dict[str, dict[str, Any]], Field(min_length=1)]


class SweepConfig(Section):
    version: Literal[1] = 1
    """The version of this format."""
    env: str | None = None
    """The environment's id, as with `--env` in `rmfs evaluate`. Agents are also trained in it."""
    scenario: str | None = None
    """A preset, or a scenario file. If unset, the environment's default, or `realtime-lean`."""
    overrides: dict[str, Any] = Field(default_factory=dict)
    """Changes to the scenario."""
    reward: str | dict[str, float] | None = None
    """The reward that agents are trained for, and that `best-rule` and `tuned` are chosen for."""
    policies: tuple[str, ...] = ()
    """The policies to evaluate, named as for `rmfs evaluate`. In a rule set, `*` stands for each
    rule in turn."""
    training: dict[str, Any] | None = None
    """Training settings. If set, an agent is trained with them at each point of the grid."""
    training_seeds: tuple[int, ...] = Field((0,), min_length=1)
    """Training seeds. At each point of the grid, one agent is trained per seed."""
    episodes: int = Field(5, ge=1, le=10_000)
    """Test episodes per policy and agent, one per test seed."""
    seed: int = Field(0, ge=0, le=10**9 - 10_000)
    """The first test seed."""
    grid: dict[str, Axis] = Field(default_factory=dict)
    """The axes of the grid. An axis is either a scenario or training key with a list of values, or
    any name with labelled groups of settings."""


def read_sweep(path: Path, changes: Mapping[str, Any]) -> SweepConfig:
    """Read a sweep's file and apply `changes`.

    Paths in the file are relative to its folder, but run folders to the working directory.
    """
    values = read_settings(path)
    grid = values.pop("grid", None) or {}
    values = merged({}, values)
    anchor_scenario(values, path.parent)
    config = SweepConfig.checked(values | {"grid": grid})
    grid = {name: anchored_axis(name, axis, path.parent) for name, axis in config.grid.items()}
    grid |= {key[5:]: axis for key, axis in changes.items() if key.startswith("grid.")}
    others = {key: value for key, value in changes.items() if not key.startswith("grid.")}
    return SweepConfig.checked(merged(values, others) | {"grid": grid})


def anchored_axis(name: str, axis: Any, folder: Path) -> Any:
    def anchored(key: str, value: Any) -> Any:
        if key == "scenario":
            return anchored_scenario(str(value), folder)
        return str(folder / str(value)) if key in FILE_KEYS and value else value

    if isinstance(axis, list):
        return [anchored(name, value) for value in axis]
    return {label: {k: anchored(k, v) for k, v in case.items()} for label, case in axis.items()}
