"""A sweep, from its grid to its report."""

from pathlib import Path

from rmfs_gym.scenario import Scenario
from rmfs_gym.scenario.loading import files_of

from ..progress import console
from .config import SweepConfig
from .finishing import finished
from .grid import describe, plan_jobs
from .journal import LINES, Journal
from .results import comparisons, overview, write_summary
from .standings import standings


class Sweep:
    """A sweep's jobs. The constructor checks the whole grid, and writes no file."""

    def __init__(self, config: SweepConfig) -> None:
        self.config, self.jobs = config, plan_jobs(config)

    def scenarios(self) -> list[Scenario]:
        """The grid's scenarios that refer to input files."""
        by_point = {tuple(job.point.values()): job for job in self.jobs}
        return [job.setting()[1] for job in by_point.values() if files_of(job.scenario)]

    def size(self) -> str:
        points = len({tuple(job.point.values()) for job in self.jobs})
        episodes = sum(len(job.seeds) for job in self.jobs)
        trainings = sum(job.training is not None for job in self.jobs)
        return (
            f"Points: {points:,}. Jobs: {len(self.jobs):,}. "
            f"Trainings: {trainings:,}. Test episodes: {episodes:,}."
        )

    def run(self, folder: Path, workers: int | None, address: str | None) -> bool:
        """Run the jobs, and return whether all succeeded. Jobs that failed earlier are retried."""
        config = self.config.model_dump(mode="json")
        with finished("sweep", self.jobs, config, folder, workers, address) as journal:
            return self.conclude(journal)

    def conclude(self, journal: Journal) -> bool:
        from .report import write_sweep_report

        if results := comparisons(self.jobs, journal.outcomes):
            found = standings(results.values())
            write_summary(journal.folder, results, found)
            print(f"\n{overview(results, found)}\n", flush=True)
            write_sweep_report(self.jobs, results, found, journal.folder)
            print(f"Results are in {journal.folder}. Open report.html there.")
        failed = {n: o.cause for n, o in sorted(journal.outcomes.items()) if o.error}
        for number in list(failed)[:5]:
            job, cause = self.jobs[number], failed[number]
            console.print(
                f"Failed: {', '.join(filter(None, [job.policy, describe(job.point)]))}: {cause}"
            )
        if failed:
            console.print(
                f"{len(failed):,} of {len(self.jobs):,} jobs failed. See {journal.folder / LINES}"
            )
        return not failed
