"""The tasks of the suite and of each track, and the stored scale on which each is scored."""

import json
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import Field

from rmfs_gym import InputError, load_scenario
from rmfs_gym.envs import Column, description_for
from rmfs_gym.formats.settings import read_settings
from rmfs_gym.scenario import Scenario
from rmfs_gym.scenario.section import Section

FOLDER = Path(__file__).parent
TRACKS = ("realtime",)
Measures = Mapping[str, float | None]


class Task(Section):
    about: str
    scenario: str
    overrides: dict[str, Any] = Field(default_factory=dict)
    reward: str
    aim: str | None = None
    """Agents that were trained for this reward play the task. If unset, that is `reward`."""
    is_held_out: bool = False
    """Whether a method may not be trained or validated on the task's scenario."""
    episodes: int = 8
    """The number of test seeds, which count from 0."""
    exact: str | None = None
    """A measure that is computed exactly. It replaces the simulated one where a policy has it."""

    @property
    def agents_aim(self) -> str:
        return self.aim or self.reward

    def load_scenario(self) -> Scenario:
        return load_scenario(self.scenario, self.overrides)

    @property
    def column(self) -> Column:
        scenario = self.load_scenario()
        return description_for(scenario).lead_column(scenario, self.reward)

    def measure_in(self, episodes: Sequence[Measures]) -> str:
        is_solved = self.exact and episodes[0].get(self.exact) is not None
        return str(self.exact) if is_solved else self.column.measure


class Scale(Section):
    """The results that score 0 and 1 in a task. `benchmarks/suite.py` finds them."""

    best_rule: str
    by_seed: dict[str, list[float]]
    """The result of `best_rule` on each test seed, in the task's measure and in the exact one."""
    reference: str
    lead: float
    """The reference's mean result minus that of `best_rule`."""
    reference_by_seed: list[float] | None = None
    """The reference's result on each test seed. Only tracks store it."""

    def scores(self, measure: str, values: Sequence[float]) -> list[float]:
        """The score on each test seed."""
        pairs = zip(values, self.by_seed[measure], strict=True)
        return [(value - base) / self.lead for value, base in pairs]


class Suite(Section):
    """The default suite, or a track."""

    track: str | None = None
    version: int
    env: str | None = None
    """The environment that untrained policies play. If unset, each scenario's first."""
    shipped: tuple[str, ...]
    """The policies that play if none is given."""
    tasks: dict[str, Task]

    @property
    def name(self) -> str:
        return f"{self.track} track" if self.track else "suite"

    @property
    def scales_path(self) -> Path:
        return file_of(self.track, "scales.json")

    def scale_of(self, task: str) -> Scale:
        return Scale.checked(json.loads(self.scales_path.read_text())[task])


def file_of(track: str | None, name: str) -> Path:
    return FOLDER / (f"{track}-{name}" if track else name)


@cache
def suite(track: str | None = None) -> Suite:
    if track is not None and track not in TRACKS:
        raise InputError(
            f"Unknown track '{track!s:.60}'. The tracks are: {', '.join(TRACKS)}. Without one, "
            "the suite of all environments is played."
        )
    return Suite.checked({"track": track, **read_settings(file_of(track, "tasks.yaml"))})
