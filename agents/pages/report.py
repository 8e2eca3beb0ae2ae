"""The report of an evaluation."""

from collections.abc import Mapping
from pathlib import Path

from ..evaluation.comparison import Comparison
from ..evaluation.table import notes, rows_of, subject
from ..evaluation.verdict import headlined, verdict
from ..playing.base import Policy
from .charts import Curve
from .drawing import looks
from .floor_section import floor_section, to_trace
from .page import Section, Table, write_page
from .sections import MOST_NAMED, leading, learning_section, measures_section, time_section


def write_report(
    comparison: Comparison,
    folder: Path,
    policies: Mapping[str, Policy],
    curves: Mapping[str, Curve],
) -> None:
    """Write the report. The leading policies among `policies` are played again for the maps."""
    styles = looks(leading(comparison, MOST_NAMED))
    table = Table("", rows_of(comparison), headlined(comparison))
    traced = {name: policies[name] for name in to_trace(comparison) if name in policies}
    sections = [
        Section("Results", " ".join(notes(comparison)), [table]),
        measures_section([comparison], comparison, styles),
        time_section(comparison, styles),
        floor_section(comparison, traced),
        learning_section(curves, comparison, styles),
    ]
    write_verdict_page(comparison, folder, sections)


def write_verdict_page(comparison: Comparison, folder: Path, sections: list[Section]) -> None:
    """Write a page that opens with the verdict, the scenario and its disruptions."""
    title = subject(comparison)
    about = " ".join([f"{title}.", *comparison.description.sentences_about(comparison.scenario)])
    write_page(folder, verdict(comparison), about, sections, title=title)
