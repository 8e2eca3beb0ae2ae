"""Kernels check no bounds, so an overrun would give wrong numbers and no error."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from rmfs_gym.envs import ENVIRONMENTS

SCRIPT = Path(__file__).parent.parent / "bounded_episodes.py"


@pytest.mark.slow
def test_random_episodes_stay_within_bounds_and_deliberate_overruns_do_not(tmp_path):
    """Numba's cache does not tell checked code from unchecked, so the process has its own."""
    settings = {"NUMBA_BOUNDSCHECK": "1", "RMFS_CACHE_DIR": str(tmp_path / "cache")}
    run = subprocess.run(
        [sys.executable, SCRIPT, tmp_path],
        env=os.environ | settings,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr[-2000:]
    counts = {own["id"]: own for own in map(json.loads, run.stdout.splitlines())}
    for env in ENVIRONMENTS.values():
        if type(env).__module__.startswith("rmfs_gym."):  # Other tests register their own.
            assert counts[env.id]["caught"] == 2, "bounds were not checked"
            assert counts[env.id]["decisions"] > 1000
            assert ("rollouts" in counts[env.id]) == bool(env.searched)
