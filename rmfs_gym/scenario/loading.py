"""From a preset's name, a YAML file or an object to a checked scenario."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError, look_up
from ..formats.settings import read_settings
from .demand import Part
from .realtime import RealtimeScenario
from .section import merged
from .wave import WaveScenario

Scenario = RealtimeScenario | WaveScenario
Source = str | os.PathLike[str] | Scenario

KINDS: dict[str, type[Scenario]] = {"realtime": RealtimeScenario, "wave": WaveScenario}
SCENARIO_KEYS = [key for kind in KINDS.values() for key in kind.all_keys()]
PRESETS = {path.stem: path for path in sorted(Path(__file__).parent.glob("presets/*.yaml"))}


def load_scenario(
    source: Source,
    overrides: Mapping[str, Any] | None = None,
    *,
    orders: str | os.PathLike[str] | None = None,
    traffic: str | None = None,
) -> Scenario:
    """Read and check a scenario. Keys of `overrides` may be dotted, as in `fleet.robots`."""
    if not isinstance(overrides, Mapping | None):
        raise InputError("overrides must map keys to values, as in {'fleet.robots': 6}.")
    values = merged(values_of(source), overrides or {})
    if orders is not None:
        values = merged(values, {"demand.orders": str(orders)})
    if traffic is not None:
        values["traffic"] = traffic
    return look_up("kind", str(values.get("kind", "realtime")), KINDS).checked(values)


def values_of(source: Source) -> dict[str, Any]:
    if isinstance(source, Scenario):
        return source.model_dump()
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"A scenario is a preset's name, a path or an object, not {source!r:.60}.")
    path = Path(source)
    if source in PRESETS or not (path.suffix or path.is_file()):
        path = look_up("preset", str(source), PRESETS)
    values = merged({"name": path.stem}, read_settings(path))
    anchor_orders(values, path.parent)
    if "extends" not in values:
        return values
    return merged(values_of(look_up("preset", str(values.pop("extends")), PRESETS)), values)


def anchor_orders(values: dict[str, Any], folder: Path) -> None:
    """Let the path of an order file count from the folder of the file that names it."""
    if isinstance(demand := values.get("demand"), dict) and demand.get("orders"):
        demand["orders"] = str(folder / str(demand["orders"]))


def on_part(scenario: Scenario, part: Part) -> Scenario:
    """With an order file, the scenario that draws from one part of it, unless told to use all."""
    if scenario.demand.orders is None or scenario.demand.part == "all":
        return scenario
    return scenario.model_copy(update={"demand": scenario.demand.model_copy(update={"part": part})})
