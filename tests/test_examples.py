"""The environments in other people's training code."""

import os
import re
import runpy
import secrets
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

EXAMPLES = Path(__file__).parent.parent / "examples"


@pytest.fixture
def numbers(monkeypatch, capsys):
    """Run an example, and return the results that it prints."""

    def run(name, length):
        monkeypatch.setattr(sys, "argv", [name, str(length)])
        runpy.run_path(str(EXAMPLES / name), run_name="__main__")
        return [float(number) for number in re.findall(r"\d+\.\d+", capsys.readouterr().out)]

    return run


def test_the_pytorch_loop_learns(numbers):
    first, *_, last = numbers("pytorch_loop.py", 60)
    assert last < 0.9 * first


def test_the_attention_network_learns_from_the_raw_state(numbers):
    first, *_, last = numbers("attention.py", 40)
    assert last < 0.9 * first


def test_maskable_ppo_trains_and_is_compared(numbers):
    best_rule, model, chance, _ = numbers("maskable_ppo.py", 4096)
    assert min(best_rule, model) > chance


OWN_METHODS = {
    "own_network.py": "own network",
    "dagger.py": "student",
    "fork_search.py": "search:",
    "curriculum.py": "curriculum",
}


@pytest.mark.parametrize("name", OWN_METHODS)
def test_an_own_method_is_short_and_uses_public_names_only(name):
    text = (EXAMPLES / name).read_text()
    assert len(text.splitlines()) < 80
    assert not re.search(r"rmfs_(gym|agents)\.|\._[a-z]", text)


@pytest.mark.parametrize(("name", "label"), OWN_METHODS.items())
def test_an_own_method_uses_less_energy_than_first_candidate(name, label, tmp_path):
    command = [sys.executable, EXAMPLES / name, "--quick"]
    printed = subprocess.check_output(command, cwd=tmp_path, text=True)

    def kj_per_unit(label):
        """Energy is the first figure in a row with two decimals."""
        return float(re.search(rf"^{label}.*?(\d+\.\d\d)\b", printed, re.MULTILINE)[1])

    assert kj_per_unit(label) < kj_per_unit("first-candidate")


@pytest.mark.skipif(not find_spec("tree"), reason="RLlib is not installed; see make test-rllib")
def test_rllib_trains(tmp_path):
    private = {
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # which keeps Ray on loopback
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": secrets.token_hex(),
    }
    command = [sys.executable, EXAMPLES / "rllib_ppo.py", "2"]
    printed = subprocess.check_output(command, cwd=tmp_path, env=os.environ | private, text=True)
    assert re.search(r"Iteration 2: mean return -?\d", printed)


def test_mappo_learns_to_pick_more_than_random_candidates():
    printed = subprocess.check_output([sys.executable, EXAMPLES / "mappo.py", "12"], text=True)
    units = dict(re.findall(r"^(\S+) +(\d+\.\d) ", printed, re.MULTILINE))
    assert float(units["mappo"]) > 1.5 * float(units["random-candidate"])
