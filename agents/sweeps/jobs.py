"""One piece of a sweep, as plain data, and what a worker does with it."""

import os
import traceback
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from rmfs_gym import InputError
from rmfs_gym.envs import Description
from rmfs_gym.envs.rewards import Reward
from rmfs_gym.scenario import Scenario
from rmfs_gym.scenario.loading import checked_scenario

from ..evaluation.names import PolicyName
from ..importing import import_environment
from ..playing.episodes import play
from ..progress import console
from ..runs.config import TrainingConfig
from ..statistics import finite
from ..tuned.baselines import BEST_RULE


@dataclass(frozen=True)
class Job:
    point: dict[str, str]
    """The label on each axis of the grid."""
    policy: str
    scenario: dict[str, Any]
    reward: Reward
    seeds: list[int]
    env: str
    """The environment, in the form that `--env` takes."""
    training: dict[str, Any] | None = None
    """If set, the policy is the agent that is trained with these settings."""

    def setting(self) -> tuple[Description, Scenario]:
        return import_environment(self.env), checked_scenario(self.scenario)


@dataclass
class Outcome:
    episodes: list[dict[str, Any]] = field(default_factory=list)
    """The seed and the measures of each episode."""
    error: str | None = None
    best_rule: str | None = None
    """The rules that the policy stands for, if it is `best-rule`."""
    files: dict[str, bytes] = field(default_factory=dict)
    """The files of the run folder, if an agent was trained."""

    @property
    def cause(self) -> str:
        """The last line of the error message."""
        return (self.error or "").strip().rpartition("\n")[2]


def become_worker() -> None:
    """Limit this process to one thread, and leave progress reports to the main process."""
    os.environ["RMFS_THREADS"], console.quiet = "1", True


def work(job: Job) -> Outcome:
    try:
        if job.training is None:
            return played(job, PolicyName(job.policy))
        from ..training import trainer_for

        env, scenario = job.setting()
        with TemporaryDirectory(prefix="rmfs-") as folder:
            config = TrainingConfig.checked(job.training | {"env": env.id})
            trainer_for(config, scenario).train(Path(folder))
            paths = [path for path in Path(folder).rglob("*") if path.is_file()]
            files = {str(path.relative_to(folder)): path.read_bytes() for path in paths}
            return replace(played(job, PolicyName(folder)), files=files)
    except InputError as error:
        return Outcome(error=str(error))
    except Exception as error:
        notes = vars(error).pop("__notes__", [])  # They go first, so that the cause is last.
        return Outcome(error="\n".join([*notes, traceback.format_exc()]))


def played(job: Job, name: PolicyName) -> Outcome:
    env, scenario = job.setting()
    scenario = scenario.on_part("test")
    policy = name.resolve(env, scenario, job.reward)()
    episodes = [
        {"seed": episode.seed} | {name: finite(value) for name, value in episode.measures.items()}
        for episode in play(policy, scenario, job.seeds)
    ]
    return Outcome(episodes, best_rule=str(policy.rules) if name.text == BEST_RULE else None)
