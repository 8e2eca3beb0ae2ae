"""`rmfs train`"""

import shlex
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from rmfs_gym import InputError

from ..evaluation.comparison import Contest
from ..files import claim_folder
from ..interruption import INTERRUPTED
from ..progress import console
from ..runs.config import read_config, routed
from ..runs.folder import config_of
from ..training import trainer_for
from .evaluate import baselines, run_and_report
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
) -> None:
    flags = {
        "scenario": scenario,
        "reward": parse_reward(reward),
        "overrides.demand.orders": orders and str(orders),
        "overrides.layout": layout and str(layout),
        "steps": steps,
        "seed": seed,
    }
    given = routed(assignments(changes)) | {k: v for k, v in flags.items() if v is not None}
    if resume and (config or out or given.keys() - {"steps"}):
        raise InputError("A resumed run keeps its settings and folder. Only --steps can change.")
    settings = config_of(resume, given.get("steps")) if resume else read_config(config, given)
    warehouse = settings.load_scenario()
    show_columns(warehouse)

    trainer, goal = trainer_for(settings, warehouse), settings.reward_for(warehouse)
    aim = goal if isinstance(goal, str) else "weights"
    folder = resume or claim_folder(out, "runs", f"{warehouse.name}-{aim}")
    console.print(f"Training for {aim} on {warehouse.name}, into {folder}")
    try:
        trainer.train(folder)
    except KeyboardInterrupt:
        console.print(f"Stopped. To go on: rmfs train --resume {shlex.quote(str(folder))}")
        raise Exit(INTERRUPTED) from None

    if settings.test_episodes:
        policies = {"agent": str(folder.absolute())} | {n: n for n in baselines(warehouse, goal)}
        contest = Contest(policies, warehouse, goal, settings.test_episodes, seed=0)
        run_and_report(contest, claim_folder(None, str(folder), "test"))
