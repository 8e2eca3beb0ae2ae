"""What a run or a result needs to say about how it was made."""

import platform
import shlex
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Any

PACKAGES = ("rmfs-gym", "gymnasium", "numba", "numpy", "stable-baselines3", "torch")


def provenance() -> dict[str, Any]:
    program = Path(sys.argv[0]).name
    return {
        "command": shlex.join(["python"] * program.endswith(".py") + [program, *sys.argv[1:]]),
        "versions": {"python": platform.python_version()} | {p: version(p) for p in PACKAGES},
    }
