"""Simulate the decision process of RMFS-Allocation-v0 where it has too many states to solve.

The environment keeps a table of all states. This simulation keeps three counts, so it can play the
2,000 pods and the backlog of two million orders of Merschformann's Table 5.8.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from numba import njit

from rmfs_gym.allocation.process import arrival_rates, service_rates
from rmfs_gym.allocation.state import Rule
from rmfs_gym.rules.splits import splits_of
from rmfs_gym.scenario.allocation import AllocationScenario

YEAR_S = 365 * 24 * 3600
CHOOSING_SEED = 10**6
"""The year on which a rule's allocations are chosen. No reported cost comes from it."""
CANDIDATES = {
    Rule.FIXED: [(number, number) for number in range(2, 11)],
    Rule.DEMAND_DEPENDENT: list(product((1, 2, 3, 5), (7, 9, 10, 11))),
    Rule.STATE_DEPENDENT: [(1, 1)],
    Rule.COST_DEPENDENT: list(product((7, 9, 10, 11), (1, 2, 3, 5))),
}
"""Table 5.9, with each pair as in `RuleChoices`. The state-dependent rule ignores its pair."""


class Process(NamedTuple):
    arrivals: np.ndarray  # per second, outside a peak and in one
    phases_s: np.ndarray  # their mean lengths
    picks: np.ndarray  # (pods with an order, allocations), per second
    puts: np.ndarray  # (pods that need replenishing, allocations), per second
    stockouts: np.ndarray  # the chance, by the pods that need replenishing
    admitted: np.ndarray  # the share of the orders that enter, likewise
    pods: int
    backlog: int
    replenished_share: float
    waiting_eur_s: float
    lost_order_eur: float


def process_of(scenario: AllocationScenario, turns_away: bool = False) -> Process:
    """With `turns_away`, an order that meets a stock-out leaves, as in equation 5.21.

    Otherwise it is charged as lost but still picked, as in Table 5.2 and in the environment.
    """
    site, counts = scenario.site, np.arange(scenario.pods + 1)
    by_split = [service_rates(scenario, *split) for split in splits_of(site.stations, site.robots)]
    picks, puts = (
        np.column_stack([rates[np.minimum(counts, len(rates) - 1)] for rates in side])
        for side in zip(*by_split, strict=True)
    )
    stockouts = (counts / scenario.pods) ** scenario.stockout_exponent
    return Process(
        arrival_rates(scenario),
        3600.0 * np.array([scenario.normal_h, scenario.peak_h]),
        picks,
        puts,
        stockouts,
        1 - turns_away * stockouts,
        scenario.pods,
        scenario.backlog,
        scenario.replenished_share,
        scenario.waiting_eur_s,
        scenario.lost_order_eur,
    )


@njit(inline="always")
def costs_eur_s(process, arrivals, orders, replenishing):
    """The total cost, the cost of picking and that of replenishing: equations 5.3 to 5.5."""
    is_full = orders + replenishing == process.pods + process.backlog
    open_eur_s, sales_eur_s = orders * process.waiting_eur_s, arrivals * process.lost_order_eur
    full_eur_s, stockout_eur_s = (
        is_full * sales_eur_s,
        process.stockouts[replenishing] * sales_eur_s,
    )
    return open_eur_s + max(full_eur_s, stockout_eur_s), open_eur_s + full_eur_s, stockout_eur_s


@njit(inline="always")
def state_dependent(process, in_peak, orders, replenishing):
    """The allocation with the least expected cost after the next change: equation 5.17."""
    arrivals, share = process.arrivals[in_peak], process.replenished_share
    picking, turns = min(orders, process.pods - replenishing), 1 / process.phases_s[in_peak]
    picked, more = min(picking, 1), min(orders + 1, process.pods + process.backlog - replenishing)
    after_turn = costs_eur_s(process, process.arrivals[1 - in_peak], orders, replenishing)[0]
    after_arrival = costs_eur_s(process, arrivals, more, replenishing)[0]
    entering = arrivals * process.admitted[replenishing]
    after_pick = (1 - share) * costs_eur_s(process, arrivals, orders - picked, replenishing)[0]
    after_pick += share * costs_eur_s(process, arrivals, orders - picked, replenishing + picked)[0]
    after_put = costs_eur_s(process, arrivals, orders, max(replenishing - 1, 0))[0]
    best, least = 0, np.inf
    for allocation in range(process.picks.shape[1]):
        picks, puts = process.picks[picking, allocation], process.puts[replenishing, allocation]
        weighted = turns * after_turn + entering * after_arrival + picks * after_pick
        expected = (weighted + puts * after_put) / (turns + entering + picks + puts)
        if expected < least:
            best, least = allocation, expected
    return best


@njit(error_model="numpy", _nrt=False)
def play(process, rule, first, second, in_peak, phases_s, generator, most_eur):
    """The cost of these phases from an empty warehouse, or infinity once it passes `most_eur`."""
    orders, replenishing, total_eur = 0, 0, 0.0
    for left_s in phases_s:
        arrivals = process.arrivals[in_peak]
        while True:
            cost, of_picking, of_replenishing = costs_eur_s(process, arrivals, orders, replenishing)
            if rule == Rule.STATE_DEPENDENT:
                allocation = state_dependent(process, in_peak, orders, replenishing)
            elif rule == Rule.COST_DEPENDENT:
                allocation = first if of_picking >= of_replenishing else second
            else:
                allocation = second if in_peak else first
            picks = process.picks[min(orders, process.pods - replenishing), allocation]
            entering = arrivals * process.admitted[replenishing]
            rate = entering + picks + process.puts[replenishing, allocation]
            stay_s = generator.standard_exponential() / rate
            total_eur += cost * min(stay_s, left_s)
            left_s -= stay_s
            if left_s <= 0:
                break
            drawn = generator.random() * rate
            has_room = orders + replenishing < process.pods + process.backlog
            is_arrival, is_put = drawn < entering, drawn >= entering + picks
            is_pick = not is_arrival and not is_put
            orders += (is_arrival & has_room) - is_pick
            replenishing += is_pick & (drawn < entering + process.replenished_share * picks)
            replenishing -= is_put
        if total_eur > most_eur:
            return np.inf
        in_peak = 1 - in_peak
    return total_eur


def year_eur_s(
    process: Process, rule: Rule, pair: tuple[int, int], seed: int, most: float = np.inf
) -> float:
    """The mean cost of one year. With the same seed, all policies meet the same peaks."""
    generator, peak_share = (
        np.random.default_rng(seed),
        process.phases_s[1] / process.phases_s.sum(),
    )
    in_peak, ends_s = int(generator.random() < peak_share), [0.0]
    while ends_s[-1] < YEAR_S:
        mean_s = process.phases_s[(in_peak + len(ends_s) - 1) % 2]
        ends_s.append(min(ends_s[-1] + generator.exponential(mean_s), YEAR_S))
    policy = rule, pair[0] - 1, pair[1] - 1
    return play(process, *policy, in_peak, np.diff(ends_s), generator, most * YEAR_S) / YEAR_S


def best_pair(process: Process, rule: Rule) -> tuple[int, int]:
    """A candidate's year ends as soon as it has cost more than the best one's whole year."""
    (best, *others), least = CANDIDATES[rule][::-1], np.inf
    for pair in [best, *others] if others else []:
        if (cost := year_eur_s(process, rule, pair, CHOOSING_SEED, least)) < least:
            best, least = pair, cost
    return best
