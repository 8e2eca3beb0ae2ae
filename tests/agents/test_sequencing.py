"""Sequences against brute force, and the checker against sequences that break a rule."""

from collections import Counter
from itertools import permutations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rmfs_agents.planners.limits import Infeasible
from rmfs_agents.planners.waves.sequencing import sequence
from rmfs_agents.planners.waves.sequencing.annealing import anneal
from rmfs_agents.planners.waves.sequencing.model import solve_exactly
from rmfs_agents.planners.waves.sequencing.work import Work, in_picking_order, order_by_order
from rmfs_agents.planners.waves.task import Task
from rmfs_gym.wave import InvalidPlan, Plan, Problem, check_sequence
from rmfs_gym.wave.problem import Pick, Visit


def station(orders, pods, finite=True):
    problem = Problem(orders, pods, 1, len(orders), len(orders), finite)
    return problem, Plan([range(len(orders))], [range(len(pods))])


@st.composite
def stations(draw):
    """Every unit is on some pod, and there are a few to spare."""
    orders = [Counter(draw(st.lists(st.integers(0, 5), min_size=1, max_size=3))) for _ in range(4)]
    pods = [Counter() for _ in range(3)]
    for sku in [*sum(orders, Counter()).elements(), draw(st.integers(0, 5))]:
        pods[draw(st.integers(0, 2))][sku] += 1
    return station(list(map(dict, orders)), list(map(dict, pods)))


def can_be_sequenced(problem, bins):
    """By the paper's own wording: carried orders fit, and one of its three conditions holds."""
    units = [
        (o, sku) for o, order in enumerate(problem.orders) for sku in Counter(order).elements()
    ]
    holders = [[pod for pod, stock in enumerate(problem.pods) if sku in stock] for _, sku in units]
    for sources in product(*holders):
        taken = Counter((pod, sku) for pod, (_, sku) in zip(sources, units, strict=True))
        if any(count > problem.pods[pod][sku] for (pod, sku), count in taken.items()):
            continue
        for places in permutations(range(3)):
            used = [
                [places[p] for p, u in zip(sources, units, strict=True) if u[0] == o]
                for o in range(4)
            ]
            spans = [(min(some), max(some)) for some in used]

            def fits(k, spans=spans):
                arriving = [last for first, last in spans if first < k <= last]
                all_bins = len(arriving) < bins or k in arriving or (k, k) not in spans
                return sum(first <= k < last for first, last in spans) <= bins - 1 + all_bins

            if all(map(fits, range(3))):
                return True
    return False


@given(stations(), st.integers(1, 2))
def test_the_model_and_the_annealing_against_brute_force(given_station, bins):
    problem, plan = given_station
    work = Work.of(problem, plan, 0, bins)

    def revisits(visits):
        return check_sequence(problem, plan, 0, bins, in_picking_order(problem, visits))

    if can_be_sequenced(problem, bins):
        assert revisits(solve_exactly(work, Task(30))) == revisits(anneal(work, 0, 30)) == 0
    else:
        with pytest.raises(Infeasible):
            solve_exactly(work, Task(30))
        assert anneal(work, 0, 0) is None
        assert min(revisits(anneal(work, 6, 30)), revisits(order_by_order(work))) > 0


@pytest.mark.parametrize("finite", [True, False])
def test_a_triangle_of_orders_needs_two_bins_or_one_revisit(finite):
    pods = [{sku: 4 if finite else 1} for sku in range(3)]
    problem, plan = station([{0: 2, 1: 1}, {1: 1, 2: 1}, {2: 1, 0: 1}], pods, finite)
    assert sequence(problem, plan, 0, 2, 1)[1:] == (0, "found")
    assert sequence(problem, plan, 0, 1, 1)[1:] == (1, "impossible")
    assert sequence(problem, plan, 0, 1, 1, revisits=False).visits is None


@pytest.mark.parametrize(
    ("visits", "message"),
    [
        ([(0, [(0, 0, 1), (1, 0, 1)])], "No bin is free for order 1"),
        ([(0, [(1, 0, 1)])], "Order 0 is not completed"),
        ([(0, [(1, 0, 2)])], "needs no 2 units"),
        ([(1, [(1, 0, 1)])], "Pod 1 runs out"),
        ([(2, [])], "does not come"),
    ],
)
def test_the_checker_replays_a_sequence(visits, message):
    problem, plan = station([{0: 1, 1: 1}, {0: 1}], [{0: 2}, {1: 1}])
    with pytest.raises(InvalidPlan, match=message):
        check_sequence(problem, plan, 0, 1, [Visit(p, [Pick(*x) for x in xs]) for p, xs in visits])
