"""The checks that are the same for each release from 0.2 on."""

import shutil
from pathlib import Path

import pinning
import pinning_0_2
import pinning_0_3
import pyarrow.parquet as parquet
import pytest
from pinning import assert_holds, lasting

RELEASES = {"0.2": pinning_0_2, "0.3": pinning_0_3}
FOLDERS = [(release, folder) for release, added in RELEASES.items() for folder in added.REPEATABLE]


@pytest.fixture
def commands(rmfs, release):
    """Copy the release's stored folders here, and return the command that made each."""
    shutil.copytree(RELEASES[release].STORED, ".", dirs_exist_ok=True)
    return RELEASES[release].REPEATABLE


@pytest.mark.parametrize("release", RELEASES)
def test_signatures_flags_and_presets(release):
    pins, found = pinning.read(release), RELEASES[release].interface()
    assert not list(pinning.broken_signatures(pins["signatures"], found["signatures"]))
    assert_holds([pins["flags"], pins["presets"]], [found["flags"], found["presets"]])


@pytest.mark.slow
@pytest.mark.parametrize(("release", "folder"), FOLDERS)
def test_the_command_of_a_stored_folder_gives_it_again(rmfs, commands, folder):
    rmfs(f"{commands[folder]} --out again")
    files = [path.name for path in Path(folder).glob("*.json")]
    assert files
    for name in files:
        assert_holds(lasting(Path(folder, name)), lasting(Path("again", name)))
    for path in Path(folder).glob("*.parquet"):
        then, now = (parquet.read_table(own).to_pydict() for own in (path, f"again/{path.name}"))
        assert_holds(then, now)


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_stored_scores_resume_and_stand_beside_others(rmfs, commands):
    before = lasting("scores/scores.json")
    rmfs(f"{commands['scores']} --out scores")
    rmfs("benchmark --beside scores --out shown")
    for folder in ("scores", "shown"):
        assert_holds(before, lasting(f"{folder}/scores.json"))
