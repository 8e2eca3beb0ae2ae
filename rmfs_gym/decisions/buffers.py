"""What the warehouses of a batch share to score candidates, play rollouts and sample."""

from typing import Any, NamedTuple

from ..compiled import Array
from .experience import Experience
from .scoring import Network


class RolloutBuffers(NamedTuple):
    network: Network  # its output is added to the linear score from each warehouse's `weights`
    spans: Array  # (decisions, 2): the first and the end of each kind of decision's own features
    copies: Any  # a state with one warehouse for each thread, in which rollouts are played
    tried: Array  # (warehouses, rows): whether a row is to be rolled out
    outcomes: Array  # (warehouses, rows, terms): the weighted sums of each rollout's reward terms
    step_weights: Array  # (steps of a rollout,): the weight of each step in those sums
    experience: Experience
