"""Both promises, for what release 0.2 added."""

import json
import shutil
from pathlib import Path

import pinning
import pinning_0_2 as added
import pytest
from pinning import assert_holds, lasting

from rmfs_agents import evaluate, load_agent

PINS = pinning.read("0.2")


@pytest.fixture
def stored(rmfs):
    shutil.copytree(added.STORED, ".", dirs_exist_ok=True)


@pytest.mark.parametrize("case", added.CASES)
def test_trajectories(case):
    assert_holds(PINS["trajectories"][case], pinning.trajectory(*added.CASES[case]))


def test_the_raw_state():
    assert_holds(PINS["entities"], added.entities())


@pytest.mark.parametrize("traffic", added.PLANNERS)
def test_path_planners(traffic):
    assert_holds(PINS["planners"][traffic], added.planned(traffic))


@pytest.mark.parametrize("preset", added.SHIPPED)
def test_shipped_policies(preset):
    assert_holds(PINS["shipped"][preset], added.shipped(preset))


@pytest.mark.slow
def test_stored_runs_resume(rmfs, stored):
    rmfs("train --resume v1-run --steps 512")
    assert load_agent("v1-run/last.safetensors").num_timesteps == 512
    before = lasting("cobots-run/last.json")["steps"]
    rmfs(f"train --resume cobots-run --steps {2 * before}")
    assert lasting("cobots-run/last.json")["steps"] > before


@pytest.mark.slow
def test_slotted_contents_and_a_map_with_storeys_open(rmfs, stored):
    assert json.loads(rmfs("inspect storeys.txt --json"))["floors"] == 2
    played = evaluate("greedy", "slotted/scenario.yaml", episodes=1)
    assert Path(played.scenario.stock.contents).name == "contents.csv"
    assert played.mean("greedy", "rides").mean > 0
