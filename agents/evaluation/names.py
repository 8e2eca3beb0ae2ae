"""Turn the name or the object that a user gives into a policy."""

import os
import re
from collections.abc import Iterable, Mapping
from functools import cached_property, partial
from itertools import chain, count
from pathlib import Path
from typing import Any

from rmfs_gym.envs import ENVIRONMENTS, Description, description_for
from rmfs_gym.envs.rewards import Reward
from rmfs_gym.importing import IMPORT_PATH, import_object
from rmfs_gym.scenario import Scenario

from ..playing.base import Policy
from ..policies.kinds import Finder, Request, kind_of, known_names
from ..policies.loading import as_policy, read_policy
from ..runs.config import TrainingConfig
from ..runs.folder import ABOUT, agent_file, config_of
from ..runs.shipped import LATER_AGENTS, SHIPPED_AGENTS, located
from ..tuned.baselines import TUNED_V1


def is_run(name: str) -> bool:
    """Whether a name means a run folder or a file, and not a built-in policy.

    A folder that happens to bear a policy's name does not hide that policy. But a trained policy
    does hide a name added after release 0.1, such as `fixed` or `tuned-v1`, since users may have
    run folders of that name.
    """
    is_plain_rule = any(name in env.plain_rules for env in ENVIRONMENTS.values())
    if name in (TUNED_V1, *LATER_AGENTS) or (is_plain_rule and name not in known_names()):
        return agent_file(Path(name)).is_file()
    return name not in known_names() and os.path.exists(name)  # noqa: PTH110 - Path can raise


class PolicyName:
    """A parsed policy name: `search,seconds=2` has the head `search` and one option."""

    def __init__(self, text: str) -> None:
        head, *options = [text] if is_run(text) else re.split(r",(?=\s*[\w-]+=)", text)
        pairs = (option.split("=", 1) for option in options)
        self.text, self.head = text, head
        self.options = {key.strip().replace("-", "_"): value.strip() for key, value in pairs}
        self.path = located(head) if head in SHIPPED_AGENTS or is_run(head) else None
        """The run folder or the file of a trained policy."""

    @property
    def run_folder(self) -> Path | None:
        return self.path and (self.path if self.path.is_dir() else self.path.parent)

    @property
    def config(self) -> TrainingConfig | None:
        """The settings of the training, if the policy lies in its run folder."""
        return config_of(run) if (run := self.run_folder) and (run / ABOUT).is_file() else None

    @property
    def is_users_own(self) -> bool:
        return is_run(self.head) or bool(IMPORT_PATH.fullmatch(self.head))

    @cached_property
    def loaded(self) -> Policy | None:
        """The policy loaded from the file or module that the head names, if it names one."""
        if self.path is not None:
            return read_policy(self.path)
        return as_policy(import_object(self.head)) if IMPORT_PATH.fullmatch(self.head) else None

    def environment(self, env: Description, scenario: Scenario) -> Description:
        """The environment that this policy plays where other policies play `env`."""
        return kind_of(self, env, scenario).environment(self, env)

    def resolve(self, env: Description, scenario: Scenario, reward: Reward) -> Finder:
        """Check the name now. A baseline that needs a search is found when the result is called."""
        kind = kind_of(self, env, scenario)
        find_other = partial(policy_for, scenario=scenario, reward=reward, env=env)
        return kind.build(Request(self, kind.environment(self, env), scenario, reward, find_other))


class PolicyObject(PolicyName):
    """A user's function, model or `BatchPolicy`, under a label."""

    def __init__(self, label: str, thing: Any) -> None:
        self.text = self.head = label
        self.options, self.path, self.loaded = {}, None, as_policy(thing)

    @property
    def is_users_own(self) -> bool:
        return True


def named(label: str, thing: Any) -> PolicyName:
    """Wrap any name or object that `evaluate` takes as a policy."""
    if isinstance(thing, str | os.PathLike):
        return PolicyName(os.fspath(thing))
    return thing if isinstance(thing, PolicyName) else PolicyObject(label, thing)


def labelled(policies: Any) -> Mapping[str, Any]:
    """Label a mapping, a list or one policy. An unlabelled function goes by its own name."""
    if isinstance(policies, Mapping):
        return policies
    found: dict[str, Any] = {}
    is_one = isinstance(policies, str) or not isinstance(policies, Iterable)
    for thing in [policies] if is_one else policies:
        if isinstance(thing, str | os.PathLike):
            found[os.fspath(thing)] = thing
            continue
        stem = getattr(getattr(thing, "function", thing), "__name__", "")
        stem = stem if stem.isidentifier() else type(thing).__name__
        labels = chain([stem], (f"{stem}-{number}" for number in count(2)))
        found[next(label for label in labels if label not in found)] = thing
    return found


def environment_for(
    scenario: Scenario, wanted: Description | None, policies: Iterable[Policy | None]
) -> Description:
    """The environment `wanted`, or else the first trained policy's, or the scenario's default."""
    trained = (policy.env for policy in policies if policy and policy.env)
    fitting = (env for env in trained if env.kind == scenario.kind)
    return description_for(scenario, wanted or next(fitting, None))


def policy_for(
    name: str, scenario: Scenario, reward: Reward, env: Description | None = None
) -> Policy:
    """Any policy, by its name."""
    return PolicyName(name).resolve(description_for(scenario, env), scenario, reward)()
