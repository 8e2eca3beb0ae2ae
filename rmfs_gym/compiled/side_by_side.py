"""Compile in two processes at once, since Numba's compiler holds the GIL.

This process works through the jobs from the front, and a helper from the back. The helper hands
its code over through the cache. If it fails, this process compiles the rest.
"""

import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from pkgutil import resolve_name
from threading import Thread
from typing import Any, NamedTuple

from .announcing import announcing
from .cache import is_cache_writable
from .cores import available_cores
from .kernels import EntryPoint

FEWEST_SHARED = 4
"""The fewest jobs for which a helper process is started. Fewer would be done before it is ready."""
HELPER = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    f"from {__name__} import serve; serve()"
)
READY = b"ready\n"


class Job(NamedTuple):
    entry: EntryPoint
    signature: Any
    found_at: tuple[str, int] | None = None
    """For the helper: the location of the entry's `Parts`, and its number among them."""


def compile_all(jobs: Sequence[Job]) -> None:
    waiting = deque(job for job in jobs if not job.entry.is_at_hand(job.signature))
    is_shared = len(waiting) >= FEWEST_SHARED and available_cores() > 1 and is_cache_writable()
    with announcing():
        helper = Helper(waiting)
        try:
            if is_shared and sys.executable and not getattr(sys, "frozen", False):
                helper.start()
            with suppress(IndexError):
                while True:
                    job = waiting.popleft()
                    job.entry.compiled_as(job.signature)
            helper.finish_job()
        finally:
            helper.stop()
        for job in jobs:
            job.entry.compiled_as(job.signature)


class Helper:
    def __init__(self, waiting: deque[Job]) -> None:
        self.waiting, self.is_started = waiting, False
        self.process: Any = None
        self.feeder = Thread(target=self.feed, daemon=True)

    def start(self) -> None:
        with suppress(OSError):
            pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
            command = [sys.executable, "-P", "-c", HELPER]
            self.process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=nowhere)
            self.feeder.start()

    def feed(self) -> None:
        """Hand over a job whenever the helper is ready for one."""
        with suppress(OSError, ValueError, IndexError, pickle.PicklingError):
            self.send(sys.path)
            for line in self.process.stdout:
                if line == READY:
                    self.is_started = True
                    if (job := self.waiting.pop()).found_at is None:
                        return
                    self.send((job.found_at, job.signature))

    def send(self, message: Any) -> None:
        pickle.dump(message, self.process.stdin)
        self.process.stdin.flush()

    def finish_job(self) -> None:
        if self.is_started:
            self.feeder.join()

    def stop(self) -> None:
        if self.process:
            self.process.kill()
            self.feeder.join()
            with suppress(OSError), self.process:
                pass


def serve() -> None:
    """The helper's main loop, which ends when its input is closed or its parent dies."""
    while True:
        sys.stdout.buffer.write(READY)
        sys.stdout.flush()
        (location, number), signature = pickle.load(sys.stdin.buffer)
        _, entry = resolve_name(location).entries[number]
        entry.compiled_as(signature)
