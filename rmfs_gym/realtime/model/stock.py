"""Which pod holds what, listed by pod and by SKU.

Both lists count unreserved units. Reserved ones stand in their robot's picks until they are taken.
"""

from ...compiled import NOBODY, Table, kernel, slicing_kernel
from ...compiled.draws import below
from ...rules.stock_entries import stock_entries_of
from .entities import Holding
from .packing import SPARE_COPIES, is_nearly_full, make_place
from .state import Warehouse

RANDOM_TRIES = 8


@kernel
def fill(warehouse: Warehouse) -> float:
    return warehouse.status.stocked_slots / all_slots(warehouse)


@kernel
def all_slots(warehouse: Warehouse) -> int:
    return len(warehouse.pods) * warehouse.settings.pod_slots


@kernel
def room_on(warehouse: Warehouse, pod: int, sku: int) -> int:
    """The units that fit. A lot is assumed to add a SKU to the pod."""
    record = warehouse.pod_stock[pod]
    if record.skus + record.lots >= warehouse.settings.pod_skus:
        return 0
    return (warehouse.settings.pod_slots - record.slots) // warehouse.supplies[sku].slots


@slicing_kernel
def holdings_of(warehouse: Warehouse, pod: int) -> Table[Holding]:
    stock = warehouse.pod_stock[pod]
    return warehouse.holdings[stock.first_holding : stock.first_holding + stock.skus]


@kernel
def find_holding(warehouse: Warehouse, pod: int, sku: int) -> int:
    found = NOBODY
    for at, holding in enumerate(
        holdings_of(warehouse, pod), warehouse.pod_stock[pod].first_holding
    ):
        found = at if holding.sku == sku else found
    return found


@kernel
def units_on(warehouse: Warehouse, pod: int, sku: int) -> int:
    at = find_holding(warehouse, pod, sku)
    return 0 if at == NOBODY else warehouse.holdings[at].units


@kernel
def change_holding(warehouse: Warehouse, pod: int, sku: int, units: int) -> int:
    """Add units, or remove them, in the pod's list alone. Return how many it then holds."""
    record, demand = warehouse.pod_stock[pod], warehouse.skus[sku].demand
    at = find_holding(warehouse, pod, sku)
    if at == NOBODY:
        make_place(warehouse, pod)
        at = record.first_holding + record.skus
        warehouse.holdings[at].sku, warehouse.holdings[at].units = sku, 0
        count_sku(warehouse, pod, sku, 1)
        warehouse.turn.stalled = is_nearly_full(warehouse)
    before = warehouse.holdings[at].units
    warehouse.holdings[at].units = before + units
    warehouse.skus[sku].on_pods += units
    warehouse.pods[pod].demanded += min(before + units, demand) - min(before, demand)
    if before + units == 0:
        count_sku(warehouse, pod, sku, -1)
        warehouse.holdings[at] = warehouse.holdings[record.first_holding + record.skus]
    return before + units


@kernel
def count_sku(warehouse: Warehouse, pod: int, sku: int, sign: int) -> None:
    """Update the counts when a SKU comes onto a pod (`sign` 1) or runs out there (`sign` -1)."""
    warehouse.status.holdings += sign
    warehouse.pod_stock[pod].skus += sign
    warehouse.pod_stock[pod].popularity += sign * warehouse.demand.popularity[sku]
    if warehouse.settings.is_v1:
        warehouse.pod_scores[pod].waiting += sign * warehouse.sku_popularities[sku].waiting


@kernel
def change_stock(warehouse: Warehouse, pod: int, sku: int, units: int) -> None:
    """Add units, or remove them, in both lists."""
    held = change_holding(warehouse, pod, sku, units)
    record, copies = warehouse.skus[sku], warehouse.copies
    at, end = record.first_copy, record.first_copy + record.copies
    while at < end and copies[at].pod != pod:
        at += 1
    if held == 0:
        copies[at] = copies[end - 1]
        record.copies -= 1
    elif at < record.first_copy + warehouse.supplies[sku].room:
        copies[at].pod, copies[at].units = pod, held
        record.copies += at == end
    else:
        index_stock(warehouse)


@kernel
def index_stock(warehouse: Warehouse) -> None:
    """Rebuild the SKUs' lists from the pods', each with room to grow."""
    skus = warehouse.skus
    spare = len(warehouse.pods) * warehouse.settings.pod_skus + SPARE_COPIES * len(skus)
    for sku in skus:
        sku.copies = 0
    for number, stock in enumerate(warehouse.pod_stock):
        spare -= stock.skus
        for holding in holdings_of(warehouse, number):
            skus[holding.sku].copies += 1
    first = 0
    for number, sku in enumerate(skus):
        growth = min(sku.copies // 2 + SPARE_COPIES, spare)
        spare -= growth
        warehouse.supplies[number].room = sku.copies + growth
        sku.first_copy, sku.copies, first = first, 0, first + sku.copies + growth
    for number in range(len(warehouse.pods)):
        for holding in holdings_of(warehouse, number):
            sku = skus[holding.sku]
            entry = warehouse.copies[sku.first_copy + sku.copies]
            entry.pod, entry.units = number, holding.units
            sku.copies += 1


@kernel
def change_demand(warehouse: Warehouse, sku: int, units: int) -> None:
    record = warehouse.skus[sku]
    before, after = record.demand, record.demand + units
    record.demand = after
    for entry in stock_entries_of(warehouse, sku):
        warehouse.pods[entry.pod].demanded += min(entry.units, after) - min(entry.units, before)


@kernel
def random_pod_with_room(warehouse: Warehouse, sku: int, units: int, key: int) -> int:
    """A random pod with room for the units. After a few failed draws, try the pods in turn."""
    pods, pod = len(warehouse.pods), 0
    for attempt in range(RANDOM_TRIES + pods):
        pod = below(key, attempt, pods) if attempt < RANDOM_TRIES else (pod + 1) % pods
        if room_on(warehouse, pod, sku) >= units:
            return pod
    return NOBODY
