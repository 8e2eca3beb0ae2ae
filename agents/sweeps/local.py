"""Run jobs in processes on this machine."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Generator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from multiprocessing import connection
from typing import Any

from .jobs import Job, Outcome, become_worker, work

Outcomes = Generator[tuple[int, Outcome], None, None]


def run_locally(jobs: Mapping[int, Job], workers: int) -> Outcomes:
    """Run the jobs. Each worker has its own pool, so a worker that dies fails only its own job."""
    context = multiprocessing.get_context("spawn")
    lifeline, held_end = context.Pipe(duplex=False)
    waiting, running = deque(jobs), dict[Future[Outcome], tuple[int, ProcessPoolExecutor]]()
    idle: list[ProcessPoolExecutor] = []
    try:
        while waiting or running:
            while waiting and len(running) < workers:
                pool = idle.pop() if idle else ProcessPoolExecutor(1, context, start, (lifeline,))
                number = waiting.popleft()
                running[pool.submit(work, jobs[number])] = number, pool
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                number, pool = running.pop(future)
                if isinstance(future.exception(), BrokenProcessPool):
                    yield number, Outcome(error="Its process died, perhaps for lack of memory.")
                else:
                    idle.append(pool)
                    yield number, future.result()
    finally:
        for pool in idle:
            pool.shutdown()
        held_end.close()


def start(lifeline: Any) -> None:
    """Set up a worker so that it exits with the sweep's process, even if that is killed."""

    def watch() -> None:
        connection.wait([lifeline])
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
    become_worker()
