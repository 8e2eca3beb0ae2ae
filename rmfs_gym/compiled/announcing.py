"""Tell the user that kernels are being compiled, so that the wait is not taken for a hang."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any

from numba.core import event

from .cache import is_cache_writable

REMINDER_S = 10


class Announcer(event.Listener):
    """Prints one notice per process, and then the elapsed seconds of each long compilation."""

    told = False
    current: "Announcer | None" = None
    spent_s = 0.0
    """The time that this process has spent on compiling, or on loading compiled code."""

    def __init__(self) -> None:
        self.has_begun, self.done = False, threading.Event()

    def on_start(self, _: Any) -> None:
        if not Announcer.told:
            Announcer.told = True
            again = "on first use only" if is_cache_writable() else "set RMFS_CACHE_DIR to keep it"
            print(f"rmfs-gym: compiling, which can take a minute ({again}).", file=sys.stderr)
        if not self.has_begun:
            self.has_begun = True
            threading.Thread(target=self.remind, daemon=True).start()

    def on_end(self, _: Any) -> None:
        """Do nothing: the reminders go on until the `announcing` block ends."""

    def remind(self) -> None:
        for seconds in count(REMINDER_S, REMINDER_S):
            if self.done.wait(REMINDER_S):
                return
            print(f"rmfs-gym: still compiling after {seconds} s.", file=sys.stderr)


@contextmanager
def announcing() -> Iterator[None]:
    """Treat whatever is compiled meanwhile as one compilation."""
    if Announcer.current:
        yield
        return
    Announcer.current = announcer = Announcer()
    start_s = time.perf_counter()
    try:
        with event.install_listener("numba:compile", announcer):
            yield
    finally:
        Announcer.spent_s += time.perf_counter() - start_s
        Announcer.current = None
        announcer.done.set()


def stopwatch() -> Callable[[], float]:
    """Start a stopwatch. Call the result for the seconds since then, without any compiling."""
    start_s = time.perf_counter() - Announcer.spent_s
    return lambda: max(time.perf_counter() - Announcer.spent_s - start_s, 0.0)
