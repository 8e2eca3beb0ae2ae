"""How a user's files are to be read, and a line on what was read from each."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rmfs_gym import InputError
from rmfs_gym.cobots import Problem
from rmfs_gym.formats.floors import read_layout
from rmfs_gym.scenario import Demand, PodScenario, Scenario
from rmfs_gym.scenario.section import merged

from .inspection import Facts, contents_facts, describe_columns, floor_facts, order_facts
from .progress import console

READING = ("columns", "day_first", "baskets", "skip_bad_rows")
COUNTED = {
    "orders": "order",
    "lines": "line",
    "locations": "location",
    "pods": "pod",
    "shelves": "shelves",
    "depots": "depot",
    "skus": "SKU",
    "units": "unit",
    "pick_stations": "pick station",
    "replenishment_stations": "replenishment station",
    "robots": "robot",
    "items": "item",
    "sites": "site",
}


def reading_in(settings: Mapping[str, Any], also: str = "") -> Demand:
    """The settings for reading an order file, for a command that has no scenario.

    `also` names the command's other settings, for the error message.
    """
    keys = tuple(f"demand.{name}" for name in READING)
    for key in (key for key in settings if not key.startswith(keys)):
        raise InputError(f"Here --set takes only {also}{', '.join(keys)}; not '{key}'.")
    return Demand.checked(merged({}, settings).get("demand", {}))


def say_read(path: object, facts: Facts) -> None:
    console.print(line_of(path, facts))


def line_of(path: object, facts: Facts) -> str:
    counts = ((facts[name], word) for name, word in COUNTED.items() if facts.get(name))
    parts = [
        ", ".join(
            f"{count:,} {word}{'s' * (count != 1 and word[-1] != 's')}" for count, word in counts
        )
    ]
    if "kg" in facts:
        parts.append(f"{facts['kg']:,.2f} kg")
    if "first" in facts:
        parts.append(f"from {facts['first'][:10]} to {facts['last'][:10]}")
    elif "lines_per_order" in facts:
        parts.append("no dates")
    if skipped := facts.get("skipped_because"):
        parts.append("rows left out: " + ", ".join(f"{n:,} {why}" for why, n in skipped.items()))
    if "columns" in facts:
        parts.append(describe_columns(facts["columns"]))
    return " ".join(f"{path}: {'; '.join(parts)}".splitlines())


def lines_for(scenario: Scenario) -> list[str]:
    found = {}
    if isinstance(scenario, PodScenario) and scenario.layout:
        found[scenario.layout] = floor_facts(read_layout(Path(scenario.layout)))
    if (demand := scenario.file_demand) and demand.orders:
        found[demand.orders] = order_facts(demand)
    if isinstance(scenario, PodScenario) and (contents := scenario.stock.contents):
        found[contents] = contents_facts(Path(contents), scenario.demand)
    return [line_of(path, facts) for path, facts in found.items()]


def say_files_read(*scenarios: Scenario) -> None:
    for line in dict.fromkeys(line for scenario in scenarios for line in lines_for(scenario)):
        console.print(line)


def say_problem_read(
    layout: Path, stock: Path, orders: Path, problem: Problem, reading: Facts
) -> None:
    floor, goods = problem.floor, problem.goods
    say_read(layout, {"shelves": len(floor.fronts), "depots": goods.depots})
    held = {"shelves": len({*goods.copies["shelf"]}), "units": int(goods.copies["units"].sum())}
    say_read(f"{stock}, of the ordered SKUs", held)
    counts = {
        "orders": problem.orders,
        "lines": len(goods.lines),
        "skus": len({*goods.lines["sku"]}),
    }
    amounts = {"units": int(goods.lines["units"].sum()), "kg": goods.order_g.sum() / 1000}
    say_read(orders, counts | amounts | reading)
