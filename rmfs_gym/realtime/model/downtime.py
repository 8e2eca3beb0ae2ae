"""Count the time that is lost to repairs, breaks and closures."""

from ...compiled import kernel
from .state import Warehouse


@kernel
def count_downtime(warehouse: Warehouse) -> None:
    """Add the downtime up to now. Call this before a repair, break or closure begins or ends.

    A station's time counts once, for the first of these causes: the daily pause, a break, a
    closure.
    """
    status, totals = warehouse.status, warehouse.totals
    passed_s, status.downtime_counted_s = status.now_s - status.downtime_counted_s, status.now_s
    totals.repair_s += passed_s * status.failed_robots
    if status.in_break:
        totals.break_s += passed_s * warehouse.floor.pick_stations
    elif not status.paused:
        totals.closure_s += passed_s * status.shut_stations
