import csv
import errno
import json
import os
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from rmfs_agents import evaluate
from rmfs_agents.evaluation.names import policy_for
from rmfs_agents.playing.base import Policy
from rmfs_agents.playing.episodes import play
from rmfs_agents.policies import best_rule
from rmfs_agents.statistics import paired
from rmfs_agents.tuned.baselines import shipped_for
from rmfs_gym import InputError, load_scenario
from rmfs_gym.envs import description_for
from rmfs_gym.rules import RuleSet
from rmfs_gym.scenario import PRESETS
from rmfs_gym.seeds import VALIDATION_SEEDS

SMALL = "evaluate --scenario realtime-small --episodes 3"
COLUMNS = (
    "policy scenario seed units_per_hour orders_per_hour energy_kj kj_per_unit pod_visits pile_on "
    "distance_m turnover_s offset_s turnover_p99_s oldest_open_s late_share station_idle "
    "unserved_orders decision_ms"
)


def rows(folder):
    with Path(folder, "episodes.csv").open() as file:
        return list(csv.DictReader(file))


def test_the_paired_interval_is_scipys():
    ours, theirs = np.random.default_rng(0).normal(size=(2, 12))
    mean, margin = paired(ours, theirs)
    expected = stats.ttest_rel(ours, theirs).confidence_interval()
    assert (mean - margin, mean + margin) == pytest.approx(tuple(expected))


@pytest.mark.slow
def test_the_files_agree_with_each_other(rmfs):
    printed = rmfs(f"{SMALL} --policy Greedy --policy best-rule --seed 5 --out out")
    episodes, summary = rows("out"), json.loads(Path("out/summary.json").read_text())
    assert " ".join(episodes[0]).startswith(COLUMNS)
    names = ["best-rule", "Greedy", "random-candidate", "first-candidate"]
    assert [(row["policy"], row["seed"]) for row in episodes] == list(product(names, "567"))
    rates = np.array([float(row["units_per_hour"]) for row in episodes]).reshape(4, 3)
    reported = summary["policies"]["Greedy"]["units_per_hour"]
    assert reported["difference"]["mean"] == pytest.approx((rates[1] - rates[0]).mean())
    assert f"{rates[1].mean():.1f}" in printed
    assert summary["best_rule"] in printed


@pytest.mark.slow
def test_no_result_overwrites_another(rmfs):
    for _ in range(2):
        rmfs(f"{SMALL} --policy greedy")
    first, second = (rows(f"results/realtime-small-{n}") for n in (1, 2))
    assert first[:3] == second[:3]
    assert "not empty" in rmfs(f"{SMALL} --out results/realtime-small-1", status=2)


def test_a_name_stays_text_in_a_spreadsheet(rmfs):
    rmfs(f"{SMALL} --policy greedy --out out --set name==1+1")
    assert rows("out")[0]["scenario"] == "'=1+1"


@pytest.mark.slow
def test_a_users_function_can_match_a_rule(rmfs):
    Path("fifo_rules.py").write_text(
        "def fifo(question):\n"
        "    return question.rule('fcfs' if question.kind == 'order' else 'nearest')\n"
    )
    rmfs(f"{SMALL} --policy fifo_rules:fifo --policy fcfs/nearest/nearest --out out")
    energies = [row["energy_kj"] for row in rows("out")]
    assert energies[:3] == energies[3:6] != energies[6:9]


def test_a_policy_under_the_label_of_a_control_is_not_replaced_by_the_control():
    labels = "first-candidate", "mine"
    results = evaluate(dict.fromkeys(labels, "fcfs/random/random"), "realtime-small", episodes=1)
    first, second = (results.mean(label, "energy_kj").mean for label in labels)
    assert first == second


def test_a_row_that_is_not_listed_is_refused():
    with pytest.raises(InputError, match="answered 99"):
        evaluate({"mine": lambda question: 99}, "realtime-small", episodes=1)


def test_an_episode_does_not_depend_on_the_others():
    alone, among = (evaluate("greedy", "realtime-small", episodes=n, seed=4 - n) for n in (1, 4))
    for policy in alone.episodes:
        assert alone.values(policy, "energy_kj") == among.values(policy, "energy_kj")[-1:]


def test_an_order_file_is_tested_on_its_last_part(rmfs, order_file):
    rmfs(f"{SMALL} --policy greedy --out out --orders", order_file)
    row = rows("out")[0]
    # Only the last two orders have 9 and 10 units.
    assert float(row["units_per_hour"]) / float(row["orders_per_hour"]) > 8.5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--policy best-rul", "Did you mean 'best-rule'"),
        ("--policy pod-mach/nearest/nearest", "Did you mean 'pod-match'"),
        ("--policy runs/missing", "neither a run folder"),
        ("--policy nowhere:policy", "Cannot import"),
        ("--policy random,move=cache", "no move decision"),
        ("--traffic reserverd", "Did you mean 'reserved'"),
        ("--reward units=much", "term=number"),
        ("--set fleet.robots", "key=value"),
        ("--episodes 0", "episodes must be"),
        ("--seed 1000000000", "Test seeds"),
        ("--orders missing.csv", "Cannot read"),
    ],
)
def test_a_mistake_gets_one_line_and_leaves_nothing_behind(rmfs, options, message):
    error = rmfs(f"{SMALL} {options}", status=2)
    assert message in error
    assert error.count("\n") == 1
    assert not list(Path().iterdir())


@pytest.mark.slow
def test_halving_finds_one_of_the_best_of_the_whole_grid():
    scenario = load_scenario("realtime-small", {"warmup_h": 0.5, "measured_h": 1})
    env = description_for(scenario)
    grid = [RuleSet(*rules) for rules in product(*env.batch_type.rule_grid(scenario).values())]
    seeds = VALIDATION_SEEDS[:16]
    episodes = play(
        Policy(), scenario, list(seeds) * len(grid), rules=[r for r in grid for _ in seeds]
    )
    means = np.reshape([e.measures["kj_per_unit"] for e in episodes], (180, -1)).mean(axis=1)
    assert means[grid.index(best_rule.search(env, scenario, "energy", {}))] <= np.sort(means)[2]


@pytest.mark.slow
@pytest.mark.parametrize("preset", PRESETS)
def test_the_shipped_winners_were_found_on_this_simulator(preset):
    """If this fails, run `python benchmarks/baselines.py best-rule`."""
    env = description_for(scenario := load_scenario(preset))
    winners = shipped_for("best-rule", env)[preset]
    assert list(winners) == env.aims(scenario)
    for reward, winner in winners.items():
        (episode,) = play(policy_for("best-rule", scenario, reward), scenario, VALIDATION_SEEDS[:1])
        assert episode.score(env, reward) == pytest.approx(winner["first_seed_score"])


def test_a_full_disk_is_named_and_leaves_no_half_file(rmfs, tmp_path, monkeypatch):
    def fsync(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fsync)
    line = "evaluate --scenario wave-tiny --policy greedy --episodes 1 --out here"
    assert "Free some space" in rmfs(line, status=2)
    assert [path.name for path in (tmp_path / "here").iterdir()] == [".rmfs"]


def test_a_table_says_which_kind_of_replay_it_is_of(order_file):
    for held_out, words, orders in ((False, "from the file's start", 10), (True, "held-out", 4)):
        changes = {"demand.replay": True, "demand.held_out": held_out}
        scenario = load_scenario("realtime-small", changes, orders=order_file)
        results = evaluate("greedy", scenario, episodes=1)
        assert words in repr(results)
        assert results.mean("greedy", "picked_orders").mean == orders
