"""Small wave problems, and their optima by trying everything."""

import math
from collections import Counter
from itertools import permutations, product

import numpy as np
from hypothesis import strategies as st

from rmfs_gym import load_scenario
from rmfs_gym.wave import Geometry, Plan, Problem, WaveBatch

STATIONS, LOCATIONS, PODS = 2, 5, 4


def first_wave(preset, seed, **overrides):
    batch = WaveBatch(load_scenario(preset, overrides))
    batch.reset([seed])
    return batch.problem(0)


def contents(most_units, most_skus):
    return st.dictionaries(
        st.integers(0, 3), st.integers(1, most_units), min_size=1, max_size=most_skus
    )


def orders(count):
    return st.lists(contents(2, 2), min_size=count, max_size=count)


@st.composite
def problems(draw, finite=(False, True)):
    """On a random floor: distances are a metric, but one-way aisles make the two ways differ."""
    generator = np.random.default_rng(draw(st.integers(0, 10**6)))
    places = generator.uniform(0, 5, (STATIONS + LOCATIONS, 2))
    apart = abs(places[:STATIONS, None] - places[STATIONS:]).sum(axis=2)
    out_kj, back_kj = apart + generator.uniform(1, 2, (2, STATIONS, LOCATIONS))
    return Problem(
        orders=draw(orders(draw(st.integers(3, 4)))),
        pods=[draw(contents(3, 2)) | {pod: 3} for pod in range(PODS)],
        stations=STATIONS,
        station_orders=2,
        wave_orders=3,
        finite=draw(st.sampled_from(finite)),
        balance_lines=draw(st.sampled_from([None, 1, 2])),
        geometry=Geometry(out_kj, back_kj, generator.permutation(LOCATIONS)[:PODS]),
    )


def spreads(count, stations):
    """Every way to give each of `count` things to a station, or to none."""
    for choice in product(range(-1, stations), repeat=count):
        yield [[n for n in range(count) if choice[n] == s] for s in range(stations)]


def covers(problem, orders, pods):
    held = sum((Counter(problem.pods[pod]) for pod in pods), Counter())
    needed = sum((Counter(problem.orders[order]) for order in orders), Counter())
    return needed <= held if problem.finite else needed.keys() <= held.keys()


def order_spreads(problem):
    for orders in spreads(len(problem.orders), problem.stations):
        lines = [sum(len(problem.orders[order]) for order in some) for some in orders]
        limit = math.inf if problem.balance_lines is None else problem.balance_lines
        if (
            sum(map(len, orders)) == problem.wave_orders
            and max(map(len, orders)) <= problem.station_orders
            and max(lines) - min(lines) <= limit
        ):
            yield orders


def allocations(problem):
    """One for each feasible choice of pods."""
    choices = list(order_spreads(problem))
    for pods in spreads(len(problem.pods), problem.stations):
        for orders in choices:
            if all(covers(problem, *pair) for pair in zip(orders, pods, strict=True)):
                yield Plan(orders, pods)
                break


def outcomes(geometry, before, plans):
    """The least energy that leads to each arrangement, priced by the paper's whole trips."""
    least = {}
    for plan in plans:
        moved = [pod for pod, _ in plan.visits]
        free = set(range(LOCATIONS)) - {at for pod, at in enumerate(before) if pod not in moved}
        for places in permutations(free, len(moved)):
            after, energy_kj = list(before), 0.0
            for (pod, station), place in zip(plan.visits, places, strict=True):
                energy_kj += (
                    geometry.out_kj[station, before[pod]] + geometry.back_kj[station, place]
                )
                after[pod] = place
            least[tuple(after)] = min(energy_kj, least.get(tuple(after), math.inf))
    return least


def least_energy(problem, plans=None, before=None):
    geometry = problem.geometry
    plans = allocations(problem) if plans is None else plans
    before = geometry.locations if before is None else before
    return min(outcomes(geometry, before, plans).values(), default=math.inf)
