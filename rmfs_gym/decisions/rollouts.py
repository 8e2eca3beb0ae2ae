"""Rollouts: take a candidate in a copy of a warehouse, and let a scorer play on from there."""

from collections.abc import Callable
from typing import Any

from ..compiled import kernel, select
from ..compiled.copying import warehouse_copier
from .buffers import RolloutBuffers
from .turn import Command

copy_warehouse = warehouse_copier("options")
"""Copies a warehouse without its options. That array has room for the worst case, and little of it
is in use."""


def rollout_function(
    begin_rollout: Callable[[Any], None],
    decide: Callable[[Any, int], None],
    advance: Callable[[Any, RolloutBuffers], None],
    best_row: Callable[[Any, RolloutBuffers], int],
) -> Callable[[Any, int, RolloutBuffers, int], None]:
    def roll_out(batch: Any, index: int, buffers: RolloutBuffers, thread: int) -> None:
        """Roll out the candidates that are marked as tried, all under the same random future.

        A copy that stalls makes its original stall.
        """
        turn, copy = batch.turn[index], select(buffers.copies, thread)
        turn.command = Command.SKIP
        for row in range(turn.candidates):
            if not buffers.tried[index, row]:
                continue
            copy_warehouse(buffers.copies, thread, batch, index)
            for position in range(turn.options):
                copy.options[position] = batch.options[index, position]
            copy.turn.future_seed = turn.argument
            begin_rollout(copy)
            copy.unreported[:] = buffers.outcomes[index, row] = 0
            position = copy.candidates[row]
            for weight in buffers.step_weights:
                if not copy.turn.options:
                    break
                decide(copy, copy.options[position].id)
                advance(copy, buffers)
                if copy.turn.stalled:
                    turn.stalled = True
                    return
                position = copy.candidates[best_row(copy, buffers)]
                for term, booked in enumerate(copy.unreported):
                    buffers.outcomes[index, row, term] += weight * booked
                    copy.unreported[term] = 0

    return roll_out


@kernel
def no_rollouts(batch: Any, index: int, buffers: RolloutBuffers, thread: int) -> None:
    """Does nothing, for a simulation without rollouts, whose `Description.searched` is empty."""
