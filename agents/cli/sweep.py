"""`rmfs sweep`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from .options import RayOption, SetOption, WorkersOption, assignments


def sweep(
    config: Annotated[Path, Argument(help="A YAML file with the sweep's settings and grid.")],
    out: Annotated[
        Path | None,
        Option(help="Output folder. An existing sweep there is resumed.  [default: sweeps/CONFIG]"),
    ] = None,
    workers: WorkersOption = None,
    ray: RayOption = None,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Only check the grid and count its jobs.")
    ] = False,
    changes: SetOption = None,
) -> None:
    from ..reading import say_files_read
    from ..sweeps.config import read_sweep
    from ..sweeps.finishing import FAILED
    from ..sweeps.running import Sweep

    planned = Sweep(read_sweep(config, assignments(changes)))
    say_files_read(*planned.scenarios())
    print(planned.size(), flush=True)
    if not dry_run and not planned.run(out or Path("sweeps", config.stem), workers, ray):
        raise Exit(FAILED)
