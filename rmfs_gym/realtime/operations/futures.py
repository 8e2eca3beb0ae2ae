"""Give a copy of a warehouse its own future, in which nothing that was drawn ahead is left."""

from ...compiled import NOBODY, kernel
from ...demand.arrivals import redraw_phase
from ...demand.model import ArrivalKind
from ..model.events import EventKind, cancel, schedule
from ..model.state import Warehouse
from .backlog import await_arrival
from .failures import redraw_breakdowns
from .pick_times import redraw_pick_times

LONGEST_ROLLOUT_S = 4 * 3600.0
"""A rollout does not know when the episode ends. This limit stops it if no decision comes."""
SHORTEST_GAP_S = 0.01


@kernel
def begin_rollout(warehouse: Warehouse) -> None:
    cancel(warehouse, EventKind.HORIZON, NOBODY)
    schedule(warehouse, warehouse.status.now_s + LONGEST_ROLLOUT_S, EventKind.HORIZON, NOBODY)
    resample_future(warehouse)


@kernel
def resample_future(warehouse: Warehouse) -> None:
    """Draw the next arrival, failures and pick times again.

    In a replay, a copy of a copy knows only the orders that the first copy knew.
    """
    status, arrivals, settings = warehouse.status, warehouse.arrivals, warehouse.settings
    kind = warehouse.demand.settings.arrival_kind
    status.known_orders = status.known_orders or max(status.drawn_orders, 1)
    if settings.mtbf_s:
        redraw_breakdowns(warehouse)
    if settings.has_varied_times:
        redraw_pick_times(warehouse)
    if kind == ArrivalKind.BACKLOG or kind == ArrivalKind.ALL_AT_ONCE:
        return

    # Behind a full backlog, any number of orders may have come unseen.
    is_full = status.waiting_orders >= settings.backlog and not settings.lost_sales
    arrivals.next_s = status.last_arrival_s if is_full else status.now_s
    arrivals.in_peak = status.seen_peak
    if kind == ArrivalKind.REPLAY and not status.mean_gap_s:
        status.mean_gap_s = max(arrivals.next_s / status.known_orders, SHORTEST_GAP_S)
    redraw_phase(warehouse.demand, arrivals, warehouse.turn.future_seed)
    await_arrival(warehouse)
    cancel(warehouse, EventKind.ARRIVAL, NOBODY)
    status.arrival_due = arrivals.next_s > status.now_s
    if status.arrival_due:
        schedule(warehouse, arrivals.next_s, EventKind.ARRIVAL, NOBODY)
