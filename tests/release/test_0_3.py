"""Both promises, for what release 0.3 added."""

import shutil
from pathlib import Path

import pinning
import pinning_0_3 as added
import pyarrow.parquet as parquet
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


def test_signatures_flags_and_presets():
    found = added.interface()
    assert not list(pinning.broken_signatures(PINS["signatures"], found["signatures"]))
    assert_holds([PINS["flags"], PINS["presets"]], [found["flags"], found["presets"]])


@pytest.mark.slow
@pytest.mark.parametrize("folder", added.REPEATABLE)
def test_the_command_of_a_stored_folder_gives_it_again(rmfs, stored, folder):
    rmfs(f"{added.REPEATABLE[folder]} --out again")
    files = [path.name for path in Path(folder).glob("*.json")]
    assert files
    for name in files:
        assert_holds(lasting(Path(folder, name)), lasting(Path("again", name)))
    for path in Path(folder).glob("*.parquet"):
        then, now = (parquet.read_table(own).to_pydict() for own in (path, f"again/{path.name}"))
        assert_holds(then, now)


@pytest.mark.slow
@pytest.mark.parametrize("run", added.RUNS)
def test_stored_runs_resume(rmfs, stored, run):
    rmfs(f"train --resume {run} --steps 512")
    assert load_agent(f"{run}/last.safetensors").num_timesteps == 512


@pytest.mark.slow
def test_stored_scores_of_the_track_resume_and_stand_beside_others(rmfs, stored):
    before = lasting("scores/scores.json")
    rmfs(f"{added.REPEATABLE['scores']} --out scores")
    rmfs("benchmark --beside scores --out shown")
    for folder in ("scores", "shown"):
        assert_holds(before, lasting(f"{folder}/scores.json"))


@pytest.mark.slow
def test_the_design_of_a_stored_business_case_plays(stored):
    played = evaluate("greedy", "case/scenario.yaml", episodes=1)
    assert played.scenario.stock.pods == lasting("case/summary.json")["pods"]
    assert played.mean("greedy", "units_per_hour").mean > 0
