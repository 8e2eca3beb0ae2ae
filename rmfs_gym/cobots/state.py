"""The simulation state of `RMFS-Cobots-v0`: decisions, rules, reward terms and records."""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from ..compiled import Array, Float32, Grid, Int64, Record, Table
from ..decisions import Named, Rules
from ..decisions.turn import CandidateRecord, Turn
from .problem import Goods
from .tours import Dice, Pick, Tour

REMEMBERED = 8


class Decision(Named):
    ORDER = 0
    DEPOT = 1
    SHELF = 2
    EXCHANGE = 3


class Rule(Named):
    RANDOM = 0
    FCFS = 1
    SEED = 2
    SAVINGS = 3
    NEAREST = 4


@dataclass(frozen=True)
class CobotRules(Rules):
    order: Rule = Rule.SEED
    depot: Rule = Rule.NEAREST
    shelf: Rule = Rule.NEAREST

    @property
    def exchange(self) -> Rule:
        """A placeholder that is never used, since rules make no exchanges."""
        return Rule.RANDOM


class Term(IntEnum):
    ORDERS = 0
    """Counts an order when it joins a batch."""
    DISTANCE_M = 1
    """The length that each decision adds to the tours, or takes off them."""


class Option(CandidateRecord):
    detour_mm: Float32  # order: summed over its lines; depot: the whole tour
    longest_mm: Float32
    alone_mm: Float32
    is_first: bool
    spot: int  # order: the end of its longest detour
    batch: int  # exchange: the other one; NOBODY for a depot that has room
    back: int  # exchange: an order that comes back, or NOBODY
    also_back: int
    depot: int  # exchange: the one that the batch gets, or NOBODY where orders move
    saving_mm: Float32


class Settings(Record):
    is_drawn: bool  # an episode draws its orders, or else has all in turn
    exchanges: int


class Status(Record):
    batch: int  # the one that the decision is about
    built: int
    turns: int  # the exchange turns so far, over all orders
    next_decision: int
    most_batches: int  # for each depot
    waiting: int
    waiting_g: Int64
    lightest_g: Int64  # this and the next: of the waiting orders
    next_lightest_g: Int64
    waiting_mm: Int64  # the sum of the waiting orders' single-order tours
    reach_mm: float
    length_mm: Int64  # as booked, of all tours
    unsettled: int  # the picks of the batch whose shelves have not been decided
    surveys: int
    is_short: bool  # the stock allowed too few orders


class Order(Record):
    basket: int  # its index among the orders of `Goods`
    batch: int
    weight_g: int
    alone_mm: int  # its single-order tour, from the best depot
    depot: int  # that best depot
    next: int  # this and the rest are for exchanges: the next order of its batch
    saving_mm: int  # what its batch's tour would save without it
    spot: int  # the spot of its pick whose removal saves most
    detour_mm: int  # scratch: the detour that it needs in the other tour of an exchange
    detour_spot: int
    failures: int


class Sku(Record):
    wanted: int  # units of the waiting orders
    orders: int
    waiting_g: int  # of those orders
    way_mm: int  # from the nearest depot to its nearest shelf, and back
    surveyed: int  # scratch: the last decision for which the next two were found
    detour_mm: int
    spot: int


class Warehouse(NamedTuple):
    settings: Settings
    goods: Goods

    status: Status
    orders: Table[Order]
    waiting: Array  # (orders,): the oldest first
    alone_mm: Array  # (orders, depots)
    skus: Table[Sku]
    batches: Array  # (depots,): the number of batches that each depot has run
    unsettled: Table[Pick]
    first_order: Array  # (batches,): the first order in each batch's linked list
    failed: Array  # (orders, `REMEMBERED`): the last exchanges that were taken back
    tours: Table[Tour]
    picks: Grid[Pick]
    left: Array
    loose: Table[Pick]
    dice: Dice

    turn: Turn
    learned: Array
    applies: Array
    rules: Array
    options: Table[Option]
    candidates: Array
    rule_rows: Array
    observation: Array
    weights: Array
    unreported: Array
    step_terms: Array
