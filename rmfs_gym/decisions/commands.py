"""How any warehouse carries out a command: it runs until the agent has a decision to take."""

import math
from collections.abc import Callable
from typing import Any

from ..compiled import NOBODY, Array, kernel, select
from ..compiled.draws import derive
from ..compiled.preloading import preload_small_rows
from ..compiled.threads import NO_INDEX, first_index, next_index
from .buffers import RolloutBuffers
from .experience import record_features, sampled_row
from .listing import shortlist
from .rollouts import no_rollouts, rollout_function
from .scoring import best_scored_row, score_rows
from .turn import Command, begin_episode, chosen_option, decision_key, report_terms

LISTS, ROLLOUTS, SAMPLING = "candidate lists", "rollouts", "sampling"
"""The groups of this module's parts, in a simulation that is compiled in parts."""


def in_one_piece(group: str) -> Callable[[Any], Any]:
    return kernel


@kernel
def do_nothing(warehouse: Any) -> None:
    pass


@kernel
def no_decider(warehouse: Any) -> int:
    return NOBODY


def command_loop(
    load_tables: Callable[[Any], None],
    open_warehouse: Callable[[Any], None],
    proceed: Callable[[Any], None],
    observe: Callable[[Any], None],
    is_legal: Callable[[Any, int], bool],
    carry_out: Callable[[Any, int], None],
    preference: Callable[[int, Any], tuple[float, float]],
    widen: Callable[[Any], None] = do_nothing,
    imagine: Callable[[Any], None] | None = None,
    resample: Callable[[Any], None] | None = None,
    decider_of: Callable[[Any], int] = no_decider,
    part: Callable[[str], Callable[[Any], Any]] = in_one_piece,
) -> Callable[[Any, RolloutBuffers, Array, int], None]:
    """Build the kernel that steps a batch from a simulation's own kernels.

    `proceed` goes one step on, and leaves options behind if that calls for a decision. A rule takes
    the option for which `preference` gives the highest pair. `widen` may then add options that are
    for an agent alone. `resample` makes a fork forget whatever was drawn ahead of its time.
    `imagine` does that for the copy in a rollout, and without it there are no rollouts.
    `decider_of` gives the number of the part of the warehouse that has the pending decision, for
    PPO's credit assignment. `part` is the decorator of the simulation's `Parts`, if it has any.
    """
    resample_future = resample or imagine or do_nothing

    @kernel
    def rule_choice(warehouse: Any, rule: int) -> int:
        """The position of the option that the rule prefers. Ties are broken at random."""
        key, best, highest, highest_draw = decision_key(warehouse), 0, (-math.inf, -math.inf), -1
        for position, option in enumerate(warehouse.options[: warehouse.turn.options]):
            merit = preference(rule, option)
            if merit >= highest:
                draw = derive(key, option.id)
                if merit > highest or draw > highest_draw:
                    best, highest, highest_draw = position, merit, draw
        return best

    @part(LISTS)
    def best_row(warehouse: Any, buffers: RolloutBuffers) -> int:
        return best_scored_row(warehouse, buffers.network, buffers.spans)

    @part(LISTS)
    def list_candidates(warehouse: Any) -> None:
        for rule, applies in enumerate(warehouse.applies[warehouse.turn.decision]):
            warehouse.rule_rows[rule] = rule_choice(warehouse, rule) if applies else NOBODY
        warehouse.turn.always_listed = NOBODY
        widen(warehouse)
        shortlist(warehouse)

    @kernel
    def decide(warehouse: Any, choice: int) -> None:
        warehouse.turn.options = 0
        warehouse.turn.decisions += 1
        carry_out(warehouse, choice)

    @kernel
    def advance(warehouse: Any, buffers: RolloutBuffers) -> None:
        turn = warehouse.turn
        while not (turn.ended or turn.stalled):
            proceed(warehouse)
            if not turn.options:
                continue
            if warehouse.learned[turn.decision]:
                list_candidates(warehouse)
                observe(warehouse)
                if not turn.is_scored:
                    return
                position = warehouse.candidates[best_row(warehouse, buffers)]
            else:
                position = rule_choice(warehouse, warehouse.rules[turn.decision])
            decide(warehouse, warehouse.options[position].id)
            turn.pauses_in -= 1
            if turn.pauses_in == 0:
                return

    @kernel
    def take_step(warehouse: Any, choice: int) -> None:
        warehouse.turn.is_opening = False
        warehouse.turn.steps += 1
        if not warehouse.turn.ended:
            decide(warehouse, choice)

    @kernel
    def finish_step(warehouse: Any, buffers: RolloutBuffers) -> None:
        turn = warehouse.turn
        advance(warehouse, buffers)
        if turn.stalled and not turn.options:
            turn.command = Command.GO_ON
        elif not turn.is_opening:
            report_terms(warehouse)

    @part(SAMPLING)
    def sample(warehouse: Any, buffers: RolloutBuffers, index: int) -> None:
        """Play until the experience is full, the episode ends or the warehouse stalls."""
        turn, experience = warehouse.turn, buffers.experience
        turn.command = Command.SKIP
        while not (turn.stalled or (turn.ended and not turn.is_opening)):
            at = experience.counts[index]
            if at and not turn.is_opening:
                for term, booked in enumerate(warehouse.step_terms):
                    experience.terms[index, at - 1, term] = booked
            rows, context = experience.rows[index, at], experience.context[index, at]
            record_features(warehouse, buffers.spans[turn.decision], rows, context)
            own, logits = experience.samples[index, at], experience.logits[index, at]
            own.decision, own.candidates = turn.decision, turn.candidates
            own.decider = decider_of(warehouse)
            best = score_rows(warehouse, buffers.network, buffers.spans, logits)
            experience.counts[index] += 1
            if at == experience.draws.shape[1]:
                return
            draw = experience.draws[index, at]
            own.row = sampled_row(logits[: turn.candidates], logits[best], draw)
            take_step(warehouse, warehouse.options[warehouse.candidates[own.row]].id)
            finish_step(warehouse, buffers)

    @kernel
    def execute(warehouse: Any, buffers: RolloutBuffers) -> None:
        turn, command = warehouse.turn, warehouse.turn.command
        turn.command = Command.SKIP
        by_id = command == Command.TAKE_ID
        turn.refused = by_id and (turn.ended or not is_legal(warehouse, turn.argument))
        if command == Command.SKIP or turn.refused:
            return
        if command == Command.SCORE:
            turn.argument = best_row(warehouse, buffers)
            return
        if command == Command.RESAMPLE_FUTURE:
            turn.seed = turn.future_seed = turn.argument
            resample_future(warehouse)
            return

        load_tables(warehouse)
        if command == Command.RESET or command == Command.RESET_TO_FOLLOWING_SEED:
            begin_episode(warehouse, command == Command.RESET)
            open_warehouse(warehouse)
            if turn.stalled:
                turn.command, turn.argument = Command.RESET, turn.seed
                return
        elif by_id or command == Command.TAKE_CANDIDATE:
            is_row = not (by_id or turn.ended)
            take_step(warehouse, chosen_option(warehouse).id if is_row else turn.argument)
        finish_step(warehouse, buffers)

    roll_out = no_rollouts
    if imagine:
        roll_out = part(ROLLOUTS)(rollout_function(imagine, decide, advance, best_row))

    @kernel
    def execute_all(batch: Any, buffers: RolloutBuffers, counters: Array, thread: int) -> None:
        index = first_index(counters, thread, len(batch.observation))
        while index != NO_INDEX:
            preload_small_rows(batch, index)
            if batch.turn[index].command == Command.ROLL_OUT:
                roll_out(batch, index, buffers, thread)
            elif batch.turn[index].command == Command.SAMPLE:
                sample(select(batch, index), buffers, index)
            else:
                execute(select(batch, index), buffers)
            index = next_index(counters, thread, len(batch.observation))

    return execute_all
