"""Both promises, for what release 0.3 added."""

import shutil

import pinning
import pinning_0_3 as added
import pytest
from pinning import assert_holds, lasting

from rmfs_agents import evaluate, load_agent

PINS = pinning.read("0.3")


@pytest.fixture
def stored(rmfs):
    shutil.copytree(added.STORED, ".", dirs_exist_ok=True)


@pytest.mark.parametrize("name", added.BEHAVIOUR)
def test_behaviour(name):
    assert_holds(PINS["behaviour"][name], added.behaviour(name))


@pytest.mark.slow
@pytest.mark.parametrize("run", added.RUNS)
def test_stored_runs_resume(rmfs, stored, run):
    rmfs(f"train --resume {run} --steps 512")
    assert load_agent(f"{run}/last.safetensors").num_timesteps == 512


@pytest.mark.slow
def test_the_design_of_a_stored_business_case_plays(stored):
    played = evaluate("greedy", "case/scenario.yaml", episodes=1)
    assert played.scenario.stock.pods == lasting("case/summary.json")["pods"]
    assert played.mean("greedy", "units_per_hour").mean > 0
