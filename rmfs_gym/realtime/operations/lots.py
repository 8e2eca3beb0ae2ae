"""The queue of lots that are to be stocked, and what puts a lot into it."""

from ...compiled import NOBODY, kernel
from ...compiled.draws import Stream, key_of, uniform
from ...demand.baskets import draw_sku
from ..model.state import Restocking, Warehouse
from ..model.stock import all_slots, fill


@kernel
def next_lot_key(warehouse: Warehouse) -> int:
    return key_of(warehouse.turn.future_seed, Stream.REPLENISHMENT, warehouse.status.drawn_lots)


@kernel
def spare_slots(warehouse: Warehouse) -> float:
    """The space left for stock that no order asks for.

    Some is kept back, besides the scraps that are too small for a unit. Otherwise a small floor
    could fill up, and the units that orders wait for could never come.
    """
    settings, status = warehouse.settings, warehouse.status
    usable = all_slots(warehouse) - len(warehouse.pods) * (settings.most_unit_slots - 1)
    return usable * (1 + settings.stop_above) / 2 - status.stocked_slots - status.incoming_slots


@kernel
def queue_lot(warehouse: Warehouse, sku: int) -> None:
    status, record = warehouse.status, warehouse.supplies[sku]
    is_return = uniform(next_lot_key(warehouse), 0) < warehouse.settings.return_share
    fits = record.lot_units * record.slots <= spare_slots(warehouse)
    lot = warehouse.lots[(status.first_lot + status.lots) % len(warehouse.lots)]
    lot.sku, lot.units, lot.pod = sku, record.lot_units if fits and not is_return else 1, NOBODY
    record.incoming += lot.units
    status.incoming_slots += lot.units * record.slots
    status.drawn_lots += 1
    status.lots += 1


@kernel
def reorder(warehouse: Warehouse, sku: int) -> None:
    """Queue a lot if the SKU's unpromised stock, lots included, is down to its reorder point."""
    record, supply = warehouse.skus[sku], warehouse.supplies[sku]
    is_low = record.on_pods + supply.incoming - record.demand <= supply.reorder_point
    if is_low and not supply.queued and warehouse.status.lots < len(warehouse.lots):
        supply.queued = True
        queue_lot(warehouse, sku)
    if warehouse.settings.restocking == Restocking.STEADY and record.on_pods < record.demand:
        warehouse.status.replenishing = True


@kernel
def dequeue_lot(warehouse: Warehouse) -> None:
    status = warehouse.status
    sku = warehouse.lots[status.first_lot].sku
    status.first_lot = (status.first_lot + 1) % len(warehouse.lots)
    status.lots -= 1
    warehouse.supplies[sku].queued = False
    reorder(warehouse, sku)


@kernel
def lots_may_go(warehouse: Warehouse) -> bool:
    """Top up the queue, and say whether its first lot is to go to a station now."""
    settings, status = warehouse.settings, warehouse.status
    if settings.restocking == Restocking.STEADY:
        is_enough = status.replenishing or status.lots >= settings.lot_batch
        status.replenishing = is_enough and status.lots > 0
        return status.replenishing

    is_daily = settings.restocking == Restocking.DAILY
    if is_daily:
        status.replenishing = status.delivered_slots > 0
    elif fill(warehouse) > settings.stop_above:
        status.replenishing = False
    elif fill(warehouse) < settings.start_below:
        status.replenishing = True
    largest = settings.most_lot_units * settings.most_unit_slots
    while (
        status.replenishing
        and status.lots < settings.lot_backlog
        and spare_slots(warehouse) >= largest
    ):
        sku = draw_sku(warehouse.demand, status.drawn_orders, next_lot_key(warehouse), 1)
        before = status.incoming_slots
        queue_lot(warehouse, sku)
        if is_daily:
            status.delivered_slots -= status.incoming_slots - before
            status.replenishing = status.delivered_slots > 0
    return status.lots > 0
