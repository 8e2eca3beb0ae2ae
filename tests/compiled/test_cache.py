"""The cache of compiled code must never give the wrong code, and should rarely miss."""

import errno
import gc
import importlib
import os
import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest

from rmfs_gym.compiled import entry_point
from rmfs_gym.compiled.fingerprints import fingerprint

SAMPLE = "import rmfs_gym; print(rmfs_gym.OrderSampler().sample(3))"
PROGRAM = {
    "prices": "import enum\nRATE = 2\nclass Kind(enum.IntEnum):\n    BULK = 3\nUNUSED = 1\n",
    "parts": (
        "from rmfs_gym.compiled import kernel\nfrom .prices import RATE\n"
        "@kernel\ndef cost(units):\n    'The cost.'\n    return RATE * units\n"
    ),
    "main": (
        "from rmfs_gym.compiled import entry_point\nfrom . import parts\nfrom .prices import Kind\n"
        "@entry_point\ndef total(units):\n    return parts.cost(units) + Kind.BULK\n"
    ),
}


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("RMFS_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def program(tmp_path, monkeypatch, cache):
    """Import a user's package afresh, with one piece of its text replaced."""
    numbers = count()

    def imported(old="", new=""):
        folder = tmp_path / str(next(numbers)) / "users_package"
        (folder / ".venv").mkdir(parents=True)
        (folder / ".venv/library.py").write_text(str(folder))
        for name, text in PROGRAM.items():
            (folder / f"{name}.py").write_text(text.replace(old, new))
        monkeypatch.syspath_prepend(folder.parent)
        for name in [name for name in sys.modules if name.startswith("users_package")]:
            monkeypatch.delitem(sys.modules, name)
        (folder / "__init__.py").touch()
        return importlib.import_module("users_package.main").total

    return imported


def was_compiled(entry):
    return bool(entry.dispatcher.stats.cache_misses)


@pytest.mark.parametrize(
    ("old", "new", "total"),
    [("RATE = 2", "RATE = 5", 53), ("BULK = 3", "BULK = 4", 24), ("RATE * u", "RATE + u", 15)],
    ids=["a constant in another file", "an enum", "a kernel in another file"],
)
def test_an_edit_within_a_kernels_reach_compiles_again(program, old, new, total):
    assert program()(10) == 23
    assert program(old, new)(10) == total


@pytest.mark.parametrize(("old", "new"), [("UNUSED = 1", "UNUSED = 2"), ("The cost", "A price")])
def test_other_edits_and_other_files_in_its_folder_do_not(program, old, new):
    first = program()
    assert first(10) == 23
    second = program(old, new)
    assert second(10) == 23
    assert (was_compiled(first), was_compiled(second)) == (True, False)


def test_a_closure_counts():
    def adding(amount):
        return lambda units: units + amount

    assert fingerprint(adding(1)) == fingerprint(adding(1)) != fingerprint(adding(2))


@pytest.mark.slow
def test_every_simulation_has_the_same_fingerprint_in_another_process():
    code = (
        "import rmfs_gym.envs as envs, rmfs_gym.compiled.fingerprints as f\n"
        "for env in envs.ENVIRONMENTS.values():\n"
        "    print(f.fingerprint(env.batch_type.step_kernel.function))"
    )
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": n}
        )
        for n in "12"
    )
    assert first == second
    assert len(set(first.split())) == 4  # Both real-time ids have one simulation.


def halved(number):
    return number / 2


@pytest.mark.parametrize("damage", ["emptied", "cut short", "one byte changed", "swapped"])
def test_damage_and_then_a_full_disk_never_give_another_signatures_code(cache, monkeypatch, damage):
    assert [entry_point(halved)(number) for number in (3, 5.0)] == [1.5, 2.5]
    first, second = cache.iterdir()
    contents = {first: second.read_bytes(), second: first.read_bytes()}
    for path, other in contents.items():
        own = path.read_bytes()
        flipped = own[:2000] + bytes([own[2000] ^ 1]) + own[2001:]
        versions = {"emptied": b"", "cut short": own[:-9], "one byte changed": flipped}
        path.write_bytes(versions.get(damage, other))

    def fill_disk(path, content):
        path.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")

    for is_full, compiles in ((True, True), (False, True), (False, False)):
        with monkeypatch.context() as patch:
            if is_full:
                patch.setattr(Path, "write_bytes", fill_disk)
            for number, half in ((5.0, 2.5), (3, 1.5)):
                entry = entry_point(halved)
                assert (entry(number), was_compiled(entry)) == (half, compiles)
        assert set(cache.iterdir()) == {first, second}


def test_a_read_only_cache_is_read(cache, monkeypatch):
    """Permissions do not bind the root user, so every way to write is made to fail."""
    entry_point(halved)(3)

    def refuse(*_, **__):
        raise OSError(errno.EROFS, "Read-only file system")

    for name in ("pathlib.Path.mkdir", "pathlib.Path.write_bytes", "tempfile.TemporaryFile"):
        monkeypatch.setattr(name, refuse)
    filled, missing = entry_point(halved), entry_point(halved)
    assert (filled(3), was_compiled(filled)) == (1.5, False)
    assert (missing(5.0), was_compiled(missing)) == (2.5, True)


def test_compiling_leaves_the_users_garbage_collectable(cache, monkeypatch):
    monkeypatch.setattr(gc, "get_count", lambda: (10**7, 0, 0))
    entry_point(halved)(3)
    assert (gc.get_freeze_count(), gc.isenabled()) == (0, True)


def sample_with_cache(folder):
    environment = os.environ | {"RMFS_CACHE_DIR": str(folder)}
    command = [sys.executable, "-c", SAMPLE]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True)


@pytest.mark.slow
def test_compiles_once_says_so_and_needs_no_writable_folder(tmp_path):
    (tmp_path / "file").touch()
    first, second = sample_with_cache(tmp_path), sample_with_cache(tmp_path)
    uncached = sample_with_cache(tmp_path / "file" / "cache")
    assert "compiling" in first.stderr
    assert second.stderr == ""
    assert "RMFS_CACHE_DIR" in uncached.stderr
    assert first.stdout == second.stdout == uncached.stdout


@pytest.mark.slow
def test_without_the_compiler_the_error_names_the_variable():
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    code = "import gymnasium; gymnasium.make('rmfs_gym:RMFS-Realtime-v1').reset()"
    failed = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
    assert b"InputError" in (last := failed.stderr.splitlines()[-1])
    assert b"NUMBA_DISABLE_JIT" in last
