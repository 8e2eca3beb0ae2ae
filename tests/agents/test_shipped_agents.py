"""The agents that come with the package."""

import shutil
from pathlib import Path
from statistics import fmean

import gymnasium as gym
import pytest

from rmfs_agents import evaluate, load_agent
from rmfs_agents.evaluation.names import policy_for
from rmfs_agents.playing.episodes import play
from rmfs_agents.ppo.checkpoints import Checkpoint
from rmfs_agents.runs.config_files import read_config
from rmfs_agents.runs.folder import config_of
from rmfs_agents.runs.shipped import SHIPPED_AGENTS, TRAINED
from rmfs_gym import load_scenario

pytestmark = pytest.mark.slow

SAME = {"steps", "seed", "ppo", "tuning", "adaptation", "distillation", "reward", "candidates"}


@pytest.mark.parametrize(
    ("name", "measure", "change"),
    [
        ("ppo-throughput", "units_per_hour", 0.2),
        ("ppo-energy", "kj_per_unit", -0.25),
        ("ppo-throughput-v1", "units_per_hour", 0.3),
        ("ppo-energy-v1", "kj_per_unit", -0.38),
        ("ppo-wave", "energy_kj", -0.22),
    ],
)
def test_each_beats_the_best_rule_and_starves_no_order(name, measure, change):
    config = config_of(TRAINED / name)
    results = evaluate([name, "best-rule"], config.scenario, config.reward, episodes=3)
    gain = results.difference(name, measure).mean / results.mean("best-rule", measure).mean
    assert gain / change > 1
    for waiting in ("late_share", "turnover_p99_s") if name != "ppo-wave" else ("unserved_orders",):
        assert results.difference(name, waiting).mean <= 0


@pytest.mark.parametrize("name", SHIPPED_AGENTS)
def test_each_is_small_and_was_made_by_its_config(name, request):
    assert sum(path.stat().st_size for path in (TRAINED / name).rglob("*")) < 1e6
    config = read_config(request.config.rootpath / "configs" / f"{name}.yaml", {})
    assert config.model_dump(include=SAME) == Checkpoint(TRAINED / name).config.model_dump(
        include=SAME
    )


def test_three_lines_load_one_for_a_users_own_loop():
    env, agent = gym.make("RMFS-Wave-v0"), load_agent("ppo-wave")
    observation, ended = env.reset(seed=0)[0], False
    while not ended:
        observation, _, ended, _, info = env.step(agent.predict(observation, deterministic=True)[0])
    played = evaluate("ppo-wave", "wave-medium", episodes=1)
    assert [info["measures"]["energy_kj"]] == played.values("ppo-wave", "energy_kj")


def test_version_1_comes_after_the_rows_that_were_shown_before_it(rmfs):
    rmfs("evaluate --scenario realtime-small --episodes 2 --out results")
    rows = Path("results/episodes.csv").read_text().splitlines()[1::2]
    *_, control, first, second, last = (row.split(",")[0] for row in rows)
    assert (control, first, second) == ("first-candidate", "ppo-throughput-v1", "ppo-energy-v1")
    assert last == "tuned-v1"


@pytest.mark.parametrize(
    ("name", "scenario", "measure", "most"),
    [
        ("ppo-wave-graph", "wave-medium", "energy_kj", 0.95),
        ("ppo-energy-graph", "realtime-lean", "kj_per_unit", 1.03),
        ("ppo-energy-mixed", "realtime-battery", "kj_per_unit", 1.03),
        ("ppo-energy-mixed", "realtime-longtail", "kj_per_unit", 1.03),
    ],
)
def test_the_later_agents_hold_their_own_against_tuned(name, scenario, measure, most):
    shorter = load_scenario(scenario, {"waves": 8} if "wave" in scenario else {"measured_h": 4})
    tuned = policy_for("tuned" if "wave" in name else "tuned-v1", load_scenario(scenario), "energy")
    ours, theirs = (
        fmean(episode.measures[measure] for episode in play(policy, shorter, range(4)))
        for policy in (policy_for(name, shorter, "energy"), tuned)
    )
    assert ours < most * theirs


def test_a_users_run_keeps_its_name_beside_a_later_agent(rmfs):
    shutil.copytree(TRAINED / "ppo-cobots", "ppo-energy-mixed")
    assert "metres" in rmfs("evaluate --policy ppo-energy-mixed --episodes 1")


def test_a_graph_agent_cannot_roll_out(rmfs):
    assert "runs in PyTorch" in rmfs("evaluate --policy ppo-wave-graph,rollouts=4", status=2)
