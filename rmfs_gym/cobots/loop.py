"""Build the batches, each with its depot; then exchange orders; then settle the shelves."""

from ..compiled import NOBODY, Array, entry_point, kernel
from ..compiled.lists import remove
from ..decisions.buffers import RolloutBuffers
from ..decisions.commands import command_loop
from ..decisions.turn import position_of
from .choices import best_depot_mm, gather_depots, gather_orders, gather_shelves, preference
from .exchanges import exchange_turns, gather_exchanges, index_batch, try_exchange
from .observation import observe
from .opening import count_waiting, open_warehouse
from .rerouting import restore
from .state import Decision, Term, Warehouse
from .tours import add_order, detour, polish, take_from, uncross


@kernel
def load_tables(warehouse: Warehouse) -> None:
    """Nothing is preloaded, since a step reads too little of the tables for that to pay."""


@kernel
def proceed(warehouse: Warehouse) -> None:
    """Go on to the next decision. A depot, shelf or exchange with no alternative is just taken."""
    turn, status = warehouse.turn, warehouse.status
    turn.decision = status.next_decision
    if turn.decision == Decision.ORDER:
        gather_orders(warehouse)
        status.next_decision = Decision.ORDER if turn.options else Decision.DEPOT
        return
    if turn.decision == Decision.DEPOT:
        gather_depots(warehouse)
    elif turn.decision == Decision.EXCHANGE and status.turns < exchange_turns(warehouse):
        gather_exchanges(warehouse)
    elif turn.decision == Decision.EXCHANGE:
        status.next_decision, status.batch = Decision.SHELF, NOBODY
    elif status.unsettled:
        gather_shelves(warehouse)
    else:
        open_shelves(warehouse)
    if turn.options == 1:
        turn.options = 0
        carry_out(warehouse, warehouse.options[0].id)


@kernel
def is_legal(warehouse: Warehouse, choice: int) -> bool:
    return position_of(warehouse, choice) != NOBODY


@kernel
def carry_out(warehouse: Warehouse, choice: int) -> None:
    status, decision = warehouse.status, warehouse.turn.decision
    if decision == Decision.ORDER:
        take_order(warehouse, choice)
    elif decision == Decision.DEPOT:
        close_batch(warehouse, choice)
    elif decision == Decision.EXCHANGE:
        try_exchange(warehouse, warehouse.options[choice])
    elif decision == Decision.SHELF:
        take_shelf(warehouse, choice)
    length_mm = 0
    for tour in warehouse.tours[: status.built + 1]:
        length_mm += tour.length_mm
    warehouse.unreported[Term.DISTANCE_M] += (length_mm - status.length_mm) / 1000
    status.length_mm = length_mm


@kernel
def take_order(warehouse: Warehouse, number: int) -> None:
    status, order = warehouse.status, warehouse.orders[number]
    remove(warehouse.waiting[: status.waiting], number)
    count_waiting(warehouse, number, -1)
    order.batch = status.batch
    warehouse.unreported[Term.ORDERS] += 1
    if warehouse.tours[status.batch].picks == 0:
        warehouse.tours[status.batch].depot = best_depot_mm(warehouse, number, NOBODY)[1]
    add_order(warehouse, status.batch, order.basket)
    polish(warehouse, status.batch)


@kernel
def close_batch(warehouse: Warehouse, depot: int) -> None:
    """Close the batch at this depot. Once all depots are at their batch limit, it rises by one."""
    status = warehouse.status
    restore(warehouse, status.batch, 1 + depot)
    warehouse.batches[depot] += 1
    if exchange_turns(warehouse):
        index_batch(warehouse, status.batch)
    status.built = status.batch = status.batch + 1
    status.next_decision = Decision.ORDER if status.waiting else Decision.EXCHANGE
    if status.waiting and status.built == status.most_batches * warehouse.goods.depots:
        status.most_batches += 1


@kernel
def open_shelves(warehouse: Warehouse) -> None:
    """Begin the `shelf` decisions of the next batch, or end the episode after the last batch."""
    status = warehouse.status
    warehouse.turn.ended = status.batch + 1 == status.built
    if not warehouse.turn.ended:
        status.batch += 1
        status.unsettled = warehouse.tours[status.batch].picks
        for at in range(status.unsettled):
            warehouse.unsettled[at] = warehouse.picks[status.batch, at]


@kernel
def take_shelf(warehouse: Warehouse, copy: int) -> None:
    status = warehouse.status
    status.unsettled -= 1
    at = detour(warehouse, status.batch, warehouse.goods.copies[copy].spot)[1]
    take_from(warehouse, status.batch, copy, warehouse.unsettled[status.unsettled].units, at)
    while not status.unsettled and uncross(warehouse, status.batch):
        pass


execute_all = command_loop(
    load_tables, open_warehouse, proceed, observe, is_legal, carry_out, preference
)


@entry_point
def step_warehouses(
    batch: Warehouse, buffers: RolloutBuffers, counters: Array, thread: int
) -> None:
    execute_all(batch, buffers, counters, thread)
