"""A comparison as a table for the terminal."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from rmfs_gym.scenario import RealtimeScenario, Scenario

from .comparison import Comparison
from .statistics import Estimate


class Column(NamedTuple):
    title: str
    measure: str
    digits: int
    scale: float = 1.0
    compared: bool = False

    def merit(self, value: float) -> float:
        """Higher is better."""
        if math.isnan(value):
            return -math.inf
        return value if self.measure in ("units_per_hour", "pile_on") else -value


COLUMNS = {
    "realtime": (
        Column("units/h", "units_per_hour", 1, compared=True),
        Column("kJ/unit", "kj_per_unit", 2, compared=True),
        Column("pile-on", "pile_on", 2),
        Column("late %", "late_share", 1, scale=100),
        Column("p99 h", "turnover_p99_s", 1, scale=1 / 3600),
    ),
    "wave": (
        Column("kJ", "energy_kj", 1, compared=True),
        Column("visits", "pod_visits", 1, compared=True),
        Column("unserved", "unserved_orders", 2),
        Column("gap %", "gap", 1, scale=100),
    ),
}


COSTS = (Column("EUR/h", "cost_eur_h", 1, compared=True), Column("lost", "unserved_orders", 0))
UNSERVED = (Column("unserved", "unserved_orders", 1),)
MOVES = (Column("moves", "moves", 0), Column("unsorted", "well_sortedness", 1))


def columns_for(scenario: Scenario, reward: object) -> tuple[Column, ...]:
    if not isinstance(scenario, RealtimeScenario):
        return COLUMNS[scenario.kind]
    has_costs = scenario.costs.lost_sales or scenario.reallocation.workers or reward == "cost"
    extra = COSTS if has_costs else UNSERVED * bool(scenario.demand.orders)
    return COLUMNS[scenario.kind] + extra + MOVES * scenario.repositioning.is_on


def table(comparison: Comparison) -> str:
    lines = [subject(comparison), "", *aligned(rows_of(comparison)), "", *notes(comparison)]
    return "\n".join(lines)


def subject(comparison: Comparison) -> str:
    first, last = comparison.seeds[0], comparison.seeds[-1]
    seeds = f"seed {first}" if first == last else f"seeds {first} to {last}"
    return f"{comparison.scenario.name}, test {seeds}"


def rows_of(comparison: Comparison, names: Iterable[str] | None = None) -> list[list[str]]:
    """The first is the header. A column that is empty is left out."""
    columns = columns_for(comparison.scenario, comparison.reward)
    rows = [["policy"] + [title for c in columns for title in [c.title] + ["change"] * c.compared]]
    for name in names or comparison.episodes:
        rows.append([name] + [cell for c in columns for cell in cells(comparison, name, c)])
    return [
        list(row) for row in zip(*(c for c in zip(*rows, strict=True) if any(c[1:])), strict=True)
    ]


def notes(comparison: Comparison) -> list[str]:
    lines = [f"Changes are from {comparison.baseline}, paired by seed, with 95% intervals."]
    if comparison.best_rule:
        lines.append(f"best-rule for {comparison.reward} is {comparison.best_rule}.")
    return lines


def aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    header, *lines = (
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    )
    return [header, "-" * len(header), *lines]


def cells(comparison: Comparison, name: str, column: Column) -> list[str]:
    mean = comparison.mean(name, column.measure).mean * column.scale
    shown = "" if math.isnan(mean) else f"{mean:,.{column.digits}f}"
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
