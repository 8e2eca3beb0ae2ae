"""The sentence with which a report opens, on results that were made up."""

import math

import pytest

from rmfs_agents.evaluation.comparison import Comparison
from rmfs_agents.evaluation.verdict import verdict
from rmfs_agents.pages import charts
from rmfs_agents.pages.drawing import looks
from rmfs_agents.playing.episodes import Episode
from rmfs_agents.sweeps.standings import standings
from rmfs_gym import InputError, load_scenario


def comparison(reward, rule, agent, agent_late=0.1):
    measure = "kj_per_unit" if reward == "energy" else "units_per_hour"
    episodes = {
        name: [Episode(n, {measure: v, "late_share": late}, {}) for n, v in enumerate(values)]
        for name, values, late in (("rule", rule, 0.1), ("agent", agent, agent_late))
    }
    return Comparison(load_scenario("realtime-small"), reward, range(len(rule)), "rule", episodes)


@pytest.mark.parametrize(
    ("results", "words"),
    [
        (
            ("throughput", [90, 110], [110, 130]),
            "agent picks 20.0% ± 0.0 more units per hour than rule.",
        ),
        (("energy", [90, 110], [115, 135]), "rule uses 20.0% ± 0.0 fewer kJ per unit than agent."),
        (("throughput", [90, 110], [120, 100]), "which these seeds cannot tell from rule."),
        (("throughput", [90, 110], [110, 130], 0.2), "but more of its orders are late."),
        (("throughput", [100], [120]), "20.0% more units per hour than rule, on one seed alone."),
        (("energy", [math.nan], [math.nan]), "No policy has picked anything."),
    ],
)
def test_the_verdict_claims_no_more_than_the_seeds_show(results, words):
    assert verdict(comparison(*results)).endswith(words)


def test_a_makespan_is_shown_in_hours():
    hours = {"rule": [4, 5], "agent": [5, 3]}
    episodes = {
        name: [Episode(n, {"makespan_s": 3600 * own}, {}) for n, own in enumerate(values)]
        for name, values in hours.items()
    }
    results = Comparison(load_scenario("realtime-makespan"), "makespan", range(2), "rule", episodes)
    assert "agent takes 4.00 hours for all orders" in verdict(results)

    curves = {"agent": [{"steps": n, "makespan_s": 3600 * (5 - n)} for n in range(3)]}
    shown = {charts.spread: results, charts.over_grid: {"a": results}, charts.learning: curves}
    for chart, values in shown.items():
        (axes,) = chart.__wrapped__(values, results.lead_column, looks(hours)).axes
        low, high = axes.get_ylim() if chart is charts.learning else axes.get_xlim()
        assert -20 < low < 4 < high < 20


def with_throughputs(baseline, **rates):
    episodes = {
        name.replace("_", "-"): [Episode(n, {"units_per_hour": rate}, {}) for n in range(2)]
        for name, rate in rates.items()
    }
    return Comparison(load_scenario("realtime-small"), "throughput", range(2), baseline, episodes)


@pytest.mark.parametrize(
    ("baseline", "rates", "words"),
    [
        (
            "rule",
            {"rule": 100, "agent": 120, "first_candidate": 150},
            "agent picks 20.0% ± 0.0 more units per hour than rule. "
            "The control first-candidate picks 25.0% ± 0.0 more units per hour than agent.",
        ),
        (
            "rule",
            {"rule": 100, "random_candidate": 50, "first_candidate": 150},
            "rule picks 100.0 units per hour. "
            "The control first-candidate picks 50.0% ± 0.0 more units per hour than rule.",
        ),
        (
            "rule",
            {"rule": 120, "agent": 100, "first_candidate": 110},
            "rule picks 20.0% ± 0.0 more units per hour than agent.",
        ),
        (
            "rule",
            {"rule": 120, "first_candidate": 100},
            "rule picks 20.0% ± 0.0 more units per hour than first-candidate.",
        ),
        (
            "first-candidate",
            {"first_candidate": 100, "random_candidate": 50},
            "first-candidate picks 100.0% ± 0.0 more units per hour than random-candidate.",
        ),
    ],
)
def test_the_verdict_opens_with_a_policy_of_the_user(baseline, rates, words):
    assert verdict(with_throughputs(baseline, **rates)) == words


def test_standings_count_only_clear_wins_at_points_with_the_usual_baseline():
    clear, unclear = (comparison("throughput", [90, 110], a) for a in ([99, 119], [120, 100]))
    odd = comparison("throughput", [1, 1], [9, 9])
    odd.baseline = "agent"
    agent = standings([odd, clear, unclear])["agent"]
    assert (agent.wins, agent.points) == (1, 2)
    assert agent.worst_tenth == pytest.approx(100 / 110 - 1)


def test_a_mistyped_measure_is_named():
    with pytest.raises(InputError, match="Did you mean 'units_per_hour'"):
        comparison("throughput", [1], [2]).mean("agent", "unit_per_hour")


def test_one_seed_makes_no_policy_clearly_best():
    assert standings([comparison("throughput", [100], [200])])["agent"].wins == 0
