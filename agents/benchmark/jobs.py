"""Turn the tasks and the policies of a benchmark into the jobs of a sweep."""

from collections.abc import Mapping, Sequence

from rmfs_gym import InputError
from rmfs_gym.errors import look_up

from ..evaluation.names import PolicyName
from ..importing import import_name
from ..sweeps.jobs import Job
from ..tuned.baselines import BEST_RULE
from .entries import players
from .suite import Suite


def job_for(suite: Suite, name: str, policy: str, env_id: str) -> Job:
    task = suite.tasks[name]
    scenario = task.load_scenario().model_dump(mode="json")
    return Job({"task": name}, policy, scenario, task.reward, [*range(task.episodes)], env_id)


def plan_jobs(
    suite: Suite,
    policies: Sequence[str],
    only: Sequence[str] = (),
    objects: Mapping[str, PolicyName] | None = None,
) -> list[Job]:
    """Make a job for each task and training seed. `best-rule` plays the task's stored rules."""
    tasks = {name: look_up("task", name, suite.tasks) for name in only} or suite.tasks
    jobs = [
        job_for(
            suite,
            name,
            suite.scale_of(name).best_rule if entry.name.text == BEST_RULE else entry.name.text,
            import_name(entry.environment(tasks[name])),
        )
        for name, entries in players(policies, objects or {}, suite).items()
        if name in tasks
        for entry in entries
    ]
    if not jobs:
        raise InputError(f"None of these policies plays {', '.join(tasks)}. Leave out --task.")
    return jobs
