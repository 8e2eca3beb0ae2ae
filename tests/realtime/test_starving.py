"""Passing over old orders, counted again from the orders' numbers."""

import numpy as np

from rmfs_agents import Question
from rmfs_gym import load_scenario
from rmfs_gym.realtime import RealtimeBatch
from rmfs_gym.realtime.model.entities import Stage
from rmfs_gym.realtime.model.state import Term
from rmfs_gym.rules import RuleSet


def test_an_order_decision_is_charged_when_it_passes_a_starving_order_over():
    scenario = load_scenario("realtime-small", {"picking.patience": 2})
    batch, charges = RealtimeBatch(scenario, 1, ["order"]), 0
    batch.reset([0])
    state = batch.state
    while not batch.ended[0]:
        question, ids = Question(batch, 0), batch.candidate_ids(0)
        orders = state.orders[0]
        is_starving = state.status["drawn_orders"][0] - orders["number"][ids] >= 2 * 40
        assert (question.candidates["order_starving"] == is_starving).all()
        lines = orders["lines"][orders["stage"] == Stage.WAITING].mean()
        assert np.isclose(question.context["backlog_lines"], lines / 2)

        row = batch.rule_actions(RuleSet())[0]
        is_charged = is_starving.any() and not is_starving[row]
        before = state.turn["decisions"][0]
        batch.step(row)
        if state.turn["decisions"][0] == before + 1:
            assert state.step_terms[0, Term.PASSED_OVER] == is_charged
            charges += is_charged
    assert charges > 10
