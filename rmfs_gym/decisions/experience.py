"""The decisions that a scorer samples inside the simulation, as a trainer needs them."""

import math
from typing import NamedTuple, Self

import numpy as np

from ..compiled import Array, Record, kernel
from .scoring import fill
from .turn import DecisionState


class Sample(Record):
    decision: int  # the kind of decision
    candidates: int
    decider: int  # the part of the warehouse that has this decision, or NOBODY
    row: int  # the candidate that was taken


class Experience(NamedTuple):
    """Sampled steps, with a row per warehouse. The decision after the last step is included."""

    counts: Array  # (warehouses,): the decisions that are recorded so far
    draws: Array  # (warehouses, steps): uniform numbers from 0 to 1, which choose the rows
    terms: Array  # (warehouses, steps, terms)
    samples: Array  # of `Sample`, (warehouses, steps + 1)
    logits: Array  # (warehouses, steps + 1, rows)
    context: Array  # (warehouses, steps + 1, context features)
    rows: Array  # (warehouses, steps + 1, numbers): only the features of the decision's own kind

    @classmethod
    def empty(
        cls, size: int, steps: int, terms: int, rows: int, context: int, own_features: int
    ) -> Self:
        widths = rows, context, rows * own_features
        return cls(
            np.zeros(size, np.int64),
            np.zeros((size, steps)),
            np.zeros((size, steps, terms)),
            np.zeros((size, steps + 1), Sample.dtype),
            *(np.zeros((size, steps + 1, width), np.float32) for width in widths),
        )


NO_EXPERIENCE = Experience.empty(0, 0, 0, 0, 0, 0)


@kernel
def record_features(warehouse: DecisionState, span: Array, rows: Array, context: Array) -> None:
    """Copy the candidates' features in `span` into `rows`, and the context into `context`.

    The rows lie one after another, each as wide as the span. Rows without a candidate are 0.
    """
    features, first, width = len(warehouse.weights), span[0], span[1] - span[0]
    for row in range(len(warehouse.candidates)):
        fill(rows[row * width : (row + 1) * width], warehouse.observation[row * features + first :])
    fill(context, warehouse.observation[len(warehouse.candidates) * features :])


@kernel
def sampled_row(logits: Array, highest: float, draw: float) -> int:
    """The row that a uniform draw selects from the softmax of the logits."""
    total = 0.0
    for logit in logits:
        total += math.exp(logit - highest)
    left = draw * total
    for row in range(len(logits) - 1):
        left -= math.exp(logits[row] - highest)
        if left < 0:
            return row
    return len(logits) - 1
