"""An environment from outside the package needs one description, and no change to the package.

Users have copied the example as release 0.2 had it, so that copy must keep working too.
"""

import csv
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow
ENV = "parcels:Parcels-v0"
ROOT = Path(__file__).parents[2]
EXAMPLES = [ROOT / "tests/release/programs/own_environment", ROOT / "examples/own_environment"]
DISTINCT = {(example / "parcels.py").read_text(): example for example in reversed(EXAMPLES)}


@pytest.fixture(scope="module", params=DISTINCT.values(), ids=lambda path: path.parent.name)
def folder(request, tmp_path_factory):
    return shutil.copytree(request.param, tmp_path_factory.mktemp("own") / "parcels")


def rmfs(folder, line, status=0):
    """In another process, so that the id stays out of the other tests."""
    command = [sys.executable, "-c", "from rmfs_agents.cli import main; main()", *line.split()]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == status, done.stderr
    return done.stderr


@pytest.fixture(scope="module")
def run(folder):
    quick = "--set ppo.head_start=0 --set ppo.rollout_steps=16 --set ppo.learning_rate=0.01"
    rmfs(folder, f"train --env {ENV} --steps 20000 {quick} --out run")
    return "run"


def test_it_is_trained_and_evaluated(folder, run):
    """Of four uniform weights, the mean is 1/2 and the heaviest 4/5."""
    rmfs(folder, f"evaluate --env {ENV} --policy {run} --policy tuned --policy last --out out")
    results = json.loads((folder / "out/summary.json").read_text())["policies"]
    means = {name: own["loaded_kg"]["mean"] / 40 for name, own in results.items()}
    expected = {run: 0.8, "tuned": 0.8, "last": 0.5, "first-candidate": 0.5}
    assert means == pytest.approx(expected | {"random-candidate": 0.5}, abs=0.03)


def test_it_is_swept(folder):
    (folder / "sweep.yaml").write_text(
        f"env: {ENV}\npolicies: ['*']\nepisodes: 20\ngrid: {{rounds: [10, 100]}}\n"
        "training: {method: tuned, steps: 2000}\n"
    )
    rmfs(folder, "sweep sweep.yaml --out swept --workers 1")
    with (folder / "swept/episodes.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 2 * 3 * 20
    for policy, share in (("first", 0.5), ("last", 0.5), ("agent-0", 0.8)):
        own = [float(r["loaded_kg"]) / int(r["rounds"]) for r in rows if r["policy"] == policy]
        assert sum(own) / len(own) == pytest.approx(share, abs=0.04)


def test_an_agent_for_an_unknown_id_is_refused(folder, run):
    error = rmfs(folder, f"evaluate --policy {run}", status=2)
    assert all(name in error for name in ("--env MODULE:Parcels-v0", "RMFS-Realtime-v0"))
    assert error.count("\n") == 1


def test_an_agent_on_another_environments_scenario_is_refused(folder):
    error = rmfs(folder, f"evaluate --env {ENV} --scenario parcels.yaml --policy ppo-wave", 2)
    assert all(name in error for name in ("Parcels-v0", "RMFS-Wave-v0"))
