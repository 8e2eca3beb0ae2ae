"""What the warehouses of a batch use in common to decide for themselves, and to look ahead."""

from typing import Any, NamedTuple

from ..compiled import Array
from .scoring import Network


class Aids(NamedTuple):
    network: Network  # adds to the score that each warehouse's `weights` give
    spans: Array  # (decisions, 2): the first and the end of the features that can differ in it
    copies: Any  # a state with a slot for each thread, in which rollouts are played
    tried: Array  # (slots, K): the rows to roll out
    outcomes: Array  # (slots, K, terms): what was booked in their rollouts
    counting: Array  # (decisions ahead,): the weight in an outcome of what each books
