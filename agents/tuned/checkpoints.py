"""A linear scorer as a JSON file that a person can read, and edit."""

import json
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field

from rmfs_gym import InputError
from rmfs_gym.decisions.batch import DEFAULT_CANDIDATES, Candidates
from rmfs_gym.envs import description_of
from rmfs_gym.errors import unknown
from rmfs_gym.formats.text import read_text
from rmfs_gym.scenario.section import Positive, Section

from ..files import write_json
from ..importing import announce_own_rules, stored_environment
from ..runs.folder import check_version
from .scorer import LinearScorer

FORMAT_VERSION = 1
MOST_MB = 2


class ScorerFile(Section):
    version: int = FORMAT_VERSION
    env: str | None = None
    kind: str | None = Field(None, exclude=True)
    """The kind of scenario. A file without `env` is for this kind's default environment."""
    weights: dict[str, Annotated[float, Field(ge=-1e9, le=1e9)]]
    decisions: tuple[str, ...] | None = None
    rules: str | None = None
    candidates: Candidates = DEFAULT_CANDIDATES
    # The state from which an interrupted tuning resumes:
    steps: int = Field(0, ge=0)
    spread: Positive | None = None
    best_score: float | None = None
    best_merits: list[list[float]] | None = None

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            values = json.loads(read_text(path, MOST_MB))
            version = int(values.get("version", FORMAT_VERSION))
        except InputError:
            raise
        except (ValueError, TypeError, AttributeError, RecursionError):
            raise InputError(f"{path} is damaged, or is no scorer of rmfs-gym.") from None
        check_version(path, version, FORMAT_VERSION)
        try:
            file = cls.checked(values)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        if not (file.env or file.kind):
            raise InputError(f'{path} must name its environment, as in "env": "RMFS-Realtime-v0".')
        env = stored_environment(path, file.env, file.kind)
        for name in file.weights.keys() - env.features:
            raise InputError(f"{path}: {unknown('feature', name, env.features)}")
        return file.model_copy(update={"env": env.id})

    def policy(self) -> LinearScorer:
        env = description_of(self.env)
        announce_own_rules(self.rules)
        rules = env.parse_rules(self.rules)
        return LinearScorer(self.weights, self.decisions, rules, self.candidates, env)

    def write(self, path: Path) -> None:
        write_json(path, self.model_dump(mode="json"))
