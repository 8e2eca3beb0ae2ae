"""The `order` decision: which waiting order goes to which station?"""

from ..compiled import NOBODY, kernel
from ..decisions.turn import add_option, draw_option
from ..rules import Decision
from .backlog import lines_of, waiting_orders
from .moves import can_take
from .prices import update_prices
from .state import Warehouse


@kernel
def gather_orders(warehouse: Warehouse) -> None:
    """Offer the allowed pairs of an order and a station that avoid a dead end.

    A pair avoids one if the wave can still end in balance. While every order has to be picked, the
    orders go first that can no longer go to every station, since other stations hold the pods that
    they need.
    """
    status, stations = warehouse.status, len(warehouse.stations)
    warehouse.turn.decision = Decision.ORDER
    if warehouse.learned[Decision.ORDER]:
        update_prices(warehouse)
    foresee_imbalance(warehouse)
    with_room, safest = 0, NOBODY
    for record in warehouse.stations:
        with_room += record.orders < warehouse.settings.station_orders
    for order in waiting_orders(warehouse):
        able = with_room if has_stored_stock(warehouse, order) else count_able(warehouse, order)
        can_wait = able == with_room or status.waiting_orders > status.quota
        for station in range(stations):
            risk = 2 * warehouse.excess[warehouse.orders[order].lines, station] + can_wait
            if (safest == NOBODY or risk <= safest) and can_take(warehouse, station, order):
                if risk != safest:
                    warehouse.turn.options, safest = 0, risk
                add_order(warehouse, order, station)
    draw_option(warehouse)


@kernel
def has_stored_stock(warehouse: Warehouse, order: int) -> bool:
    stored = True
    for line in lines_of(warehouse, order):
        stored &= warehouse.skus[line.sku].stored >= line.need
    return stored


@kernel
def count_able(warehouse: Warehouse, order: int) -> int:
    able = 0
    for station in range(len(warehouse.stations)):
        able += can_take(warehouse, station, order)
    return able


@kernel
def foresee_imbalance(warehouse: Warehouse) -> None:
    sizes, before = warehouse.sizes[: warehouse.status.waiting_orders], 0
    for at, size in enumerate(sizes):
        for station in range(len(warehouse.stations) if size != before else 0):
            warehouse.excess[size, station] = excess_after(warehouse, at, station)
        before = size


@kernel
def excess_after(warehouse: Warehouse, at: int, first_station: int) -> int:
    """The lines by which the wave would miss its balance in a greedy completion.

    The order at position `at` among the sizes goes to `first_station`. Then the smallest other
    orders follow, the largest of them first, each to the station with the fewest lines.
    """
    stations, quota = warehouse.stations, warehouse.status.quota
    for station in stations:
        station.trial_orders, station.trial_lines = station.orders, station.lines
    stations[first_station].trial_orders += 1
    stations[first_station].trial_lines += warehouse.sizes[at]
    for other in range(quota - 1, -1, -1):
        idlest, least = 0, 2**62
        for number, station in enumerate(stations):
            is_full = station.trial_orders >= warehouse.settings.station_orders
            load = (is_full << 48) + (station.trial_lines << 16) + station.trial_orders
            idlest, least = (number, load) if load < least else (idlest, least)
        if other != min(at, quota - 1):
            stations[idlest].trial_orders += 1
            stations[idlest].trial_lines += warehouse.sizes[other]
    most = fewest = stations[0].trial_lines
    for station in stations:
        most, fewest = max(most, station.trial_lines), min(fewest, station.trial_lines)
    return max(0, most - fewest - warehouse.settings.balance_lines)


@kernel
def add_order(warehouse: Warehouse, order: int, station: int) -> None:
    option = add_option(warehouse, order * len(warehouse.stations) + station)
    option.seniority = warehouse.status.drawn_orders - order
    option.room = warehouse.settings.station_orders - warehouse.stations[station].orders
    option.units = option.shared_lines = served = missing = 0
    price_kj = 0.0
    for line in lines_of(warehouse, order):
        supply = warehouse.supplies[line.sku, station]
        is_served = supply.spare >= line.need
        option.units += line.units if is_served else supply.spare
        option.shared_lines += supply.lines
        served += is_served
        missing += not is_served
        price_kj += 0.0 if is_served else 2 * supply.price_kj - warehouse.skus[line.sku].price_kj
    dearness = price_kj / max(missing, 1) / warehouse.settings.worst_trip_kj
    option.heuristic = served + (missing == 0) + missing / 8 - 4 * dearness
