"""Tell the user why nothing seems to happen."""

import sys
import threading
from itertools import count
from typing import Any

from numba.core import event

from .cache import is_cache_writable

REMINDER_S = 10


class Announcer(event.Listener):
    """It explains once in a process, and then counts the seconds of each long compilation."""

    told = False

    def __init__(self) -> None:
        self.depth, self.done = 0, threading.Event()

    def on_start(self, _: Any) -> None:
        if not Announcer.told:
            Announcer.told = True
            again = "on first use only" if is_cache_writable() else "set RMFS_CACHE_DIR to keep it"
            print(f"rmfs-gym: compiling, which takes about a minute ({again}).", file=sys.stderr)
        if not self.depth:
            threading.Thread(target=self.remind, daemon=True).start()
        self.depth += 1

    def on_end(self, _: Any) -> None:
        self.depth -= 1
        if not self.depth:
            self.done.set()

    def remind(self) -> None:
        for seconds in count(REMINDER_S, REMINDER_S):
            if self.done.wait(REMINDER_S):
                return
            print(f"rmfs-gym: still compiling after {seconds} s.", file=sys.stderr)
