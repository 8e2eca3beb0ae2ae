"""Take a decision inside the simulation: by weights on the features, plus a network if given."""

from typing import NamedTuple

import numpy as np

from ..compiled import Array, kernel
from ..compiled.layers import BLOCK, add_products, stack_units
from .turn import DecisionState


class Network(NamedTuple):
    """Two hidden layers on a candidate and the context. Each matrix has a row for each input."""

    from_row: Array
    from_context: Array
    first_bias: Array
    mixing: Array
    second_bias: Array
    score: Array


def padded_network(*parts: Array) -> Network:
    """Build a `Network` from arrays of any width, padded with hidden units that stay at zero."""
    more = -len(parts[-1]) % BLOCK
    network = Network(*(np.pad(part, [(0, 0)] * (part.ndim - 1) + [(0, more)]) for part in parts))
    network = network._replace(mixing=np.pad(network.mixing, [(0, more), (0, 0)]))
    return Network(*(np.ascontiguousarray(part, np.float32) for part in network))


NO_NETWORK = padded_network(*(np.zeros((0,) * axes) for axes in (2, 2, 1, 2, 1, 1)))


@kernel
def best_scored_row(warehouse: DecisionState, network: Network, spans: Array) -> int:
    """The row of the candidate with the highest score."""
    return score_rows(warehouse, network, spans, warehouse.observation[:0])


@kernel
def score_rows(warehouse: DecisionState, network: Network, spans: Array, scores: Array) -> int:
    """Fill `scores`, unless that array is empty, and return the best row."""
    best, highest, features = 0, -np.inf, len(warehouse.weights)
    first, end = spans[warehouse.turn.decision, 0], spans[warehouse.turn.decision, 1]
    shared, weights = stack_units(len(network.score)), warehouse.weights[first:end]
    if len(shared):
        for unit in range(len(shared)):  # The first feature, `valid`, is 1 in every row.
            shared[unit] = network.first_bias[unit] + network.from_row[0, unit]
        context = warehouse.observation[len(warehouse.candidates) * features :]
        add_products(shared, context, network.from_context)
    for row in range(warehouse.turn.candidates):
        own = warehouse.observation[row * features + first : row * features + end]
        score = network_score(network, shared, own, first) if len(shared) else 0.0
        for feature in range(len(own)):
            score += weights[feature] * own[feature]
        if len(scores):
            scores[row] = score
        if score > highest:
            best, highest = row, score
    return best


@kernel
def network_score(network: Network, shared: Array, row: Array, first_feature: int) -> float:
    first = stack_units(len(shared))
    second = stack_units(len(shared))
    fill(first, shared)
    add_products(first, row, network.from_row[first_feature:])
    for unit in range(len(first)):
        first[unit] = max(first[unit], np.float32(0))
    fill(second, network.second_bias)
    add_products(second, first, network.mixing)
    score = np.float32(0)
    for unit in range(len(second)):
        score += max(second[unit], np.float32(0)) * network.score[unit]
    return float(score)


@kernel
def fill(target: Array, source: Array) -> None:
    for at in range(len(target)):
        target[at] = source[at]
