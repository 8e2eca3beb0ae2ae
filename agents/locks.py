"""Let one process at a time work on a folder or a file, on any file system.

Each process makes a lock file that is named after it, and then looks for the lock files of others.
So of two that start together, at least one sees the other. A lock file whose process is known to be
dead is removed. `flock` tells that where the file system has it, and otherwise the process id does.
"""

import os
import re
import socket
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from rmfs_gym import InputError

PROBE_S = 5
"""How long to wait while another process tests whether our lock file is held."""
HELD: set[Path] = set()
"""The lock files of this process."""


class InUse(InputError):
    """Another process has the lock, or may have it."""


class Owner(NamedTuple):
    host: str
    pid_space: str
    """Identifies the PID namespace. Two processes share it only if they see each other's ids."""
    pid: str


def this_process() -> Owner:
    boot, namespace = b"", 0
    with suppress(OSError):  # Only Linux has these, and with them containers.
        boot = Path("/proc/sys/kernel/random/boot_id").read_bytes()
        namespace = Path("/proc/self/ns/pid").stat().st_ino
    host = re.sub(r"[^\w.-]", "_", socket.gethostname())
    return Owner(host, f"{zlib.crc32(boot, namespace):08x}", str(os.getpid()))


def has_flock(path: Path) -> bool:
    """Whether `flock` works here. Many cluster file systems refuse it, with varying errors."""
    with path.open("ab") as file:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError as error:
                return isinstance(error, BlockingIOError)
    return True


def is_flocked(path: Path) -> bool:
    try:
        with FileLock(path, timeout=0):
            return False
    except OSError:  # A timeout, or the file of another user.
        return True


def is_running(pid: int) -> bool:
    try:
        os.kill(pid, 0)  # This sends no signal. Windows has locks, and so never comes here.
    except OSError as error:
        return not isinstance(error, ProcessLookupError)
    return True


def other_owners(stem: Path) -> Iterator[tuple[Path, Owner]]:
    pattern = re.compile(rf"{re.escape(stem.name)}-(.*)-([0-9a-f]{{8}})-(\d{{1,9}})")
    for path in stem.parent.iterdir():
        if (match := pattern.fullmatch(path.name)) and Owner(*match.groups()) != this_process():
            yield path, Owner(*match.groups())


@contextmanager
def locked(stem: Path, subject: Path, trusts_remote_flock: bool = False) -> Iterator[bool]:
    """Hold `subject`, by a lock file whose name starts with `stem`. Yield whether one was stale.

    On some clusters `flock` reaches only one machine. So unless `trusts_remote_flock` is set, a
    process on another machine always counts as alive.
    """
    own = this_process()
    path = stem.parent.resolve() / "-".join([stem.name, *own])
    if path in HELD:
        raise InUse(f"This process is already working on {subject}.")
    with ExitStack() as stack:
        was_stale = path.exists()
        can_flock = has_flock(path)
        HELD.add(path)
        stack.callback(HELD.discard, path)
        stack.callback(path.unlink, missing_ok=True)
        if can_flock:
            stack.enter_context(FileLock(path, timeout=PROBE_S))
        for other, owner in other_owners(stem):
            busy = f"Another process is working on {subject}: process {owner.pid} on {owner.host}."
            if can_flock and (trusts_remote_flock or owner.host == own.host):
                if is_flocked(other):
                    raise InUse(f"{busy} Wait for it to end, or choose another --out.")
            elif can_flock or owner[:2] != own[:2] or is_running(int(owner.pid)):
                is_empty = subject.is_file() and not subject.stat().st_size
                files = f"{other} and {subject}" if is_empty else other
                raise InUse(f"{busy} If you are sure that it has ended, delete {files}")
            other.unlink(missing_ok=True)
            was_stale = True
        yield was_stale
