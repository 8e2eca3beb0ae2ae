"""The options that several commands have."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from rmfs_gym import InputError
from rmfs_gym.demand.history import history_of
from rmfs_gym.formats.settings import parse
from rmfs_gym.scenario import Scenario

from ..inspection import describe_columns
from ..progress import console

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
