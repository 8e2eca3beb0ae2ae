"""The options that several commands have."""

from pathlib import Path
from typing import Annotated, Any, get_args

from typer import Option

from rmfs_gym import InputError, load_scenario
from rmfs_gym.envs import Description, description_of
from rmfs_gym.envs.rewards import Reward
from rmfs_gym.formats.settings import parse
from rmfs_gym.scenario import Scenario
from rmfs_gym.scenario.paths import Traffic

from ..evaluation.names import PolicyName, environment_for
from ..evaluation.orders import warn_if_part_is_replaced
from ..importing import import_environment
from ..reading import say_files_read

MOST_SECONDS, MOST_THREADS = 1e6, 8
ScenarioOption = Annotated[
    str | None,
    Option(
        "--scenario",
        help="The warehouse: a preset's name or a YAML file.  [default: realtime-lean]",
    ),
]
EnvOption = Annotated[
    str | None,
    Option(
        "--env",
        help="Environment id.  [default: the first agent's environment, or else the -v0 "
        "environment for the scenario]",
    ),
]
RewardOption = Annotated[
    str | None,
    Option(
        "--reward",
        help="A named reward (throughput, energy, cost, ...), or weights on reward terms, as in "
        "units=1,energy_kj=-0.1.",
    ),
]
OrdersOption = Annotated[
    Path | None, Option("--orders", help="An order file, whose orders are resampled or replayed.")
]
LayoutOption = Annotated[
    Path | None, Option("--layout", help="A floor plan: a text map, or an .xinst or .xlayo file.")
]
TrafficOption = Annotated[
    str | None, Option("--traffic", help=f"One of: {', '.join(get_args(Traffic))}.")
]
JsonOption = Annotated[bool, Option("--json", help="Print JSON.")]
OutOption = Annotated[Path | None, Option("--out", help="A new or empty folder for the output.")]
WorkersOption = Annotated[
    int | None,
    Option(
        "--workers",
        min=1,
        max=1024,
        help="Number of local worker processes.  [default: one per core]",
    ),
]
RayOption = Annotated[
    str | None,
    Option(
        "--ray",
        metavar="ADDRESS",
        help="Run on the Ray cluster at this address: HOST:PORT, or auto.",
    ),
]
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


def setting_for(
    policies: list[str] | None,
    env: str | None,
    scenario: str | None,
    reward: str | None,
    changes: list[str] | None,
    is_tested: bool = True,
    **files: Any,
) -> tuple[list[PolicyName], Description, Scenario, Reward]:
    """Resolve a command's options into policies, an environment, a scenario and a reward.

    Without a scenario, the first trained agent supplies the scenario and the default reward.
    `is_tested` says that the command plays the test part of an order file.
    """
    wanted, aim = import_environment(env) if env else None, parse_reward(reward)
    names = [PolicyName(text) for text in policies or ()]
    if scenario is None and (config := next(filter(None, (name.config for name in names)), None)):
        scenario, aim = config.scenario, aim or config.reward
    loaded = [name.loaded for name in names]
    first = wanted or next((p.env for p in loaded if p and p.env), description_of(None))
    warehouse = load_scenario(scenario or first.default_scenario, assignments(changes), **files)
    say_files_read(warehouse)
    if is_tested:
        warn_if_part_is_replaced(warehouse, "test")
    played = environment_for(warehouse, wanted, loaded)
    return names, played, warehouse, played.reward_or_default(aim)


def check_range(name: str, value: float | None, low: float, high: float) -> None:
    if value is not None and not low <= value <= high:
        raise InputError(f"{name} must be from {low:,} to {high:,.0f}, not {value}.")
