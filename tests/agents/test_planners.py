"""The tight models and the search against brute force, and the methods against each other."""

import json
import os
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
from brute_force import allocations, first_wave, least_energy, orders, outcomes, problems
from hypothesis import assume, given, settings

from rmfs_agents import evaluate
from rmfs_agents.planners.limits import Infeasible, OutOfTime, TimeLimit
from rmfs_agents.planners.milp import Model
from rmfs_agents.planners.waves.matheuristic import matheuristic, reposition
from rmfs_agents.planners.waves.methods import METHODS
from rmfs_agents.planners.waves.storage import store_nearest
from rmfs_agents.planners.waves.task import Outlook, Task
from rmfs_gym import InputError, load_scenario
from rmfs_gym.wave import Geometry, Plan, Problem, check_plan

ROOT = Path(__file__).parents[2]
TWO_WAVES = ROOT / "configs/scenarios/two-waves.yaml"


def solve(method, problem, seconds=30, **task):
    """`search` gets a number of iterations, so that no result depends on the clock."""
    with patch("rmfs_agents.planners.waves.search.ITERATIONS_A_CALL", 30_000):
        return METHODS[method].plan(problem, Task(0 if method == "search" else seconds, **task))


@pytest.mark.slow
@given(problems())
def test_one_wave_against_brute_force(problem):
    plans, geometry = list(allocations(problem)), problem.geometry
    if not plans:
        for method in ("ilp", "integrated", "search"):
            with pytest.raises((Infeasible, OutOfTime) if method == "search" else Infeasible):
                solve(method, problem)
        return

    def way_out(plan):
        return sum(
            geometry.out_kj[station, geometry.locations[pod]] for pod, station in plan.visits
        )

    optimum = least_energy(problem, plans)
    assert check_plan(problem, solve("integrated", problem)).energy_kj == pytest.approx(optimum)
    two_phase = solve("ilp", problem)
    assert way_out(two_phase) == pytest.approx(min(map(way_out, plans)))
    assert two_phase.gap == 0
    fewest = min(len(plan.visits) for plan in plans)
    assert len(solve("fewest-visits", problem).visits) == fewest
    assert len(solve("search", problem, per_kj=0.0, per_visit=1.0).visits) == fewest


@pytest.mark.slow
def test_search_nearly_always_finds_the_least_energy_of_a_tiny_wave():
    hits = []

    @given(problems())
    def compare(problem):
        assume((optimum := least_energy(problem)) < np.inf)
        hits.append(check_plan(problem, solve("search", problem)).energy_kj < optimum + 1e-6)

    compare()
    assert np.mean(hits) >= 0.9


@settings(max_examples=8)
@given(problems())
def test_the_pool_holds_every_plan_of_a_tiny_wave(problem):
    plans = [store_nearest(problem, plan) for plan in allocations(problem)]
    assume(plans)
    pooled = check_plan(problem, solve("matheuristic", problem)).energy_kj
    assert pooled == pytest.approx(min(check_plan(problem, plan).energy_kj for plan in plans))
    bounded = matheuristic(problem, Task(30), lower_bound=least_energy(problem) + 1e-6)
    assert check_plan(problem, bounded).energy_kj == pytest.approx(pooled)


@pytest.mark.slow
@settings(max_examples=8)
@given(problems(finite=[False]), orders(3), orders(3))
def test_two_waves_against_brute_force(problem, one, other):
    geometry = problem.geometry
    futures = [list(allocations(replace(problem, orders=later))) for later in (one, other)]
    first = outcomes(geometry, geometry.locations, allocations(problem))
    assume(first and all(futures) and len(problem.orders) == 3)
    then = {after: [least_energy(problem, plans, after) for plans in futures] for after in first}

    outlook = Outlook(1, 3, np.ones(4), iter([one, other] * 2).__next__, [one])
    for method, weights in (("oracle", [1, 0]), ("stochastic", [0.5, 0.5])):
        plan = solve(method, problem, outlook=outlook)
        after = tuple(geometry.after(plan).locations)
        total = check_plan(problem, plan).energy_kj + np.dot(then[after], weights)
        assert total == pytest.approx(min(first[at] + np.dot(then[at], weights) for at in first))


def test_algorithm_1_worked_by_hand():
    # Location 0 is the quickest to return to, and location 1 the quickest to fetch from.
    geometry = Geometry(np.array([[9.0, 2.0, 9.0]]), np.array([[3.0, 4.0, 9.0]]), np.array([2]))
    plan, used, unused = Plan([[0]], [[0]], {0: 0}), Plan([[0]], [[0]], {0: 0}), Plan([[]], [[]])
    assert reposition(geometry, plan, [used] + [unused] * 3).locations == {0: 1}  # 7/4 > 1
    assert reposition(geometry, plan, [used] + [unused] * 7).locations == {0: 0}  # 7/8 < 1


def test_search_stores_the_pod_in_demand_nearer():
    trips = np.array([[1.0, 2.0]])
    problem = Problem(
        [{0: 1, 1: 1}], [{0: 1}, {1: 1}], 1, 1, 1, geometry=Geometry(trips, trips, np.arange(2))
    )
    for popular in (0, 1):
        outlook = Outlook(5, 1, np.where(np.arange(2) == popular, 0.9, 0.1), list)
        assert solve("search", problem, outlook=outlook).locations[popular] == 0


@pytest.mark.slow
@pytest.mark.parametrize("backlog", [None, 10])
def test_no_policy_beats_the_oracle_in_the_environment(backlog):
    names = [
        "oracle",
        "ilp",
        "integrated",
        "stochastic",
        "matheuristic,seconds=2",
        "fewest-visits",
    ]
    scenario = load_scenario(TWO_WAVES, {"picking.backlog": backlog})
    comparison = evaluate([*names, "search,seconds=0.02", "greedy"], scenario, episodes=2)
    assert comparison.values("oracle", "gap") == [0, 0]
    best = np.array(comparison.values("oracle", "energy_kj"))
    for name in comparison.episodes:
        assert (best <= np.array(comparison.values(name, "energy_kj")) + 1e-6).all()


def test_the_environment_charges_what_the_checker_says():
    scenario = load_scenario("wave-small", {"waves": 1})
    played = evaluate("integrated", scenario, episodes=1, seed=3).episodes["integrated"][0].measures
    problem = first_wave("wave-small", 3)
    price = check_plan(problem, solve("integrated", problem))
    assert (played["energy_kj"], played["pod_visits"], played["unserved_orders"]) == pytest.approx(
        price
    )


@pytest.mark.parametrize("method", ["integrated", "search,seconds=0.02"])
def test_an_infeasible_wave_is_explained_and_its_orders_move_on(method, capsys):
    # One pod cannot be at both stations.
    changes = {"waves": 1, "stock": {"pods": 1, "pod_skus": 10}, "picking.balance_lines": None}
    comparison = evaluate(method, load_scenario("wave-tiny", changes), episodes=1)
    assert comparison.values(method, "unserved_orders") == [2]
    assert "wave 1:" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"orders": [{0: 1}, {7: 1}]}, "no pod holds SKU 7"),
        ({"orders": [{0: 2}, {0: 2}]}, "SKU 0 has 3 of 4 units"),
        ({"stations": 1}, "Too little capacity"),
        ({}, "each pod goes to one station"),
    ],
)
def test_infeasible_problems_give_their_reason(changes, reason):
    with pytest.raises(Infeasible, match=reason):
        solve("ilp", replace(Problem([{0: 1}, {0: 1}], [{0: 3}], 2, 1, 2), **changes))


@pytest.mark.slow
def test_a_solver_out_of_time_gives_its_gap_or_says_that_it_has_no_plan():
    problem = first_wave("wave-large", 0, **{"stock.pod_skus": 25, "demand.skus": 200})
    with pytest.raises(OutOfTime, match="No plan"):
        solve("integrated", problem, seconds=1e-9)
    assert 0 < solve("ilp", problem, seconds=5).gap <= 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--scenario wave-medium --policy oracle", "Use search"),
        ("--policy search", "'search' plays RMFS-Wave-v0"),
        ("--scenario wave-tiny --policy search,second=1", "Did you mean 'seconds'"),
        ("--scenario wave-tiny --policy fcfs/age/nearest", "does not apply"),
        ("--scenario wave-tiny --policy greedy,rollouts=3", "Unknown option"),
        ("--scenario wave-tiny --policy tuned,rollouts=3", "take options"),
        ("--scenario wave-tiny --set picking.wave_orders=7", "Too little capacity"),
        ("--scenario wave-tiny --set demand.skus=40", "No pod would hold SKU 39"),
    ],
)
def test_mistakes(rmfs, options, message):
    assert message in rmfs(f"evaluate {options}", status=2)


def test_an_order_file_and_the_gap_on_the_command_line(rmfs, order_file):
    rmfs(
        f"evaluate --scenario {TWO_WAVES} --policy ilp --episodes 2 --out out --orders", order_file
    )
    ilp = json.loads(Path("out/summary.json").read_text())["policies"]["ilp"]
    assert (ilp["gap"]["mean"], ilp["late_share"]["mean"]) == (0, None)
    assert ilp["pile_on"]["mean"] >= 9


@pytest.mark.slow
def test_ctrl_c_stops_the_solvers_and_keeps_what_is_done(tmp_path):
    policies = ["--policy", "greedy", "--policy", "ilp,seconds=9999"]
    process = subprocess.Popen(
        [sys.executable, ROOT / "evaluate.py", "--scenario", "wave-large", *policies],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        env=os.environ | {"FORCE_COLOR": "1", "TERM": "xterm"},  # to get the progress bar at once
    )
    try:
        assert any(b"Evaluating ilp" in text for text in iter(process.stderr.read1, b""))
        time.sleep(1)
        process.send_signal(signal.SIGINT)
        assert b"Traceback" not in process.communicate(timeout=120)[1]
    finally:
        process.kill()
    assert process.returncode == 130
    assert "greedy" in (tmp_path / "results/wave-large-1/episodes.csv").read_text()


@pytest.mark.slow
def test_an_agent_learns_waves_plans_by_rollouts_and_stores_for_a_planner(rmfs):
    rmfs(
        "train --scenario wave-small --steps 100000 --out run --set ppo.envs=32 "
        "--set ppo.minibatch=512 --set test_episodes=0"
    )
    combined = "search,seconds=0.02,storage=run"
    names = ["best-rule", "run", "run,rollouts=32", combined]
    comparison = evaluate(names, load_scenario("wave-small"), episodes=3)
    rule, agent, rollouts, together = (comparison.mean(name, "energy_kj").mean for name in names)
    assert rule > agent > max(rollouts, together)


def test_a_model_that_highs_refuses_is_not_called_slow():
    model = Model()
    model.require((model.variables([1.0, 1.0]), [1e30, 1]), low=1)
    with pytest.raises(InputError, match="More time will not help"):
        model.solve(TimeLimit(5))
