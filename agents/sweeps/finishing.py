"""Run the jobs of a folder that are not done yet."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from rmfs_gym import load_scenario
from rmfs_gym.compiled.cores import available_cores

from ..claims import exclusively
from ..evaluation.names import PolicyName
from ..importing import import_environment
from ..progress import console, progress
from .cluster import connect, run_on_cluster
from .jobs import Job, played
from .journal import Journal, open_folder
from .local import Outcomes, run_locally
from .rechecking import check_modules
from .results import write_episodes

FAILED = 1
"""The exit status if a job has failed."""


@contextmanager
def finished(
    kind: str,
    jobs: Sequence[Job],
    config: dict[str, Any],
    folder: Path,
    workers: int | None,
    address: str | None,
    here: Mapping[str, PolicyName] | None = None,
) -> Iterator[Journal]:
    """Run the remaining jobs of a sweep or benchmark, and keep its folder locked for the summary.

    `here` maps each job's policy name to the policy. If it is given, all jobs run in this process,
    and errors are raised.
    """
    ray = connect(address) if address else None

    def run(some: dict[int, Job]) -> Outcomes:
        if here is not None:
            return ((number, played(job, here[job.policy])) for number, job in some.items())
        return run_on_cluster(some, ray) if ray else run_locally(some, workers or available_cores())

    open_folder(folder, kind, config, jobs)
    with exclusively(folder):
        journal = Journal(folder)
        due = {n: job for n, job in enumerate(jobs) if not journal.is_done(n)}
        if len(due) < len(jobs):
            console.print(f"Resuming {folder}: {len(due):,} jobs are left.")
        for env in map(
            import_environment, () if ray or here else {job.env for job in due.values()}
        ):
            # Compiled here once, and not in every worker.
            env.make_batch(load_scenario(env.default_scenario), 1).reset([0])
        check_modules(jobs, journal, run)
        try:
            with closing(run(due)) as outcomes, progress(f"Running the {kind}") as report:
                for count, (number, outcome) in enumerate(outcomes, start=1):
                    journal.record(number, due[number], outcome)
                    report(count / len(due))
        except KeyboardInterrupt:
            write_episodes(folder, jobs, journal.outcomes)
            console.print("Stopped. The same command goes on from here.")
            raise
        write_episodes(folder, jobs, journal.outcomes)
        yield journal
