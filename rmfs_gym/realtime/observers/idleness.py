"""Why pickers are idle, which shows what limits throughput."""

import math
from collections.abc import Mapping

from ...compiled import kernel
from ..model.state import Warehouse
from ..model.waiting import can_start

CAUSES = {
    "robots": "idle_for_robots",
    "replenishment": "idle_for_stock",
    "demand": "idle_for_orders",
    "chargers": "idle_for_chargers",
}
"""For each bottleneck other than the pickers: the name of its measure and of its running total."""
BUSY = 0.95
"""The pickers are the bottleneck if they have a pod in front of them for this share of the time."""


@kernel
def sample_pickers(warehouse: Warehouse) -> None:
    status, totals = warehouse.status, warehouse.totals
    for station in warehouse.stations[: warehouse.floor.pick_stations]:
        if status.paused or station.closed or station.is_absent:
            continue
        totals.picker_samples += 1
        if station.busy and not station.is_held_up:
            continue
        if station.orders == warehouse.station_orders.shape[1] or any_can_start(warehouse):
            totals.idle_for_robots += status.queued_robots == 0
            totals.idle_for_chargers += status.queued_robots > 0
        elif status.waiting_orders or status.orders_paused:
            totals.idle_for_stock += 1
        else:
            totals.idle_for_orders += 1


@kernel
def any_can_start(warehouse: Warehouse) -> bool:
    for at in warehouse.by_age[: warehouse.status.waiting_orders]:
        if can_start(warehouse, at):
            return True
    return False


def limit_of(measures: Mapping[str, float]) -> str | None:
    """The bottleneck of throughput. None if the idle measures are missing, as in older results."""
    idle = {limit: measures.get(name, math.nan) for limit, name in CAUSES.items()}
    if math.isnan(idle["chargers"]):  # The scenario has no chargers.
        del idle["chargers"]
    if math.isnan(total := sum(idle.values())):
        return None
    return "pickers" if total <= 1 - BUSY else max(idle, key=idle.__getitem__)
