"""Imports point one way, and an installed copy is whole."""

import ast
import subprocess
import sys
import tomllib
from importlib.util import resolve_name
from pathlib import Path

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


def test_environments_and_rules_run_without_torch():
    code = (
        "import sys, gymnasium, rmfs_agents.cli;"
        "gymnasium.make('rmfs_gym:RMFS-Realtime-v0').reset();"
        "assert 'torch' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_every_package_goes_into_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = {
        ".".join([name, *path.parent.relative_to(ROOT / folder).parts])
        for folder, name in (("rmfs_gym", "rmfs_gym"), ("agents", "rmfs_agents"))
        for path in (ROOT / folder).rglob("__init__.py")
    }
    assert found == set(listed)
