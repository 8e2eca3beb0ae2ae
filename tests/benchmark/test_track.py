"""The real-time track: its tasks, its scales, and the results that are shipped with it."""

import json
import shutil
from importlib import import_module
from pathlib import Path
from statistics import fmean

import pytest

from rmfs_agents import BatchPolicy, run_benchmark
from rmfs_agents.benchmark.jobs import job_for, plan_jobs
from rmfs_agents.benchmark.scores import read_scores
from rmfs_agents.benchmark.suite import suite
from rmfs_agents.benchmark.tables import details
from rmfs_agents.runs.config_files import read_config
from rmfs_agents.sweeps.jobs import work
from rmfs_agents.tuned.baselines import shipped
from rmfs_gym import InputError
from rmfs_gym.envs import description_of

ROOT = Path(__file__).parents[2]
TRACK, V1 = suite("realtime"), description_of("RMFS-Realtime-v1")


@pytest.mark.parametrize("policy", ["tuned", "first-candidate", "ppo-energy-graph", "lookahead"])
def test_one_policy_plays_every_task_in_version_1(policy):
    jobs = plan_jobs(TRACK, [policy])
    assert [job.point["task"] for job in jobs] == list(TRACK.tasks)
    assert {job.env for job in jobs} == {V1.id}


def test_each_mixed_agent_plays_the_tasks_of_its_aim():
    players = {job.point["task"]: job.policy for job in plan_jobs(TRACK, TRACK.shipped)}
    assert players["makespan"] == players["failures"] == "ppo-throughput-mixed"
    assert players["batteries"] == "ppo-energy-mixed"


def test_tuned_is_shipped_for_every_task():
    tasks = TRACK.tasks.values()
    assert all(shipped("tuned", V1, task.load_scenario(), task.reward) for task in tasks)


def warehouse(scenario):
    return scenario.model_dump(exclude={"name", "warmup_h", "measured_h"})


def test_the_config_for_the_track_lists_the_tasks_that_are_not_held_out():
    config = read_config(ROOT / "configs/ppo-track.yaml", {})
    tasks = (task for task in TRACK.tasks.values() if not task.is_held_out)
    listed = config.trained_on(config.load_scenario())
    assert [*map(warehouse, listed)] == [warehouse(task.load_scenario()) for task in tasks]


def test_no_shipped_config_trains_on_a_held_out_task():
    held_out = [warehouse(t.load_scenario()) for t in TRACK.tasks.values() if t.is_held_out]
    assert held_out
    for path in (ROOT / "configs").glob("ppo-*.yaml"):
        config = read_config(path, {})
        taught = {"scenarios": (*config.scenarios, *config.distillation.variations)}
        for scenario in config.model_copy(update=taught).trained_on(config.load_scenario()):
            assert warehouse(scenario) not in held_out


@pytest.mark.slow
@pytest.mark.parametrize("name", TRACK.tasks)
def test_the_stored_ends_score_0_and_1(name):
    """If the rule's results have changed, the track needs a new version."""
    scale, measure = TRACK.scale_of(name), TRACK.tasks[name].column.measure
    episodes = work(job_for(TRACK, name, scale.best_rule, V1.id)).episodes
    scores = scale.scores(measure, [episode[measure] for episode in episodes])
    assert scores == pytest.approx([0] * len(scores), abs=1e-4)
    assert fmean(scale.scores(measure, scale.reference_by_seed)) == pytest.approx(1)


def test_an_unknown_track_gets_the_list_of_tracks(rmfs):
    assert "The tracks are: realtime." in rmfs("benchmark --track real", status=2)
    with pytest.raises(InputError, match="The tracks are: realtime"):
        run_benchmark(track="waves")


@pytest.mark.slow
def test_scores_of_a_track_are_never_merged_with_those_of_the_suite(rmfs):
    rmfs("benchmark --track realtime --policy best-rule --task traffic --out track")
    rmfs("benchmark --policy best-rule --task traffic --name other --out suite")
    assert json.loads(Path("track/scores.json").read_text())["track"] == "realtime"
    for line in (
        "--beside track --beside suite",
        "--track realtime --beside suite",
        "--policy tuned --task traffic --beside track",
    ):
        assert "never merged" in rmfs(f"benchmark {line}", status=2)
    assert "never mixed" in rmfs(
        "benchmark --policy best-rule --task traffic --out track", status=2
    )


@pytest.mark.slow
def test_a_policy_on_the_graph_is_scored_from_python(tmp_path):
    first_row = BatchPolicy(lambda _, masks: masks.argmax(axis=1), env=V1.id, observation="graph")
    ours, control = (
        run_benchmark([policy], track="realtime", tasks=["makespan"], out=tmp_path / name)
        for name, policy in {"ours": first_row, "control": "first-candidate"}.items()
    )
    assert ours.tasks["makespan"].score == control.tasks["makespan"].score


@pytest.fixture
def table(monkeypatch):
    """The script that keeps the manual's table."""
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    return import_module("track")


def test_the_manual_shows_the_stored_results(table):
    """If this fails, run `python benchmarks/track.py table`."""
    assert table.page() == table.PAGE.read_text("utf-8")
    assert all(f"| {entry.about.name} |" in table.page() for entry in table.entries())


@pytest.mark.slow
def test_a_stored_result_is_checked_by_playing_it_again(table, tmp_path, monkeypatch):
    shutil.copytree(table.FOLDER / "ppo", tmp_path / "ppo")
    monkeypatch.setattr(table, "FOLDER", tmp_path)
    table.check("ppo", "makespan")

    stored = json.loads((path := tmp_path / "ppo/scores.json").read_text())
    stored["methods"][0]["tasks"]["makespan"]["runs"][1]["scores"][2] += 0.01
    path.write_text(json.dumps(stored))
    with pytest.raises(SystemExit, match="do not give their stored scores: makespan"):
        table.check("ppo", "makespan")


def test_the_table_shows_a_makespan_in_hours(table):
    (method,) = read_scores(table.FOLDER / "tuned")
    row = next(row for row in details(method).rows if row[0] == "makespan")
    assert row[3] == f"{method.tasks['makespan'].runs[0].value / 3600:.2f} makespan h"
