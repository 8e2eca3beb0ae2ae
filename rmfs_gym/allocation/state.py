"""The simulation state of the allocation process, and the features that an agent sees."""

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
    """The number of orders picked."""
    COST_EUR = 1
    """The cost of open orders and lost sales during a step, at the rate of the state that the step
    leads to (equation 5.3 of Merschformann's thesis)."""


class Candidate(Record):
    valid: Float32
    """1 if the row holds a candidate. With 11 rows or more, row n is allocation n + 1."""
    fleet_pickers: Float32
    """The share of the workers that would pick under this allocation."""
    fleet_pick_robots: Float32
    """The share of the robots that would serve picking under this allocation."""
    fleet_picks: Float32
    """The pick rate under this allocation in the current state, over the mean order arrival
    rate."""
    fleet_puts: Float32
    """The rate of pod replenishments under this allocation in the current state, over the mean
    order arrival rate."""
    fleet_peak_picks: Float32
    """`fleet_picks` times `in_peak`."""
    fleet_drained_picks: Float32
    """`fleet_picks` times `replenishing`."""
    fleet_drained_puts: Float32
    """`fleet_puts` times `replenishing`."""


class Context(Record):
    in_peak: Float32
    """1 during a demand peak."""
    waiting: Float32
    """The orders that wait for a pod, as a share of the backlog's capacity."""
    picking: Float32
    """The share of the pods that are assigned to an order."""
    replenishing: Float32
    """The share of the pods that need replenishing."""
    stockout: Float32
    """The probability that an arriving order finds no stock."""
    is_full: Float32
    """1 if the backlog is full, so that the next order would be lost."""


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
