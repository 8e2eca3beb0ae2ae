"""What a decision does: assign an order, fetch a pod, or return one."""

from ..compiled import NOBODY, kernel
from ..compiled.lists import remove
from .backlog import lines_of, stop_waiting
from .state import Term, Warehouse


@kernel
def can_take(warehouse: Warehouse, station: int, order: int) -> bool:
    """Whether the station has a slot, and has or can get the stock."""
    able = warehouse.stations[station].orders < warehouse.settings.station_orders
    for line in lines_of(warehouse, order):
        spare = warehouse.supplies[line.sku, station].spare
        able &= spare + warehouse.skus[line.sku].stored >= line.need
    return able


@kernel
def assign_order(warehouse: Warehouse, number: int, station: int) -> None:
    status, order = warehouse.status, warehouse.orders[number]
    stop_waiting(warehouse, number)
    order.station, order.wave = station, status.wave
    status.order, status.station = number, station
    warehouse.assigned[status.assigned] = number
    status.assigned += 1
    load_station(warehouse, number, 1)
    settle_order(warehouse)


@kernel
def load_station(warehouse: Warehouse, number: int, sign: int) -> None:
    """Add an order to its station's counts. With a `sign` of -1, take it off them."""
    order = warehouse.orders[number]
    warehouse.status.owed -= sign
    warehouse.status.quota -= sign
    warehouse.stations[order.station].orders += sign
    warehouse.stations[order.station].lines += sign * order.lines
    warehouse.unreported[Term.LINES] += sign * order.lines
    for line in lines_of(warehouse, number):
        warehouse.supplies[line.sku, order.station].spare -= sign * line.need
        warehouse.supplies[line.sku, order.station].lines += sign


@kernel
def settle_order(warehouse: Warehouse) -> None:
    """Go on to the next order, if the station now has all that this one needs."""
    status = warehouse.status
    for line in lines_of(warehouse, status.order):
        if warehouse.supplies[line.sku, status.station].spare < 0:
            return
    for line in lines_of(warehouse, status.order):
        warehouse.skus[line.sku].wanted -= line.need
    status.order = NOBODY


@kernel
def fetch_pod(warehouse: Warehouse, number: int, station: int) -> None:
    """Fetch a pod to a station. The way back is booked as if the pod returned to where it stood."""
    status, pod = warehouse.status, warehouse.pods[number]
    pod.away, pod.station, pod.wave = True, station, status.wave
    warehouse.stations[station].pods += 1
    warehouse.fetched[status.fetched] = number
    warehouse.occupant[pod.location], warehouse.free[status.free_locations] = NOBODY, pod.location
    status.fetched += 1
    status.free_locations += 1
    status.priced = False
    for holding in warehouse.holdings[number, :]:
        warehouse.skus[holding.sku].stored -= holding.units
        warehouse.supplies[holding.sku, station].spare += holding.units

    leg = warehouse.site.legs[pod.location, station]
    warehouse.unreported[Term.ENERGY_KJ] += leg.out_kj + leg.back_kj
    warehouse.unreported[Term.POD_VISITS] += 1
    warehouse.totals.energy_kj += leg.out_kj
    warehouse.totals.pod_visits += 1
    warehouse.totals.distance_m += warehouse.floor.trips[station, pod.location].out_m
    if status.order != NOBODY:
        settle_order(warehouse)


@kernel
def return_pod(warehouse: Warehouse, location: int) -> None:
    """Set the wave's next pod down on this location. The pod is restocked on the way."""
    status, legs = warehouse.status, warehouse.site.legs
    number = warehouse.fetched[status.returned]
    pod = warehouse.pods[number]
    back_kj = legs[location, pod.station].back_kj
    warehouse.unreported[Term.ENERGY_KJ] += back_kj - legs[pod.location, pod.station].back_kj
    warehouse.totals.energy_kj += back_kj
    warehouse.totals.distance_m += warehouse.floor.trips[pod.station, location].back_m

    remove(warehouse.free[: status.free_locations], location)
    status.free_locations -= 1
    status.returned += 1
    warehouse.stations[pod.station].pods -= 1
    warehouse.occupant[location], pod.location, pod.away = number, location, False
    for holding in warehouse.holdings[number, :]:
        warehouse.skus[holding.sku].stored += holding.units
        warehouse.supplies[holding.sku, pod.station].spare = 0
        warehouse.supplies[holding.sku, pod.station].lines = 0
