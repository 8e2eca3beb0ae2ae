"""A live run is never overwritten, and a dead one is not in the way, with `flock` or without."""

import errno
import os
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
from filelock import FileLock

from rmfs_agents.claims import claim_folder, exclusively, new_file, release_if_unused
from rmfs_agents.notebook import words_of
from rmfs_gym import InputError

fcntl = pytest.importorskip("fcntl")

OTHER_RUN = """
import fcntl, socket, sys
from pathlib import Path
from rmfs_agents.claims import claim_folder, exclusively, new_file

def refuse(*_):
    raise OSError(int(sys.argv[1]), "No flock here")

fcntl.flock = refuse if int(sys.argv[1]) else fcntl.flock
socket.gethostname = lambda: sys.argv[2]
claim_folder(Path("claimed"), "", "")
with exclusively(claim_folder(Path("run"), "", "")), new_file(Path("page.html")):
    print(flush=True)
    sys.stdin.read()
"""


def without_flock(monkeypatch, number):
    def refuse(*_):
        raise OSError(number, os.strerror(number))

    if number:
        monkeypatch.setattr(fcntl, "flock", refuse)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@contextmanager
def other_run(flock_errno, host):
    """The process is killed at the end, and so cleans up nothing."""
    words = [sys.executable, "-c", OTHER_RUN, str(flock_errno), host]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"\n"
            yield
        finally:
            process.kill()


def claim():
    release_if_unused(claim_folder(Path("claimed"), "", ""))


def resume():
    with exclusively(Path("run")):
        pass


def write_page():
    with new_file(Path("page.html")):
        pass


@pytest.mark.slow
@pytest.mark.parametrize("flock_errno", [0, errno.ENOSYS])
def test_a_live_run_keeps_its_place_and_a_killed_one_does_not(monkeypatch, flock_errno):
    without_flock(monkeypatch, flock_errno)
    with other_run(flock_errno, socket.gethostname()):
        for attempt in (claim, resume, write_page):
            with pytest.raises(InputError, match="Another process"):
                attempt()
    for attempt in (claim, resume, write_page):
        attempt()
    assert {str(path) for path in Path().rglob("*")} == {"claimed", "run", "run/.rmfs"}


@pytest.mark.slow
@pytest.mark.parametrize("flock_errno", [0, errno.ENOLCK])
def test_a_run_on_another_machine_counts_as_alive_until_the_user_says(monkeypatch, flock_errno):
    without_flock(monkeypatch, flock_errno)
    with other_run(flock_errno, "node-7.cluster"):
        pass
    for attempt in (claim, write_page, *[resume] * bool(flock_errno)):
        with pytest.raises(InputError, match="node-7") as refusal:
            attempt()
        for name in str(refusal.value).partition("delete ")[2].split(" and "):
            Path(name).unlink()
        attempt()
    resume()


@pytest.mark.parametrize("flock_errno", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_run_needs_no_flock(monkeypatch, flock_errno):
    without_flock(monkeypatch, flock_errno)
    with exclusively(claim_folder(Path("run"), "", "")), pytest.raises(InputError, match="already"):
        resume()
    assert [path.name for path in Path("run").iterdir()] == [".rmfs"]


def test_only_our_own_leftovers_count_as_empty():
    Path("claimed").mkdir()
    for name in (".rmfs", ".episodes.csv.4711.tmp"):
        Path("claimed", name).touch()
    claim()
    Path("claimed/.notes").touch()
    with pytest.raises(InputError, match="not empty"):
        claim()
    Path("page.html").touch()
    with pytest.raises(InputError, match="exists"):
        write_page()


def test_a_numbered_folder_is_never_taken_over():
    Path("results/run-1").mkdir(parents=True)
    Path("results/run-1/.rmfs").touch()
    folders = [claim_folder(None, "results", "run") for _ in range(2)]
    assert [folder.name for folder in folders] == ["run-2", "run-3"]
    for folder in folders:
        release_if_unused(folder)


def test_a_live_run_of_an_earlier_release_keeps_its_folder():
    Path("run").mkdir()
    with FileLock("run/.rmfs"), pytest.raises(InputError, match="Another process"):
        resume()


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (r"C:\data\new\orders.csv", r"C:\data\new\orders.csv"),
        (r'"C:\My Data\orders.csv"', r"C:\My Data\orders.csv"),
        (r"\\server\share\orders.csv", r"\\server\share\orders.csv"),
        (r"my\ orders.csv", "my orders.csv"),
    ],
)
def test_a_notebook_keeps_the_backslashes_of_a_path(typed, meant):
    assert words_of(f"inspect {typed} --json") == ["inspect", meant, "--json"]


def test_on_windows_a_path_may_end_in_a_backslash(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert words_of(r'--out C:\runs\ "D:\a b\"') == ["--out", "C:\\runs\\", "D:\\a b\\"]
