"""A sweep's results: as `episodes.csv`, as a comparison for each point, and as a table."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

from rmfs_gym.scenario import KINDS

from ..evaluation.comparison import Comparison
from ..evaluation.episodes import Episode
from ..evaluation.measures import MEASURES
from ..evaluation.results import FORMAT_VERSION, findings, write_csv
from ..evaluation.table import aligned, cells, columns_for
from ..evaluation.verdict import lead_column
from ..files import write_json
from ..policies.names import BEST_RULE
from ..provenance import provenance
from .jobs import Job, Outcome
from .standings import standing_rows, standings

ROWS_SHOWN = 40
Point = tuple[tuple[str, str], ...]


def write_episodes(folder: Path, jobs: Sequence[Job], outcomes: Mapping[int, Outcome]) -> None:
    measures = (*MEASURES, "cost_eur_h")
    axes = [
        f"grid.{name}" if name in ("policy", "scenario", "seed") else name for name in jobs[0].point
    ]
    rows = (
        [
            *(jobs[n].policy, jobs[n].scenario["name"], episode["seed"]),
            *map(episode.get, measures),
            *jobs[n].point.values(),
        ]
        for n in sorted(outcomes)
        for episode in outcomes[n].episodes
    )
    write_csv(folder / "episodes.csv", ["policy", "scenario", "seed", *measures, *axes], rows)


def comparisons(jobs: Sequence[Job], outcomes: Mapping[int, Outcome]) -> dict[Point, Comparison]:
    """Of the policies that have played all their seeds."""
    found: dict[Point, Comparison] = {}
    seeds = range(jobs[0].seeds[0], jobs[-1].seeds[-1] + 1)
    for number in sorted(outcomes):
        job = jobs[number]
        if (point := tuple(job.point.items())) not in found:
            scenario = KINDS[job.scenario["kind"]].checked(job.scenario)
            found[point] = Comparison(scenario, job.reward, seeds, "", {})
        found[point].episodes.setdefault(job.policy, []).extend(
            Episode(row["seed"], {k: math.nan if v is None else v for k, v in row.items()}, {})
            for row in outcomes[number].episodes
        )
    for comparison in found.values():
        whole = {name: e for name, e in comparison.episodes.items() if len(e) == len(seeds)}
        comparison.episodes = whole
        comparison.baseline = BEST_RULE if BEST_RULE in whole else next(iter(whole), "")
    return {point: comparison for point, comparison in found.items() if comparison.episodes}


def overview(results: Mapping[Point, Comparison]) -> str:
    """Every row, or of a large sweep the best by the first measure."""
    first_point, first = next(iter(results.items()))
    columns = columns_for(first.scenario)
    entries = [(point, c, name) for point, c in results.items() for name in c.episodes]
    note = []
    if len(entries) > ROWS_SHOWN:
        note = [f"The best {ROWS_SHOWN // 2} of {len(entries):,} by {columns[0].title}."]
        entries.sort(
            key=lambda entry: -columns[0].merit(entry[1].mean(entry[2], columns[0].measure).mean)
        )
        del entries[ROWS_SHOWN // 2 :]
    rows = [["policy", *dict(first_point), *(column.title for column in columns)]]
    for point, comparison, name in entries:
        means = (cells(comparison, name, column)[0] for column in columns)
        rows.append([name, *dict(point).values(), *means])
    if len(results) > 1 and len(found := standings(results.values())) > 1:
        note += ["", *aligned(standing_rows(found, ROWS_SHOWN // 2)), ""]
        note += [f"Changes in {lead_column(first).title} from {first.baseline}, over all points."]
    return "\n".join([*aligned(rows), *note])


def write_summary(folder: Path, results: Mapping[Point, Comparison]) -> None:
    """What an evaluation's summary says, for each point."""
    summary = {
        "version": FORMAT_VERSION,
        **provenance(),
        "standings": {name: own._asdict() for name, own in standings(results.values()).items()},
        "points": [{"point": dict(point)} | findings(c) for point, c in results.items()],
    }
    write_json(folder / "summary.json", summary)
