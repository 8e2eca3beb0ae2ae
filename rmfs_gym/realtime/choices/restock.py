"""The `restock` decision: which pod takes the next lot, whole?"""

import math

from ...compiled import NOBODY, kernel
from ...compiled.draws import below
from ...decisions.turn import add_option, decision_key, is_option, mark_chosen
from ...rules import Decision
from ...rules.preferences import Option
from ..model.entities import Lot
from ..model.parts import RESTOCKING, part
from ..model.state import Warehouse
from ..model.stock import room_on
from ..operations.replenishment import assign_lots, find_pod, lot_key, pod_by_rule, roomiest_station

PODS_SEARCHED = 1200
"""The number of pods that are searched, starting at a random one, so that a decision takes no
longer on a larger floor."""


@part(RESTOCKING)
def gather_restocking(warehouse: Warehouse) -> None:
    """Offer the rule's pod, the pods that are due at a station anyway, and promising others."""
    status, rule = warehouse.status, warehouse.lot_rules.pod
    lot = warehouse.lots[status.first_lot]
    status.robot, status.station = NOBODY, roomiest_station(warehouse, NOBODY)
    warehouse.turn.decision = Decision.RESTOCK
    by_rule = pod_by_rule(warehouse, rule, lot, status.station, lot_key(warehouse))
    if by_rule == NOBODY:
        if find_pod(warehouse, lot, status.station, lot_key(warehouse)):
            assign_lots(warehouse)
        return

    option = add_pod(warehouse, by_rule)
    # Random, Nearest and Class compare these fields, which make this option their choice.
    option.drawn, option.travel_s, option.in_class = True, 0.0, True
    mark_chosen(option, rule)
    mark_chosen(option, warehouse.rules[Decision.RESTOCK])  # `switch.rules` does not change this
    for number, station in enumerate(warehouse.stations[warehouse.floor.pick_stations :]):
        for put in warehouse.puts[number, : station.puts]:
            if takes_lot(warehouse, put.pod):
                add_pod(warehouse, put.pod)
    if not warehouse.turn.lists_all:
        add_promising_pods(warehouse, lot)
        return
    for pod in range(len(warehouse.pods)):
        if takes_lot(warehouse, pod):
            add_pod(warehouse, pod)


@kernel
def takes_lot(warehouse: Warehouse, pod: int) -> bool:
    lot = warehouse.lots[warehouse.status.first_lot]
    return 0 <= pod < len(warehouse.pods) and room_on(warehouse, pod, lot.sku) >= lot.units


@kernel
def promise_of(warehouse: Warehouse, pod: int) -> float:
    """A rough score for the SKUs the pod would hold once full, and the trips its room saves."""
    stock, settings = warehouse.pod_stock[pod], warehouse.settings
    return stock.skus + (settings.pod_slots - stock.slots) / settings.lot_slots / 2


@kernel
def add_promising_pods(warehouse: Warehouse, lot: Lot) -> None:
    """Offer the best pod of each range of pod numbers, for a list that is good and varied."""
    pods, stretches = len(warehouse.pods), len(warehouse.candidates) - 2
    length = max(min(pods, PODS_SEARCHED) // stretches, 1)
    first = below(decision_key(warehouse), 0, max(pods - stretches * length, 0) + 1)
    most_slots = warehouse.settings.pod_slots - lot.units * warehouse.supplies[lot.sku].slots
    for start in range(first, min(first + stretches * length, pods), length):
        best, highest = NOBODY, -math.inf
        for pod in range(start, start + length):
            promise = promise_of(warehouse, pod)
            if promise > highest and warehouse.pod_stock[pod].slots <= most_slots:
                best, highest = pod, promise
        if takes_lot(warehouse, best):
            add_pod(warehouse, best)


@kernel
def add_pod(warehouse: Warehouse, number: int) -> Option:
    pod = warehouse.pods[number]
    if not is_option(warehouse, pod.option, number):
        pod.option = warehouse.turn.options
        option = add_option(warehouse, number)
        option.travel_s, option.in_class = math.inf, False
        is_due = warehouse.pod_stock[number].lots > 0
        option.heuristic = promise_of(warehouse, number) + is_due * warehouse.settings.pod_slots
    return warehouse.options[pod.option]


@kernel
def restock_pod(warehouse: Warehouse, pod: int) -> None:
    warehouse.lots[warehouse.status.first_lot].pod = pod
    assign_lots(warehouse)
