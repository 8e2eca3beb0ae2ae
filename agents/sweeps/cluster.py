"""Run jobs on a Ray cluster, whose nodes have rmfs-gym installed and share no disk."""

import logging
import os
import socket
import threading
from collections import deque
from collections.abc import Mapping
from concurrent.futures import Future
from contextlib import chdir
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlsplit

from rmfs_gym import InputError

from .bundles import pack, unpack
from .jobs import Job, Outcome, become_worker, work
from .local import Outcomes

REACH_S, JOIN_S = 3, 15
RETRIES = 5
"""How often a job is retried if its node or process dies."""
UNPACKED: dict[tuple[str, ...], TemporaryDirectory[str]] = {}


def connect(address: str) -> Any:
    """Join a Ray cluster, or fail quickly. Ray itself would keep trying for minutes."""
    os.environ.setdefault("RAY_USAGE_STATS_ENABLED", "0")
    try:
        import ray
    except ImportError:
        raise InputError("--ray needs Ray. Install the extra: pip install '.[cluster]'") from None
    remedy = "Give the HOST:PORT that `ray start --head` printed, and run this on a node."
    if address != "auto":
        try:
            parts = urlsplit(address if "//" in address else f"//{address}")
            socket.create_connection((parts.hostname, parts.port or 0), REACH_S).close()
        except (OSError, ValueError):
            raise InputError(f"No Ray cluster answers at {address}. {remedy}") from None
    joined: Future[None] = Future()

    def join() -> None:
        try:
            ray.init(address, log_to_driver=False, logging_level=logging.ERROR)
            joined.set_result(None)
        except Exception as error:
            joined.set_exception(error)

    threading.Thread(target=join, daemon=True).start()
    try:
        joined.result(JOIN_S)
    except Exception as error:
        cause = str(error).partition("\n")[0] or "it does not answer"
        raise InputError(f"Cannot join the Ray cluster at {address} ({cause}). {remedy}") from None
    return ray


def run_on_cluster(jobs: Mapping[int, Job], ray: Any) -> Outcomes:
    packed, files = pack(jobs.values())
    remote = ray.remote(num_cpus=1, max_retries=RETRIES)(work_away)
    parcel, waiting = ray.put(files), deque(zip(jobs, packed, strict=True))
    running: dict[Any, int] = {}
    at_once, ours = 4 * int(ray.cluster_resources().get("CPU", 1)) + 64, version("rmfs-gym")
    try:
        while waiting or running:
            while waiting and len(running) < at_once:
                number, job = waiting.popleft()
                running[remote.remote(job, parcel, ours)] = number
            for reference in ray.wait(list(running), timeout=1)[0]:
                try:
                    outcome = ray.get(reference)
                except ray.exceptions.RayError as error:
                    outcome = Outcome(error=str(error))
                yield running.pop(reference), outcome
    finally:
        ray.shutdown()


def work_away(job: Job, files: dict[str, bytes], expected: str) -> Outcome:
    if (found := version("rmfs-gym")) != expected:
        return Outcome(error=f"A node has rmfs-gym {found}, and the driver {expected}.")
    become_worker()
    if (key := tuple(files)) not in UNPACKED:
        UNPACKED[key] = TemporaryDirectory(prefix="rmfs-")
        unpack(files, Path(UNPACKED[key].name))
    with chdir(UNPACKED[key].name):
        return work(job)
