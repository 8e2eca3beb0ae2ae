"""Spread a batch over Python threads, each inside a kernel that has released the GIL.

Numba's own thread pools do not survive `fork`, which `AsyncVectorEnv` uses. The calling thread is
the leader: it opens a round, and returns when every warehouse is done. The other threads take as
many warehouses as they can. They then spin until the next round, because waking a thread can take
as long as the round itself. For the same reason, they also take other work between two rounds.
"""

import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
from numba import types

from .atomics import increment, pause, read, zero
from .cores import available_cores
from .handles import Handle
from .kernels import EntryPoint, kernel
from .records import Array

LEADER, NO_INDEX = 0, -1
LINGER_SPINS = 40_000
"""How long a thread spins while it waits for the next round: about a millisecond."""
COUNTER_WORDS = 16
"""Counters lie this far apart, so that they share no cache line."""
RECALL = 1
"""The word beside the last counter that ends the spinning, because other work is waiting."""
THREAD_ARGUMENTS = types.int64[:, ::1], types.int64
"""The types of the counters and of the thread's number."""


@cache
def pool_of(process: int) -> ThreadPoolExecutor:
    """The thread pool of a process, by its id. A forked child therefore gets its own pool."""
    return ThreadPoolExecutor(available_cores(), thread_name_prefix="rmfs")


def side_by_side(
    work: Callable[[Any], None],
    items: Sequence[Any],
    threads: int,
    pool: "BatchThreads | None" = None,
) -> None:
    """Call `work` once per item, in this thread and in others. `work` should release the GIL."""
    waiting = iter(items)

    def work_off() -> None:
        for item in waiting:
            work(item)

    if (helpers := min(threads, len(items)) - 1) < 1:
        return work_off()
    others = [(pool or pool_of(os.getpid())).submit(work_off) for _ in range(helpers)]
    try:
        work_off()
    finally:
        wait(begun := [other for other in others if not other.cancel()])
    for other in begun:
        other.result()


class BatchThreads:
    """Runs `work(*tuples, counters, thread)`, which loops from `first_index` on by `next_index`."""

    def __init__(self, work: EntryPoint, tuples: Sequence[Any], threads: int) -> None:
        # A counter per thread of the warehouses taken from its share, and a last one of those done.
        # The high starting value means that no round is open.
        self.counters = np.full((threads + 1, COUNTER_WORDS), 2**62)
        self.arguments = *map(Handle, tuples), self.counters
        self.counters[-1, RECALL] = 0
        self.work: Callable[..., None] = work.compiled_for(*self.arguments, LEADER)
        self.others: dict[tuple[int, int], Future[None]] = {}
        self.errands: deque[tuple[Future[None], Callable[[], None]]] = deque()

    def run(self) -> None:
        self.start_others()
        self.work(*self.arguments, LEADER)

    def submit(self, errand: Callable[[], None]) -> Future[None]:
        """Offer other work to the threads. None may come, so cancel the future before waiting."""
        future: Future[None] = Future()
        self.errands.append((future, errand))
        self.counters[-1, RECALL] = 1
        self.start_others()
        return future

    def start_others(self) -> None:
        for thread in range(1, len(self.counters) - 1):
            key = os.getpid(), thread
            if key not in self.others or self.others[key].done():
                self.others[key] = pool_of(os.getpid()).submit(self.assist, thread)

    def assist(self, thread: int) -> None:
        """Take errands and rounds, until there has been neither for `LINGER_SPINS`."""
        while True:
            with suppress(IndexError):  # No errand is left.
                while True:
                    run_errand(*self.errands.popleft())
            self.counters[-1, RECALL] = 0
            self.work(*self.arguments, thread)
            if not self.errands:
                return


def run_errand(future: Future[None], errand: Callable[[], None]) -> None:
    if future.set_running_or_notify_cancel():
        try:
            errand()
            future.set_result(None)
        except BaseException as error:
            future.set_exception(error)


@kernel
def first_index(counters: Array, thread: int, size: int) -> int:
    if thread == LEADER:
        for row in range(len(counters) - 1, -1, -1):
            zero(counters[row])
    return wait_for_index(counters, thread, size)


@kernel
def next_index(counters: Array, thread: int, size: int) -> int:
    increment(counters[-1])
    return wait_for_index(counters, thread, size)


@kernel
def wait_for_index(counters: Array, thread: int, size: int) -> int:
    """The next warehouse for this thread, or NO_INDEX when the thread is to stop.

    A thread begins with its own share, since neighbouring warehouses share cache lines.
    """
    threads, spins = len(counters) - 1, 0
    while read(counters[-1]) < size if thread == LEADER else spins < LINGER_SPINS:
        for turn in range(threads):
            share = (thread + turn) % threads
            start, stop = size * share // threads, size * (share + 1) // threads
            if start + read(counters[share]) < stop:
                index = start + increment(counters[share])
                if index < stop:
                    return index
        pause()
        spins = LINGER_SPINS if read(counters[-1, RECALL:]) else spins + 1
    return NO_INDEX
