"""What the simulation of the process keeps, and what an agent sees of it."""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from ..compiled import Array, Float32, Int64, Record, Table
from ..decisions import Named, Rules
from ..decisions.turn import CandidateRecord, Turn
from .process import Process


class Decision(Named):
    FLEET = 0


class Rule(Named):
    FIXED = 0
    DEMAND_DEPENDENT = 1
    COST_DEPENDENT = 2
    STATE_DEPENDENT = 3
    OPTIMAL = 4


@dataclass(frozen=True)
class FleetRules(Rules):
    fleet: Rule = Rule.STATE_DEPENDENT


class Term(IntEnum):
    ORDERS = 0
    """Orders that are picked."""
    COST_EUR = 1
    """Equation 5.3 in the state that a step leads to, for the length of a step."""


class Candidate(Record):
    valid: Float32
    """1 if the row holds a candidate. With 11 rows or more, row n is allocation n + 1."""
    fleet_pickers: Float32
    """The share of the workers that would pick."""
    fleet_pick_robots: Float32
    """The share of the robots that would."""
    fleet_picks: Float32
    """The rate of picks that follows in this state, over the mean rate of orders."""
    fleet_puts: Float32
    """Likewise for replenished pods."""
    fleet_peak_picks: Float32
    """`fleet_picks` times `in_peak`."""
    fleet_drained_picks: Float32
    """`fleet_picks` times `replenishing`."""
    fleet_drained_puts: Float32
    """`fleet_puts` times `replenishing`."""


class Context(Record):
    in_peak: Float32
    """1 in a peak of demand."""
    waiting: Float32
    """The orders without a pod, as a share of the backlog."""
    picking: Float32
    """The share of the pods that have an order."""
    replenishing: Float32
    """The share of the pods that need replenishing."""
    stockout: Float32
    """The chance that an order finds no stock."""
    is_full: Float32
    """1 if the next order would be lost."""


class Settings(Record):
    step_s: float
    steps: Int64
    peak_share: float
    first_peak_state: int
    orders_per_s: float
    stations: int
    robots: int
    pods: int
    backlog: int


class Status(Record):
    state: int
    steps: Int64
    orders: float
    cost_eur: float


class RuleTables(NamedTuple):
    policies: Array  # (rules, states)


class Warehouse(NamedTuple):
    settings: Settings
    process: Process
    by_rule: RuleTables

    status: Status
    followed: Array  # (states,): the policy that plays where there is no agent

    turn: Turn
    learned: Array
    applies: Array
    rules: Array
    options: Table[CandidateRecord]
    candidates: Array
    rule_rows: Array
    observation: Array
    weights: Array
    unreported: Array
    step_terms: Array
