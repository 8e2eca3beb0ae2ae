"""Imports point one way, and an installed copy is whole."""

import ast
import subprocess
import sys
import tomllib
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
LAYERS = [
    {"errors"},
    {"seeds", "formats"},
    {"compiled", "scenario"},
    {"floor", "demand", "decisions"},
    {"realtime", "wave"},
    {"view"},
    {"envs"},
]
HEIGHT = {name: height for height, layer in enumerate(LAYERS) for name in layer}


def imported(path):
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom):
            yield resolve_name("." * node.level + (node.module or ""), package)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_each_layer_imports_only_those_below():
    paths = list((ROOT / "rmfs_gym").glob("*/**/*.py"))
    assert paths
    for path in paths:
        own = path.relative_to(ROOT).parts[1]
        for module in imported(path):
            top, other, *_ = [*module.split("."), ""]
            assert top not in ("torch", "stable_baselines3", "rmfs_agents"), path
            assert top != "rmfs_gym" or other == own or HEIGHT[other] < HEIGHT[own], (path, module)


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


def test_every_data_file_goes_into_the_wheel():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    for name, folder in settings["package-dir"].items():
        packages = [path.parent for path in (ROOT / folder).rglob("__init__.py")]
        patterns = [
            (package, glob) for package in packages for glob in settings["package-data"]["*"]
        ]
        patterns += [(ROOT / folder, glob) for glob in settings["package-data"].get(name, ())]
        files = {p for p in (ROOT / folder).rglob("*.*") if p.suffix not in (".py", ".pyc")}
        assert files == {path for base, glob in patterns for path in base.glob(glob)}


def test_every_package_goes_into_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = {
        ".".join([name, *path.parent.relative_to(ROOT / folder).parts])
        for folder, name in (("rmfs_gym", "rmfs_gym"), ("agents", "rmfs_agents"))
        for path in (ROOT / folder).rglob("__init__.py")
    }
    assert found == set(listed)
