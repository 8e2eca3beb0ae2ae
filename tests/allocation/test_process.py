"""The decision process against the thesis's Table 5.7, as recomputed, and against brute force."""

from itertools import product
from math import factorial

import gymnasium as gym
import numpy as np
import pytest

from rmfs_agents import evaluate
from rmfs_gym import InputError, load_scenario
from rmfs_gym.allocation.process import process_of
from rmfs_gym.allocation.queueing import capacity, time_in_system_s, visits_per_s
from rmfs_gym.allocation.solving import cost_eur_s, policy_of
from rmfs_gym.allocation.state import Rule

RULES = (Rule.FIXED, Rule.DEMAND_DEPENDENT, Rule.STATE_DEPENDENT, Rule.COST_DEPENDENT, Rule.OPTIMAL)
TABLE_5_7 = {
    (3, 12, "small"): (0.510, 0.510, 0.478, 0.626, 0.473),
    (3, 12, "medium"): (0.629, 0.629, 0.591, 0.753, 0.582),
    (3, 12, "large"): (0.804, 0.805, 0.797, 0.911, 0.792),
    (3, 21, "small"): (0.693, 0.694, 0.674, 0.766, 0.670),
    (3, 21, "medium"): (0.843, 0.843, 0.816, 0.921, 0.814),
    (3, 21, "large"): (1.028, 1.028, 1.022, 1.095, 1.020),
    (36, 132, "small"): (0.488, 0.489, 0.451, 0.613, 0.449),
    (36, 132, "medium"): (0.600, 0.600, 0.557, 0.733, 0.549),
    (36, 132, "large"): (0.772, 0.772, 0.762, 0.886, 0.758),
}


def scenario_with(**changes):
    return load_scenario("allocation-small", changes)


@pytest.mark.parametrize(("peak_h", "normal_h", "floor"), TABLE_5_7)
def test_the_published_costs(peak_h, normal_h, floor):
    scenario = scenario_with(peak_h=peak_h, normal_h=normal_h, floor=floor)
    process = process_of(scenario)
    assert len(process.states) == 2232
    found = [cost_eur_s(process, policy_of(scenario, rule)) for rule in RULES]
    assert found == pytest.approx(TABLE_5_7[peak_h, normal_h, floor], abs=0.001)


@pytest.mark.parametrize("workers", [1, 2, 5])
def test_mean_value_analysis_gives_the_product_form(workers):
    def normaliser(robots):
        serving = [np.prod([30 / min(k + 1, workers) for k in range(n)]) for n in range(robots + 1)]
        return sum(
            own * 80.0 ** (robots - n) / factorial(robots - n) for n, own in enumerate(serving)
        )

    expected = [0] + [normaliser(robots - 1) / normaliser(robots) for robots in range(1, 25)]
    assert visits_per_s(24, workers, 80, 30) == pytest.approx(expected)


def test_waiting_and_stability_by_hand():
    assert time_in_system_s(0.5, np.array([0, 2.0])) == pytest.approx(1 / (2 - 0.5))
    assert time_in_system_s(1, np.array([0, 1.0, 2.0])) == pytest.approx(4 / 3)
    assert time_in_system_s(2, np.array([0, 1.0, 2.0])) == np.inf
    # One pod takes 1 s to pick, and after every second pick 4 s to replenish.
    assert capacity(np.array([0, 1.0]), np.array([0, 0.25]), 0.5, 1) == pytest.approx(1 / 3)
    assert capacity(np.array([0, 1.0]), np.array([0, 0.25]), 0.5, 500) == pytest.approx(0.5)


def test_no_policy_of_a_tiny_process_beats_the_optimum():
    scenario = scenario_with(pods=1, backlog=1, orders_per_hour=20)
    process = process_of(scenario)
    policies = (np.array(own) for own in product((0, 10), repeat=len(process.states)))
    least = min(cost_eur_s(process, policy) for policy in policies)
    assert cost_eur_s(process, policy_of(scenario, Rule.OPTIMAL)) <= least * (1 + 1e-5)


@pytest.mark.parametrize("name", ["optimal", "cost-dependent", "random-candidate"])
def test_playing_gives_the_solved_cost(name):
    results = evaluate(name, scenario_with(peak_h=0.3, normal_h=1.2, measured_h=400), episodes=30)
    (played, margin), exact = (
        results.mean(name, "cost_eur_h"),
        results.mean(name, "exact_cost_eur_h"),
    )
    assert abs(played - exact.mean) < 1.5 * margin < 0.07 * played


def test_a_table_plays_as_the_environment_does():
    scenario = scenario_with(peak_h=0.1, normal_h=0.2, measured_h=1)
    policies = {
        "asked": lambda question: question.rule("state-dependent"),
        "table": "state-dependent",
    }
    results = evaluate(policies | {"fixed": "fixed"}, scenario, episodes=3)
    assert results.difference("asked", "cost_eur_h", "table") == (0, 0)
    env, total, ended = gym.make("RMFS-Allocation-v0", scenario=scenario), 0.0, False
    env.reset(seed=0)
    while not ended:
        _, reward, _, ended, _ = env.step(0)
        total += reward
    assert -total == pytest.approx(results.values("first-candidate", "cost_eur_h")[0], rel=0.001)


def test_too_many_states_are_refused():
    with pytest.raises(InputError, match="limit is 60,000"):
        scenario_with(pods=550)


def test_the_report_draws_the_policies(rmfs, tmp_path):
    output = rmfs("evaluate --scenario allocation-small --episodes 2 --out here")
    assert "1,70" in next(line for line in output.splitlines() if line.startswith("optimal"))
    assert "optimal, peak" in (tmp_path / "here" / "figures" / "policies.svg").read_text()
    assert "allocation-small" in rmfs("evaluate --policy optimal", status=2)


def test_the_optimum_ends_where_costs_dwarf_their_differences():
    """With no replenishment to do, the best is that everybody picks."""
    scenario = scenario_with(
        backlog=5, orders_per_hour=5000, replenished_share=0, lost_order_eur=1e6
    )
    process = process_of(scenario)
    all_pick = cost_eur_s(process, np.full(len(process.states), 10))
    assert cost_eur_s(process, policy_of(scenario, Rule.OPTIMAL)) == pytest.approx(all_pick)


def test_a_dear_state_that_is_hardly_reached_does_not_blunt_the_optimum():
    """The optimum for a lost order of 1e5 EUR is a policy for one of 1e9 EUR too."""
    cheap, dear = (scenario_with(orders_per_hour=30, lost_order_eur=eur) for eur in (1e5, 1e9))
    costs = (cost_eur_s(process_of(dear), policy_of(own, Rule.OPTIMAL)) for own in (dear, cheap))
    assert next(costs) <= next(costs)
