"""Run an evaluation into a folder, with its table, its files and its report."""

from contextlib import nullcontext
from pathlib import Path

from rmfs_gym import RealtimeV1
from rmfs_gym.envs import Description, description_of
from rmfs_gym.envs.rewards import Reward
from rmfs_gym.scenario import Scenario

from .claims import release_if_unused
from .evaluation.events import event_file
from .evaluation.results import write_results
from .evaluation.running import Evaluation
from .evaluation.table import table
from .evaluation.verdict import verdict
from .playing.base import Policy
from .playing.controls import CONTROLS
from .runs.shipped import USUAL_AGENTS
from .runs.validation import read_curve
from .tuned.baselines import BEST_RULE, TUNED, TUNED_V1, shipped


def usual_policies(env: Description, scenario: Scenario, reward: Reward) -> list[str]:
    """The policies that `evaluate` shows if none is named. Those of later releases go last."""
    made_for = {name: description_of(own) for name, (own, _) in USUAL_AGENTS.items()}
    agents = [name for name, own in made_for.items() if own is env]
    others = [name for name, own in made_for.items() if own is not env and own.kind == env.kind]
    first, later = baselines(env, scenario, reward)
    return [*agents, *first, *env.plain_rules, *CONTROLS, *others, *later]


def baselines(env: Description, scenario: Scenario, reward: Reward) -> tuple[list[str], list[str]]:
    """The baselines that come first in the table, and those that come last.

    Where `tuned` is not shipped, it is fitted only when it is named.
    """
    version_1 = description_of(RealtimeV1.id)
    later = [TUNED_V1] if shipped(TUNED, version_1, scenario, reward) else []
    return [TUNED, BEST_RULE] if shipped(TUNED, env, scenario, reward) else [BEST_RULE], later


def run_and_report(evaluation: Evaluation, folder: Path, with_events: bool = False) -> None:
    """Run an evaluation and write its results. Finished policies are kept even if it stops."""
    from .pages.report import write_report

    comparison, traced = evaluation.comparison, dict[str, Policy]()
    try:
        with event_file(folder, comparison) if with_events else nullcontext() as events:
            evaluation.run(events)
        traced = evaluation.policies
    finally:
        if comparison.episodes:
            write_results(comparison, folder)
            print(f"\n{table(comparison)}\n{verdict(comparison)}", flush=True)
            runs = {label: evaluation.names[label].run_folder for label in comparison.episodes}
            curves = {label: read_curve(run) for label, run in runs.items() if run}
            write_report(comparison, folder, traced, curves)
            print(f"Results are in {folder}. Open report.html there.")
        release_if_unused(folder)
