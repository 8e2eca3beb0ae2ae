"""The request and the outcome of a slotting problem, and the files that are written."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from ..claims import claim_folder, new_file, release_if_unused
from ..files import write_json
from ..pages.page import Section
from ..pages.rendering import render, save_page
from ..provenance import command_without, provenance
from .task import Task

FORMAT_VERSION = 1
SUMMARY, PAGE = "summary.json", "report.html"
Paths = Mapping[str, Path]
"""Where each file goes, by its usual name."""


class Request(NamedTuple):
    file: Path
    problem: str
    task: Task
    changes: dict[str, Any]
    method: str | None = None
    scenario: str | None = None
    layout: Path | None = None
    policy: str | None = None
    contents: Path | None = None
    moves: int | None = None
    puts: int | None = None


class Outcome(NamedTuple):
    lines: list[str]
    """The lines to print. The first is the verdict."""
    facts: dict[str, Any]
    sections: Sequence[Section] = ()


class Job(NamedTuple):
    """A slotting job whose input has been read and checked."""

    files: tuple[str, ...]
    """The names of the files that `run` writes."""
    run: Callable[[Paths], Outcome]
    has_page: bool = True


@contextmanager
def claimed(out: Path | None, names: Sequence[str]) -> Iterator[Paths]:
    """Reserve the output paths in a folder.

    If `out` has the suffix of one of the files, that file goes to `out`, and the others beside it.
    """
    suffix = out.suffix.lower().replace(".yml", ".yaml") if out and not out.is_dir() else ""
    own = next((name for name in names if Path(name).suffix == suffix), None)
    if out and own:
        paths = {name: out.with_name(f"{out.stem}-{name}") for name in names} | {own: out}
        with ExitStack() as stack:
            for path in paths.values():
                stack.enter_context(new_file(path))
            yield paths
        return
    folder = claim_folder(out, "results", "slotting")
    try:
        yield {name: folder / name for name in names}
    finally:
        release_if_unused(folder)


def carry_out(job: Job, out: Path | None) -> tuple[Outcome, Paths]:
    with claimed(out, [*job.files, SUMMARY, *[PAGE] * job.has_page]) as paths:
        outcome = job.run(paths)
        write_json(paths[SUMMARY], {"version": FORMAT_VERSION, **provenance(), **outcome.facts})
        if job.has_page:
            page = render(
                "report.html",
                verdict=outcome.lines[0],
                subject=" ".join(outcome.lines[1:]),
                sections=outcome.sections,
                beside=[path.name for name, path in paths.items() if name != PAGE],
                **provenance() | {"command": command_without("--out")},
            )
            save_page(paths[PAGE], page)
    return outcome, paths
