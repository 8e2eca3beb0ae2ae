"""A linear scorer as a JSON file that a person can read, and edit."""

import json
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field

from rmfs_gym import InputError
from rmfs_gym.decisions import RuleSet
from rmfs_gym.envs import ENVIRONMENTS
from rmfs_gym.envs.simulations import DEFAULT_CANDIDATES, SIMULATIONS
from rmfs_gym.errors import unknown
from rmfs_gym.formats.text import read_text
from rmfs_gym.scenario.section import Positive, Section

from ..files import write_json
from ..runs.folder import check_version
from .scorer import LinearScorer

FORMAT_VERSION = 1
MOST_MB = 1


class ScorerFile(Section):
    version: int = FORMAT_VERSION
    kind: Literal["realtime", "wave"]
    weights: dict[str, Annotated[float, Field(ge=-1e9, le=1e9)]]
    decisions: tuple[str, ...] | None = None
    rules: str = str(RuleSet())
    candidates: int = DEFAULT_CANDIDATES
    # Where tuning goes on from:
    steps: int = Field(0, ge=0)
    spread: Positive | None = None
    best_score: float | None = None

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
        features = SIMULATIONS[file.kind].candidate_row.fields
        for name in file.weights.keys() - features:
            raise InputError(f"{path}: {unknown('feature', name, features)}")
        return file

    def write(self, path: Path) -> None:
        write_json(path, self.model_dump(mode="json"))


def scorer_policy(path: Path, kind: str) -> LinearScorer:
    file = ScorerFile.read(path)
    if file.kind != kind:
        raise InputError(
            f"{path} was tuned on {ENVIRONMENTS[file.kind]}, not on a {kind} scenario."
        )
    return LinearScorer(file.weights, file.decisions, RuleSet.parse(file.rules), file.candidates)
