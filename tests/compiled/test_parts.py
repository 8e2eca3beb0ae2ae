"""Parts are compiled and cached apart, in two processes, and only where a scenario needs them."""

import importlib
import os
import signal
import subprocess
import sys
import time
from itertools import count
from pathlib import Path

import numba
import pytest

from rmfs_gym import load_scenario
from rmfs_gym.compiled import side_by_side
from rmfs_gym.envs import ENVIRONMENTS, description_for
from rmfs_gym.realtime.batch import RealtimeBatchV1
from rmfs_gym.realtime.model import parts as groups
from rmfs_gym.scenario import PRESETS

pytestmark = pytest.mark.slow
PROGRAM = """
from typing import Any, NamedTuple
import numba, numpy as np
from rmfs_gym.compiled import entry_point
from rmfs_gym.compiled.handles import Handle
from rmfs_gym.compiled.parts import Parts
from rmfs_gym.compiled.reference import Reference

class Shop(NamedTuple):
    prices: Any
    parts: int

PARTS = Parts(f"{__name__}:PARTS", "usual", "rare")
TERMS
@PARTS.part("rare")
def rebate(shop: Shop, units: int) -> float:
    return 7

@entry_point
def total(shop, units):
    return SUM - (rebate(shop, units) if units > 99 else 0)

def run(units, *groups):
    shop = Shop(np.arange(6.0), 0)
    table = PARTS.link(groups, {"shop": Reference(numba.typeof(shop))})
    return total(Handle(shop._replace(parts=table.ctypes.data)), units)
"""
TERM = """
@PARTS.part("usual")
def cost_N(shop: Shop, units: int) -> float:
    return shop.prices[N] * units
"""
PROGRAM = PROGRAM.replace("TERMS", "".join(TERM.replace("N", str(n)) for n in range(6)))
PROGRAM = PROGRAM.replace("SUM", " + ".join(f"cost_{n}(shop, units)" for n in range(6)))
RUN = [sys.executable, "-c", "import shop; print(shop.run(2, 'usual'))"]


@pytest.fixture
def program(tmp_path, monkeypatch):
    monkeypatch.setenv("RMFS_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("RMFS_THREADS", "1")
    numbers = count()

    def imported(old="", new=""):
        (folder := tmp_path / str(next(numbers))).mkdir()
        (folder / "shop.py").write_text(PROGRAM.replace(old, new))
        monkeypatch.syspath_prepend(folder)
        monkeypatch.chdir(folder)
        monkeypatch.delitem(sys.modules, "shop", raising=False)
        return importlib.import_module("shop")

    return imported


def compiled_here(shop):
    entries = [shop.total, *(entry for _, entry in shop.PARTS.entries)]
    return {own.function.__name__ for own in entries if own.dispatcher.stats.cache_misses}


def test_only_the_needed_groups_are_compiled_and_an_edit_compiles_one_part(program):
    shop = program()
    assert shop.run(2, "usual") == 30
    assert compiled_here(shop) == {"total", *(f"cost_{n}" for n in range(6))}
    with pytest.raises(RuntimeError, match="'rebate' of the group 'rare' was not linked"):
        shop.run(100, "usual")
    assert shop.run(100, "usual", "rare") == 1493

    edited = program("prices[5] * units", "prices[5] + units")
    assert edited.run(2, "usual", "rare") == 27
    assert compiled_here(edited) == {"cost_5"}


@pytest.mark.parametrize("helper", [side_by_side.HELPER, "raise SystemExit(1)"], ids=str.__len__)
def test_a_helper_compiles_from_the_back_and_its_failure_costs_only_time(
    program, monkeypatch, helper
):
    """Each case has a class of its own, since Numba keeps the first class of each name."""
    shop, start = program("Shop", f"Shop{len(helper)}"), side_by_side.Helper.start

    def start_and_wait(self):
        start(self)
        while len(self.waiting) > 3 and self.feeder.is_alive():
            time.sleep(0.01)

    monkeypatch.setenv("RMFS_THREADS", "2")
    monkeypatch.setattr(side_by_side.Helper, "start", start_and_wait)
    monkeypatch.setattr(side_by_side, "HELPER", helper)
    assert shop.run(2, "usual") == 30
    assert "cost_0" in compiled_here(shop)
    assert ("cost_5" in compiled_here(shop)) == helper.startswith("raise")


def test_processes_that_compile_at_once_or_are_killed_leave_a_cache_that_works(program):
    program()
    cache = Path(os.environ["RMFS_CACHE_DIR"])
    killed, *others = (subprocess.Popen(RUN, stdout=subprocess.PIPE, text=True) for _ in range(3))
    while not [*cache.glob("*.code")] and killed.poll() is None:
        time.sleep(0.005)
    killed.send_signal(signal.SIGKILL if os.name == "posix" else signal.SIGTERM)
    killed.communicate()
    assert [own.communicate()[0] for own in others] == ["30.0\n"] * 2
    again = subprocess.run(RUN, capture_output=True, text=True)
    assert (again.stdout, again.stderr) == ("30.0\n", "")


def test_the_default_scenario_needs_no_optional_group():
    needed = RealtimeBatchV1(load_scenario("realtime-lean")).needed_parts()
    optional = {groups.TRAFFIC, groups.PLANNERS, groups.BATTERIES, groups.STOREYS, groups.MOVES}
    assert groups.FEATURES_V1 in needed
    assert not needed & {*optional, groups.ROLLOUTS, groups.FEATURES_V0}


def test_every_preset_runs_the_code_that_rmfs_compile_makes(order_file):
    """Code is compiled for the types of the arrays, so these must not depend on the scenario."""
    others = [
        load_scenario("realtime-small", traffic="cbs", orders=order_file),
        load_scenario("wave-small", orders=order_file),
    ]
    for scenario in [*map(load_scenario, PRESETS), *others]:
        env = description_for(scenario)
        own, usual = (env.make_batch(s, 1) for s in (scenario, load_scenario(env.default_scenario)))
        assert numba.typeof(own.state) == numba.typeof(usual.state), scenario.name


def test_after_rmfs_compile_a_new_process_compiles_nothing(rmfs):
    assert rmfs("compile").count("is compiled") == len(ENVIRONMENTS)
    code = """if True:
        import gymnasium as gym, rmfs_gym
        from rmfs_agents.cli import main
        for form in ("graph", "entities"):
            gym.make("RMFS-Realtime-v1", scenario="realtime-battery", observation=form).reset()
        brief = "--set warmup_h=0 --set measured_h=0.1 --scenario realtime-small --episodes 2"
        main(f"evaluate --policy ppo-energy-v1,rollouts=1 --traffic whca {brief}".split())
    """
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    assert "compiling" not in ran.stderr


def test_rmfs_compile_refuses_what_it_cannot_do(rmfs, monkeypatch):
    assert "RMFS-Wave-v0" in rmfs("compile RMFS-Wave-v9", status=2)
    Path("file").touch()
    monkeypatch.setenv("RMFS_CACHE_DIR", "file/cache")
    assert "RMFS_CACHE_DIR" in rmfs("compile RMFS-Wave-v0", status=2)
