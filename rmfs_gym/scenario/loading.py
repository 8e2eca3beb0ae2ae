"""Load and validate a scenario from a preset's name, a YAML file or an object."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError, look_up
from ..formats.containers import file_of_frame
from ..formats.settings import read_settings
from .base import Scenario
from .demand import Demand
from .ignored import dotted, warn_of_ignored
from .implied import implied_arrivals
from .section import merged

Source = str | os.PathLike[str] | Scenario

KINDS: dict[str, type[Scenario]] = {}
"""The scenario class of each kind, filled as environments are registered. A file that names no kind
gets the first one."""
PRESETS = {path.stem: path for path in sorted(Path(__file__).parent.glob("presets/*.yaml"))}


FILE_KEYS = ("layout", "demand.orders", "stock.contents")
FilePath = str | os.PathLike[str]


def load_scenario(
    source: Source,
    overrides: Mapping[str, Any] | None = None,
    *,
    orders: Any = None,
    layout: FilePath | None = None,
    traffic: str | None = None,
) -> Scenario:
    """Read and check a scenario.

    - `source`: a preset's name, the path of a YAML file, or a scenario.
    - `overrides`: changes to the settings. Keys may be nested or dotted.
    - `orders`: an order file or a DataFrame, in place of generated demand.
    - `layout`: a floor file.
    - `traffic`: `free`, `reserved` or another path planner.

    Returns a frozen scenario, whose attributes are the keys of a scenario file.

    ```python
    from rmfs_gym import load_scenario

    scenario = load_scenario("realtime-lean", {"fleet.robots": 6}, traffic="reserved")
    assert scenario.fleet.robots == 6
    ```
    """
    if not isinstance(overrides, Mapping | None):
        raise InputError("overrides must map keys to values, as in {'fleet.robots': 6}.")
    if not isinstance(orders, str | os.PathLike | None):
        orders = file_of_frame(orders)
    given = {"demand.orders": orders, "layout": layout, "traffic": traffic}
    changes = merged(merged({}, overrides or {}), {k: str(v) for k, v in given.items() if v})
    values = changed(values_of(source), changes)
    scenario, keys = checked_scenario(values), keys_given(source, changes)
    if isinstance(demand := getattr(scenario, "demand", None), Demand):
        if implied := implied_arrivals(demand, keys):
            scenario = checked_scenario(merged(values, implied))
        if "stock.contents" in files_of(values):  # The stock table uses this setting too.
            keys.discard("demand.columns.sku")
    warn_of_ignored(scenario.ignored_settings(), scenario.model_dump(), keys)
    return scenario


def load_demand(values: Mapping[str, Any]) -> Demand:
    """Validate `demand` settings on their own, without a scenario."""
    demand, keys = Demand.checked(values), keys_in({"demand": values})
    if implied := implied_arrivals(demand, keys):
        demand = Demand.checked(merged({"demand": values}, implied)["demand"])
    warn_of_ignored(demand.ignored_settings(), {"demand": demand.model_dump()}, keys)
    return demand


def keys_given(source: Source, changes: Mapping[str, Any]) -> set[str]:
    """The dotted keys that the user has set, in a scenario file or in the overrides."""
    if isinstance(source, Scenario) or source in PRESETS:
        return keys_in(changes)
    return keys_in(changes) | keys_in(read_settings(Path(source)))


def keys_in(values: Mapping[str, Any]) -> set[str]:
    """The dotted keys in `values`, or no keys if `values` is a saved scenario.

    A saved scenario lists every setting, used or not, so none counts as set by the user.
    """
    keys = {key for key, _ in dotted(values)}
    every = Demand.without_later_defaults(Demand().model_dump(mode="json"))
    return set() if keys >= {key for key, _ in dotted(every, "demand.")} else keys


def scenario_keys() -> list[str]:
    return [key for kind in KINDS.values() for key in kind.all_keys()]


def kind_in(values: Mapping[str, Any]) -> Any:
    return values.get("kind", next(iter(KINDS)))


def checked_scenario(values: Mapping[str, Any]) -> Scenario:
    return look_up("kind", str(kind_in(values)), KINDS).checked(values)


def values_of(source: Source) -> dict[str, Any]:
    if isinstance(source, Scenario):
        return source.model_dump()
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"A scenario is a preset's name, a path or an object, not {source!r:.60}.")
    path = Path(source)
    if source in PRESETS or not (path.suffix or path.is_file()):
        path = look_up("preset", str(source), PRESETS)
    values = merged({"name": path.stem}, read_settings(path))
    anchor_files(values, path.parent)
    if "extends" not in values:
        return changed({"kind": kind_in(values)}, values)
    return changed(values_of(look_up("preset", str(values.pop("extends")), PRESETS)), values)


def changed(values: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Apply `changes` to `values`, along with the settings implied by any files that they name.

    Implied settings override `values`, and explicit changes override both.
    """
    changes = with_files(changes, str)
    files, implied = files_of(changes), {}
    if "layout" in files:
        implied = checked_scenario(values).implied_by_layout(files["layout"])
    if "stock.contents" in files:
        whole = checked_scenario(merged(values, {"demand": changes.get("demand", {})}))
        implied |= whole.implied_by_contents(files["stock.contents"])
    return merged(merged(values, implied), changes)


def files_of(values: Mapping[str, Any]) -> dict[str, Any]:
    """The file paths in nested settings, by dotted key."""
    found: dict[str, Any] = {}
    for key in FILE_KEYS:
        value: Any = values
        for part in key.split("."):
            value = value.get(part) if isinstance(value, Mapping) else None
        found |= {key: value} if value else {}
    return found


def with_files(values: Mapping[str, Any], move: Callable[[str], object]) -> dict[str, Any]:
    return merged(values, {key: str(move(str(path))) for key, path in files_of(values).items()})


def anchor_files(values: dict[str, Any], folder: Path) -> None:
    """Resolve relative paths against the folder of the scenario file that names them."""
    values.update(with_files(values, folder.joinpath))
