"""Detect that a user's policy module no longer plays as it did when the sweep began.

We cannot know which weights or other modules it loads, so a finished job is played again.
"""

import re
from collections.abc import Callable, Sequence
from typing import Any

from rmfs_gym import InputError
from rmfs_gym.errors import warn
from rmfs_gym.importing import IMPORT_PATH

from ..evaluation.names import is_run
from ..progress import console
from .jobs import Job, Outcome
from .journal import Journal
from .local import Outcomes

Runner = Callable[[dict[int, Job]], Outcomes]


def check_modules(jobs: Sequence[Job], journal: Journal, run: Runner) -> None:
    """Replay the last finished job of each policy from a module, per environment and reward."""
    last = {
        (job.policy, job.env, str(job.reward)): number
        for number, job in enumerate(jobs)
        if journal.is_done(number) and job.training is None and is_from_module(job.policy)
    }
    if not last:
        return
    policies = dict.fromkeys(policy for policy, *_ in last)
    console.print(f"Checking that {', '.join(policies)} still plays as it did.")
    again = dict(run({number: jobs[number] for number in last.values()}))
    for (policy, *_), number in last.items():
        if again[number].error:
            raise InputError(f"{policy} fails now: {again[number].cause}")
        if agree(again[number], journal.outcomes[number]):
            continue
        if agree(again[number], dict(run({number: jobs[number]}))[number]):
            raise InputError(
                f"{journal.folder} holds results that {policy} no longer gives, and results are "
                "never mixed. Have its weights changed? Choose another --out."
            )
        warn(f"{policy} plays differently each time, so a change to it would not be noticed.")


def is_from_module(policy: str) -> bool:
    return any(
        IMPORT_PATH.fullmatch(part) and not is_run(part) for part in re.split("[,=/]", policy)
    )


def agree(now: Outcome, before: Outcome) -> bool:
    """Whether two outcomes agree in all measures that `before` has, apart from timing."""

    def is_same(new: dict[str, Any], old: dict[str, Any]) -> bool:
        return all(new.get(name) == value for name, value in old.items() if name != "decision_ms")

    return len(now.episodes) == len(before.episodes) and all(
        map(is_same, now.episodes, before.episodes)
    )
