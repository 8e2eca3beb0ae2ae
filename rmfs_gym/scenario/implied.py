"""The settings that follow from a floor file or a table of pod contents. Users' own beat them."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..formats.pod_contents import read_contents
from .demand import Demand
from .locations import checked_layout
from .realtime import RealtimeScenario
from .wave import WaveScenario

MOST_SKUS_A_POD = 10
"""Generated demand is cut down to this, so that a small floor can stock it."""
WAVE_TIMINGS = ("physics.speed_m_s", "physics.acceleration_m_s2", "physics.turn_s")


def implied_by_layout(path: str, base: RealtimeScenario | WaveScenario) -> dict[str, Any]:
    try:
        layout = checked_layout(path)
    except ValueError as error:
        raise InputError(str(error)) from None
    pods = max(layout.pods, 1)
    if isinstance(base, WaveScenario):
        picking, share = base.picking, base.picking.station_orders * base.stations
        return {key: layout.timings[key] for key in WAVE_TIMINGS if key in layout.timings} | {
            "stock.pods": pods,
            "demand.skus": min(base.demand.skus, max(pods // 2, 1) * base.stock.pod_skus),
            "picking.station_orders": max(
                picking.station_orders, math.ceil(share / layout.pick_stations)
            ),
        }
    fleet = {"robots": layout.robots, "replenishment_robots": None} if layout.robots else {}
    skus = min(base.demand.skus, MOST_SKUS_A_POD * pods)
    return layout.timings | {"stock.pods": pods, "demand.skus": skus, "fleet": fleet}


def implied_by_contents(path: str, kind: str, demand: Demand) -> dict[str, Any]:
    """The table has no sizes, so space is counted in units, and the fullest pod is 70% full."""
    contents = read_contents(Path(path), demand.columns.sku or ())
    skus, widest = len(contents.names), int(np.bincount(contents.pods).max())
    values = {"stock.pods": contents.pod_count, "demand.skus": skus}
    if demand.orders is None:
        values["demand.lines.high"] = min(demand.lines.high, skus)
    if kind == "wave":
        return values | {"stock.pod_skus": widest}
    slots = max(math.ceil(np.bincount(contents.pods, contents.units).max() / 0.7), 100)
    lot = min(float(np.median(contents.units)), 5000)
    return values | {
        "stock.unit_slots": (1, 1),
        "stock.pod_slots": slots,
        "stock.pod_skus": min(max(2 * widest, math.ceil(2 * slots / lot)), 1000),
        "replenishment.lot_units": (math.ceil(lot / 2), math.ceil(1.5 * lot)),
    }
