"""Find out what kind of file a user has given, and what it contains."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from rmfs_gym import InputError, load_scenario
from rmfs_gym.floor.graph import drawing_of
from rmfs_gym.floor.sources import draw, shape_of
from rmfs_gym.formats.floors import read_layout
from rmfs_gym.formats.instances import read_instance
from rmfs_gym.formats.kinds import WHAT_TO_DO, Kind
from rmfs_gym.formats.layout import Layout
from rmfs_gym.formats.text_maps import write_text_map
from rmfs_gym.scenario import PodScenario

from ..planners.waves.instances import checked_site
from .facts import (
    FLOOR_COUNTS,
    Facts,
    assignment_facts,
    contents_facts,
    describe_columns,
    floor_facts,
    instance_facts,
    order_facts,
    shelf_floor_facts,
    storage_facts,
)
from .kinds import kind_of
from .reach import check_reach

__all__ = [
    "FLOOR_COUNTS",
    "Facts",
    "contents_facts",
    "describe_columns",
    "floor_facts",
    "inspect_file",
    "instance_facts",
    "kind_as_read",
    "order_facts",
    "text_map",
]

READ_ALONE = {
    Kind.ASSIGNMENT: assignment_facts,
    Kind.STORAGE: storage_facts,
    Kind.SHELF_FLOOR: shelf_floor_facts,
}
READ_ELSEWHERE = {
    Kind.SHELF_STOCK: WHAT_TO_DO[Kind.SHELF_STOCK],
    Kind.CONFIG: "is the config of a training or a sweep. Give it to rmfs train or rmfs sweep.",
}


def kind_as_read(path: Path, changes: Mapping[str, Any]) -> Kind | None:
    """The file's kind. Settings for reading orders make it an order file, unless a scenario."""
    kind = kind_of(path)
    is_told = any(key.startswith(("demand.baskets", "demand.columns.order")) for key in changes)
    return Kind.ORDERS if is_told and kind is not Kind.SCENARIO else kind


def inspect_file(path: Path, changes: Mapping[str, Any]) -> Facts:
    if kind := kind_as_read(path, changes):
        return {"kind": kind.value} | facts_of(path, kind, changes)
    try:
        return {"kind": Kind.ORDERS.value} | facts_of(path, Kind.ORDERS, changes)
    except InputError as error:
        raise InputError(
            f"{path} is no floor, scenario, instance or table of stock, so it was tried as orders. "
            f"{error}"
        ) from None


def facts_of(path: Path, kind: Kind, changes: Mapping[str, Any]) -> Facts:
    if kind in READ_ELSEWHERE:
        raise InputError(f"{path} {READ_ELSEWHERE[kind]}")
    if kind in READ_ALONE:
        return READ_ALONE[kind](path)
    if kind in (Kind.FLOOR, Kind.SCENARIO):
        layout = layout_of(path, kind, changes)
        return floor_facts(layout) | layout.timings
    if kind is Kind.INSTANCE:
        checked_site(instance := read_instance(path), stations=1)
        return instance_facts(instance)
    demand = load_scenario("realtime-lean", changes, orders=path).file_demand
    assert demand
    return order_facts(demand) if kind is Kind.ORDERS else contents_facts(path, demand)


def layout_of(path: Path, kind: Kind | None, changes: Mapping[str, Any]) -> Layout:
    """The layout of a floor or scenario file. A floor file is checked for unreachable locations."""
    if kind in (Kind.FLOOR, Kind.SHELF_FLOOR):
        layout = read_layout(path)
        preset = "realtime-lean" if layout.replenishment_stations else "wave-tiny"
        load_scenario(preset, layout=path)
        check_reach(draw(layout))
        return layout
    if kind is not Kind.SCENARIO:
        raise InputError(f"{path} is neither a floor nor a scenario.")
    scenario = load_scenario(str(path), changes)
    if not isinstance(scenario, PodScenario):
        raise InputError(f"The scenario '{scenario.name}' has no floor.")
    drawing = drawing_of(draw(shape_of(scenario)))
    floors = int(np.max(drawing.storeys)) + 1
    return Layout.drawn(drawing, scenario.stock.pods, scenario.robots, floors=floors)


def text_map(path: Path, changes: Mapping[str, Any]) -> str:
    layout = layout_of(path, kind_of(path), changes)
    return write_text_map(drawing_of(draw(layout)), layout.pods, layout.robots)
