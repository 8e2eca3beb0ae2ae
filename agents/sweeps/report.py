"""The report of a sweep."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ..evaluation.comparison import Comparison
from ..evaluation.names import PolicyName, policy_for
from ..evaluation.table import notes, rows_of, subject
from ..evaluation.verdict import achievement, clear_winner, merit, ranked, verdict
from ..pages import charts
from ..pages.drawing import Chart, looks
from ..pages.floor_section import floor_section, to_trace
from ..pages.page import Section, Table, write_page
from ..pages.report import write_verdict_page
from ..pages.sections import MOST_NAMED, leading, learning_section, measures_section
from ..runs.validation import read_curve
from .grid import describe
from .jobs import Job
from .journal import run_of
from .results import Point
from .standings import Standing, alike, standing_rows, standings_note

MOST_POINTS, MOST_ROWS = 40, 20


def write_sweep_report(
    jobs: Sequence[Job],
    by_point: Mapping[Point, Comparison],
    found: Mapping[str, Standing],
    folder: Path,
) -> None:
    results = {describe(dict(point)): comparison for point, comparison in by_point.items()}
    usual = alike(results.values())[0]
    column = usual.lead_column
    same_aim = {point: c for point, c in results.items() if c.lead_column == column}
    best_point = max(same_aim, key=lambda point: merit(results[point], ranked(results[point])[0]))
    best, where = results[best_point], f" at {best_point}" if best_point else ""
    styles = looks(leading(best, MOST_NAMED))

    sources, curves = {}, dict[str, charts.Curve]()
    for number, job in enumerate(jobs):
        source = str(run_of(folder, number)) if job.training else job.policy
        sources[describe(job.point), job.policy] = source
        if run := PolicyName(source).run_folder:
            name = f"{job.policy} {describe(job.point)}".strip() if job.training else job.policy
            curves[name] = curves.get(name) or read_curve(run)
    traced = {
        n: policy_for(sources[best_point, n], best.scenario, best.reward, best.env)
        for n in to_trace(best)
    }
    same_axes = [
        c for c in results.values() if c.description.trade_off == best.description.trade_off
    ]
    figures = [
        measures_section(same_axes, best, styles, where),
        floor_section(best, traced, where),
        learning_section(curves, best, styles),
    ]
    if len(results) == 1:
        write_verdict_page(best, folder, [points_section(results), *figures])
        return

    shown = dict(list(same_aim.items())[:MOST_POINTS])
    caption = f"{column.title} at {len(shown)} points, with 95% intervals."
    overall = Section(
        "Over the grid", charts=[Chart("grid", caption, charts.over_grid(shown, column, styles))]
    )
    if len(found) > 1:
        table = Table("", standing_rows(found, MOST_ROWS))
        overall = overall._replace(note=standings_note(results.values()), tables=[table])
    sections = [overall, *figures, points_section(results)]
    write_page(
        folder, sweep_verdict(found, best, where), f"A sweep from {subject(usual)}", sections
    )


def sweep_verdict(found: Mapping[str, Standing], best: Comparison, where: str) -> str:
    if not found:
        return verdict(best)
    highest = f"the best mean is{where}, where {achievement(best, ranked(best)[0])}."
    name, own = max(found.items(), key=lambda item: item[1].wins)
    if len(found) == 1:
        return f"Of all points, {highest}"
    if not own.wins:
        return f"No policy is clearly best at any point; {highest}"
    return f"{name} is clearly best at {own.wins} of {own.points} points; {highest}"


def points_section(results: Mapping[str, Comparison]) -> Section:
    tables = [
        Table(point, rows_of(c, best_rows(c)), clear_winner(c), " ".join(notes(c)))
        for point, c in list(results.items())[:MOST_POINTS]
    ]
    rows = sum(len(comparison.episodes) for comparison in results.values())
    shown = sum(len(table.rows) - 1 for table in tables)
    note = f"The leaders at the first points: {shown:,} rows of {rows:,}. episodes.csv has all."
    return Section("Results", note * (shown < rows), tables)


def best_rows(comparison: Comparison) -> list[str]:
    shown = leading(comparison, MOST_ROWS)
    return [name for name in ranked(comparison) if name in shown]
