"""A function that follows a rule's row plays as that rule does."""

from dataclasses import replace

import pytest

from rmfs_agents import evaluate
from rmfs_agents.playing.base import Policy
from rmfs_agents.playing.episodes import play
from rmfs_agents.policies.custom import FunctionPolicy
from rmfs_gym import InputWarning, load_scenario
from rmfs_gym.envs import description_for
from rmfs_gym.rules import Rule

SHORT = {"warmup_h": 0.1, "measured_h": 1}
SCENARIOS = {
    "plain": load_scenario("realtime-small", SHORT),
    "moves": load_scenario("realtime-small", SHORT | {"repositioning.robots": 1}),
    "fleet": load_scenario("realtime-peak", {"warmup_h": 0, "measured_h": 6}),
    "waves": load_scenario("wave-small"),
}
CASES = [
    pytest.param(scenario, kind.label, rule, id=f"{name}-{kind.label}-{rule.label}")
    for name, scenario in SCENARIOS.items()
    for kind, rules in description_for(scenario).batch_type.rule_grid(scenario).items()
    for rule in rules
    if rule != Rule.FAST_LANE
]


@pytest.mark.slow
@pytest.mark.parametrize(("scenario", "kind", "rule"), CASES)
def test_a_rules_row_gives_that_rules_episode(scenario, kind, rule):
    rules = replace(description_for(scenario).parse_rules(None), **{kind: rule})
    follower = FunctionPolicy(lambda question: question.rule(getattr(rules, question.kind).label))
    followed, own = (play(policy, scenario, [3])[0] for policy in (follower, Policy(rules)))
    assert followed.terms == pytest.approx(own.terms)


def test_fast_lane_keeps_its_row_and_names_the_policy_that_plays_it():
    def follower(rule):
        return lambda question: question.rule(rule if question.kind == "order" else "nearest")

    policies = {rule: follower(rule) for rule in ("fast-lane", "random")}
    with pytest.warns(InputWarning, match="use the policy fast-lane/nearest/nearest"):
        results = evaluate(policies, SCENARIOS["plain"], episodes=1)
    assert results.values("fast-lane", "energy_kj") == results.values("random", "energy_kj")


def test_first_candidate_takes_row_0():
    results = evaluate({"row 0": lambda question: 0}, SCENARIOS["plain"], episodes=2)
    first, other = (
        results.values(f"{name}-candidate", "energy_kj") for name in ("first", "random")
    )
    assert results.values("row 0", "energy_kj") == first != other
