"""Show long work on standard error."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

from .notebook import is_in_notebook, progress_bar

Report = Callable[[float], None]
"""A progress callback, which takes the share of the work that is done."""

console = Console(
    stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True, force_jupyter=False
)
LINE_EVERY_S = 20


def silent(share: float) -> None:
    pass


@contextmanager
def progress(label: str) -> Iterator[Report]:
    """Show progress as a bar in a notebook or a terminal, and elsewhere as occasional lines."""
    if is_in_notebook():
        with progress_bar(label) as draw:
            yield draw
        return

    # What a notebook starts with ! is given a terminal that cannot move its cursor.
    if console.is_terminal and "JPY_PARENT_PID" not in os.environ:
        text = TextColumn("{task.description}", markup=False)
        columns = text, BarColumn(), TaskProgressColumn(), TimeRemainingColumn()
        with Progress(*columns, console=console, transient=True) as bar:
            task = bar.add_task(label, total=1)
            yield lambda share: bar.update(task, completed=share)
        return

    shown_s = time.monotonic()

    def report(share: float) -> None:
        nonlocal shown_s
        if time.monotonic() - shown_s > LINE_EVERY_S:
            shown_s = time.monotonic()
            console.print(f"{label}: {share:.0%}")

    yield report


@contextmanager
def countdown(label: str, seconds: float) -> Iterator[None]:
    """Show elapsed time as progress, for work that has a time limit but reports nothing."""
    done, start_s = threading.Event(), time.monotonic()

    def tick() -> None:
        while not done.wait(0.5):
            report(min(1.0, (time.monotonic() - start_s) / seconds))

    with progress(label) as report:
        clock = threading.Thread(target=tick, daemon=True)
        clock.start()
        try:
            yield
        finally:
            done.set()
            clock.join()
