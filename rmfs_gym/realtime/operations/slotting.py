"""The restock rule `slotted`: top up the pod that will then hold the most different SKUs.

To send each lot back to the pod that it was planned for would take a trip for nearly every lot.
So the plan decides only between pods that have room for a trip's worth of lots.
"""

import math

from ...compiled import NOBODY, kernel
from ..model.entities import Lot
from ..model.parts import SLOTTING, part
from ..model.state import Warehouse
from ..model.stock import holdings_of, room_on

TRIP_SHARE, TRIP_LOTS = 0.56, 14
"""A trip's worth of lots is `TRIP_SHARE` of a pod, or `TRIP_LOTS` lots if that is less."""
DUE, ROOM, DOUBLED, PLANNED = 30, 5, -5, 3
"""Scores for a pod, where each SKU on it scores 1. `DUE` is for being due at a station anyway, and
`ROOM` is per further lot that fits. `DOUBLED` is per SKU of the next lots that the pod already
holds, and `PLANNED` per such SKU that it held in `stock.contents`."""


@part(SLOTTING)
def slotted_pod(warehouse: Warehouse, lot: Lot) -> int:
    settings, plan, supplies = warehouse.settings, warehouse.contents.rows, warehouse.supplies
    trip_lots = min(TRIP_LOTS, TRIP_SHARE * settings.pod_slots / settings.lot_slots)
    best, highest, row = NOBODY, -math.inf, 0
    mark_next_lots(warehouse, round(trip_lots), True)
    for number, pod in enumerate(warehouse.pod_stock):
        room = min((settings.pod_slots - pod.slots) / settings.lot_slots, trip_lots)
        score = pod.skus + DUE * (pod.lots > 0) + ROOM * room
        while row < len(plan) and plan[row].pod == number:
            score, row = score + PLANNED * supplies[plan[row].sku].is_next, row + 1
        if score > highest and room_on(warehouse, number, lot.sku) >= lot.units:
            for holding in holdings_of(warehouse, number):
                score += DOUBLED * supplies[holding.sku].is_next
            if score > highest:
                best, highest = number, score
    mark_next_lots(warehouse, round(trip_lots), False)
    return best


@kernel
def mark_next_lots(warehouse: Warehouse, count: int, is_next: bool) -> None:
    first, lots = warehouse.status.first_lot, warehouse.lots
    for at in range(first, first + min(warehouse.status.lots, max(count, 1))):
        warehouse.supplies[lots[at % len(lots)].sku].is_next = is_next
