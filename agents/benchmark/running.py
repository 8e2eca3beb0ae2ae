"""Play the suite and report its scores, for `rmfs benchmark` and from Python."""

import os
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from rmfs_gym import InputError

from ..claims import claim_folder
from ..evaluation.names import PolicyName, PolicyObject, labelled
from ..files import safe_name
from ..sweeps.finishing import finished
from .jobs import plan_jobs
from .report import report
from .scores import Method, method_of, read_scores
from .suite import Suite, suite

FilePath = str | os.PathLike[str]
FROM_PYTHON = "python:"
"""The prefix of a Python object's label. A resumed run checks it as it checks `module:name`."""


def run_benchmark(
    policies: Any = None,
    *,
    track: str | None = None,
    name: str | None = None,
    tasks: Iterable[str] | None = None,
    beside: Iterable[FilePath] | None = None,
    out: FilePath | None = None,
    workers: int | None = None,
    ray: str | None = None,
) -> Method:
    """Do what `rmfs benchmark` does: score one method on [the suite](suite.md) or on a track.

    - `policies`: a list of what `--policy` takes, and of objects such as a `BatchPolicy`. Or a
      mapping from where each plays, as in `{"realtime.energy": mine}`. If unset, the shipped ones.
    - `track`: `realtime` for [that track](track.md). If unset, the suite.
    - `name`, `tasks`, `beside`, `out`: as `--name`, `--task`, `--beside` and `--out`.
    - `workers`, `ray`: as `--workers` and `--ray`, for policies that have a name. If both are
      unset, everything runs in this process, and a policy's error is raised.

    Returns the method's scores. `tasks[name].score` and `overall` each have a `value`, and the
    `low` and `high` ends of a 95% interval. `overall` is None unless every task was played.

    ```python
    from rmfs_agents import run_benchmark

    scores = run_benchmark(["ppo-wave"], tasks=["waves"])
    assert scores.tasks["waves"].score.value > 0
    ```
    """
    played = suite(track)
    files = [read_scores(Path(path)) for path in one_or_more(beside)]
    texts, objects = entries_of(policies) if policies else (list(played.shipped), {})
    if objects and (workers or ray):
        raise InputError(
            "Other processes cannot play a Python object. Leave out workers and ray, or put the "
            "object in a module and give it as 'module:name'."
        )
    only = one_or_more(tasks)
    name = name or (", ".join(texts).replace(FROM_PYTHON, "") if policies else "shipped")
    jobs, earlier = plan_jobs(played, texts, only, objects), distinct(files, name, played)
    stem = "-".join([track or "suite", *map(safe_name, [name, *only])])
    # An object's name says nothing of its weights, so by default it does not resume a run.
    folder = (
        Path(out)
        if out
        else claim_folder(None, "results", stem)
        if objects
        else Path("results", stem)
    )
    print(
        f"Playing {len({job.point['task'] for job in jobs})} of {len(played.tasks)} tasks.",
        flush=True,
    )
    names = {job.policy: objects.get(job.policy) or PolicyName(job.policy) for job in jobs}
    config = {"suite": played.version, **({"track": track} if track else {})}
    here = None if workers or ray else names
    with finished("benchmark", jobs, config, folder, workers, ray, here) as journal:
        own = method_of(played, name, jobs, journal.outcomes)
        report(folder, [own, *earlier])
    return own


def one_or_more(values: Any) -> list[Any]:
    return [values] if isinstance(values, str | os.PathLike) else list(values or ())


def entries_of(policies: Any) -> tuple[list[str], dict[str, PolicyName]]:
    """Each policy as `--policy` would spell it, and the objects behind the labels among them."""
    is_placed = isinstance(policies, Mapping)
    things = list(policies.values()) if is_placed else list(labelled(policies).values())
    places = [f"{place}=" for place in policies] if is_placed else [""] * len(things)
    own = labelled([thing for thing in things if not isinstance(thing, str | os.PathLike)])
    labels = {id(thing): FROM_PYTHON + label.replace("-", "_") for label, thing in own.items()}
    objects: dict[str, PolicyName] = {
        labels[id(thing)]: PolicyObject(labels[id(thing)], thing) for thing in own.values()
    }
    texts = (labels.get(id(thing)) or os.fspath(thing) for thing in things)
    return [place + text for place, text in zip(places, texts, strict=True)], objects


def distinct(
    files: Sequence[list[Method]], taken: str | None = None, wanted: Suite | None = None
) -> list[Method]:
    """List each method once: every file's first method, and then the others that it holds."""
    found: dict[str, Method] = {}
    for method, *_ in files:
        if method.suite != (wanted := wanted or method.suite):
            raise InputError(
                f"'{method.name}' has scores from the {method.suite.name}, which are never merged "
                f"with those from the {wanted.name}. Leave it out of --beside, or change --track."
            )
        if method.name == taken or found.setdefault(method.name, method) != method:
            raise InputError(
                f"Two methods are called '{method.name}'. Repeat the command of one with another "
                "--name and its own --out, which plays nothing again."
            )
    for method in chain(*files):
        found.setdefault(method.name, method)
    return [method for name, method in found.items() if name != taken]
