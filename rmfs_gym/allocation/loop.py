"""Simulate the process in steps of equal length, each with at most one state change.

With one step per change, an agent could lower its mean cost per step by hurrying the changes.
"""

from typing import Any

from ..compiled import Array, clear, entry_point, kernel
from ..compiled.draws import Stream, below, derive, uniform
from ..decisions.buffers import RolloutBuffers
from ..decisions.commands import command_loop
from ..decisions.finite import AT_RANDOM
from ..decisions.turn import CandidateRecord, add_option, clip_observation, mark_chosen
from .process import Change
from .state import Candidate, Context, Term, Warehouse

CANDIDATE, CONTEXT, CONTEXT_SIZE = Candidate.dtype, Context.dtype, len(Context.fields)


@kernel
def load_tables(warehouse: Warehouse) -> None:
    """Nothing needs preloading, since all warehouses share the same tables."""


@kernel
def open_warehouse(warehouse: Warehouse) -> None:
    clear(warehouse.status)
    if uniform(derive(warehouse.turn.seed, Stream.WAREHOUSE), 0) < warehouse.settings.peak_share:
        warehouse.status.state = warehouse.settings.first_peak_state


@kernel
def proceed(warehouse: Warehouse) -> None:
    status, allocations = warehouse.status, len(warehouse.process.splits)
    while not warehouse.learned[0] and status.steps < warehouse.settings.steps:
        own = int(warehouse.followed[status.state])
        if own == AT_RANDOM:
            own = random_allocation(warehouse.turn.future_seed, status.steps, allocations)
        allocate(warehouse, own)
    warehouse.turn.ended = status.steps >= warehouse.settings.steps
    if warehouse.turn.ended:
        return
    for number in range(allocations):
        add_option(warehouse, number).heuristic = -number
    for rule, policy in enumerate(warehouse.by_rule.policies):
        mark_chosen(warehouse.options[policy[status.state]], rule)


@kernel
def random_allocation(seed: int, step: int, allocations: int) -> int:
    return below(derive(seed, Stream.TIE_BREAKS), step, allocations)


@entry_point
def draw_allocation(seed: int, step: int, allocations: int) -> int:
    return random_allocation(seed, step, allocations)


@kernel
def allocate(warehouse: Warehouse, allocation: int) -> None:
    process, status, step_s = warehouse.process, warehouse.status, warehouse.settings.step_s
    left = uniform(derive(warehouse.turn.future_seed, Stream.ARRIVALS), status.steps) / step_s
    for change in range(process.rates.shape[2]):
        left -= process.rates[status.state, allocation, change]
        if left < 0:
            is_pick = change == Change.PICK or change == Change.LAST_PICK
            status.orders += is_pick
            warehouse.unreported[Term.ORDERS] += is_pick
            status.state = process.successors[status.state, change]
            break
    status.steps += 1
    status.cost_eur += process.states[status.state].cost_eur_s * step_s
    warehouse.unreported[Term.COST_EUR] += process.states[status.state].cost_eur_s * step_s


@kernel
def observe(warehouse: Warehouse) -> None:
    process, settings, number = warehouse.process, warehouse.settings, warehouse.status.state
    warehouse.observation[:] = 0
    rows: Any = warehouse.observation[:-CONTEXT_SIZE].view(CANDIDATE)
    context: Any = warehouse.observation[-CONTEXT_SIZE:].view(CONTEXT)[0]
    state = process.states[number]
    context.in_peak, context.stockout = state.in_peak, state.stockout
    context.waiting, context.is_full = (
        state.waiting / settings.backlog,
        state.waiting == settings.backlog,
    )
    context.picking = state.picking / settings.pods
    context.replenishing = state.replenishing / settings.pods
    for at, row in enumerate(rows[: warehouse.turn.candidates]):
        allocation = warehouse.options[warehouse.candidates[at]].id
        rates = process.rates[number, allocation]
        row.valid = 1
        row.fleet_pickers = process.splits[allocation, 0] / settings.stations
        row.fleet_pick_robots = process.splits[allocation, 1] / settings.robots
        row.fleet_picks = (rates[Change.PICK] + rates[Change.LAST_PICK]) / settings.orders_per_s
        row.fleet_puts = rates[Change.PUT] / settings.orders_per_s
        row.fleet_peak_picks = row.fleet_picks * context.in_peak
        row.fleet_drained_picks = row.fleet_picks * context.replenishing
        row.fleet_drained_puts = row.fleet_puts * context.replenishing
    clip_observation(warehouse)


@kernel
def is_legal(warehouse: Warehouse, allocation: int) -> bool:
    return 0 <= allocation < len(warehouse.process.splits)


@kernel
def preference(rule: int, option: CandidateRecord) -> tuple[float, float]:
    return float(option.chosen_by >> rule & 1), 0.0


execute_all = command_loop(
    load_tables, open_warehouse, proceed, observe, is_legal, allocate, preference
)


@entry_point
def step_warehouses(
    batch: Warehouse, buffers: RolloutBuffers, counters: Array, thread: int
) -> None:
    execute_all(batch, buffers, counters, thread)
