"""Go through the waves until the agent has a decision to take. Rules take all others.

Each order is followed by the pods that it needs. When all are assigned, the pods return.
"""

from ..compiled import NOBODY, Array, entry_point, kernel, select
from ..compiled.preloading import load_whole, preload_small_rows
from ..compiled.threads import NO_SLOT, first_slot, next_slot
from ..decisions import Decision
from ..decisions.turn import (
    Command,
    begin_episode,
    chosen_option,
    report_terms,
    rule_choice,
    shortlist,
)
from .moves import assign_order, can_take, fetch_pod, return_pod
from .observation import observe
from .opening import open_warehouse
from .order_options import gather_orders
from .pod_options import gather_pods
from .state import Warehouse
from .storage_options import gather_locations
from .waves import close_allocation, start_wave

# The id of an `order` choice is order x stations + station. A planner has two more at that point.
CLOSE = -1
"""Assign no more orders in this wave."""
FETCH = -2
"""Less pod x stations + station: fetch a pod before any order needs it."""


@entry_point
def step_warehouses(batch: Warehouse, counters: Array, thread: int) -> None:
    slot = first_slot(counters, thread, len(batch.observation))
    while slot != NO_SLOT:
        preload_small_rows(batch, slot)
        obey(select(batch, slot))
        slot = next_slot(counters, thread, len(batch.observation))


@kernel
def obey(warehouse: Warehouse) -> None:
    turn, command = warehouse.turn, warehouse.turn.command
    turn.command = Command.SKIP
    turn.refused = command == Command.TAKE_ID and not is_legal(warehouse, turn.argument)
    if command == Command.SKIP or turn.refused:
        return
    load_whole((warehouse.pods, warehouse.supplies, warehouse.copies, warehouse.holdings))
    if command < Command.TAKE_CANDIDATE:
        begin_episode(warehouse, command == Command.RESET)
        open_warehouse(warehouse)
        advance(warehouse)
        return
    if not turn.ended:
        by_id = command == Command.TAKE_ID
        carry_out(warehouse, turn.argument if by_id else chosen_option(warehouse).id)
        advance(warehouse)
    report_terms(warehouse)


@kernel
def is_legal(warehouse: Warehouse, choice: int) -> bool:
    """By the constraints alone: a planner may know a way past what looks like a dead end."""
    if warehouse.turn.ended:
        return False
    if warehouse.turn.decision == Decision.STORAGE:
        return 0 <= choice < len(warehouse.occupant) and warehouse.occupant[choice] == NOBODY
    if warehouse.turn.decision == Decision.POD:
        return is_stored(warehouse, choice)
    if choice < 0:
        return choice == CLOSE or is_stored(warehouse, (FETCH - choice) // len(warehouse.stations))
    order, station = divmod(choice, len(warehouse.stations))
    is_waiting = order < warehouse.status.drawn_orders and warehouse.orders[order].wave == NOBODY
    return is_waiting and can_take(warehouse, station, order)


@kernel
def is_stored(warehouse: Warehouse, pod: int) -> bool:
    return 0 <= pod < len(warehouse.pods) and not warehouse.pods[pod].away


@kernel
def advance(warehouse: Warehouse) -> None:
    turn = warehouse.turn
    while not turn.ended:
        move_on(warehouse)
        if turn.options and warehouse.learned[turn.decision]:
            shortlist(warehouse)
            observe(warehouse)
            return
        if turn.options:
            position = rule_choice(warehouse, warehouse.rules[turn.decision])
            carry_out(warehouse, warehouse.options[position].id)


@kernel
def move_on(warehouse: Warehouse) -> None:
    """Leave the options of a decision behind, or else go on to the next stage."""
    status = warehouse.status
    if status.order != NOBODY:
        gather_pods(warehouse)
    elif status.allocating:
        if status.quota:
            gather_orders(warehouse)
        if warehouse.turn.options == 0:
            close_allocation(warehouse)
    elif status.returned < status.fetched:
        gather_locations(warehouse)
    else:
        status.wave += 1
        warehouse.turn.ended = status.wave == warehouse.settings.waves
        if not warehouse.turn.ended:
            start_wave(warehouse)


@kernel
def carry_out(warehouse: Warehouse, choice: int) -> None:
    turn, stations = warehouse.turn, len(warehouse.stations)
    turn.options = 0
    turn.decisions += 1
    if turn.decision == Decision.STORAGE:
        return_pod(warehouse, choice)
    elif turn.decision == Decision.POD:
        fetch_pod(warehouse, choice, warehouse.status.station)
    elif choice == CLOSE:
        close_allocation(warehouse)
    elif choice < 0:
        fetch_pod(warehouse, (FETCH - choice) // stations, (FETCH - choice) % stations)
    else:
        assign_order(warehouse, choice // stations, choice % stations)
