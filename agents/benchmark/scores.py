"""A method's scores, and the file `scores.json`, which can hold several methods."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
from pydantic import Field

from rmfs_gym import InputError
from rmfs_gym.compiled import Array
from rmfs_gym.scenario.section import Section

from ..evaluation.names import PolicyName
from ..files import write_json
from ..provenance import provenance
from ..runs.folder import check_version
from ..sweeps.jobs import Job, Outcome
from .aggregates import overall_score, performance_profile, task_score
from .suite import TRACKS, Suite, suite

FORMAT_VERSION, SCORES = 1, "scores.json"


class Score(NamedTuple):
    """A score, and the ends of its 95% interval."""

    value: float
    low: float
    high: float


class Run(Section):
    """One policy on one task. The figures are means over the test seeds."""

    policy: str
    training_seed: int | None
    """None unless the policy comes from a run folder or a checkpoint."""
    env: str
    measure: str
    value: float
    late_share: float | None
    decision_ms: float | None
    scores: list[float]
    """The score on each of the task's test seeds, from seed 0."""


class TaskResult(Section):
    runs: list[Run] = []  # noqa: RUF012 - pydantic copies it
    score: Score | None = None
    error: str | None = None


class Method(Section):
    name: str
    command: str
    versions: dict[str, str]
    tasks: dict[str, TaskResult]
    overall: Score | None
    """The interquartile mean. None unless every task has a score."""
    profile: list[tuple[float, float]]
    track: str | None = Field(None, exclude=True)
    """None for the default suite. A file states it once, for all its methods."""

    @property
    def suite(self) -> Suite:
        return suite(self.track)

    @property
    def runs(self) -> list[Run]:
        return [run for result in self.tasks.values() for run in result.runs]


def mean_of(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def run_of(suite: Suite, task: str, job: Job, episodes: Sequence[dict[str, Any]]) -> Run:
    measure = suite.tasks[task].measure_in(episodes)
    values = [episode[measure] for episode in episodes]
    return Run(
        policy=job.policy,
        training_seed=config.seed if (config := PolicyName(job.policy).config) else None,
        env=job.env,
        measure=measure,
        value=fmean(values),
        late_share=mean_of(episode.get("late_share") for episode in episodes),
        decision_ms=mean_of(episode.get("decision_ms") for episode in episodes),
        scores=suite.scale_of(task).scores(measure, values),
    )


def matrix_of(runs: Sequence[Run]) -> Array:
    """A row for each training seed, and a column for each test seed."""
    return np.array([run.scores for run in runs])


def result_of(suite: Suite, task: str, played: Sequence[tuple[Job, Outcome]]) -> TaskResult:
    """If one training seed fails, the task has no score: the others alone would flatter."""
    column = suite.tasks[task].column
    for job, outcome in played:
        if outcome.error:
            return TaskResult(error=f"{job.policy}: {outcome.cause}")
        if any(episode[column.measure] is None for episode in outcome.episodes):
            return TaskResult(
                error=f"{job.policy} has no {column.title}, because it left the work undone."
            )
    runs = [run_of(suite, task, job, outcome.episodes) for job, outcome in played]
    return TaskResult(runs=runs, score=Score(*task_score(matrix_of(runs))))


def method_of(
    suite: Suite, name: str, jobs: Sequence[Job], outcomes: Mapping[int, Outcome]
) -> Method:
    played: dict[str, list[tuple[Job, Outcome]]] = {}
    for number, job in enumerate(jobs):
        played.setdefault(job.point["task"], []).append((job, outcomes[number]))
    tasks = {task: result_of(suite, task, own) for task, own in played.items()}
    scores = [matrix_of(own.runs) for own in tasks.values() if own.score]
    is_whole = len(scores) == len(suite.tasks)
    return Method(
        name=name,
        track=suite.track,
        **provenance(),
        tasks=tasks,
        overall=Score(*overall_score(scores)) if is_whole else None,
        profile=performance_profile(scores) if is_whole else [],
    )


def write_scores(folder: Path, methods: Sequence[Method]) -> None:
    own = methods[0].suite
    seeds = {name: list(range(task.episodes)) for name, task in own.tasks.items()}
    about = {"version": FORMAT_VERSION, "suite": own.version, "test_seeds": seeds}
    about |= {"track": own.track} if own.track else {}
    write_json(folder / SCORES, about | {"methods": [m.model_dump(mode="json") for m in methods]})


def read_scores(path: Path) -> list[Method]:
    """Read a `scores.json`, or the one in a folder."""
    path = path / SCORES if path.is_dir() else path
    foreign = InputError(f"{path} holds no scores. Name the --out of a finished rmfs benchmark.")
    try:
        stored = json.loads(path.read_bytes())
        version, theirs = int(stored["version"]), stored["suite"]
        track = stored.get("track")
    except (OSError, ValueError, KeyError, TypeError, RecursionError, OverflowError):
        raise foreign from None
    check_version(path, version, FORMAT_VERSION)
    if track not in (None, *TRACKS):
        raise InputError(f"{path} is from the track '{track!s:.60}', which this release lacks.")
    if theirs != (own := suite(track)).version:
        raise InputError(
            f"{path} is from version {theirs} of the {own.name}, and this is version "
            f"{own.version}. Such results are never merged. Run its policies again."
        )
    try:
        methods = [Method.checked({**method, "track": track}) for method in stored["methods"]]
    except (InputError, KeyError, TypeError):
        raise foreign from None
    if not methods or any(method.tasks.keys() - own.tasks.keys() for method in methods):
        raise foreign
    return methods
