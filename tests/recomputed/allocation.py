"""The features and the measures of `RMFS-Allocation-v0`."""

import math
from functools import cache
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from . import split

ALLOCATIONS = range(11)


class State(NamedTuple):
    in_peak: bool
    open_orders: int
    replenishing: int


@cache
def visits_per_s(robots, workers, trip_s, service_s):
    """From the product form of a closed network, where the simulation uses mean value analysis."""
    if not (robots and workers):
        return 0
    weights = [
        trip_s ** (robots - there)
        / math.factorial(robots - there)
        * math.prod(service_s / min(n, workers) for n in range(1, there + 1))
        for there in range(robots + 1)
    ]
    busy = sum(min(there, workers) * weight for there, weight in enumerate(weights))
    return busy / sum(weights) / service_s


class AllocationV0:
    def __init__(self, batch, seed):
        self.batch, self.scenario, self.visited = batch, batch.scenario, []
        pods, backlog = self.scenario.pods, self.scenario.backlog
        self.states = [
            State(in_peak, orders, replenishing)
            for in_peak, replenishing in product((False, True), range(pods + 1))
            for orders in range(pods - replenishing + backlog + 1)
        ]

    def note_choice(self, choice):
        self.visited.append(self.state())

    def state(self):
        own = self.batch.state.process.states[self.batch.state.status["state"][0]]
        orders = int(own["waiting"] + own["picking"])
        return State(bool(own["in_peak"]), orders, int(own["replenishing"]))

    def picking(self, state):
        return min(state.open_orders, self.scenario.pods - state.replenishing)

    def is_full(self, state):
        return state.open_orders - self.picking(state) == self.scenario.backlog

    def stockout(self, state):
        return (state.replenishing / self.scenario.pods) ** self.scenario.stockout_exponent

    def orders_per_s(self, state):
        own = self.scenario
        factor = own.peak_factor or max(own.normal_h / own.peak_h, 1)
        mean = (own.normal_h + factor * own.peak_h) / (own.normal_h + own.peak_h)
        return own.orders_per_hour / 3600 * (factor if state.in_peak else 1) / mean

    def cost_eur_s(self, state):
        lost_per_s = self.orders_per_s(state) * (self.is_full(state) or self.stockout(state))
        own = self.scenario
        return state.open_orders * own.waiting_eur_s + lost_per_s * own.lost_order_eur

    def picks_and_puts_per_s(self, state, allocation):
        own = self.scenario
        pickers, robots = split(allocation, own.stations, own.robots)
        picking, putting = (
            min(robots, self.picking(state)),
            min(own.robots - robots, state.replenishing),
        )
        trip_s = own.to_pod_s + 2 * own.to_station_s
        return (
            visits_per_s(picking, pickers, trip_s, own.pick_s),
            visits_per_s(putting, own.stations - pickers, trip_s, own.put_s),
        )

    def changes(self, state, allocation):
        """Each following state, with its rate per second."""
        own, (in_peak, orders, replenishing) = self.scenario, state
        picks, puts = self.picks_and_puts_per_s(state, allocation)
        phase_s = 3600 * (own.peak_h if in_peak else own.normal_h)
        changes = [
            ((not in_peak, orders, replenishing), 1 / phase_s),
            ((in_peak, orders + (not self.is_full(state)), replenishing), self.orders_per_s(state)),
            ((in_peak, orders - 1, replenishing), picks * (1 - own.replenished_share)),
            ((in_peak, orders - 1, replenishing + 1), picks * own.replenished_share),
            ((in_peak, orders, replenishing - 1), puts),
        ]
        return {following: rate for following, rate in changes if rate}

    def features(self, ids):
        own, state = self.scenario, self.state()
        assert ids == list(ALLOCATIONS) or self.batch.candidates < len(ALLOCATIONS)
        context = {
            "in_peak": state.in_peak,
            "waiting": (state.open_orders - self.picking(state)) / own.backlog,
            "picking": self.picking(state) / own.pods,
            "replenishing": state.replenishing / own.pods,
            "stockout": self.stockout(state),
            "is_full": self.is_full(state),
        }
        return [self.fleet(state, allocation, context) for allocation in ids], context

    def fleet(self, state, allocation, context):
        own = self.scenario
        pickers, robots = split(allocation, own.stations, own.robots)
        rates = self.picks_and_puts_per_s(state, allocation)
        picks, puts = (3600 * rate / own.orders_per_hour for rate in rates)
        return {
            "valid": 1,
            "fleet_pickers": pickers / own.stations,
            "fleet_pick_robots": robots / own.robots,
            "fleet_picks": picks,
            "fleet_puts": puts,
            "fleet_peak_picks": picks * state.in_peak,
            "fleet_drained_picks": picks * context["replenishing"],
            "fleet_drained_puts": puts * context["replenishing"],
        }

    def measures(self):
        """An episode of a rule shows none of its states, and only a rule has an exact cost."""
        if not self.visited:
            return {
                "cost_eur_h": None,
                "orders_per_hour": None,
                "exact_cost_eur_h": self.exact_cost(),
            }
        pairs = product(self.states, ALLOCATIONS)
        steps_per_s = max(sum(self.changes(*pair).values()) for pair in pairs)
        assert len(self.visited) == math.ceil(3600 * self.scenario.measured_h * steps_per_s)
        steps = [*pairwise([*self.visited, self.state()])]
        picked = sum(after.open_orders < before.open_orders for before, after in steps)
        return {
            "cost_eur_h": 3600 * sum(self.cost_eur_s(after) for _, after in steps) / len(steps),
            "orders_per_hour": 3600 * picked / (len(steps) / steps_per_s),
        }

    def exact_cost(self):
        """Per hour, of the rule `demand-dependent`, from the stationary distribution."""
        allocations, size = self.scenario.choices.demand_dependent, len(self.states)
        balance = np.zeros((size, size))
        for at, state in enumerate(self.states):
            for following, rate in self.changes(state, allocations[state.in_peak] - 1).items():
                balance[self.states.index(following), at] += rate
                balance[at, at] -= rate
        balance[0] = 1
        chances = np.linalg.solve(balance, np.eye(size)[0])
        return 3600 * chances @ [self.cost_eur_s(state) for state in self.states]
