"""Work out how many pods hold a given number of days of stock."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from rmfs_gym import InputError
from rmfs_gym.compiled import Array
from rmfs_gym.demand import build_demand
from rmfs_gym.demand.contents import sku_names
from rmfs_gym.errors import warn
from rmfs_gym.formats.amounts import read_volumes
from rmfs_gym.scenario import RealtimeScenario
from rmfs_gym.scenario.history import history_of
from rmfs_gym.scenario.locations import MOST_LOCATIONS

from ..demand import demand_units_h
from ..sites import OCCUPIED

POD_LITRES = 1000.0
"""The usable space of a pod, unless the user gives another. It is an assumption."""
MOST_POD_SKUS, FEWEST_LOTS_A_POD = 1000, 4


class Goods(NamedTuple):
    names: Sequence[str]
    litres: Array | None
    """The volume of a unit of each SKU, if the order file gives any."""
    without_volume: int
    """The number of SKUs without a volume. They get the median volume of the others."""
    pod_litres: float


class Storage(NamedTuple):
    days: float
    units_per_day: Array
    units: Array
    """Each SKU's stock: its demand over `days`, plus one lot."""
    pod_shares: Array
    """The space that each SKU's stock takes, in full pods."""
    lot_units: float
    pods: int
    settings: dict[str, Any]


def goods_of(scenario: RealtimeScenario, pod_litres: float | None) -> Goods:
    names, history, path = sku_names(scenario), history_of(scenario.demand), scenario.demand.orders
    volumes = read_volumes(Path(path), history.columns) if path and history else {}
    litres = np.array([volumes.get(name, math.nan) for name in names])
    if (is_unknown := np.isnan(litres)).all():
        if pod_litres:
            warn(
                "--pod-litres has no effect, because the orders give no volumes. Add a column such "
                "as 'Volume (l)', or set the units that a pod holds with stock.pod_slots."
            )
        return Goods(names, None, len(names), POD_LITRES)
    litres[is_unknown], pod_litres = np.nanmedian(litres), pod_litres or POD_LITRES
    if (largest := litres.max()) > pod_litres:
        raise InputError(
            f"A unit of '{names[litres.argmax()]:.60}' takes {largest:,.0f} litres, and a pod "
            f"holds {pod_litres:,.0f}. Check the column's unit, remove such SKUs, or "
            "raise --pod-litres."
        )
    return Goods(names, litres, int(is_unknown.sum()), pod_litres)


def storage_for(scenario: RealtimeScenario, goods: Goods, days: float) -> Storage:
    """Size the stock and the pods for this many days of demand.

    Simulated units all take about the same space. So if the goods have volumes, a simulated pod
    holds the mean number of units that fit.
    """
    stock, popularity = scenario.stock, build_demand(scenario.demand).popularity
    daily, unit_slots = 24 * demand_units_h(scenario) * popularity, np.mean(stock.unit_slots)
    lot_range = scenario.replenishment.lot_units
    unit_shares = np.full(len(daily), unit_slots / stock.pod_slots)
    if goods.litres is not None:
        unit_shares = goods.litres / goods.pod_litres
        lot_range = fitting_lots(lot_range, 1 / float(unit_shares @ popularity), stock.pod_skus)
    lot_units = float(np.mean(lot_range))
    units = days * daily + lot_units
    needed = round(float(units @ unit_shares) / stock.initial_fill, 6)
    pods = math.ceil(max(needed, 2 * len(units) / stock.pod_skus))
    if pods > OCCUPIED * 0.9 * MOST_LOCATIONS:
        raise InputError(
            f"{days:g} days of stock take {pods:,} pods, which is more than one floor can hold. "
            "Lower --days-of-stock, or raise the space of a pod."
        )
    settings: dict[str, Any] = {"stock.pods": pods}
    if goods.litres is not None:
        pod_units = min(units.sum() / (units @ unit_shares), MOST_POD_SKUS * lot_units / 2)
        places = max(stock.pod_skus, math.ceil(2 * pod_units / lot_units))
        settings |= {
            "stock.unit_slots": [1, 1],
            "stock.pod_slots": max(math.floor(pod_units), 2),
            "stock.pod_skus": places,
            "replenishment.lot_units": list(lot_range),
        }
    return Storage(days, daily, units, units * unit_shares, lot_units, pods, settings)


def fitting_lots(lot_range: tuple[int, int], pod_units: float, places: int) -> tuple[int, int]:
    """Lots of small goods grow, and those of bulky goods shrink, so that they suit a pod."""
    mean = float(np.mean(lot_range))
    wanted = min(max(mean, 2 * pod_units / places), max(pod_units / FEWEST_LOTS_A_POD, 1), 5000)
    low, high = (min(max(round(own * wanted / mean), 1), 10_000) for own in lot_range)
    return low, high
