"""The simulation behind the large instances of docs/fidelity.md, against exact costs."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from rmfs_gym import load_scenario
from rmfs_gym.allocation.process import Change, process_of
from rmfs_gym.allocation.solving import cost_eur_s, policy_of, state_dependent
from rmfs_gym.allocation.state import Rule

pytestmark = pytest.mark.slow
PAIRS = {Rule.FIXED: (6, 6), Rule.DEMAND_DEPENDENT: (2, 10), Rule.COST_DEPENDENT: (10, 2)}
CHOICES = {"fixed": 6, "demand_dependent": [2, 10], "cost_dependent": [10, 2]}
# Short phases make one year a precise sample, and few pods make stock-outs common.
CHANGES = {"peak_h": 0.05, "normal_h": 0.15, "pods": 8, "backlog": 5, "stockout_exponent": 2}


@pytest.fixture(scope="module")
def large():
    path = Path(__file__).parents[2] / "benchmarks/large_allocation.py"
    return SimpleNamespace(**runpy.run_path(str(path)))


@pytest.mark.parametrize("turns_away", [False, True])
@pytest.mark.parametrize("rule", [*PAIRS, Rule.STATE_DEPENDENT])
def test_a_simulated_year_costs_what_the_equations_say(large, rule, turns_away):
    scenario = load_scenario("allocation-small", CHANGES | {"choices": CHOICES})
    exact = process_of(scenario)
    rates = exact.rates.copy()
    rates[..., Change.ARRIVAL] *= 1 - turns_away * exact.states["stockout"][:, None]
    exact = exact._replace(rates=rates)
    policy = policy_of(scenario, rule) if rule in PAIRS else state_dependent(exact)
    process = large.process_of(scenario, turns_away)
    simulated = large.year_eur_s(process, rule, PAIRS.get(rule, (1, 1)), seed=0)
    assert simulated == pytest.approx(cost_eur_s(exact, policy), rel=0.015)


def test_ending_dear_years_early_keeps_the_best_allocation(large):
    process = large.process_of(
        load_scenario("allocation-small", {"orders_per_hour": 100, "pods": 8})
    )
    pairs = large.CANDIDATES[Rule.FIXED]
    costs = [large.year_eur_s(process, Rule.FIXED, pair, large.CHOOSING_SEED) for pair in pairs]
    assert large.best_pair(process, Rule.FIXED) == pairs[np.argmin(costs)]
