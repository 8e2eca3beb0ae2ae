"""The counts that describe a file of each kind."""

from collections.abc import Mapping
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np

from rmfs_gym.cobots.floors import floor_in
from rmfs_gym.compiled import Array
from rmfs_gym.demand.history import history_of, replay_times_s
from rmfs_gym.formats.assignments import kind_in, read_assignment
from rmfs_gym.formats.dates import DAY_S, EPOCH
from rmfs_gym.formats.instance import Instance
from rmfs_gym.formats.layout import Layout
from rmfs_gym.formats.storage_instances import read_storage_instance
from rmfs_gym.scenario import Demand
from rmfs_gym.scenario.implied import contents_in

Facts = dict[str, Any]
FLOOR_COUNTS = ("floors", "locations", "pods", "pick_stations", "replenishment_stations", "robots")


def floor_facts(layout: Layout) -> Facts:
    facts = {name: getattr(layout, name) for name in FLOOR_COUNTS}
    if layout.added_stations:
        facts["replenishment_stations"] -= layout.added_stations
        facts["added_for_replenishment"] = layout.added_stations
    return facts


def order_facts(demand: Demand) -> Facts:
    history = history_of(demand)
    assert history
    if demand.replay:
        replay_times_s(history, demand)
    by_sku = np.sort(np.bincount(history.skus))[::-1]
    facts = {
        "columns": history.columns,
        "orders": history.orders,
        "lines": len(history.skus),
        "skus": len(history.names),
        "units": int(history.units.sum(dtype=np.int64)),
        "skipped_rows": sum(history.skipped.values()),
        "skipped_because": history.skipped,
        "lines_per_order": spread(np.diff(history.starts)),
        "units_per_line": spread(history.units),
        "top_fifth_share": round(float(by_sku[: -(-len(by_sku) // 5)].sum() / by_sku.sum()), 3),
    }
    if history.times_s is None:
        return facts
    first, last = (str(EPOCH + timedelta(seconds=round(s))) for s in history.times_s[[0, -1]])
    by_day = np.unique(history.times_s // DAY_S, return_counts=True)[1]
    return facts | {"first": first, "last": last, "orders_per_day": spread(by_day)}


def contents_facts(path: Path, demand: Demand) -> Facts:
    contents = contents_in(str(path), demand)[0]
    return {
        "columns": contents.columns,
        "pods": contents.pod_count,
        "skus": len(contents.names),
        "units": int(contents.units.sum()),
        "skipped_rows": sum(contents.skipped.values()),
        "skipped_because": contents.skipped,
        "skus_per_pod": spread(np.bincount(contents.pods, minlength=contents.pod_count)),
    }


def instance_facts(instance: Instance) -> Facts:
    orders, faces = instance.orders.values(), [f for pod in instance.pods.values() for f in pod]
    return {
        "orders": len(orders),
        "lines": sum(map(len, orders)),
        "skus": len(set().union(*orders)),
        "units": sum(sum(order.values()) for order in orders),
        "skipped_rows": 0,
        "pods": len(instance.pods),
        "stocked_skus": len(set().union(*faces)),
        "stocked_units": sum(sum(face.values()) for face in faces),
    }


def assignment_facts(path: Path) -> Facts:
    problem = read_assignment(path, kind_in(path) or "qap")
    return {"problem": problem.kind, "items": problem.items, "sites": problem.sites}


def storage_facts(path: Path) -> Facts:
    aisles, history = read_storage_instance(path)
    counts = {"orders": history.orders, "lines": len(history.skus), "skus": len(history.names)}
    return {"aisles": int(aisles["count"]), "rows": int(aisles["rows"])} | counts


def shelf_floor_facts(path: Path) -> Facts:
    floor = floor_in(path)
    return {"shelves": len(floor.fronts), "depots": len(floor.depots)}


def spread(counts: Array) -> Facts:
    median = int(np.quantile(counts, 0.5, method="lower"))
    return {"mean": round(float(counts.mean()), 2), "median": median, "most": int(counts.max())}


def describe_columns(columns: Mapping[str, list[str]]) -> str:
    taken = (f"{role} = {' + '.join(names) or '(none)'}" for role, names in columns.items())
    return ", ".join(taken) or "a basket on each line"
