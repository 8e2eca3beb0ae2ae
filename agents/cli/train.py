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
    config: Annotated[Path | None, Argument(help="A YAML file. Options override it.")] = None,
    scenario: ScenarioOption = None,
    reward: RewardOption = None,
    orders: OrdersOption = None,
    layout: LayoutOption = None,
    steps: Annotated[int | None, Option(help="Decisions to train on.")] = None,
    seed: Annotated[int | None, Option(help="The training seed.")] = None,
    out: OutOption = None,
    resume: Annotated[Path | None, Option(help="Go on with this run folder.")] = None,
    changes: SetOption = None,
    env: Annotated[
        str | None, Option(help="An environment's id.  [default: the scenario's -v0]")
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
