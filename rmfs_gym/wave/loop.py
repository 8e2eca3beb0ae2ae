"""Go through the waves until the agent has a decision to take. Rules take all others.

Each order is followed by the pods that it needs. When all are assigned, the pods return.
"""

from ..compiled import NOBODY, Array, entry_point, kernel
from ..compiled.preloading import load_whole
from ..decisions.buffers import RolloutBuffers
from ..decisions.commands import command_loop
from ..decisions.turn import mark_chosen
from ..rules import Decision, Rule
from ..rules.own import own_choice
from ..rules.preferences import preference
from .backlog import resample_future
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
"""The choice to assign no more orders in this wave."""
FETCH = -2
"""The choice `FETCH - (pod * stations + station)` fetches a pod before any order needs it."""


@kernel
def load_tables(warehouse: Warehouse) -> None:
    load_whole((warehouse.pods, warehouse.supplies, warehouse.copies, warehouse.holdings))


@kernel
def is_legal(warehouse: Warehouse, choice: int) -> bool:
    """Check only the constraints, since a planner may know a way past an apparent dead end."""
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
def move_on(warehouse: Warehouse) -> None:
    """Gather the options of the next decision, or else go on to the wave's next stage."""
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
    if warehouse.turn.options and warehouse.own_rules[warehouse.turn.decision]:
        at = own_choice(warehouse, warehouse.turn.decision)
        mark_chosen(warehouse.options[max(at, 0)], Rule.OWN)


@kernel
def carry_out(warehouse: Warehouse, choice: int) -> None:
    turn, stations = warehouse.turn, len(warehouse.stations)
    if turn.decision == Decision.STORAGE:
        return_pod(warehouse, choice)
    elif turn.decision == Decision.POD:
        fetch_pod(warehouse, choice, warehouse.status.station)
    elif choice == CLOSE:
        close_allocation(warehouse)
    elif choice <= FETCH:
        fetch_pod(warehouse, (FETCH - choice) // stations, (FETCH - choice) % stations)
    elif turn.decision == Decision.ORDER:
        assign_order(warehouse, choice // stations, choice % stations)


execute_all = command_loop(
    load_tables,
    open_warehouse,
    move_on,
    observe,
    is_legal,
    carry_out,
    preference,
    resample=resample_future,
)


@entry_point
def step_warehouses(
    batch: Warehouse, buffers: RolloutBuffers, counters: Array, thread: int
) -> None:
    execute_all(batch, buffers, counters, thread)
