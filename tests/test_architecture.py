"""Imports point one way, and an installed copy is whole."""

import ast
import graphlib
import re
import shutil
import subprocess
import sys
import zipfile
from importlib.util import resolve_name
from pathlib import Path

import pytest

from rmfs_gym.envs import ENVIRONMENTS

ROOT = Path(__file__).parent.parent
FOLDERS = {"rmfs_gym": "rmfs_gym", "rmfs_agents": "agents"}
LAYERS = {
    "rmfs_gym": (
        "errors | importing seeds formats | compiled scenario | floor demand decisions | rules"
        " | view | envs | realtime wave allocation cobots aisles | multi_agent"
    ),
    "rmfs_gym.realtime": (
        "model | operations | choices | observers | setup | loop | batch | view | description"
    ),
    "rmfs_agents": (
        "locks notebook files | claims interruption progress provenance statistics importing"
        " | planners"
        " | inspection playing | reading runs | tuned | ppo | policies | evaluation | pages"
        " | reporting | training | sweeps sizing slotting"
        " | benchmark | cli"
    ),
    "rmfs_agents.planners": "limits | milp | waves batching",
}
"""In each package, from the bottom up."""
SOURCES = {
    ".".join([package, *path.relative_to(ROOT / folder).with_suffix("").parts]): path
    for package, folder in FOLDERS.items()
    for path in (ROOT / folder).rglob("*.py")
}


def imported(module):
    """Also inside functions."""
    for node in ast.walk(ast.parse(SOURCES[module].read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            for alias in node.names:
                ours = (f"{base}.{alias.name}", f"{base}.{alias.name}.__init__", f"{base}.__init__")
                yield next((name for name in ours if name in SOURCES), base)


@pytest.mark.parametrize("package", LAYERS)
def test_each_layer_imports_only_those_below(package):
    layers = [*LAYERS[package].split("|"), "__init__"]
    height = {name: at for at, layer in enumerate(layers) for name in layer.split()}
    part = {m: m[len(package) + 1 :].split(".")[0] for m in SOURCES if m.startswith(f"{package}.")}
    assert set(part.values()) == set(height)
    upward = [
        (module, other)
        for module, own in part.items()
        for other in imported(module)
        if part.get(other, own) != own and height[part[other]] >= height[own]
    ]
    assert upward == []


def test_there_is_no_import_cycle():
    graph = {module: set(imported(module)) & SOURCES.keys() for module in SOURCES}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(SOURCES)


def test_the_environments_need_neither_torch_nor_the_agents():
    tops = {other.split(".")[0] for m in SOURCES if "rmfs_gym" in m for other in imported(m)}
    assert "numba" in tops
    assert not tops & {"torch", "stable_baselines3", "rmfs_agents"}


def test_nothing_branches_on_the_kind_of_scenario():
    """What differs belongs in a description."""
    kinds = {env.kind for env in ENVIRONMENTS.values()}
    classes = {env.scenario_type.__name__ for env in ENVIRONMENTS.values()}
    branches = [
        (module, node.lineno)
        for module, path in SOURCES.items()
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Compare | ast.MatchValue | ast.MatchClass)
        or (isinstance(node, ast.Call) and ast.unparse(node.func) == "isinstance")
        for child in ast.iter_child_nodes(node)
        for part in getattr(child, "elts", [child])
        if getattr(part, "id", None) in classes
        or (isinstance(part, ast.Constant) and part.value in kinds)
    ]
    assert branches == []


def test_the_protocol_knows_no_pod_order_or_rule():
    for path in (ROOT / "rmfs_gym/decisions").glob("*.py"):
        assert not re.findall(r"(?i)\bpods?\b|orders\b|station|nearest|fcfs", path.read_text()), (
            path
        )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        ("import gymnasium as g; g.make('rmfs_gym:RMFS-Realtime-v0').reset()", "torch matplotlib"),
        ("import rmfs_agents.cli.evaluate, rmfs_agents.cli.train", "torch matplotlib"),
        ("from rmfs_agents.cli import main; main(['--help'])", "numba numpy"),
    ],
    ids=["environments", "commands", "help"],
)
def test_heavy_libraries_load_only_when_they_are_needed(code, unwanted):
    listing = "import atexit, sys; atexit.register(lambda: print(*sys.modules)); "
    loaded = subprocess.check_output([sys.executable, "-c", listing + code], text=True).split()
    assert {"rmfs_gym", "rmfs_agents"} & set(loaded)
    assert not set(unwanted.split()) & set(loaded)


def test_every_file_goes_into_the_wheel(tmp_path):
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, tmp_path)
    expected = set()
    for package, folder in FOLDERS.items():
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pyc*"))
        files = (tmp_path / folder).rglob("*.*")
        expected |= {Path(package, path.relative_to(tmp_path / folder)) for path in files}
    build = "from setuptools.build_meta import build_wheel; build_wheel('.')"
    subprocess.run([sys.executable, "-c", build], cwd=tmp_path, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {Path(name) for name in wheel.namelist() if ".dist-info" not in name} == expected
