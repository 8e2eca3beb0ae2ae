"""The start of a wave, and the end of its allocation."""

from ..compiled import NOBODY, clear, kernel
from ..compiled.lists import remove
from .backlog import admit_order, lines_of, start_waiting
from .moves import load_station
from .state import Term, Warehouse


@kernel
def start_wave(warehouse: Warehouse) -> None:
    """Start a wave. Orders that earlier waves left unserved are added, if stations have room."""
    settings, status = warehouse.settings, warehouse.status
    arrived = min(settings.backlog + status.wave * settings.wave_orders, len(warehouse.orders))
    while status.drawn_orders < arrived:
        admit_order(warehouse)
    for station in warehouse.stations:
        clear(station)
    not_owed = len(warehouse.orders) - status.wave * settings.wave_orders
    status.owed += min(settings.wave_orders, not_owed)
    status.quota = min(status.owed, len(warehouse.stations) * settings.station_orders)
    status.assigned = status.fetched = status.returned = 0
    status.allocating, status.priced, status.order = True, False, NOBODY


@kernel
def close_allocation(warehouse: Warehouse) -> None:
    """End the wave's assignments, and charge for the orders that it should have served.

    An unserved order costs more than any way of serving it would have.
    """
    status, totals = warehouse.status, warehouse.totals
    status.allocating = False
    restore_balance(warehouse)
    for number in warehouse.assigned[: status.assigned]:
        totals.lines += warehouse.orders[number].lines
        totals.units += warehouse.orders[number].units

    visits = 0
    for number in warehouse.waiting[: status.waiting_orders if status.owed else 0]:
        visits = max(visits, most_visits(warehouse, number) * status.owed)
    price_kj = visits * warehouse.settings.worst_trip_kj
    totals.unserved_orders += status.owed
    totals.pod_visits += visits
    totals.energy_kj += price_kj
    totals.unserved_visits += visits
    totals.unserved_kj += price_kj
    warehouse.unreported[Term.UNSERVED_ORDERS] += status.owed
    warehouse.unreported[Term.POD_VISITS] += visits
    warehouse.unreported[Term.ENERGY_KJ] += price_kj


@kernel
def most_visits(warehouse: Warehouse, order: int) -> int:
    """The largest number of pod visits that an order can need."""
    visits = 0
    for line in lines_of(warehouse, order):
        pods = -(-line.need // warehouse.settings.fewest_units)
        visits += min(pods, warehouse.skus[line.sku].copies)
    return visits


@kernel
def restore_balance(warehouse: Warehouse) -> None:
    """After a dead end, the busiest station gives orders back until the lines are in balance."""
    status, stations = warehouse.status, warehouse.stations
    while True:
        busiest, fewest = 0, stations[0].lines
        for number, station in enumerate(stations):
            busiest = number if station.lines > stations[busiest].lines else busiest
            fewest = min(fewest, station.lines)
        excess = stations[busiest].lines - fewest - warehouse.settings.balance_lines
        if excess <= 0:
            return
        chosen, least_misfit = NOBODY, (True, 0)
        for number in warehouse.assigned[: status.assigned]:
            order = warehouse.orders[number]
            misfit = order.lines < excess, abs(order.lines - excess)
            if order.station == busiest and (chosen == NOBODY or misfit < least_misfit):
                chosen, least_misfit = number, misfit
        load_station(warehouse, chosen, -1)
        remove(warehouse.assigned[: status.assigned], chosen)
        status.assigned -= 1
        start_waiting(warehouse, chosen)
