"""`rmfs train`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .. import training
from .options import (
    LayoutOption,
    OrdersOption,
    OutOption,
    RewardOption,
    ScenarioOption,
    SetOption,
    assignments,
    parse_reward,
)


def train(
    config: Annotated[
        Path | None, Argument(help="A YAML file of training settings. Options override it.")
    ] = None,
    scenario: ScenarioOption = None,
    reward: RewardOption = None,
    orders: OrdersOption = None,
    layout: LayoutOption = None,
    steps: Annotated[int | None, Option(help="Environment steps (decisions) to train for.")] = None,
    seed: Annotated[int | None, Option(help="The training seed.")] = None,
    out: OutOption = None,
    resume: Annotated[Path | None, Option(help="Resume the training in this run folder.")] = None,
    changes: SetOption = None,
    env: Annotated[
        str | None, Option(help="Environment id.  [default: the -v0 environment for the scenario]")
    ] = None,
) -> None:
    flags = {
        "env": env,
        "scenario": scenario,
        "reward": parse_reward(reward),
        "overrides.demand.orders": orders,
        "overrides.layout": layout,
        "steps": steps,
        "seed": seed,
    }
    given = assignments(changes) | {key: own for key, own in flags.items() if own is not None}
    training.train_with(given, config, out, resume)
