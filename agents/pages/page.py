"""A report: sections of tables and charts."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ..files import make_folder, write_atomically
from ..provenance import command_without, provenance
from .drawing import Chart
from .rendering import render, save_page

MOST_ROOMY_COLUMNS = 9
MOST_UNWRAPPED_CHARACTERS = 40


class Table(NamedTuple):
    title: str
    rows: list[list[str]]
    marked: str | None = None
    note: str = ""
    is_text: bool = False
    """Whether the cells hold words, which are aligned left and may wrap."""

    @property
    def is_wide(self) -> bool:
        """Whether the table needs a smaller font and cells that wrap, to fit a laptop's screen."""
        return len(self.rows[0]) > MOST_ROOMY_COLUMNS

    @staticmethod
    def may_wrap(name: str) -> bool:
        """Whether a row's name may wrap on a laptop's screen. Most policies' names may not."""
        return " " in name or len(name) > MOST_UNWRAPPED_CHARACTERS


class Section(NamedTuple):
    title: str
    note: str = ""
    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()
    paragraphs: Sequence[str] = ()


def write_page(
    folder: Path, verdict: str, subject: str, sections: list[Section], **more: object
) -> None:
    """Write `report.html` and its figures.

    `more` may have a `title`, the `lead` sentences under the heading, and the files `beside`.
    """
    sections = [
        section for section in sections if section.tables or section.charts or section.paragraphs
    ]
    make_folder(folder / "figures")
    for chart in (chart for section in sections for chart in section.charts):
        write_atomically(folder / "figures" / f"{chart.name}.svg", chart.svg)
    about = provenance() | {"command": command_without("--out"), **more}
    page = render("report.html", verdict=verdict, subject=subject, sections=sections, **about)
    save_page(folder / "report.html", page)
