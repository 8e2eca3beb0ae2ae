"""The scale of `rmfs benchmark`, and its table of the shipped policies.

python benchmarks/suite.py scales [TASK]...   only for a new version of the suite
python benchmarks/suite.py table FOLDER       it goes on where it was stopped
"""

import json
import shutil
import subprocess
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean

from comparing import RMFS, run_part
from pages import DOCS

from rmfs_agents.benchmark.jobs import job_for
from rmfs_agents.benchmark.suite import SCALES, suite
from rmfs_agents.files import write_json
from rmfs_agents.sweeps.jobs import Outcome, become_worker, work
from rmfs_gym.compiled.cores import available_cores
from rmfs_gym.envs import description_for

REFERENCES = {
    "realtime": ["ppo-{aim}-v1,rollouts=8", "lookahead"],
    "wave": ["search"],
    "allocation": ["optimal"],
    "cobots": ["search"],
}
"""A task takes the best of those for its environment."""
METHODS = {
    "random": ["random-candidate"],
    "first": ["first-candidate"],
    "tuned": ["tuned"],
    "v0": ["ppo-throughput", "ppo-energy"],
    "tuned-v1": ["realtime=tuned-v1", "tuned"],
    "shipped": [],
    "lookahead": ["lookahead"],
}


def scale_for(name: str) -> dict:
    task = suite().tasks[name]
    env = description_for(task.load_scenario())

    def played(policy: str) -> Outcome:
        outcome = work(job_for(name, policy, env.id))
        assert not outcome.error, outcome.error
        return outcome

    base = played("best-rule")
    measure = task.measure_in(base.episodes)
    by_seed = {m: [own[m] for own in base.episodes] for m in (measure, task.column.measure)}
    leads = {
        search: fmean(own[measure] for own in played(search).episodes) - fmean(by_seed[measure])
        for search in (own.format(aim=task.reward) for own in REFERENCES[env.kind])
    }
    reference, lead = max(leads.items(), key=lambda entry: task.column.merit(entry[1]))
    assert task.column.merit(lead) > 0
    return {"best_rule": base.best_rule, "by_seed": by_seed, "reference": reference, "lead": lead}


def scales(*names: str) -> None:
    found, due = json.loads(SCALES.read_text()), names or list(suite().tasks)
    with ProcessPoolExecutor(available_cores(), initializer=become_worker) as pool:
        for name, scale in zip(due, pool.map(scale_for, due), strict=True):
            write_json(SCALES, found := found | {name: scale})
            print(name, scale["best_rule"], scale["lead"], flush=True)


def benchmark(*words: object) -> None:
    subprocess.run([RMFS, "benchmark", *map(str, words)], check=True)


def table(folder: str) -> None:
    for name, policies in METHODS.items():
        given = (f"--policy={policy}" for policy in policies)
        benchmark("--name", name, "--out", Path(folder, name), *given)
    shutil.rmtree(together := Path(folder, "together"), ignore_errors=True)
    benchmark("--out", together, *(f"--beside={Path(folder, name)}" for name in METHODS))
    shutil.copy(together / "profile.svg", DOCS)


if __name__ == "__main__":
    run_part(__doc__, scales, table)
