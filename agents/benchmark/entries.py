"""Which of the given policies plays which task."""

import re
from collections.abc import Iterable, Mapping
from enum import IntEnum
from functools import cached_property
from itertools import combinations
from typing import Self

from rmfs_gym import InputError
from rmfs_gym.envs import ENVIRONMENTS, Description, description_for
from rmfs_gym.envs.registry import first_of_kind
from rmfs_gym.errors import look_up, unknown

from ..evaluation.names import PolicyName, is_run
from .suite import Suite, Task

PLACE = re.compile(r"([\w-]+)(?:\.(\w+))?=(.+)")


class Claim(IntEnum):
    """How closely a policy is meant for a task. The policies with the highest claim play it."""

    ELSEWHERE, ANYWHERE, ITS_ENVIRONMENT, ITS_AIM = range(4)


class Entry:
    """A policy, and where it plays: `realtime.energy=mine:policy`, or just `runs/mine`."""

    def __init__(self, text: str, objects: Mapping[str, PolicyName], suite: Suite) -> None:
        """`objects` has the policies that were given from Python, by their labels."""
        placed = None if is_run(text) else PLACE.fullmatch(text)
        place, name = placed.group(1, 3) if placed else (None, text)
        self.aim: str | None = placed[2] if placed else None
        self.name, self.wanted = (
            objects.get(name) or PolicyName(name),
            ENVIRONMENTS.get(place or ""),
        )
        self.suite = suite
        trained = self.name.loaded and self.name.loaded.env
        self.home = look_up("environment", place, places(suite)) if place else trained
        """The policy's own environment, or None if it plays wherever it can."""
        tasks = [task for task in suite.tasks.values() if self.is_meant_for(task, any_aim=True)]
        if self.aim and self.aim not in (aims := dict.fromkeys(task.agents_aim for task in tasks)):
            raise InputError(unknown(f"aim in {place}:", self.aim, aims))
        self.kinds = self.playable(tasks)
        if self.wanted and (own := self.environment(tasks[0])) is not self.wanted:
            raise InputError(f"{name} plays {own.id}, and not {place}. Leave out '{place}='.")

    def is_meant_for(self, task: Task, any_aim: bool = False) -> bool:
        is_at_home = not self.home or self.home.kind == task.load_scenario().kind
        return is_at_home and (any_aim or self.aim in (None, task.agents_aim))

    def playable(self, tasks: Iterable[Task]) -> set[str]:
        """The kinds of scenario that the policy can play. Raises an error if there is none."""
        kinds, errors = set[str](), list[InputError]()
        for task in tasks:
            scenario = task.load_scenario()
            try:
                self.name.resolve(self.environment(task), scenario, task.reward)
                kinds.add(scenario.kind)
            except InputError as error:
                errors.append(error)
        if not kinds:
            raise (
                errors[0]
                if errors
                else InputError(f"The {self.suite.name} has no task for {self.name.text}.")
            )
        return kinds

    def environment(self, task: Task) -> Description:
        scenario = task.load_scenario()
        wanted = self.wanted or ENVIRONMENTS.get(self.suite.env or "")
        return self.name.environment(description_for(scenario, wanted), scenario)

    def claim_on(self, task: Task) -> Claim:
        if task.load_scenario().kind not in self.kinds or not self.is_meant_for(task):
            return Claim.ELSEWHERE
        if task.agents_aim == (self.aim or self.trained_aim):
            return Claim.ITS_AIM
        return Claim.ITS_ENVIRONMENT if self.home else Claim.ANYWHERE

    @cached_property
    def trained_aim(self) -> object:
        return config.reward if (config := self.name.config) else None

    def could_be_seed_beside(self, other: Self, task: Task) -> bool:
        """Whether both policies are trainings of one method, as far as can be told."""
        own, theirs = ((e.environment(task), e.name.options, e.trained_aim) for e in (self, other))
        is_same_file = (
            self.name.path and other.name.path and self.name.path.samefile(other.name.path)
        )
        return (
            self.name.is_users_own
            and other.name.is_users_own
            and own == theirs
            and not is_same_file
        )


def places(suite: Suite) -> dict[str, Description]:
    kinds = dict.fromkeys(task.load_scenario().kind for task in suite.tasks.values())
    return {kind: first_of_kind(kind) for kind in kinds} | {
        name: env for name, env in ENVIRONMENTS.items() if env.kind in kinds
    }


def players(
    texts: Iterable[str], objects: Mapping[str, PolicyName], suite: Suite
) -> dict[str, list[Entry]]:
    """For each task, the policies with the best claim on it. Several count as training seeds."""
    entries, found = [Entry(text, objects, suite) for text in dict.fromkeys(texts)], {}
    for name, task in suite.tasks.items():
        claims = {entry: entry.claim_on(task) for entry in entries}
        found[name] = [e for e in entries if claims[e] == max(*claims.values(), Claim.ANYWHERE)]
        for one, other in combinations(found[name], 2):
            if not one.could_be_seed_beside(other, task):
                raise InputError(
                    f"{one.name.text} and {other.name.text} would count as training seeds of one "
                    f"method in the task '{name}'. Run each by itself, and compare the results "
                    "with --beside FOLDER."
                )
    for entry in entries:
        if not any(entry in own for own in found.values()):
            raise InputError(f"Other policies take all tasks of {entry.name.text}. Leave one out.")
    return found
