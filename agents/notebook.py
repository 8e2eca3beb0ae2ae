"""Read a command from a Jupyter cell, and show progress and pages there without widgets."""

import re
import shlex
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from html import escape

REDRAW_S, PAGE_PX = 0.5, 760


def is_in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return hasattr(ipython and ipython.get_ipython(), "kernel")


def words_of(line: str) -> list[str]:
    """Split a command as a shell would, but keep the backslashes of Windows paths.

    On other systems, a backslash before a space or a quote still escapes it.
    """
    kept = r"\\" if sys.platform == "win32" else r"""\\(?![ "'])"""
    return [word.replace("\0", "\\") for word in shlex.split(re.sub(kept, "\0", line))]


def show_page(page: bytes, name: str) -> None:
    """Show a page in an iframe, so that its styles and scripts do not affect the notebook."""
    from IPython.display import display

    frame = (
        f'<iframe title="{escape(name)}" srcdoc="{escape(page.decode())}" sandbox="allow-scripts" '
        f'style="width: 100%; height: {PAGE_PX}px; border: 1px solid #ccc"></iframe>'
    )
    display({"text/html": frame, "text/plain": name}, raw=True)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """A progress bar that appears after half a second, and disappears at the end."""
    from IPython.display import DisplayHandle

    handle, is_shown, drawn_s = DisplayHandle(), False, time.monotonic()

    def report(share: float) -> None:
        nonlocal is_shown, drawn_s
        if time.monotonic() - drawn_s > REDRAW_S:
            bar = f'{escape(label)} <progress value="{share:.3f}"></progress> {share:.0%}'
            (handle.update if is_shown else handle.display)({"text/html": bar}, raw=True)
            is_shown, drawn_s = True, time.monotonic()

    try:
        yield report
    finally:
        if is_shown:
            handle.update({"text/html": ""}, raw=True)
