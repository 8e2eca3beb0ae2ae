"""Whatever an agent does, each wave is a plan that the checker accepts, at the checker's price."""

from collections import Counter

import numpy as np
import pytest
from brute_force import first_wave
from hypothesis import given
from hypothesis import strategies as st

from rmfs_agents import evaluate
from rmfs_gym import OrderSampler, load_scenario
from rmfs_gym.rules import RuleSet
from rmfs_gym.wave import Plan, WaveBatch, check_plan


@st.composite
def scenarios(draw):
    def one_of(*values):
        return draw(st.sampled_from(values))

    stations, slots = one_of(1, 2, 3), one_of(1, 3, 5)
    wave_orders = draw(st.integers(1, stations * slots))
    changes = {
        "waves": 4,
        "floor": {"stations": stations, "aisles": one_of(2, 3), "cross_aisles": one_of(1, 2)},
        "picking": {"wave_orders": wave_orders, "station_orders": slots},
        "picking.balance_lines": one_of(None, 0, 1, 4),
        "picking.backlog": one_of(None, 2 * wave_orders),
        "picking.keep_backlog_full": one_of(False, True),
        "stock": {"pods": one_of(4, 13, 16), "units": one_of(None, (1, 3))},
        "demand.units": {"high": 3, "sigma": 1},
    }
    return load_scenario("wave-tiny", changes)


@given(scenarios(), st.integers(0, 2**63 - 1))
def test_random_actions_make_valid_plans(scenario, seed):
    batch, generator = WaveBatch(scenario), np.random.default_rng(seed)
    batch.reset([seed])
    booked = np.zeros(len(batch.terms))
    while not batch.ended[0]:
        wave, problem, waiting = int(batch.wave[0]), batch.problem(0), batch.waiting(0)
        before, owed = batch.state.totals[0].copy(), int(batch.state.status["owed"][0])
        measures = batch.measures(0)
        while batch.wave[0] == wave:
            batch.step(generator.integers(batch.candidates))
            booked += batch.state.step_terms[0]
        plan = batch.plan_of(0, wave, waiting)
        price, after = check_plan(problem, plan), batch.state.totals[0]
        if batch.wave[0] > wave + 1:
            continue  # A wave in which no order could be served has gone by as well.
        unserved = owed - sum(map(len, plan.orders))
        assert after["unserved_orders"] - before["unserved_orders"] == unserved
        trip_kj, trips = (batch.measures(0)[name] - measures[name] for name in ("trip_kj", "trips"))
        assert (trip_kj, trips) == pytest.approx((price.energy_kj, price.pod_visits))
        spent_kj = after["energy_kj"] - before["energy_kj"]
        assert (
            spent_kj > price.energy_kj if unserved else spent_kj == pytest.approx(price.energy_kj)
        )
    batch.step(0)
    booked += batch.state.step_terms[0]
    assert booked == pytest.approx(list(batch.ledger(0)["measured"].values()))
    assert not any(np.isnan(batch.state.observation[0]))


@pytest.mark.parametrize(
    ("size", "locations"), [("tiny", 16), ("small", 72), ("medium", 200), ("large", 504)]
)
def test_the_floors_of_the_paper(size, locations):
    scenario, problem = load_scenario(f"wave-{size}"), first_wave(f"wave-{size}", 5)
    assert problem.geometry.out_kj.shape[1] == locations
    assert len(problem.pods) == int(0.85 * locations)
    assert {len(pod) for pod in problem.pods} == {scenario.stock.pod_skus}
    assert set().union(*problem.pods) == set(range(scenario.demand.skus))
    orders = OrderSampler(scenario.demand, 5).sample(scenario.picking.wave_orders)
    assert problem.orders == [order.lines for order in orders]


def test_a_trip_on_the_tiny_floor_worked_by_hand():
    # 1 m into the aisle takes 2 s. From the front row to the station straight ahead, 6 m take 5 s.
    geometry = first_wave("wave-tiny", 0).geometry
    assert geometry.out_kj[1].min() == geometry.back_kj[0].min() == pytest.approx(0.8 + 0.4 * 7)


def test_masks_keep_even_random_actions_out_of_dead_ends():
    assert (
        evaluate([], "wave-medium", episodes=10).mean("random-candidate", "unserved_orders").mean
        == 0
    )


@pytest.mark.parametrize("units", [None, (1, 2)])
def test_dropping_work_costs_more_than_doing_it_badly(units):
    scenario = load_scenario("wave-medium", {"waves": 2, "stock.units": units})
    lazy, busy = WaveBatch(scenario), WaveBatch(scenario, 1, (), rules=RuleSet.parse("random"))
    lazy.reset([0])
    busy.reset([0])
    for _ in range(2):
        lazy.allocate_by(0, Plan([[]] * 3, [[]] * 3))
    assert lazy.measures(0)["unserved_orders"] == 25 + 50
    for measure in ("energy_kj", "pod_visits"):
        assert lazy.measures(0)[measure] > busy.measures(0)[measure]
    assert lazy.measures(0)["trip_kj"] == lazy.measures(0)["trips"] == 0


@pytest.mark.parametrize(
    "name", ["random", "greedy", "common-lines/demand/class", "fcfs/nearest/fixed"]
)
def test_an_agent_can_match_any_rule_exactly(name):
    rules, scenario = RuleSet.parse(name), load_scenario("wave-medium", {"waves": 3})
    inside, outside = (WaveBatch(scenario, 1, kinds, 6, rules) for kinds in ((), None))
    inside.reset([2])
    outside.reset([2])
    while not outside.ended[0]:
        outside.step(outside.rule_actions(rules))
    assert outside.measures(0) == inside.measures(0)


def test_the_pod_rules_choose_among_all_pods():
    batch, rules = WaveBatch(load_scenario("wave-medium"), candidates=6), ("nearest", "demand")
    for seed in range(10):
        batch.reset([seed])
        problem = batch.problem(0)
        order, station = divmod(int(batch.candidate_ids(0)[0]), 3)
        batch.step(0)
        wanted = Counter(sku for other in problem.orders for sku in other)
        scores = {
            pod: (
                -problem.geometry.out_kj[station, problem.geometry.locations[pod]],
                sum(wanted[sku] for sku in skus),
            )
            for pod, skus in enumerate(problem.pods)
            if skus.keys() & problem.orders[order].keys()
        }
        for at, rule in enumerate(rules):
            row = batch.rule_actions(RuleSet.parse(f"fcfs/{rule}/nearest"))[0]
            assert scores[batch.candidate_ids(0)[row]][at] == max(s[at] for s in scores.values())
