"""Improve the contents that a warehouse has, by a limited number of moves."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from rmfs_gym.compiled import Array, zeros
from rmfs_gym.demand.contents import contents_of
from rmfs_gym.formats.order_file import OrderFile
from rmfs_gym.formats.pod_contents import read_contents
from rmfs_gym.realtime.setup.capacity import check_contents_fit
from rmfs_gym.scenario import RealtimeScenario

from ...files import write_csv
from .spreading import Holding, Room

MOVE_COLUMNS = ["sku", "quantity", "from", "to"]


class Present(NamedTuple):
    holdings: Array
    room: Room
    skus: list[str]
    pods: Sequence[str]


def present_in(scenario: RealtimeScenario, history: OrderFile, given: dict[str, Any]) -> Present:
    """Read the current contents.

    Unless `given` sets the pods' size, no pod will get more than the fullest has now.
    """
    stock, contents = scenario.stock, contents_of(scenario)
    check_contents_fit(scenario, contents)
    table = read_contents(Path(str(stock.contents)), scenario.demand.columns.sku or ())
    skus = [*history.names, *[""] * (contents.skus - len(history.names))]
    for own, sku in zip(table.skus, contents.rows["sku"], strict=True):
        skus[sku] = skus[sku] or table.names[own]
    columns = {name: contents.rows[name] for name in ("sku", "units", "pod")}
    holdings = np.sort(zeros(Holding, len(table.pods), **columns, origin=table.pods), order="sku")
    units, places = (int(np.bincount(table.pods, each).max()) for each in (table.units, None))
    room = Room(
        table.pod_count,
        stock.pod_slots // stock.unit_slots[1] if "stock.pod_slots" in given else units,
        stock.pod_skus if "stock.pod_skus" in given else places,
    )
    return Present(holdings, room, skus, table.pod_names)


def write_moves(path: Path, present: Present, holdings: Array) -> list[dict[str, Any]]:
    moved = np.sort(holdings[holdings["pod"] != holdings["origin"]], order="origin")
    rows = [
        [present.skus[sku], units, present.pods[origin], present.pods[pod]]
        for sku, units, pod, origin in moved.tolist()
    ]
    write_csv(path, MOVE_COLUMNS, rows)
    return [dict(zip(MOVE_COLUMNS, row, strict=True)) for row in rows]
