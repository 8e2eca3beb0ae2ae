"""The `fleet` decision and its costs, held against the thesis's table and the event log."""

import numpy as np
import pytest

from rmfs_gym import InputError, OrderSampler, load_scenario
from rmfs_gym.realtime import RealtimeBatch
from rmfs_gym.realtime.model.events import Logged
from rmfs_gym.rules import Rule, RuleSet

HOURS = 12
PEAK = load_scenario(
    "realtime-peak",
    {"measured_h": HOURS, "picking.backlog": 300, "demand.arrivals": {"normal_h": 2, "peak_h": 2}},
)


def started(decisions=("fleet",), rules="pod-match/nearest/nearest"):
    batch = RealtimeBatch(PEAK, 1, decisions, rules=RuleSet.parse(rules), log_entries=200_000)
    batch.reset([0])
    return batch


def test_the_allocations_are_those_of_table_5_5():
    table = RealtimeBatch(load_scenario(PEAK, {"fleet.robots": 16})).state.allocations.table
    inner = [(workers, robots) for workers in (1, 2, 3) for robots in (7, 9, 12)]
    assert table[["pickers", "pick_robots"]].tolist() == [(0, 0), *inner, (4, 16)]


def test_costs_are_the_waiting_and_the_lost_sales_of_the_log():
    batch, end_s = started(()), HOURS * 3600
    log, measures = batch.log(0), batch.measures(0)
    arrived, done = (
        dict(log[log["kind"] == kind][["order", "time_s"]].tolist())
        for kind in (Logged.ORDERED, Logged.COMPLETED)
    )
    waited_s = sum(done.get(order, end_s) - at_s for order, at_s in arrived.items())
    orders = OrderSampler(PEAK.demand, 0).sample(20_000)
    lost = sum(order.arrival_s <= end_s for order in orders) - len(arrived)
    assert measures["unserved_orders"] == lost > 0
    assert measures["cost_eur_h"] * HOURS == pytest.approx(0.00023 * waited_s + 20 * lost)


def test_no_more_stations_work_at_once_than_there_are_workers():
    batch, generator = started(), np.random.default_rng(0)
    while not batch.ended[0]:
        batch.step(generator.integers(11))
    log = batch.log(0)
    served = log[np.isin(log["kind"], (Logged.TAKEN, Logged.PUT))]
    assert len(set(served["station"])) >= 6
    spans = [(t - 8, t, s) for t, s in served[["time_s", "station"]].tolist()]
    at_once = [
        len({s for begin, end, s in spans[at : at + 12] if begin < spans[at][1] <= end})
        for at in range(len(spans))
    ]
    assert max(at_once) == 4


def test_nobody_picks_under_the_first_allocation_and_nobody_puts_under_the_last():
    for allocation, idle, busy in ((0, Logged.TAKEN, None), (10, Logged.PUT, Logged.TAKEN)):
        batch = started()
        while not batch.ended[0]:
            batch.step_by_id(allocation)
        kinds = batch.log(0)["kind"]
        assert idle not in kinds
        assert busy is None or busy in kinds


def test_each_rule_takes_the_allocation_that_its_definition_gives():
    batch, settings, seen = started(), PEAK.reallocation, set()
    state, same_as = batch.state, batch.state.allocations.table["same_as"]
    while not batch.ended[0]:
        status, skus, in_peak = state.status[0], state.skus[0], state.arrivals["in_peak"][0]
        rate = (1170 if in_peak else 292.5) / 3600
        open_orders = np.count_nonzero(state.orders["stage"][0])
        picking = 0.00023 * open_orders + 20 * rate * (status["waiting_orders"] == 300)
        replenishing = 20 * rate * state.demand.popularity[skus["on_pods"] <= skus["demand"]].sum()
        expected = {
            Rule.FIXED: settings.fixed,
            Rule.DEMAND_DEPENDENT: settings.demand_dependent[int(in_peak)],
            Rule.COST_DEPENDENT: settings.cost_dependent[int(picking < replenishing)],
        }
        chosen = batch.candidate_ids(0)[state.rule_rows[0]]
        assert {rule: chosen[rule] for rule in expected} == {
            rule: same_as[number - 1] for rule, number in expected.items()
        }
        if replenishing == 0 and open_orders > 8:
            assert chosen[Rule.STATE_DEPENDENT] == 10
        seen |= {("peak", in_peak), ("dearer", picking < replenishing)}
        batch.step_by_id(10)  # nobody replenishes, so that stock runs out
    assert len(seen) == 4


def test_a_scenario_without_the_decision_says_so():
    with pytest.raises(InputError, match=r"no fleet decision.*reallocation.workers"):
        RealtimeBatch(load_scenario("realtime-small"), 1, ["fleet"])
