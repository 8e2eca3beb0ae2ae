"""How any warehouse obeys a command: it runs until the agent has a decision to take."""

from collections.abc import Callable
from typing import Any

from ..compiled import Array, kernel, select
from ..compiled.preloading import preload_small_rows
from ..compiled.threads import NO_SLOT, first_slot, next_slot
from .turn import (
    Command,
    begin_episode,
    best_scored,
    chosen_option,
    report_terms,
    rule_choice,
    shortlist,
)


def command_loop(
    load_tables: Callable[[Any], None],
    open_warehouse: Callable[[Any], None],
    proceed: Callable[[Any], None],
    observe: Callable[[Any], None],
    is_legal: Callable[[Any, int], bool],
    carry_out: Callable[[Any, int], None],
) -> Callable[[Any, Array, int], None]:
    """From a simulation's own kernels, the one that a `Crew` runs on its batch.

    `proceed` goes one step on, and leaves options behind if that calls for a decision.
    """

    @kernel
    def decide(warehouse: Any, choice: int) -> None:
        warehouse.turn.options = 0
        warehouse.turn.decisions += 1
        carry_out(warehouse, choice)

    @kernel
    def advance(warehouse: Any) -> None:
        turn = warehouse.turn
        while not turn.ended:
            proceed(warehouse)
            if not turn.options:
                continue
            if warehouse.learned[turn.decision]:
                shortlist(warehouse)
                observe(warehouse)
                if not turn.is_scored:
                    return
                position = best_scored(warehouse)
            else:
                position = rule_choice(warehouse, warehouse.rules[turn.decision])
            decide(warehouse, warehouse.options[position].id)

    @kernel
    def obey(warehouse: Any) -> None:
        turn, command = warehouse.turn, warehouse.turn.command
        turn.command = Command.SKIP
        by_id = command == Command.TAKE_ID
        turn.refused = by_id and (turn.ended or not is_legal(warehouse, turn.argument))
        if command == Command.SKIP or turn.refused:
            return
        load_tables(warehouse)
        if command < Command.TAKE_CANDIDATE:
            begin_episode(warehouse, command == Command.RESET)
            open_warehouse(warehouse)
            advance(warehouse)
            return
        if not turn.ended:
            decide(warehouse, turn.argument if by_id else chosen_option(warehouse).id)
            advance(warehouse)
        report_terms(warehouse)

    @kernel
    def obey_all(batch: Any, counters: Array, thread: int) -> None:
        slot = first_slot(counters, thread, len(batch.observation))
        while slot != NO_SLOT:
            preload_small_rows(batch, slot)
            obey(select(batch, slot))
            slot = next_slot(counters, thread, len(batch.observation))

    return obey_all
