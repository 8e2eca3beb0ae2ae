"""Try candidates on copies of a warehouse, which its own scores then play on."""

from collections.abc import Callable
from typing import Any

from ..compiled import kernel, select
from ..compiled.copying import slot_copier
from .aids import Aids
from .scoring import best_scored
from .turn import Command

copy_slot = slot_copier("options")
"""The options have room for the worst case, and few are in use."""


def rollout_kernel(
    imagine: Callable[[Any], None],
    decide: Callable[[Any, int], None],
    advance: Callable[[Any, Aids], None],
) -> Callable[[Any, int, Aids, int], None]:
    @kernel
    def roll_out(batch: Any, slot: int, aids: Aids, thread: int) -> None:
        """All rows meet the same future. A copy that stalls makes its original stall."""
        turn, copy = batch.turn[slot], select(aids.copies, thread)
        turn.command = Command.SKIP
        for row in range(turn.candidates):
            if not aids.tried[slot, row]:
                continue
            copy_slot(aids.copies, thread, batch, slot)
            for position in range(turn.options):
                copy.options[position] = batch.options[slot, position]
            copy.turn.future_seed = turn.argument
            imagine(copy)
            copy.unreported[:] = aids.outcomes[slot, row] = 0
            position = copy.candidates[row]
            for weight in aids.counting:
                if not copy.turn.options:
                    break
                decide(copy, copy.options[position].id)
                advance(copy, aids)
                if copy.turn.stalled:
                    turn.stalled = True
                    return
                position = best_scored(copy, aids.network, aids.spans)
                for term, booked in enumerate(copy.unreported):
                    aids.outcomes[slot, row, term] += weight * booked
                    copy.unreported[term] = 0

    return roll_out


@kernel
def no_rollouts(batch: Any, slot: int, aids: Aids, thread: int) -> None:
    """For a simulation that cannot imagine a future, whose description has nothing `searched`."""
