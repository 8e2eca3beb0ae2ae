"""The scenarios in which slottings are compared, and the files of the one that is kept."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, cast

import yaml

from rmfs_gym import load_scenario
from rmfs_gym.compiled import Array
from rmfs_gym.scenario import RealtimeScenario
from rmfs_gym.scenario.loading import checked_scenario, with_files
from rmfs_gym.scenario.section import merged

from ...files import write_atomically, write_csv


def changed(scenario: RealtimeScenario, changes: dict[str, Any]) -> RealtimeScenario:
    """Apply changes. Unlike in `load_scenario`, a new file changes no other setting."""
    return cast(RealtimeScenario, checked_scenario(merged(scenario.model_dump(), changes)))


def with_even_units(scenario: RealtimeScenario) -> RealtimeScenario:
    """Give all units one size. An order file has no sizes, and contents must fit on any seed."""
    return changed(scenario, {"stock.unit_slots": (sum(scenario.stock.unit_slots) // 2,) * 2})


def with_more_puts(scenario: RealtimeScenario, factor: float) -> RealtimeScenario:
    """Shrink the lots by `factor`, and let pods hold more SKUs to match.

    Lots are rounded so that the puts grow by no more than that factor.
    """
    if factor == 1:
        return scenario
    low, high = scenario.replenishment.lot_units
    both = min(max(math.ceil((low + high) / factor - 1e-9), 2), 10_000)
    low = min(max(round(low / factor), 1), both // 2)
    thinner = changed(scenario, {"replenishment.lot_units": (low, both - low)})
    places = min(math.ceil(2 * scenario.stock.pod_slots / thinner.lot_slots), 1000)
    return changed(thinner, {"stock.pod_skus": max(places, scenario.stock.pod_skus)})


def write_contents(path: Path, holdings: Array, skus: Sequence[str], pods: Sequence[Any]) -> None:
    by_pod = sorted(holdings[["pod", "sku", "units"]].tolist())
    rows = ([pods[pod], skus[sku], units] for pod, sku, units in by_pod)
    write_csv(path, ["pod", "sku", "quantity"], rows)


def write_scenario(path: Path, scenario: RealtimeScenario) -> RealtimeScenario:
    """Write the scenario, and return it as read back.

    Files beside it get relative paths, so that they can move with it.
    """

    def named(file: str) -> object:
        return Path(file).name if Path(file).parent.samefile(path.parent) else Path(file).absolute()

    settings = with_files(scenario.model_dump(mode="json"), named)
    write_atomically(path, yaml.safe_dump(settings, sort_keys=False, default_flow_style=None))
    return cast(RealtimeScenario, load_scenario(path))
