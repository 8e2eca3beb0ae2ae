"""Run work in threads that all stop soon after Ctrl-C, which only the main thread hears."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from rmfs_gym.compiled.threads import available_cores

T = TypeVar("T")
R = TypeVar("R")


class Stop(threading.Event):
    def check(self) -> None:
        if self.is_set():
            raise KeyboardInterrupt


STOP = Stop()


def in_threads(work: Callable[[T], R], items: Iterable[T]) -> list[R]:
    """For work that releases the GIL, and calls `STOP.check` now and then."""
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
