"""A comparison as a table for the terminal."""

import math
from collections.abc import Iterable

from rmfs_gym.envs import Column

from ..statistics import Estimate
from .comparison import Comparison
from .orders import describe_replay


def table(comparison: Comparison) -> str:
    lines = [subject(comparison), "", *aligned(rows_of(comparison)), "", *notes(comparison)]
    return "\n".join(lines)


def subject(comparison: Comparison) -> str:
    first, last = comparison.seeds[0], comparison.seeds[-1]
    seeds = f"seed {first}" if first == last else f"seeds {first} to {last}"
    return f"{comparison.scenario.name}, test {seeds}"


def rows_of(comparison: Comparison, names: Iterable[str] | None = None) -> list[list[str]]:
    """The table's rows, with the header first. Empty columns are left out."""
    columns = comparison.columns
    rows = [["policy"] + [title for c in columns for title in [c.title] + ["change"] * c.compared]]
    names = list(names or comparison.episodes)
    for name in names:
        rows.append([name] + [cell for c in columns for cell in cells(comparison, name, c)])
    for row, limit in zip(rows, ["limit", *map(comparison.limit, names)], strict=True):
        row.append(limit or "")
    return [
        list(row) for row in zip(*(c for c in zip(*rows, strict=True) if any(c[1:])), strict=True)
    ]


def notes(comparison: Comparison) -> list[str]:
    lines = [f"Changes are from {comparison.baseline}, paired by seed, with 95% intervals."]
    if comparison.best_rule:
        lines.append(f"best-rule for {comparison.reward} is {comparison.best_rule}.")
    for column in comparison.columns:
        means = (comparison.mean(name, column.measure).mean for name in comparison.episodes)
        lines += [column.note] * bool(column.note and any(mean > 0 for mean in means))
        if any(comparison.is_cut_off(name, column.measure) for name in comparison.episodes):
            lines.append(
                f"A {column.title} with > is only the length of the run, or of an order's time in "
                "it: those orders were still open at the end."
            )
    return lines + describe_replay(comparison.scenario)


def aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    header, *lines = (
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    )
    return [header, "-" * len(header), *lines]


def cells(comparison: Comparison, name: str, column: Column) -> list[str]:
    mean = comparison.mean(name, column.measure).mean
    shown = "" if math.isnan(mean) else column.shown(mean)
    shown = ">" * comparison.is_cut_off(name, column.measure) + shown
    if not column.compared:
        return [shown]
    base = comparison.mean(comparison.baseline, column.measure).mean
    is_compared = name != comparison.baseline and base > 0
    return [
        shown,
        percent(comparison.difference(name, column.measure), base) if is_compared else "",
    ]


def percent(change: Estimate, base: float) -> str:
    if math.isnan(change.mean):
        return ""
    margin = "" if math.isnan(change.margin) else f" ± {100 * change.margin / base:.1f}"
    return f"{change.mean / base:+.1%}{margin}"
