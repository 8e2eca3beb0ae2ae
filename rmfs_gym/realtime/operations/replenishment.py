"""The rules that give each lot a pod and a station. Lots keep their order."""

import math

from ...compiled import NOBODY, kernel
from ...compiled.draws import Stream, below, derive, key_of
from ...rules import Decision, Rule
from ...rules.own import own_choice
from ..model.classes import sku_class
from ..model.entities import Lot
from ..model.events import EventKind, schedule, wake_robots
from ..model.locations import is_elsewhere
from ..model.parts import CORE, part
from ..model.state import Term, Warehouse
from ..model.stock import random_pod_with_room, room_on
from .lots import dequeue_lot, lots_may_go
from .slotting import slotted_pod

STOREY_DRAWS = 16


@part(CORE)
def assign_lots(warehouse: Warehouse) -> None:
    while lots_may_go(warehouse):
        lot = warehouse.lots[warehouse.status.first_lot]
        if lot.pod == NOBODY and warehouse.learned[Decision.RESTOCK]:
            ask_for_pod(warehouse)
            return
        key = lot_key(warehouse)
        if warehouse.lot_rules.station == Rule.RANDOM:
            station = random_station(warehouse, lot, derive(key, 0))
            if station == NOBODY or not find_pod(warehouse, lot, station, key):
                return
        elif warehouse.lot_rules.station == Rule.POD_BATCH:
            if not find_pod(warehouse, lot, NOBODY, key):
                return
            station = station_of_batch(warehouse, lot)
            if station == NOBODY:
                return
        send_lot(warehouse, lot, station)


@kernel
def lot_key(warehouse: Warehouse) -> int:
    return key_of(warehouse.turn.future_seed, Stream.TIE_BREAKS, ~warehouse.status.assigned_lots)


@kernel
def ask_for_pod(warehouse: Warehouse) -> None:
    if not warehouse.status.lots_due:
        warehouse.status.lots_due = True
        schedule(warehouse, warehouse.status.now_s, EventKind.LOTS, NOBODY)


@kernel
def room_at(warehouse: Warehouse, station: int) -> int:
    record = warehouse.stations[station]
    return -1 if record.closed else warehouse.settings.station_slots - record.put_slots


@kernel
def random_station(warehouse: Warehouse, lot: Lot, key: int) -> int:
    """The Random rule: any replenishment station with room for the lot."""
    slots = min(lot.units * warehouse.supplies[lot.sku].slots, warehouse.settings.pod_slots)
    chosen, seen = NOBODY, 0
    for station in range(warehouse.floor.pick_stations, len(warehouse.stations)):
        if room_at(warehouse, station) >= slots:
            seen += 1
            chosen = station if below(key, station, seen) == 0 else chosen
    return chosen


@kernel
def station_of_batch(warehouse: Warehouse, lot: Lot) -> int:
    """The Pod-Batch rule: the station of the pod's other lots, or one with room to fill the pod."""
    pod = warehouse.pod_stock[lot.pod]
    if pod.lots:
        slots = units_to_send(warehouse, lot) * warehouse.supplies[lot.sku].slots
        return pod.lots_station if room_at(warehouse, pod.lots_station) >= slots else NOBODY
    roomiest = roomiest_station(warehouse, warehouse.pods[lot.pod].location)
    has_room = room_at(warehouse, roomiest) >= warehouse.settings.pod_slots - pod.slots
    return roomiest if has_room else NOBODY


@kernel
def roomiest_station(warehouse: Warehouse, location: int) -> int:
    """The replenishment station with the most room, preferring the storey of any `location`."""
    best, highest = NOBODY, (False, -2)
    for station in range(warehouse.floor.pick_stations, len(warehouse.stations)):
        is_near = location == NOBODY or not is_elsewhere(warehouse, station, location)
        merit = is_near and not warehouse.stations[station].closed, room_at(warehouse, station)
        if best == NOBODY or merit > highest:
            best, highest = station, merit
    return best


@kernel
def find_pod(warehouse: Warehouse, lot: Lot, station: int, key: int) -> bool:
    """Give the lot a pod unless it has one. If none has room, the emptiest takes a part."""
    if lot.pod == NOBODY:
        lot.pod = pod_by_rule(warehouse, warehouse.lot_rules.pod, lot, station, key)
    if lot.pod == NOBODY:
        lot.pod = best_pod(warehouse, Rule.EMPTIEST, lot.sku, 1, station)
    return lot.pod != NOBODY


@kernel
def pod_by_rule(warehouse: Warehouse, rule: int, lot: Lot, station: int, key: int) -> int:
    """The rule's choice of a pod with room for the whole lot, or NOBODY."""
    if rule == Rule.OWN:
        return own_choice(warehouse, Decision.RESTOCK)
    if warehouse.settings.is_slotted:
        return slotted_pod(warehouse, lot)
    if rule == Rule.RANDOM:
        return random_pod(warehouse, lot, station, key)
    if rule == Rule.NEAREST or rule == Rule.LEAST_DEMAND:
        return best_pod(warehouse, rule, lot.sku, lot.units, station)
    storage_class = sku_class(warehouse, lot.sku) if rule == Rule.CLASS else 0
    pod = warehouse.filling[storage_class]  # Emptiest and Class go on with a pod until it is full.
    if pod == NOBODY or room_on(warehouse, pod, lot.sku) < lot.units:
        warehouse.filling[storage_class] = best_pod(warehouse, rule, lot.sku, lot.units, station)
    return warehouse.filling[storage_class]


@kernel
def random_pod(warehouse: Warehouse, lot: Lot, station: int, key: int) -> int:
    """A random pod with room. A few further draws look for one on the station's storey."""
    pod = random_pod_with_room(warehouse, lot.sku, lot.units, key)
    for draw in range(STOREY_DRAWS * (station != NOBODY and pod != NOBODY)):
        if not is_elsewhere(warehouse, station, warehouse.pods[pod].location):
            break
        pod = random_pod_with_room(warehouse, lot.sku, lot.units, derive(key, ~draw - 1))
    return pod


@kernel
def best_pod(warehouse: Warehouse, rule: int, sku: int, units: int, station: int) -> int:
    """The pod with room that costs least by the rule; of equals, the emptiest."""
    best, least, storage_class = NOBODY, (math.inf, math.inf), sku_class(warehouse, sku)
    for number, pod in enumerate(warehouse.pod_stock):
        cost = 0.0
        if rule == Rule.LEAST_DEMAND:
            cost = warehouse.pods[number].demanded
        elif rule == Rule.CLASS:
            cost = pod.storage_class != storage_class
        elif rule == Rule.NEAREST:
            is_coming = pod.lots > 0 and pod.lots_station == station
            trip = warehouse.floor.trips[station, warehouse.pods[number].location]
            cost = 0.0 if is_coming else trip.out_s
        if (cost, float(pod.slots)) < least and room_on(warehouse, number, sku) >= units:
            best, least = number, (cost, float(pod.slots))
    return best


@kernel
def units_to_send(warehouse: Warehouse, lot: Lot) -> int:
    return min(lot.units, room_on(warehouse, lot.pod, lot.sku))


@kernel
def restock_kj(warehouse: Warehouse, pod: int, station: int) -> float:
    """The estimated energy of the pod's round trip, booked at the decision that causes it."""
    physics = warehouse.floor.roads.physics
    trip = warehouse.floor.trips[station, warehouse.pods[pod].location]
    return (trip.out_s + trip.back_s) * physics.loaded_kj_s + 2 * physics.lift_kj


@kernel
def send_lot(warehouse: Warehouse, lot: Lot, number: int) -> None:
    station, pod = warehouse.stations[number], warehouse.pod_stock[lot.pod]
    put = warehouse.puts[number - warehouse.floor.pick_stations, station.puts]
    put.sku, put.units, put.pod = lot.sku, units_to_send(warehouse, lot), lot.pod
    put.booked_kj = 0
    if warehouse.learned[Decision.RESTOCK] and pod.lots == 0:
        put.booked_kj = restock_kj(warehouse, lot.pod, number)
        warehouse.unreported[Term.ENERGY_KJ] += put.booked_kj
    slots = put.units * warehouse.supplies[lot.sku].slots
    station.puts += 1
    station.put_slots += slots
    pod.lots += 1
    pod.lots_station = number
    pod.slots += slots
    warehouse.status.assigned_lots += 1
    lot.units, lot.pod = lot.units - put.units, NOBODY
    if lot.units == 0:
        dequeue_lot(warehouse)
    wake_robots(warehouse, number)
