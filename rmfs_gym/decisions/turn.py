"""One warehouse's side of the protocol: the commands that it gets, and its pending decision."""

from enum import IntEnum
from typing import Any, Protocol

import numpy as np

from ..compiled import NOBODY, Array, Float32, Int64, Record, Table, kernel
from ..compiled.draws import Stream, below, derive, key_of
from ..seeds import FOLLOWING_SEEDS

FEATURE_LIMIT = 10.0
"""Features are scaled to about 1, and clipped to this either side of zero."""

FIRST_FOLLOWING_SEED = FOLLOWING_SEEDS.start


class Command(IntEnum):
    SKIP = 0
    RESET = 1  # the argument is the seed
    RESET_TO_FOLLOWING_SEED = 2
    TAKE_CANDIDATE = 3  # the argument is a row of the candidate list
    TAKE_ID = 4  # the argument is the id of any legal choice
    GO_ON = 5  # after a stall or a pause
    ROLL_OUT = 6  # the argument is the seed of a future to try candidates on
    RESAMPLE_FUTURE = 7  # the argument is the seed of all that is yet to be drawn
    SCORE = 8  # the row with the highest score comes back as the argument
    SAMPLE = 9  # take rows by the softmax of their scores, and record the experience


class Turn(Record):
    command: int
    argument: Int64
    refused: bool  # the id was not a legal choice, and nothing has changed
    ended: bool
    stalled: bool  # an array is full, and the batch has to make room before time goes on
    is_opening: bool  # the agent has not decided anything yet
    is_scored: bool  # `weights` take the agent's decisions, and the warehouse does not halt
    lists_all: bool  # every legal choice is a candidate
    invalid_actions: int
    rule_fault: int  # how a user's rule has failed and so ended the episode, or zero
    faulty_decision: int  # the kind of decision that this rule is for
    pauses_in: Int64  # counts down the decisions taken inside the simulation, which pauses at 0
    seed: Int64
    future_seed: Int64  # the seed of all later draws; equal to `seed`, except in a rollout
    decisions: Int64  # taken so far, by rules too; the draws that break ties depend on it
    steps: Int64  # the decisions that have come from outside the simulation
    decision: int  # the kind that is pending
    options: int
    always_listed: int  # the position of an option that is a candidate in any case, or NOBODY
    candidates: int


class CandidateRecord(Record):
    """A legal choice. A simulation's own record adds the facts that its rules compare."""

    id: int
    heuristic: Float32  # fills the candidate list after the rules have had their say, and sorts it
    chosen_by: int  # a bit for each rule that works out its choice itself, and took this
    listed: bool  # it is among the candidates
    drawn: bool  # it is the one that was drawn uniformly from all legal choices


class DecisionState(Protocol):
    """The fields of a warehouse that the protocol uses."""

    @property
    def turn(self) -> Turn: ...
    @property
    def learned(self) -> Array: ...  # (decisions,): whether the agent takes this kind of decision
    @property
    def applies(self) -> Array: ...  # (decisions, rules): whether the rule can take it
    @property
    def rules(self) -> Array: ...  # (decisions,): the rule that takes it otherwise
    @property
    def options(self) -> Table[Any]: ...
    @property
    def candidates(self) -> Array: ...  # (rows,): positions among the options
    @property
    def rule_rows(self) -> Array: ...  # (rules,): the row of the list that each would take
    @property
    def observation(self) -> Array: ...
    @property
    def weights(self) -> Array: ...  # (candidate features,)
    @property
    def unreported(self) -> Array: ...  # (terms,): booked since the last step
    @property
    def step_terms(self) -> Array: ...  # (terms,): booked in the last step


@kernel
def begin_episode(warehouse: DecisionState, is_seeded: bool) -> None:
    """Take the seed, and list one blank candidate in case the episode brings no decision."""
    turn = warehouse.turn
    if is_seeded:
        turn.seed = turn.argument
    else:
        turn.seed = derive(turn.seed, 0) | FIRST_FOLLOWING_SEED
    turn.future_seed, turn.ended, turn.is_opening = turn.seed, False, True
    turn.invalid_actions = turn.decisions = turn.steps = turn.decision = turn.options = 0
    turn.candidates = 1
    warehouse.candidates[:] = warehouse.rule_rows[:] = 0
    warehouse.unreported[:] = warehouse.step_terms[:] = warehouse.observation[:] = 0
    warehouse.observation[0] = 1


@kernel
def decision_key(warehouse: DecisionState) -> int:
    turn = warehouse.turn
    return key_of(turn.future_seed, Stream.TIE_BREAKS, turn.decisions)


@kernel
def add_option(warehouse: DecisionState, subject: int) -> Any:
    option = warehouse.options[warehouse.turn.options]
    warehouse.turn.options += 1
    option.id, option.listed, option.drawn, option.chosen_by = subject, False, False, 0
    return option


@kernel
def mark_chosen(option: CandidateRecord, rule: int) -> None:
    option.chosen_by |= 1 << rule


@kernel
def is_option(warehouse: DecisionState, position: int, subject: int) -> bool:
    """Whether `position`, which an object has stored, is its option in this decision."""
    return position < warehouse.turn.options and warehouse.options[position].id == subject


@kernel
def draw_option(warehouse: DecisionState) -> None:
    """Mark a random option as `drawn`. For decisions whose options are all the legal choices."""
    if warehouse.turn.options:
        drawn = below(decision_key(warehouse), NOBODY, warehouse.turn.options)
        warehouse.options[drawn].drawn = True


@kernel
def chosen_option(warehouse: DecisionState) -> CandidateRecord:
    """The option in the command's row. An empty row wraps around to a valid one."""
    turn = warehouse.turn
    if turn.argument >= turn.candidates:
        turn.invalid_actions += 1
    return warehouse.options[warehouse.candidates[turn.argument % turn.candidates]]


@kernel
def position_of(warehouse: DecisionState, subject: int) -> int:
    for position in range(warehouse.turn.options):
        if warehouse.options[position].id == subject:
            return position
    return NOBODY


@kernel
def clip_observation(warehouse: DecisionState) -> None:
    observation, limit = warehouse.observation, np.float32(FEATURE_LIMIT)
    for at in range(len(observation)):
        observation[at] = min(max(observation[at], -limit), limit)


@kernel
def report_terms(warehouse: DecisionState) -> None:
    for term, booked in enumerate(warehouse.unreported):
        warehouse.step_terms[term], warehouse.unreported[term] = booked, 0.0
