"""The stock with which an episode starts."""

from ...compiled import NOBODY, clear, kernel
from ...compiled.draws import below, derive, weighted
from ..model.packing import share_out_places
from ..model.parts import STOCKING, part
from ..model.state import Restocking, Warehouse
from ..model.stock import (
    all_slots,
    change_holding,
    holdings_of,
    index_stock,
    random_pod_with_room,
)


@part(STOCKING)
def stock_pods(warehouse: Warehouse, key: int) -> None:
    lot_slots = draw_skus(warehouse, derive(key, 0))
    share_out_places(warehouse)
    for row in warehouse.contents.rows:
        shelve(warehouse, row.pod, row.sku, row.units)
    if len(warehouse.contents.rows) == 0:
        draw_stock(warehouse, key, lot_slots)
    index_stock(warehouse)
    set_reorder_points(warehouse, derive(key, 4))


@kernel
def draw_stock(warehouse: Warehouse, key: int, lot_slots: int) -> None:
    """Stock one lot of every SKU, and then lots by popularity, each on a random pod."""
    settings, status = warehouse.settings, warehouse.status
    target_slots = settings.initial_fill * all_slots(warehouse)
    share = min(1.0, target_slots / lot_slots)

    # Single units go first, so that no SKU is crowded out by the lots of others.
    for sku in range(len(warehouse.skus) * settings.stocks_every_sku):
        pod_id = random_pod_with_room(warehouse, sku, 1, derive(derive(key, 1), sku))
        shelve(warehouse, pod_id, sku, 1)
    for number, pod in enumerate(warehouse.pod_stock):
        for holding in holdings_of(warehouse, number):
            record = warehouse.supplies[holding.sku]
            room = (settings.pod_slots - pod.slots) // record.slots
            units = min(int(record.lot_units * share) - 1, room)
            shelve(warehouse, number, holding.sku, max(units, 0))

    lot = 0
    while status.stocked_slots < target_slots:
        sku = weighted(derive(key, 2), lot, warehouse.demand.cumulative_popularity)
        units = min(
            warehouse.supplies[sku].lot_units, settings.pod_slots // warehouse.supplies[sku].slots
        )
        pod_id = random_pod_with_room(warehouse, sku, units, derive(derive(key, 3), lot))
        if pod_id == NOBODY:
            break
        shelve(warehouse, pod_id, sku, units)
        lot += 1


@kernel
def draw_skus(warehouse: Warehouse, key: int) -> int:
    """Give each SKU its size and its lot. Return the space for one lot of each."""
    settings, slots = warehouse.settings, 0
    sizes = settings.most_unit_slots - settings.fewest_unit_slots + 1
    lots = settings.most_lot_units - settings.fewest_lot_units + 1
    for number, sku in enumerate(warehouse.supplies):
        clear(sku)
        clear(warehouse.skus[number])
        warehouse.skus[number].waiting_line = NOBODY
        sku.slots = settings.fewest_unit_slots + below(key, 2 * number, sizes)
        sku.lot_units = settings.fewest_lot_units + below(key, 2 * number + 1, lots)
        slots += sku.slots * sku.lot_units
    return slots


@kernel
def shelve(warehouse: Warehouse, pod: int, sku: int, units: int) -> None:
    """Put opening stock on a pod, unless a stall means that the episode is opened again."""
    if not warehouse.turn.stalled:
        change_holding(warehouse, pod, sku, units)
    warehouse.pod_stock[pod].slots += units * warehouse.supplies[sku].slots
    warehouse.status.stocked_slots += units * warehouse.supplies[sku].slots


@kernel
def set_reorder_points(warehouse: Warehouse, key: int) -> None:
    """Set each SKU's reorder point.

    With steady replenishment, each SKU starts at a random point of its cycle, so that no warm-up is
    needed. Otherwise a SKU is reordered only when orders are short of it.
    """
    for number, sku in enumerate(warehouse.supplies):
        point = max(0, warehouse.skus[number].on_pods - 1 - below(key, number, sku.lot_units))
        sku.reorder_point = point if warehouse.settings.restocking == Restocking.STEADY else -1
