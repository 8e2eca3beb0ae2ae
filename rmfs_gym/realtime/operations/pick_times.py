"""With `picking.variation`: the times to take a unit off a pod, and to handle it after that.

Both are log-normal, and independent. An order's nth unit takes the same times under every policy.
"""

import math

from ...compiled import kernel
from ...compiled.draws import Stream, derive, key_of, standard_normal
from ..model.events import EventKind, cancel, schedule
from ..model.parts import PICK_TIMES, part
from ..model.state import Warehouse

REDRAWS = 1000


@part(PICK_TIMES)
def schedule_varied(warehouse: Warehouse, number: int) -> None:
    """Schedule the end of taking or handling a unit, given that it has lasted until now."""
    settings, station = warehouse.settings, warehouse.stations[number]
    if station.is_handling:
        kind, at = EventKind.HANDLED, station.handled_order
        mean_s, sigma = settings.handle_s - settings.pick_s, settings.handling_sigma
    else:
        robot = warehouse.inbound[number, 0]
        kind, at = EventKind.TAKEN, warehouse.picks[robot, warehouse.robots[robot].first_pick].order
        mean_s, sigma = settings.pick_s, settings.taking_sigma
    order = warehouse.orders[at]
    key = key_of(warehouse.turn.future_seed, Stream.PICK_TIMES, order.number)
    key = derive(key, 2 * order.unhandled + station.is_handling)
    end_s = lasting_until_s(key, station.begun_s, mean_s, sigma, warehouse.status.now_s)
    schedule(warehouse, end_s, kind, number)


@kernel
def lasting_until_s(key: int, begun_s: float, mean_s: float, sigma: float, now_s: float) -> float:
    for draw in range(REDRAWS):
        end_s = begun_s + mean_s * math.exp(sigma * standard_normal(key, draw) - sigma**2 / 2)
        if end_s >= now_s:
            return end_s
    return now_s


@part(PICK_TIMES)
def redraw_pick_times(warehouse: Warehouse) -> None:
    for number, station in enumerate(warehouse.stations[: warehouse.floor.pick_stations]):
        if station.busy and not station.is_held_up:
            cancel(warehouse, EventKind.HANDLED if station.is_handling else EventKind.TAKEN, number)
            schedule_varied(warehouse, number)
