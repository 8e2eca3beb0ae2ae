"""`rmfs evaluate`"""

from pathlib import Path
from typing import Annotated

from typer import Option

from rmfs_gym import load_scenario

from ..evaluation.comparison import Contest
from ..evaluation.results import write_results
from ..evaluation.table import table
from ..files import claim_folder, release_if_unused
from ..policies.names import BEST_RULE, is_run, split_options
from ..ppo.runs import CONFIG, config_of
from .options import (
    LayoutOption,
    OrdersOption,
    OutOption,
    RewardOption,
    ScenarioOption,
    SetOption,
    assignments,
    parse_reward,
    show_columns,
)

POLICY_HELP = (
    "Rules (pod-match/nearest/nearest), best-rule, a planner (search,seconds=2), a run folder "
    "or module:name. Repeatable. "
    "Without --scenario, the first run folder gives the scenario and the reward."
)
DEFAULT_POLICIES = [BEST_RULE, "pod-match/nearest/nearest", "fcfs/nearest/nearest"]


def evaluate(
    scenario: ScenarioOption = None,
    policy: Annotated[list[str] | None, Option(help=POLICY_HELP)] = None,
    reward: RewardOption = None,
    episodes: Annotated[int, Option(help="Test seeds for each policy.")] = 20,
    seed: Annotated[int, Option(help="The first of them.")] = 0,
    orders: OrdersOption = None,
    layout: LayoutOption = None,
    traffic: Annotated[str | None, Option(help="free, or reserved: no collisions.")] = None,
    out: OutOption = None,
    changes: SetOption = None,
) -> None:
    """Compare policies on the same test seeds."""
    names, aim = policy or DEFAULT_POLICIES, parse_reward(reward)
    heads = [split_options(name)[0] for name in names]
    paths = [Path(head) for head in heads if is_run(head)]
    folders = [path if path.is_dir() else path.parent for path in paths]
    runs = [folder for folder in folders if (folder / CONFIG).is_file()]
    if runs and scenario is None:
        config = config_of(runs[0])
        scenario, aim = config.scenario, aim or config.reward
    warehouse = load_scenario(
        scenario or "realtime-lean",
        assignments(changes),
        orders=orders,
        layout=layout,
        traffic=traffic,
    )
    show_columns(warehouse)
    contest = Contest({name: name for name in names}, warehouse, aim, episodes, seed)
    run_and_report(contest, claim_folder(out, "results", warehouse.name))


def run_and_report(contest: Contest, folder: Path) -> None:
    """Whatever stops the contest, the policies that were finished are kept."""
    try:
        contest.run()
    finally:
        if contest.comparison.episodes:
            write_results(contest.comparison, folder)
            print(f"\n{table(contest.comparison)}\nResults are in {folder}")
        release_if_unused(folder)
