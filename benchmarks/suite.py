"""The scale of `rmfs benchmark`, and its table of the shipped policies.

python benchmarks/suite.py scales TRACK [TASK]...   only for a new version; TRACK may be `suite`
python benchmarks/suite.py table FOLDER             it goes on where it was stopped
"""

import json
import shutil
import subprocess
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path
from statistics import fmean

from comparing import RMFS, run_part
from pages import DOCS

from rmfs_agents.benchmark.jobs import job_for
from rmfs_agents.benchmark.suite import suite
from rmfs_agents.files import write_json
from rmfs_agents.sweeps.jobs import Outcome, become_worker, work
from rmfs_gym.compiled.cores import available_cores
from rmfs_gym.envs import description_for, description_of

REFERENCES = {
    "realtime": ["ppo-{aim}-v1,rollouts=8", "lookahead"],
    "wave": ["search"],
    "allocation": ["optimal"],
    "cobots": ["search"],
}
"""A task of the suite takes the best of those for its environment."""
LARGE_SEARCH = "rollouts=24"
SEARCHED = "tuned", "ppo-{aim}-mixed", "ppo-{aim}-v1"
STRONGER_AGENTS = Path(__file__).with_name("realtime-track") / "references"
"""Holds agents that were trained for an aim or for one task, and are named after it.

A task of a track takes the large search on whichever of these and of `SEARCHED` plays it best.
"""
METHODS = {
    "random": ["random-candidate"],
    "first": ["first-candidate"],
    "tuned": ["tuned"],
    "v0": ["ppo-throughput", "ppo-energy"],
    "tuned-v1": ["realtime=tuned-v1", "tuned"],
    "shipped": [],
    "lookahead": ["lookahead"],
}


def scale_for(track: str | None, name: str) -> dict:
    own = suite(track)
    task = own.tasks[name]
    env = description_for(task.load_scenario(), description_of(own.env) if own.env else None)

    @cache
    def played(policy: str) -> Outcome:
        outcome = work(job_for(own, name, policy.format(aim=task.agents_aim), env.id))
        assert not outcome.error, outcome.error
        return outcome

    def values(policy: str) -> list[float]:
        return [episode[measure] for episode in played(policy).episodes]

    def merit(policy: str) -> float:
        return task.column.merit(fmean(values(policy)))

    base = played("best-rule")
    measure = task.measure_in(base.episodes)
    by_seed = {m: [one[m] for one in base.episodes] for m in (measure, task.column.measure)}
    searches = REFERENCES[env.kind]
    if track:
        files = (STRONGER_AGENTS / f"{stem}.safetensors" for stem in (task.agents_aim, name))
        best = max([*SEARCHED, *(str(path) for path in files if path.exists())], key=merit)
        searches = [f"{'lookahead' if best == 'tuned' else best},{LARGE_SEARCH}", best]
    reference = max(searches, key=merit)
    lead = fmean(values(reference)) - fmean(by_seed[measure])
    assert task.column.merit(lead) > 0
    found = {"best_rule": base.best_rule, "by_seed": by_seed, "lead": lead}
    found["reference"] = Path(reference.format(aim=task.agents_aim)).name
    return found | ({"reference_by_seed": values(reference)} if track else {})


def scales(track: str, *names: str) -> None:
    own = suite(None if track == "suite" else track)
    path, due = own.scales_path, names or list(own.tasks)
    with ProcessPoolExecutor(available_cores(), initializer=become_worker) as pool:
        for name, scale in zip(due, pool.map(partial(scale_for, own.track), due), strict=True):
            write_json(
                path, (json.loads(path.read_text()) if path.exists() else {}) | {name: scale}
            )
            print(name, scale["best_rule"], scale["reference"], scale["lead"], flush=True)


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
