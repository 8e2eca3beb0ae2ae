"""Run work in threads that all stop soon after Ctrl-C, which only the main thread hears."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from rmfs_gym.compiled.cores import available_cores

T = TypeVar("T")
R = TypeVar("R")


class Stop(threading.Event):
    def check(self) -> None:
        if self.is_set():
            raise KeyboardInterrupt


STOP = Stop()
ABANDONABLE = "rmfs-abandonable"
"""The name of a thread whose result nobody needs after Ctrl-C."""
INTERRUPTED = 130


def exit_if_work_was_abandoned() -> None:
    """Exit at once if an abandoned thread still runs, since Python would wait for it."""
    if any(thread.name == ABANDONABLE for thread in threading.enumerate()):
        sys.stdout.flush()
        os._exit(INTERRUPTED)


def in_threads(work: Callable[[T], R], items: Iterable[T]) -> list[R]:
    """Map `work` over threads. It should release the GIL, and call `STOP.check` regularly."""
    is_main = threading.current_thread() is threading.main_thread()
    pool = ThreadPoolExecutor(available_cores())
    try:
        return list(pool.map(work, items))
    except BaseException:
        if is_main:
            STOP.set()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        if is_main:
            STOP.clear()


@contextmanager
def deferred_interrupt(event: threading.Event | None = None) -> Iterator[threading.Event]:
    """The first Ctrl-C only sets the event, so that it cannot land in the middle of an update."""
    interrupt = event or threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield interrupt
        return

    def note(*_: object) -> None:
        interrupt.set()
        signal.signal(signal.SIGINT, usual)

    usual = signal.signal(signal.SIGINT, note)
    try:
        yield interrupt
    finally:
        signal.signal(signal.SIGINT, usual)
