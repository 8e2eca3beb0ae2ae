"""The options that several commands have."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from rmfs_gym import InputError, load_scenario
from rmfs_gym.demand.history import history_of
from rmfs_gym.envs.rewards import Reward, default_reward
from rmfs_gym.envs.simulations import DEFAULT_SCENARIOS, SIMULATIONS
from rmfs_gym.formats.settings import parse
from rmfs_gym.scenario import Scenario

from ..inspection import describe_columns
from ..policies.names import run_folder
from ..progress import console
from ..runs.folder import ABOUT, config_of

ScenarioOption = Annotated[
    str | None, Option("--scenario", help="A preset or a YAML file.  [default: realtime-lean]")
]
RewardOption = Annotated[
    str | None,
    Option("--reward", help="throughput, energy, cost, ... or weights: units=1,energy_kj=-0.1"),
]
OrdersOption = Annotated[
    Path | None, Option("--orders", help="An order file, to resample or to replay.")
]
LayoutOption = Annotated[
    Path | None, Option("--layout", help="A floor: a text map, .xinst or .xlayo.")
]
TrafficOption = Annotated[str | None, Option("--traffic", help="free, or reserved: no collisions.")]
JsonOption = Annotated[bool, Option("--json", help="Print JSON.")]
OutOption = Annotated[Path | None, Option("--out", help="A new or empty folder for the output.")]
SetOption = Annotated[
    list[str] | None,
    Option(
        "--set", metavar="KEY=VALUE", help="Change a setting, as in fleet.robots=6. Repeatable."
    ),
]


def assignments(texts: list[str] | None) -> dict[str, Any]:
    values = {}
    for text in texts or ():
        key, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"'{text}' must have the form key=value.")
        values[key.strip()] = parse(value, f"The value of {key}")
    return values


def parse_reward(text: str | None) -> Any:
    if text is None or "=" not in text:
        return text
    try:
        return {term: float(weight) for term, weight in assignments(text.split(",")).items()}
    except (TypeError, ValueError):
        raise InputError(f"'{text}' must have the form term=number,term=number.") from None


def show_columns(scenario: Scenario) -> None:
    if history := history_of(scenario.demand):
        skipped = sum(history.skipped.values())
        console.print(
            f"{scenario.demand.orders}: {history.orders:,} orders, {skipped:,} rows skipped; "
            + describe_columns(history.columns)
        )


def setting_for(
    policies: list[str] | None,
    scenario: str | None,
    reward: str | None,
    changes: list[str] | None,
    **files: Any,
) -> tuple[Scenario, Reward]:
    """Without a scenario, the first trained agent gives that and the reward."""
    aim = parse_reward(reward)
    runs = [run for run in map(run_folder, policies or ()) if run and (run / ABOUT).is_file()]
    if runs and scenario is None:
        config = config_of(runs[0])
        scenario, aim = config.scenario, aim or config.reward
    warehouse = load_scenario(
        scenario or DEFAULT_SCENARIOS["realtime"], assignments(changes), **files
    )
    show_columns(warehouse)
    return warehouse, aim or default_reward(SIMULATIONS[warehouse.kind])
