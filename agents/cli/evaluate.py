"""`rmfs evaluate`"""

from typing import Annotated

from typer import Option

from ..claims import claim_folder
from ..evaluation.names import PolicyName
from ..evaluation.running import Evaluation
from ..reporting import run_and_report, usual_policies
from .options import (
    EnvOption,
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
    "A policy to evaluate: a rule set (pod-match/nearest/nearest), best-rule, tuned, "
    "tuned-v1, lookahead, a shipped agent (ppo-energy, or ppo-energy-v1,rollouts=8), a "
    "planner (search,seconds=2), a run folder or module:name. Repeatable. Without "
    "--scenario, the first agent's training scenario and reward are used.  [default: "
    "the shipped agents and the baselines]"
)
EVENTS_HELP = "Also write events.parquet, with what happened to each order, robot and station."


def evaluate(
    scenario: ScenarioOption = None,
    policy: Annotated[list[str] | None, Option(help=POLICY_HELP)] = None,
    reward: RewardOption = None,
    episodes: Annotated[int, Option(help="Test episodes per policy, one per seed.")] = 20,
    seed: Annotated[int, Option(help="The first test seed.")] = 0,
    orders: OrdersOption = None,
    layout: LayoutOption = None,
    traffic: TrafficOption = None,
    out: OutOption = None,
    changes: SetOption = None,
    env: EnvOption = None,
    events: Annotated[bool, Option("--events", help=EVENTS_HELP)] = False,
) -> None:
    names, played, warehouse, aim = setting_for(
        policy, env, scenario, reward, changes, orders=orders, layout=layout, traffic=traffic
    )
    names = names or [PolicyName(text) for text in usual_policies(played, warehouse, aim)]
    evaluation = Evaluation({n.text: n for n in names}, warehouse, aim, episodes, seed, played)
    run_and_report(evaluation, claim_folder(out, "results", warehouse.name), events)
