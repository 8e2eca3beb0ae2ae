"""Price a policy exactly, and find the best. A policy is an allocation for each state."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import product

import numpy as np

from ..compiled import Array
from ..decisions.finite import AT_RANDOM
from ..scenario.allocation import AllocationScenario
from .process import Process, process_of
from .state import Rule

DISCOUNT_PER_S = 1e-10
"""A tiny discount rate, which makes the cost well defined for policies with several closed classes
of states. It changes a cost by about a millionth."""
SMALLEST_GAIN = 1e-6
"""Policy iteration ignores gains below this share of the policy's own cost."""
ROUNDING = 1e-12
"""The error of a difference between two values, as a share of those values."""
FIXED = (1, 2, 6, 10, 11)
PAIRS = tuple(product((1, 2, 6), (6, 10, 11)))
"""The allocations of Table 5.6 of Merschformann's thesis."""


def priced(process: Process, policy: Array) -> tuple[float, Array]:
    """The cost per second, and each state's discounted cost less that of an empty warehouse.

    The discounted costs themselves are so large that rounding would hide their differences.
    """
    from scipy.sparse import coo_array, diags_array, hstack
    from scipy.sparse.linalg import spsolve

    states = np.arange(len(policy))
    rates = np.where(
        (policy == AT_RANDOM)[:, None], process.rates.mean(axis=1), process.rates[states, policy]
    )
    places = np.repeat(states, rates.shape[1]), process.successors.ravel()
    flows = coo_array((rates.ravel(), places), shape=(len(states),) * 2)
    equations = (diags_array(rates.sum(axis=1) + DISCOUNT_PER_S) - flows).tocsc()
    # The empty warehouse has the value 0, so its place among the unknowns goes to the cost.
    equations = hstack([coo_array(np.ones((len(states), 1))), equations[:, 1:]], format="csc")
    solution = spsolve(equations, process.states["cost_eur_s"].copy())
    return float(solution[0]), np.r_[0, solution[1:]]


def cost_eur_s(process: Process, policy: Array) -> float:
    """The policy's long-run cost per second, starting from an empty warehouse."""
    return priced(process, policy)[0]


def optimal(process: Process) -> Array:
    """The optimal policy, found by policy iteration.

    If rounding leads back to an earlier policy, the cheapest one tried is returned.
    """
    policy, states = state_dependent(process), np.arange(len(process.states))
    tried: dict[bytes, tuple[float, Array]] = {}
    while (key := policy.tobytes()) not in tried:
        cost, values = priced(process, policy)
        tried[key], following = (cost, policy), values[process.successors]
        drifts = np.einsum("sac,sc->sa", process.rates, following - values[:, None])
        gains = drifts[states, policy] - drifts.min(axis=1)
        errors = ROUNDING * np.abs(following).max(axis=1) * process.rates.sum(axis=2).max(axis=1)
        is_better = gains > SMALLEST_GAIN * abs(cost) + errors
        if not is_better.any():
            return policy
        policy = np.where(is_better, drifts.argmin(axis=1), policy)
    return min(tried.values(), key=lambda entry: entry[0])[1]


def state_dependent(process: Process) -> Array:
    """The policy with the lowest expected cost after the next change.

    This is equation 5.17 of Merschformann's thesis.
    """
    costs = process.states["cost_eur_s"][process.successors]
    return (np.einsum("sac,sc->sa", process.rates, costs) / process.rates.sum(axis=2)).argmin(
        axis=1
    )


@lru_cache(maxsize=32)
def policy_of(scenario: AllocationScenario, rule: Rule) -> Array:
    process, choices = process_of(scenario), scenario.choices
    states = process.states

    def best(is_first: Array, pairs: Iterable[tuple[int, int]]) -> Array:
        policies = (np.where(is_first, first, second) - 1 for first, second in pairs)
        return min(policies, key=lambda policy: cost_eur_s(process, policy))

    match rule:
        case Rule.FIXED:
            numbers = [choices.fixed] if choices.fixed else FIXED
            return best(states["in_peak"], zip(numbers, numbers, strict=True))
        case Rule.DEMAND_DEPENDENT:
            own = choices.demand_dependent
            return best(~states["in_peak"], [own] if own else PAIRS)
        case Rule.COST_DEPENDENT:
            is_picking_dearer = states["picking_eur_s"] >= states["replenishing_eur_s"]
            return best(is_picking_dearer, [own] if (own := choices.cost_dependent) else PAIRS)
        case Rule.STATE_DEPENDENT:
            return state_dependent(process)
        case Rule.OPTIMAL:
            return optimal(process)
