"""A search's time, seed and threads, and how its kernels hear that they are to stop."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from threading import Event

import numpy as np

from rmfs_gym.compiled import Array

from ..planners.limits import TimeLimit

LOOK_EVERY_S = 0.01


@dataclass(frozen=True)
class Task:
    seconds: float
    seed: int = 0
    threads: int = 1
    interrupt: Event = field(default_factory=Event)
    """Once this event is set, a search ends with its best result so far."""

    def run(self, work: Callable[[int, Array], object]) -> None:
        """Call `work(thread, halt)` in each thread. It must end soon after `halt[0]` is set."""
        halt, limit = np.zeros(1, bool), TimeLimit(self.seconds)
        with ThreadPoolExecutor(self.threads) as pool:
            futures = [pool.submit(work, thread, halt) for thread in range(self.threads)]
            try:
                while limit.left_s > 0 and not self.interrupt.is_set():
                    if not wait(futures, min(LOOK_EVERY_S, limit.left_s)).not_done:
                        break
            finally:
                halt[0] = True
        for future in futures:
            future.result()
