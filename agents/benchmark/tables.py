"""Scores as tables: for the terminal, in Markdown and in LaTeX."""

import re
from collections.abc import Callable, Iterable, Sequence
from statistics import fmean
from typing import NamedTuple

from ..evaluation.table import aligned
from ..planners.batching.methods import BATCHING
from ..planners.waves.methods import METHODS
from .scores import Method, Run, Score, TaskResult, mean_of
from .suite import Suite

PLANNERS = {*METHODS, *BATCHING}
LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}"}
LATEX |= {sign: f"\\{sign}" for sign in "&%$#_{}"}


class Table(NamedTuple):
    title: str
    rows: list[list[str]]
    """The first row is the header."""
    notes: list[str]


def shown(score: float) -> str:
    return f"{round(score, 2) + 0:.2f}"  # without a minus before zero


def ends(score: Score) -> str:
    return f"{shown(score.low)} to {shown(score.high)}"


def mean_shown(values: Iterable[float | None], form: str) -> str:
    return "" if (mean := mean_of(values)) is None else format(mean, form)


def late_and_ms(runs: Sequence[Run]) -> tuple[str, str]:
    """The cells for the mean share of late orders, and the mean ms per decision."""
    late = mean_shown((run.late_share for run in runs), ".1%")
    return late, mean_shown((run.decision_ms for run in runs), ",.2f")


def task_row(suite: Suite, name: str, result: TaskResult) -> list[str]:
    if not result.score:
        return [name, "failed", *[""] * 5]
    column, runs = suite.tasks[name].column, result.runs
    return [
        name,
        shown(result.score.value),
        ends(result.score),
        f"{column.shown(fmean(run.value for run in runs))} {column.title}",
        *late_and_ms(runs),
        runs[0].policy if len(runs) == 1 else f"{len(runs)} training seeds",
    ]


def summary(method: Method) -> str:
    if method.overall:
        return f"Interquartile mean: {shown(method.overall.value)} ({ends(method.overall)})."
    scored = {name for name, result in method.tasks.items() if result.score}
    missing = ", ".join(name for name in method.suite.tasks if name not in scored)
    return f"There is no overall score, since these tasks have none: {missing}."


def details(method: Method) -> Table:
    header = ["Task", "Score", "95% interval", "Result", "Late", "ms per decision", "Policy"]
    notes = [f"{name} failed. {own.error}" for name, own in method.tasks.items() if own.error]
    if any(len(own.runs) == 1 for own in method.tasks.values()):
        notes.append("Where a task has one policy, its interval covers the test seeds alone.")
    if any(r.policy.partition(",")[0] in PLANNERS for r in method.runs):
        notes.append("A planner's decision is a whole wave, or all batches of an episode.")
    versions = ", ".join(f"{name} {version}" for name, version in method.versions.items())
    return Table(
        f"{method.name}, on version {method.suite.version} of the rmfs-gym {method.suite.name}",
        [header, *(task_row(method.suite, *own) for own in method.tasks.items())],
        [summary(method), *notes, f"Made with {versions}."],
    )


def overview(methods: Sequence[Method]) -> Table:
    def cell(result: TaskResult | None) -> str:
        return "" if not result else shown(result.score.value) if result.score else "failed"

    suite = methods[0].suite
    rows = [
        ["Score", *(method.name for method in methods)],
        *([task, *(cell(method.tasks.get(task)) for method in methods)] for task in suite.tasks),
        ["Interquartile mean", *(shown(m.overall.value) if m.overall else "" for m in methods)],
        ["95% interval", *(ends(m.overall) if m.overall else "" for m in methods)],
    ]
    if suite.track:
        late, times = zip(*(late_and_ms(method.runs) for method in methods), strict=True)
        rows += [["Late", *late], ["ms per decision", *times]]
    return Table(f"Version {suite.version} of the rmfs-gym {suite.name}", rows, [])


def key(suite: Suite) -> Table:
    rows = [["Task", "Warehouse", "Measure", "Test seeds", "Score 0: best-rule", "Score 1"]]
    for name, task in suite.tasks.items():
        scale, seeds = suite.scale_of(name), f"0 to {task.episodes - 1}"
        rows.append([name, task.about, task.column.unit, seeds, scale.best_rule, scale.reference])
    if suite.track:
        held_out = ("yes" if task.is_held_out else "no" for task in suite.tasks.values())
        rows = [[*row, own] for row, own in zip(rows, ["Held out", *held_out], strict=True)]
    return Table("The tasks", rows, [])


def tables_of(methods: Sequence[Method]) -> list[Table]:
    return [overview(methods)] * (len(methods) > 1) + [
        *map(details, methods),
        key(methods[0].suite),
    ]


def each_cell(table: Table, change: Callable[[str], str]) -> Table:
    def changed(texts: Iterable[str]) -> list[str]:
        return [change(" ".join(text.split())) for text in texts]

    return Table(changed([table.title])[0], [*map(changed, table.rows)], changed(table.notes))


def as_text(table: Table) -> str:
    return "\n".join([table.title, "", *aligned(table.rows), "", *table.notes]).rstrip()


def plain_markdown(text: str) -> str:
    """Write the signs of Markdown and HTML as entities, so that they show as they are."""
    return re.sub(r"[\\`*_\[\]<>|&~$]", lambda sign: f"&#{ord(sign[0])};", text)


def markdown_rows(rows: list[list[str]]) -> str:
    header, *rest = each_cell(Table("", rows, []), plain_markdown).rows
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rest))


def as_markdown(table: Table) -> str:
    title, _, notes = each_cell(table, plain_markdown)
    return "\n\n".join([f"## {title}", markdown_rows(table.rows), *notes])


def as_latex(table: Table) -> str:
    """The table needs LaTeX's package booktabs."""
    title, rows, notes = each_cell(table, lambda text: text.translate(str.maketrans(LATEX)))
    header, *lines = (" & ".join(row) + r" \\" for row in rows)
    return "\n".join(
        [
            r"\begin{table}\centering\small",
            rf"\caption{{{' '.join([f'{title}.', *notes])}}}",
            rf"\begin{{tabular}}{{l{'r' * (len(rows[0]) - 1)}}}",
            *(r"\toprule", header, r"\midrule", *lines, r"\bottomrule"),
            r"\end{tabular}",
            r"\end{table}",
        ]
    )
