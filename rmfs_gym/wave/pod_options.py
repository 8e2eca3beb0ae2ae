"""The `pod` decision: which pod is fetched for the order that has just been assigned?"""

from ..compiled import kernel
from ..decisions.turn import add_option, draw_option, is_option
from ..rules import Decision
from ..rules.stock_entries import stock_entries_of
from .backlog import lines_of
from .prices import update_prices
from .state import Warehouse


@kernel
def gather_pods(warehouse: Warehouse) -> None:
    """Offer every stored pod with a SKU that is missing, unless it leads to a dead end."""
    warehouse.turn.decision = Decision.POD
    if warehouse.learned[Decision.POD]:
        update_prices(warehouse)
    station = warehouse.stations[warehouse.status.station]
    add_pods(warehouse, station.orders == warehouse.settings.station_orders)
    if warehouse.turn.options == 0:
        add_pods(warehouse, False)
    draw_option(warehouse)


@kernel
def add_pods(warehouse: Warehouse, spare_last_copies: bool) -> None:
    for line in lines_of(warehouse, warehouse.status.order):
        if warehouse.supplies[line.sku, warehouse.status.station].spare >= 0:
            continue
        for entry in stock_entries_of(warehouse, line.sku):
            pod = warehouse.pods[entry.pod]
            if pod.away or is_option(warehouse, pod.option, entry.pod):
                continue
            if not (spare_last_copies and strands_orders(warehouse, entry.pod)):
                add_pod(warehouse, entry.pod)


@kernel
def strands_orders(warehouse: Warehouse, pod: int) -> bool:
    """Whether the pod would carry stock that other orders cannot do without to a full station."""
    strands = False
    for holding in warehouse.holdings[pod, :]:
        sku = warehouse.skus[holding.sku]
        missing = max(0, -warehouse.supplies[holding.sku, warehouse.status.station].spare)
        strands |= sku.stored - holding.units < sku.wanted - missing
    return strands


@kernel
def add_pod(warehouse: Warehouse, number: int) -> None:
    status, pod = warehouse.status, warehouse.pods[number]
    pod.option = warehouse.turn.options
    option = add_option(warehouse, number)
    option.units = option.demanded = 0
    for holding in warehouse.holdings[number, :]:
        missing = max(0, -warehouse.supplies[holding.sku, status.station].spare)
        option.units += min(holding.units, missing)
        option.demanded += min(holding.units, warehouse.skus[holding.sku].wanted)
    missing = 0
    for line in lines_of(warehouse, status.order):
        missing += max(0, -warehouse.supplies[line.sku, status.station].spare)
    option.completes = option.units == missing
    option.travel_s = warehouse.floor.trips[status.station, pod.location].out_s
    option.heuristic = (option.units + pod.lacking) / option.travel_s
