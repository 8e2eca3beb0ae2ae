"""Spread a batch over Python threads, each inside a kernel that has released the GIL.

Numba's own thread pools do not survive `fork`, which `AsyncVectorEnv` uses.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@cache
def pool_of(process: int) -> ThreadPoolExecutor:
    """A forked child has another id, and so gets threads of its own."""
    return ThreadPoolExecutor(available_cores(), thread_name_prefix="rmfs")


def spread(work: Callable[..., None], args: tuple[Any, ...], size: int, threads: int) -> None:
    """Call `work(*args, start, stop)` on even shares of `range(size)`, and wait for all."""
    if threads == 1:
        return work(*args, 0, size)
    pool = pool_of(os.getpid())
    edges = [size * share // threads for share in range(threads + 1)]
    others = [pool.submit(work, *args, *edges[share : share + 2]) for share in range(1, threads)]
    try:
        work(*args, 0, edges[1])
    finally:
        for other in others:
            other.result()
