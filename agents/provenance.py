"""The command and the package versions that made a run or a result."""

import platform
import shlex
import sys
from importlib.metadata import version
from itertools import pairwise
from pathlib import Path
from typing import Any

PACKAGES = ("rmfs-gym", "gymnasium", "numba", "numpy", "stable-baselines3", "torch")


def provenance() -> dict[str, Any]:
    return {
        "command": command_without(None),
        "versions": {"python": platform.python_version()} | {p: version(p) for p in PACKAGES},
    }


def command_without(option: str | None) -> str:
    """The command line as typed, without one option and its value."""
    program, words = Path(sys.argv[0]).name, sys.argv[1:]
    kept = [
        word
        for before, word in pairwise(["", *words])
        if option not in (before, word.partition("=")[0])
    ]
    return shlex.join(["python"] * program.endswith(".py") + [program, *kept])
