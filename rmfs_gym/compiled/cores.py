"""The cores and the memory that this process may use."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path


def available_cores() -> int:
    """`RMFS_THREADS` if it is set, and otherwise the allowed cores, within any CPU quota."""
    if (limit := os.environ.get("RMFS_THREADS", "")).isdecimal():
        return max(int(limit), 1)
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(int(min(allowed or 1, cpu_quota())), 1)


@cache
def cpu_quota(root: Path = Path("/")) -> float:
    """The cores' worth of time that Linux grants a container or a job. Infinite without a quota.

    More threads than that would use the quota up while they wait for work, and then all be
    suspended.
    """
    quotas = [math.inf]
    for folder in control_groups(root, "cpu"):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # Versions 2 and 1.
            with suppress(OSError, ValueError):
                words = " ".join((folder / name).read_text() for name in names).split()
                quota_us, period_us = map(int, words)
                quotas += [quota_us / period_us] if min(quota_us, period_us) > 0 else []
    return min(quotas)


@cache
def available_memory_gb(root: Path = Path("/")) -> float:
    """The machine's memory, or a container's limit if that is lower."""
    limits = [math.inf]
    with suppress(AttributeError, OSError, ValueError):  # Windows has no `sysconf`.
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for folder in control_groups(root, "memory"):
        for name in ("memory.max", "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):
                limits.append(int((folder / name).read_text()))
    return min(limits) / 1e9


def control_groups(root: Path, controller: str) -> Iterator[Path]:
    """The folders of this process's control groups and of their parents, whose limits all apply."""
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                group = Path(name.lstrip("/"))
                for own in (group, *group.parents):
                    yield root / "sys/fs/cgroup" / controllers / own
