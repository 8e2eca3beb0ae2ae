"""A sweep's results: as `episodes.csv`, as a comparison for each point, and as a table."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

from rmfs_gym.envs import Column

from ..evaluation.comparison import Comparison
from ..evaluation.measures import FIRST_COLUMNS, with_own
from ..evaluation.results import FORMAT_VERSION, findings
from ..evaluation.table import aligned, cells
from ..evaluation.verdict import merit
from ..files import write_csv, write_json
from ..importing import import_environment
from ..playing.episodes import Episode
from ..provenance import provenance
from ..tuned.baselines import BEST_RULE
from .jobs import Job, Outcome
from .standings import Standing, standing_rows, standings_note

ROWS_SHOWN = 40
Point = tuple[tuple[str, str], ...]
Entry = tuple[Point, Comparison, str]


def write_episodes(folder: Path, jobs: Sequence[Job], outcomes: Mapping[int, Outcome]) -> None:
    measures = (*FIRST_COLUMNS, "cost_eur_h")
    envs = map(import_environment, dict.fromkeys(job.env for job in jobs))
    later = with_own(measures, *envs)[len(measures) :]
    axes = [
        f"grid.{name}" if name in ("policy", "scenario", "seed") else name for name in jobs[0].point
    ]
    rows = (
        [
            *(jobs[n].policy, jobs[n].scenario["name"], episode["seed"]),
            *map(episode.get, measures),
            *jobs[n].point.values(),
            *map(episode.get, later),
        ]
        for n in sorted(outcomes)
        for episode in outcomes[n].episodes
    )
    write_csv(
        folder / "episodes.csv", ["policy", "scenario", "seed", *measures, *axes, *later], rows
    )


def comparisons(jobs: Sequence[Job], outcomes: Mapping[int, Outcome]) -> dict[Point, Comparison]:
    """A comparison per grid point, of the policies that have played all their seeds."""
    found: dict[Point, Comparison] = {}
    seeds = range(jobs[0].seeds[0], jobs[-1].seeds[-1] + 1)
    for number in sorted(outcomes):
        job = jobs[number]
        if (point := tuple(job.point.items())) not in found:
            env, scenario = job.setting()
            found[point] = Comparison(scenario, job.reward, seeds, "", {}, env=env)
        found[point].best_rule = outcomes[number].best_rule or found[point].best_rule
        found[point].episodes.setdefault(job.policy, []).extend(
            Episode(row["seed"], {k: math.nan if v is None else v for k, v in row.items()}, {})
            for row in outcomes[number].episodes
        )
    for comparison in found.values():
        whole = {name: e for name, e in comparison.episodes.items() if len(e) == len(seeds)}
        comparison.episodes = whole
        comparison.baseline = BEST_RULE if BEST_RULE in whole else next(iter(whole), "")
    return {point: comparison for point, comparison in found.items() if comparison.episodes}


def overview(results: Mapping[Point, Comparison], found: Mapping[str, Standing]) -> str:
    """A table for each kind of warehouse, and the standings."""
    by_columns: dict[tuple[Column, ...], list[Entry]] = {}
    for point, comparison in results.items():
        own = by_columns.setdefault(comparison.columns, [])
        own += [(point, comparison, name) for name in comparison.episodes]
    parts = [listing(entries, columns) for columns, entries in by_columns.items()]
    if len(results) > 1 and len(found) > 1:
        rows = aligned(standing_rows(found, ROWS_SHOWN // 2))
        parts.append([*rows, standings_note(results.values())])
    return "\n\n".join("\n".join(lines) for lines in parts)


def listing(entries: list[Entry], columns: tuple[Column, ...]) -> list[str]:
    """The lines of a results table. A large sweep shows only its best rows."""
    note = []
    if len(entries) > ROWS_SHOWN:
        title = entries[0][1].lead_column.title
        note = [f"The best {ROWS_SHOWN // 2} of {len(entries):,} by {title}."]
        entries = sorted(entries, key=lambda entry: -merit(*entry[1:]))[: ROWS_SHOWN // 2]
    rows = [["policy", *dict(entries[0][0]), *(column.title for column in columns)]]
    for point, comparison, name in entries:
        means = (cells(comparison, name, column)[0] for column in columns)
        rows.append([name, *dict(point).values(), *means])
    return [*aligned(rows), *note]


def write_summary(
    folder: Path, results: Mapping[Point, Comparison], found: Mapping[str, Standing]
) -> None:
    """Write `summary.json`, with an evaluation's summary for each grid point."""
    summary = {
        "version": FORMAT_VERSION,
        **provenance(),
        "standings": {name: own._asdict() for name, own in found.items()},
        "points": [{"point": dict(point)} | findings(c) for point, c in results.items()],
    }
    write_json(folder / "summary.json", summary)
