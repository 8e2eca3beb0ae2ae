import csv
import json
import shutil
from pathlib import Path
from statistics import fmean

import pytest

from rmfs_agents.benchmark.jobs import job_for, plan_jobs
from rmfs_agents.benchmark.suite import suite
from rmfs_agents.runs.shipped import TRAINED
from rmfs_agents.sweeps.jobs import work
from rmfs_agents.tuned.baselines import shipped
from rmfs_gym import InputError
from rmfs_gym.envs import ENVIRONMENTS, description_for, description_of

SUITE = suite()
TASKS, SHIPPED, scale_of = SUITE.tasks, SUITE.shipped, SUITE.scale_of
OWN = """
def fragile(question):
    return 0 // (question.kind != "depot")
"""


def played_by(*policies):
    found = {}
    for job in plan_jobs(SUITE, policies):
        found.setdefault(job.point["task"], []).append(job.policy)
    return found


def methods_in(folder):
    return json.loads(Path(folder, "scores.json").read_text())["methods"]


def test_every_kind_of_environment_has_a_task():
    assert {t.load_scenario().kind for t in TASKS.values()} == {
        e.kind for e in ENVIRONMENTS.values()
    }


@pytest.mark.slow
@pytest.mark.parametrize("name", TASKS)
def test_the_stored_rule_still_gives_its_stored_results(name):
    """If not, the simulation has changed, and the suite needs a new version."""
    scale, env = scale_of(name), description_for(TASKS[name].load_scenario())
    episodes = work(job_for(SUITE, name, scale.best_rule, env.id)).episodes
    for measure, stored in scale.by_seed.items():
        assert [episode[measure] for episode in episodes] == pytest.approx(stored)
    assert TASKS[name].column.merit(scale.lead) > 0


def test_each_shipped_agent_gets_the_tasks_of_its_environment_and_aim():
    players = played_by(*SHIPPED)
    assert list(players) == list(TASKS)
    assert [players[name] for name in ("batteries", "storeys", "waves")] == [
        ["ppo-throughput-v1"],
        ["ppo-energy-v1"],
        ["ppo-wave"],
    ]


def test_a_policy_for_any_environment_fills_what_others_leave():
    players = played_by("first-candidate", "wave=search,seconds=2", "realtime.energy=greedy")
    assert [players[name] for name in ("throughput", "energy", "waves", "cobots")] == [
        ["first-candidate"],
        ["greedy"],
        ["search,seconds=2"],
        ["first-candidate"],
    ]
    assert list(played_by("search")) == ["waves", "large-waves", "cobots"]
    assert {job.env for job in plan_jobs(SUITE, ["RMFS-Realtime-v1=tuned"])} == {"RMFS-Realtime-v1"}
    assert {job.env for job in plan_jobs(SUITE, ["lookahead"])} == {"RMFS-Realtime-v1"}


@pytest.mark.parametrize(
    ("policies", "message"),
    [
        (["tuned", "best-rule"], "tuned and best-rule would count as training seeds"),
        (["wave=search", "ppo-wave"], "Other policies take all tasks of search"),
        (["RMFS-Realtime-v1=ppo-energy"], "ppo-energy plays RMFS-Realtime-v0"),
        ([str(TRAINED / f"ppo-energy{v}") for v in ("", "-v1")], "would count as training seeds"),
        ([str(TRAINED / "ppo-wave") + end for end in ("", "/")], "would count as training seeds"),
        (["waves=search"], "Did you mean 'wave'"),
        (["realtime.enrgy=tuned"], "Did you mean 'energy'"),
        (["wave=ppo-energy"], "'ppo-energy' plays RMFS-Realtime-v0"),
        (["tund"], "Did you mean 'tuned'"),
    ],
)
def test_mistakes_are_refused_before_anything_runs(policies, message):
    with pytest.raises(InputError, match=message):
        plan_jobs(SUITE, policies)


@pytest.mark.slow
def test_the_scale_runs_from_best_rule_to_the_optimum(rmfs):
    printed = rmfs("benchmark --policy optimal --out optimal")
    assert "no overall score" in printed
    rmfs("benchmark --policy best-rule --out rule --beside optimal")
    rule, optimal = methods_in("rule")
    assert [own["score"] for own in rule["tasks"].values()] == [
        pytest.approx([0] * 3, abs=1e-4)
    ] * 12
    assert rule["overall"] == pytest.approx([0] * 3, abs=1e-4)
    assert optimal["tasks"]["allocation"]["score"] == pytest.approx([1] * 3, abs=1e-4)
    assert optimal["overall"] is None
    assert Path("rule/profile.svg").exists()

    stored = json.loads(Path("optimal/scores.json").read_text())
    Path("optimal/scores.json").write_text(json.dumps(stored | {"suite": 0}))
    assert "never merged" in rmfs("benchmark --beside rule --beside optimal", status=2)
    Path("optimal/scores.json").write_text(json.dumps(stored | {"methods": [{}]}))
    assert "holds no scores" in rmfs("benchmark --beside optimal", status=2)


@pytest.mark.slow
def test_training_seeds_give_the_scores_of_a_recount_and_resume(rmfs):
    for copy in "ab":
        shutil.copytree(TRAINED / "ppo-cobots", copy)
    line, name = "benchmark --policy a --policy b --out out --name", "<b>|50%_&"
    assert "2 training seeds" in rmfs(line, name)
    (first,) = methods_in("out")
    with Path("out/episodes.csv").open() as file:
        metres = fmean(float(row["distance_m"]) for row in csv.DictReader(file))
    scale = scale_of("cobots")
    score = (metres - fmean(scale.by_seed["distance_m"])) / scale.lead
    assert first["tasks"]["cobots"]["score"][0] == pytest.approx(score)
    assert 0.5 < score < 1
    assert "<b>" not in Path("out/scores.md").read_text()
    assert r"\textbar{}50\%\_\&" in Path("out/scores.tex").read_text()

    journal = Path("out/jobs.jsonl")
    journal.write_text(journal.read_text().splitlines(keepends=True)[0])
    assert "1 jobs are left" in rmfs(line, name, errors=True)
    assert methods_in("out")[0]["tasks"]["cobots"]["score"] == first["tasks"]["cobots"]["score"]
    assert "never mixed" in rmfs("benchmark --policy a --out out", status=2)


@pytest.mark.slow
def test_a_failure_on_one_task_keeps_the_others(rmfs):
    Path("fragile_rules.py").write_text(OWN)
    rmfs("benchmark --policy fragile_rules:fragile --task waves --task cobots --out out", status=1)
    (own,) = methods_in("out")
    assert "ZeroDivisionError" in own["tasks"]["cobots"]["error"]
    assert own["tasks"]["waves"]["score"][0] < 1
    assert "cobots failed" in Path("out/scores.md").read_text()


def test_tuned_v1_is_shipped_for_every_real_time_task():
    env = description_of("RMFS-Realtime-v1")
    tasks = [task for task in suite().tasks.values() if task.load_scenario().kind == env.kind]
    weights = [
        shipped("tuned", env, task.load_scenario(), task.reward)["weights"] for task in tasks
    ]
    assert len({str(own) for own in weights}) == 8
