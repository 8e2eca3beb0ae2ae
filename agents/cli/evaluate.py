"""`rmfs evaluate`"""

from pathlib import Path
from typing import Annotated

from typer import Option

from rmfs_gym.envs.rewards import Reward
from rmfs_gym.scenario import Scenario

from ..evaluation.baselines import shipped
from ..evaluation.comparison import Contest
from ..evaluation.results import write_results
from ..evaluation.table import table
from ..evaluation.verdict import verdict
from ..files import claim_folder, release_if_unused
from ..policies.base import Policy
from ..policies.names import BEST_RULE, TUNED, run_folder
from ..runs.folder import SHIPPED_AGENTS
from ..runs.validation import read_curve
from .options import (
    LayoutOption,
    OrdersOption,
    OutOption,
    RewardOption,
    ScenarioOption,
    SetOption,
    TrafficOption,
    setting_for,
)

POLICY_HELP = (
    "Rules (pod-match/nearest/nearest), best-rule, tuned, a shipped agent (ppo-energy), a planner "
    "(search,seconds=2), a run folder or module:name. Repeatable. Without --scenario, the first "
    "agent gives the scenario and the reward.  [default: the shipped agents and the baselines]"
)
PLAIN_RULES = ["pod-match/nearest/nearest", "fcfs/nearest/nearest"]


def evaluate(
    scenario: ScenarioOption = None,
    policy: Annotated[list[str] | None, Option(help=POLICY_HELP)] = None,
    reward: RewardOption = None,
    episodes: Annotated[int, Option(help="Test seeds for each policy.")] = 20,
    seed: Annotated[int, Option(help="The first of them.")] = 0,
    orders: OrdersOption = None,
    layout: LayoutOption = None,
    traffic: TrafficOption = None,
    out: OutOption = None,
    changes: SetOption = None,
) -> None:
    warehouse, aim = setting_for(
        policy, scenario, reward, changes, orders=orders, layout=layout, traffic=traffic
    )
    agents = [name for name, kind in SHIPPED_AGENTS.items() if kind == warehouse.kind]
    names = policy or [*agents, *baselines(warehouse, aim), *PLAIN_RULES]
    contest = Contest({name: name for name in names}, warehouse, aim, episodes, seed)
    run_and_report(contest, claim_folder(out, "results", warehouse.name))


def baselines(scenario: Scenario, reward: Reward) -> list[str]:
    """Where `tuned` is not shipped, it is fitted only when it is named."""
    return [TUNED, BEST_RULE] if shipped(TUNED, scenario, reward) else [BEST_RULE]


def run_and_report(contest: Contest, folder: Path) -> None:
    """Whatever stops the contest, the policies that were finished are kept."""
    from ..pages.report import write_report

    comparison, policies = contest.comparison, dict[str, Policy]()
    try:
        contest.run()
        policies = {name: contest.policy(name) for name in comparison.episodes}
    finally:
        if comparison.episodes:
            write_results(comparison, folder)
            print(f"\n{table(comparison)}\n{verdict(comparison)}", flush=True)
            runs = {name: run_folder(contest.named[name]) for name in comparison.episodes}
            curves = {name: read_curve(run) for name, run in runs.items() if run}
            write_report(comparison, folder, policies, curves)
            print(f"Results are in {folder}. Open report.html there.")
        release_if_unused(folder)
