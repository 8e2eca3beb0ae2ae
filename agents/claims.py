"""Claim a folder or a file's name, so that no run overwrites another."""

import atexit
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path

from rmfs_gym import InputError

from .files import make_folder, safe_name, writing
from .locks import InUse, has_flock, is_flocked, locked

CLAIM = ".rmfs"
LEFTOVER = re.compile(r"\.rmfs(-.+)?|\..+\.\d+\.tmp")
"""The names of our marker, lock files and drafts. None of them holds a result."""
CLAIMED: dict[Path, ExitStack] = {}
"""The folders that this process has claimed, each with its lock."""


def claim_folder(wanted: Path | None, parent: str, stem: str) -> Path:
    """Create `wanted`, or else the first free `parent/stem-n`, and hold it until it is released.

    `wanted` may exist if it is empty, or if a process that has since died left no results in it.
    """
    if wanted:
        if claim(wanted):
            return wanted
        raise InputError(
            f"{wanted} is not empty, and nothing is overwritten. Choose another --out."
        )
    folders = (Path(parent, f"{safe_name(stem)}-{n}") for n in count(1))
    return next(folder for folder in folders if claim_if_empty(folder))


def claim_if_empty(folder: Path) -> bool:
    make_folder(folder)
    with writing(f"to {folder}"), suppress(InUse):
        return not any(folder.iterdir()) and claim(folder)
    return False


def claim(folder: Path) -> bool:
    """Try to take an unused folder. Of two processes, only one can create its marker file."""
    make_folder(folder)
    with writing(f"to {folder}"), ExitStack() as lock, suppress(FileExistsError):
        was_marked = (folder / CLAIM).exists()
        if not is_unused(folder):
            return False
        lock.enter_context(locked_folder(folder))
        if is_unused(folder):  # Its last owner may have finished just before we had the lock.
            (folder / CLAIM).touch(exist_ok=was_marked)
            CLAIMED[folder.resolve()] = lock.pop_all()
            return True
    return False


def locked_folder(folder: Path, trusts_remote_flock: bool = False) -> AbstractContextManager[bool]:
    """Lock a folder. A run of release 0.2 or earlier has no lock file, and locks the marker."""
    if (marker := folder / CLAIM).exists() and has_flock(marker) and is_flocked(marker):
        raise InUse(f"Another process is working on {folder}. Wait for it to end.")
    return locked(marker, folder, trusts_remote_flock)


def is_claimed(folder: Path) -> bool:
    """Whether this process holds the folder, and has not begun to work in it."""
    return folder.resolve() in CLAIMED


def is_unused(folder: Path) -> bool:
    return all(LEFTOVER.fullmatch(path.name) for path in folder.iterdir())


def release_if_unused(folder: Path) -> None:
    """End the claim on a folder. If it has no results, the next attempt can use it."""
    with CLAIMED.pop(folder.resolve(), ExitStack()):
        if is_unused(folder):
            (folder / CLAIM).unlink(missing_ok=True)


@atexit.register
def end_claims() -> None:
    """Release all claimed folders. Each command does so, since a notebook's process lives on."""
    while CLAIMED:
        CLAIMED.popitem()[1].close()


@contextmanager
def exclusively(folder: Path) -> Iterator[None]:
    """Hold a folder in which a run begins or resumes. This takes over a claim, and ends it."""
    if (lock := CLAIMED.pop(folder.resolve(), None)) is None:
        make_folder(folder)
        with writing(f"to {folder}"), ExitStack() as stack:
            # A job that a cluster has stopped resumes on any of its machines.
            stack.enter_context(locked_folder(folder, trusts_remote_flock=True))
            (folder / CLAIM).touch()
            lock = stack.pop_all()
    with lock:
        yield


@contextmanager
def new_file(path: Path) -> Iterator[None]:
    """Hold the name of a file that is to be written, and give it up if that fails."""
    make_folder(path.parent)
    with ExitStack() as lock:
        with writing(path):
            stem = path.with_name(f"{CLAIM}.{zlib.crc32(os.fsencode(path.name)):08x}")
            was_abandoned = lock.enter_context(locked(stem, path))
            try:
                path.touch(exist_ok=was_abandoned and path.is_file() and not path.stat().st_size)
            except FileExistsError:
                raise InputError(
                    f"{path} exists, and nothing is overwritten. Choose another name."
                ) from None
        try:
            yield
        finally:
            if not path.stat().st_size:
                path.unlink()
