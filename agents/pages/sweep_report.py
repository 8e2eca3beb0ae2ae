"""The report of a sweep."""

from collections.abc import Callable, Mapping
from pathlib import Path

from ..evaluation.comparison import Comparison
from ..evaluation.table import rows_of, subject
from ..evaluation.verdict import achievement, lead_column, merit, ranked, verdict
from ..policies.base import Policy
from ..sweeps.standings import standing_rows, standings
from . import charts
from .charts import Curve
from .drawing import Chart, looks
from .sections import (
    MOST_NAMED,
    Section,
    Table,
    floor_section,
    leading,
    learning_section,
    measures_section,
    to_film,
    write_page,
)

MOST_POINTS, MOST_ROWS = 40, 20


def write_sweep_report(
    results: Mapping[str, Comparison],
    folder: Path,
    policy_at: Callable[[str, str], Policy],
    curves: Mapping[str, Curve],
) -> None:
    """`results` has a comparison for each point. `policy_at` takes a point and a name."""
    first = next(iter(results.values()))
    column = lead_column(first)
    alike = {point: c for point, c in results.items() if lead_column(c) == column}
    best_point = max(alike, key=lambda point: merit(alike[point], ranked(alike[point])[0]))
    best, where = results[best_point], f" at {best_point}" if best_point else ""
    styles = looks(leading(best, MOST_NAMED))

    same_kind = [c for c in results.values() if c.scenario.kind == first.scenario.kind]
    sections = [
        measures_section(same_kind, best, styles, where),
        points_section(results),
        floor_section(best, {name: policy_at(best_point, name) for name in to_film(best)}, where),
        learning_section(curves, best, styles),
    ]
    if len(results) == 1:
        write_page(folder, verdict(best), subject(best), [sections.pop(1), *sections])
        return

    found = standings(results.values())
    note = f"Changes in {column.title} from {first.baseline}, paired by point and seed."
    shown = dict(list(alike.items())[:MOST_POINTS])
    svg = charts.over_grid(shown, column, styles)
    grid = Chart("grid", f"{column.title} at {len(shown)} points, with 95% intervals.", svg)
    tables = [Table("", standing_rows(found, MOST_ROWS))] * (len(found) > 1)
    sentence = f"The best result is{where}, where {achievement(best, ranked(best)[0])}."
    if tables:
        name, own = max(found.items(), key=lambda item: item[1].wins)
        sentence = f"{name} is best at {own.wins} of {own.points} points; t{sentence[1:]}"
    overall = Section("Over the grid", note * bool(tables), tables, [grid])
    write_page(folder, sentence, f"A sweep from {subject(first)}", [overall, *sections])


def points_section(results: Mapping[str, Comparison]) -> Section:
    tables = [
        Table(point, rows_of(comparison, best_rows(comparison)), ranked(comparison)[0])
        for point, comparison in list(results.items())[:MOST_POINTS]
    ]
    first = next(iter(results.values()))
    note = f"Changes are from {first.baseline}, paired by seed, with 95% intervals."
    if len(results) > MOST_POINTS or len(first.episodes) > MOST_ROWS:
        note += f" These are the {len(tables[0].rows) - 1} leading policies at the first "
        note += f"{len(tables)} of {len(results):,} points. episodes.csv has all."
    return Section("Results", note, tables)


def best_rows(comparison: Comparison) -> list[str]:
    shown = leading(comparison, MOST_ROWS)
    return [name for name in ranked(comparison) if name in shown]
