"""Valle and Beasley's extensions and heuristics, against brute force and published optima."""

from collections import Counter
from dataclasses import replace
from itertools import product
from pathlib import Path
from unittest.mock import patch

import pytest
from brute_force import covers, order_spreads, problems, spreads
from hypothesis import given
from hypothesis import strategies as st

from rmfs_agents import evaluate
from rmfs_agents.planners.limits import DeadEnd, Infeasible, OutOfTime
from rmfs_agents.planners.milp import Model
from rmfs_agents.planners.waves.instances import pose
from rmfs_agents.planners.waves.methods import METHODS
from rmfs_agents.planners.waves.task import Task
from rmfs_gym import load_scenario
from rmfs_gym.formats.instances import read_instance
from rmfs_gym.wave import InvalidPlan, Plan, Problem, check_plan


def visits(method, problem):
    """`search` gets a number of iterations, so that no result depends on the clock."""
    with patch("rmfs_agents.planners.waves.search.ITERATIONS_A_CALL", 30_000):
        task = Task(0 if method == "search" else 60, per_kj=0.0, per_visit=1.0)
        price = check_plan(problem, METHODS[method].plan(problem, task))
    assert price.unserved_orders == 0
    return price.pod_visits


def can_share(problem, orders, pods):
    """Hall's condition for two stations: each alone, and both together."""
    together = covers(problem, orders[0] + orders[1], set(pods[0] + pods[1]))
    return together and all(covers(problem, *pair) for pair in zip(orders, pods, strict=True))


def fewest_visits(problem):
    subsets = [spread[0] for spread in spreads(len(problem.pods), 1)]
    choices = [o for o in order_spreads(problem) if problem.required <= {*o[0], *o[1]}]
    for pods in sorted(product(subsets, repeat=2), key=lambda pods: len(pods[0] + pods[1])):
        used = Counter(pods[0] + pods[1])
        if any(len(used.keys() & faces) > 1 for faces in problem.faces):
            continue
        if (problem.shared or len(used) == used.total()) and any(
            can_share(problem, orders, pods) for orders in choices
        ):
            return used.total()
    return None


@pytest.mark.slow
@given(problems(), st.sets(st.integers(0, 2)), st.sampled_from([(), [(0, 3)]]), st.booleans())
def test_the_extensions_against_brute_force(problem, required, faces, shared):
    problem = replace(
        problem, geometry=None, required=frozenset(required), faces=faces, shared=shared
    )
    optimum = fewest_visits(problem)
    if optimum is None:
        for method in ["ilp", "spb", "pio", "pio-2"] + ["search"] * (not shared):
            with pytest.raises((Infeasible, OutOfTime)):
                visits(method, problem)
        return
    assert visits("ilp", problem) == optimum
    assert visits("pio-2", problem) == optimum  # Its first round holds both stations.
    if not shared:
        assert visits("search", problem) == optimum
    for method in ("spb", "pio"):
        try:
            assert visits(method, problem) >= optimum
        except DeadEnd:
            continue


def test_search_does_not_chase_one_pod_back_and_forth():
    orders, pods = [{0: 1, 1: 1}, {0: 1, 1: 1}, {2: 1}], [{0: 1, 1: 1, 2: 1}, {0: 1, 1: 1}]
    assert visits("search", Problem(orders, pods, 2, 2, 3, finite=False)) == 2


def test_spb_can_paint_itself_into_a_corner_and_says_so():
    # The first station does best with pod 0, without which neither other order can be served.
    orders, pods = [{0: 1, 1: 1}, {2: 1, 3: 1}], [{0: 1, 1: 1, 2: 1}, {0: 1}, {1: 1}, {3: 1}]
    problem = Problem(orders, pods, 2, 1, 2)
    assert visits("ilp", problem) == visits("pio", problem) == 4
    with pytest.raises(DeadEnd, match="station 2"):
        visits("spb", problem)


@pytest.mark.parametrize(
    ("method", "rounds"),
    [("pio", [(0, 4), (1, 3), (2, 2), (3, 1), (4, 0)]), ("pio-2", [(0, 3), (2, 1), (4, 0)])],
)
def test_pio_fixes_the_earlier_stations_and_relaxes_the_later(method, rounds, monkeypatch):
    """Section 4.2 of the paper, for five stations of ten variables. The final step has neither."""
    seen, solve = [], Model.solve

    def noted(model, *limits):
        seen.append((len(model.fixed) / 10, len(model.relaxed) / 10))
        return solve(model, *limits)

    monkeypatch.setattr(Model, "solve", noted)
    contents = [{sku: 1} for sku in range(5)]
    assert visits(method, Problem(contents, contents, 5, 1, 5)) == 5
    assert seen == [*rounds, (0, 0)]


@pytest.mark.parametrize(
    ("changes", "plan", "message"),
    [
        ({"required": frozenset([2])}, Plan([[0], [1]], [[0], [1]]), "must be picked"),
        ({"faces": [(0, 1)]}, Plan([[0], [1]], [[0], [1]]), "faces"),
        ({"shared": True}, Plan([[0], [1]], [[0], [0]]), "Pod 0 is short"),
    ],
)
def test_the_checker_holds_the_extensions(changes, plan, message):
    with pytest.raises(InvalidPlan, match=message):
        check_plan(Problem([{0: 1}] * 3, [{0: 1}] * 2, 2, 1, 2, **changes), plan)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "stations", "orders", "published"),
    [("ilp", 1, 50, 15), ("search", 1, 25, 5), ("search", 5, 10, 16), ("pio", 10, 2, 10)],
)
def test_published_optima(data, method, stations, orders, published):
    instance = read_instance(data / "valle-beasley/rack/instance_N300_R50_O50_RS25")
    assert visits(method, pose(instance, stations, orders).problem) == published


def test_the_environment_fills_every_station_from_finite_stock():
    path = Path(__file__).parents[2] / "configs/scenarios/finite-stock.yaml"
    names = ["search,seconds=0.1", "pod-match/demand/nearest"]
    comparison = evaluate(names, load_scenario(path, {"waves": 2}), "visits", episodes=2)
    assert {comparison.mean(name, "unserved_orders").mean for name in comparison.episodes} == {0}
    assert comparison.difference(names[1], "pod_visits").mean > 0
