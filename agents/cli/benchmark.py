"""`rmfs benchmark`"""

from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from rmfs_gym.compiled.cores import available_cores

from ..benchmark.report import report
from ..benchmark.running import distinct, run_benchmark
from ..benchmark.scores import read_scores
from ..benchmark.suite import suite
from ..claims import claim_folder
from ..sweeps.finishing import FAILED
from .options import RayOption, WorkersOption

POLICY_HELP = (
    "As in evaluate. It plays where it can, or where you say: wave=search, realtime.energy=my:act "
    "or RMFS-Realtime-v1=tuned. Repeat it for each environment, and for each training seed.  "
    "[default: the shipped agents]"
)
TRACK_HELP = (
    "Play a track in place of the suite. The track 'realtime' has ten tasks, all in "
    "RMFS-Realtime-v1."
)


def benchmark(
    policy: Annotated[list[str] | None, Option(help=POLICY_HELP)] = None,
    name: Annotated[str | None, Option(help="What the tables call your method.")] = None,
    task: Annotated[list[str] | None, Option(help="Play only this task. Repeatable.")] = None,
    beside: Annotated[
        list[Path] | None,
        Option(help="Earlier results to show too. Repeatable. Alone, it plays nothing."),
    ] = None,
    out: Annotated[
        Path | None,
        Option(help="The folder, which is resumed if it exists.  [default: results/suite-NAME]"),
    ] = None,
    workers: WorkersOption = None,
    ray: RayOption = None,
    track: Annotated[str | None, Option(help=TRACK_HELP)] = None,
) -> None:
    if beside and not (policy or task or name):
        wanted = suite(track) if track else None
        methods = distinct([read_scores(path) for path in beside], wanted=wanted)
        return report(claim_folder(out, "results", methods[0].track or "suite"), methods)
    workers = workers or available_cores()
    own = run_benchmark(
        policy, track=track, name=name, tasks=task, beside=beside, out=out, workers=workers, ray=ray
    )
    if any(result.error for result in own.tasks.values()):
        raise Exit(FAILED)
