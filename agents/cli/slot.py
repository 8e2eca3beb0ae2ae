"""`rmfs slot`"""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, NamedTuple

from typer import Argument, Option

from rmfs_gym import InputError
from rmfs_gym.compiled.cores import available_cores
from rmfs_gym.errors import look_up
from rmfs_gym.formats.assignments import KINDS

from ..evaluation.table import aligned
from ..interruption import deferred_interrupt
from ..progress import countdown
from ..slotting.aisles.job import aisles_job
from ..slotting.outcome import Job, Request, carry_out
from ..slotting.pods.job import pods_job
from ..slotting.pods.study import POLICY
from ..slotting.quadratic.job import quadratic_job
from ..slotting.task import Task
from ..slotting.zones.job import zones_job
from .options import (
    MOST_SECONDS,
    MOST_THREADS,
    JsonOption,
    LayoutOption,
    ScenarioOption,
    assignments,
    check_range,
)


class Kind(NamedTuple):
    job: Callable[[Request], Job]
    options: tuple[str, ...] = ()
    """The options of this problem that not every problem takes."""


PROBLEMS = {
    "pods": Kind(pods_job, ("scenario", "layout", "policy", "contents", "moves", "puts", "set")),
    "aisles": Kind(aisles_job, ("method", "set")),
    "zones": Kind(zones_job, ("method", "set")),
    **dict.fromkeys(KINDS, Kind(quadratic_job)),
}
HELP = {
    "file": "An order file, or an instance file of the chosen problem.",
    "seconds": "Time limit of the search. Ctrl-C ends it early, with its best result so far.",
    "out": "A new folder for the output. Or a path for one output file, such as pods.csv; the "
    "other files are then written beside it.",
    "contents": "For --problem pods: a file of the current pod contents, to be improved.",
    "moves": "With --contents: the most holdings that may move to another pod. A holding is the "
    "units of one SKU on one pod.",
    "puts": "For --problem pods: the most put operations to stock the pods. Each put stores one "
    "SKU on one pod.  [default: as with random placing]",
    "policy": f"For --problem pods: the policy to simulate, as in evaluate.  [default: {POLICY}]",
    "method": "For --problem aisles: gvns, model, turnover or random. For --problem zones: "
    "search, linear, tree, forest or perceptron.",
    "set": "Change a setting, as in stock.pods=900, aisles.routing=s-shape or zones.aisles=8.",
}


def slot(
    file: Annotated[Path, Argument(help=HELP["file"])],
    problem: Annotated[str, Option(help=f"One of: {', '.join(PROBLEMS)}.")] = "pods",
    seconds: Annotated[float, Option(help=HELP["seconds"])] = 30,
    out: Annotated[Path | None, Option(help=HELP["out"])] = None,
    as_json: JsonOption = False,
    contents: Annotated[Path | None, Option(help=HELP["contents"])] = None,
    moves: Annotated[int | None, Option(help=HELP["moves"])] = None,
    puts: Annotated[int | None, Option(help=HELP["puts"])] = None,
    scenario: ScenarioOption = None,
    layout: LayoutOption = None,
    policy: Annotated[str | None, Option(help=HELP["policy"])] = None,
    method: Annotated[str | None, Option(help=HELP["method"])] = None,
    changes: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help=HELP["set"])
    ] = None,
    seed: Annotated[int, Option(help="Random seed of the search.")] = 0,
) -> None:
    kind = look_up("problem", problem, PROBLEMS)
    check_range("--seconds", seconds, 0.001, MOST_SECONDS)
    for name, count in {"--seed": seed, "--moves": moves, "--puts": puts}.items():
        check_range(name, count, 0, 10**9)
    task = Task(seconds, seed, min(available_cores(), MOST_THREADS))
    given = method, scenario, layout, policy, contents, moves, puts
    request = Request(file, problem, task, assignments(changes), *given)
    for name, value in {**request._asdict(), "set": changes or None}.items():
        owners = [own for own, other in PROBLEMS.items() if name in other.options]
        if value is not None and owners and problem not in owners:
            raise InputError(f"--{name} is for --problem {' or '.join(owners)}. Leave it out.")

    job = kind.job(request)
    with deferred_interrupt(task.interrupt), countdown("Slotting", seconds):
        outcome, paths = carry_out(job, out)
    if as_json:
        files = {Path(name).stem: str(path) for name, path in paths.items()}
        return print(json.dumps(outcome.facts | {"files": files}, indent=2))
    print(*outcome.lines, sep="\n")
    for table in (table for section in outcome.sections for table in section.tables):
        print("", *aligned(table.rows), sep="\n")
    first, *others = paths.values()
    print(f"\nWrote {first}, and beside it {', '.join(path.name for path in others)}.")
