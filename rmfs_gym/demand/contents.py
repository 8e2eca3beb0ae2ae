"""A user's table of pod contents, with its SKUs numbered to match the demand model."""

from collections.abc import Container
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..compiled import Array, Table, zeros
from ..errors import InputError
from ..formats.pod_contents import PodContents, read_contents
from ..scenario import PodScenario
from .baskets import Item
from .history import history_of


class Shelved(Item):
    pod: int


class Contents(NamedTuple):
    rows: Table[Shelved]  # pod by pod; empty where the stock is drawn

    @property
    def skus(self) -> int:
        return int(self.rows["sku"].max(initial=-1)) + 1


def contents_of(scenario: PodScenario) -> Contents:
    path, stock = scenario.stock.contents, scenario.stock
    if path is None:
        return Contents(zeros(Shelved, 0))
    table = read_contents(Path(path), scenario.demand.columns.sku or ())
    ids = numbered_skus(scenario, table)
    if table.pod_count > stock.pods or np.bincount(table.pods).max() > stock.pod_skus:
        raise InputError(
            f"{path} has {table.pod_count:,} pods with up to {np.bincount(table.pods).max():,} "
            f"SKUs, but stock.pods is {stock.pods:,} and stock.pod_skus is {stock.pod_skus:,}."
        )
    rows = zeros(Shelved, len(table.pods), pod=table.pods, sku=ids[table.skus], units=table.units)
    return Contents(rows)


def numbered_skus(scenario: PodScenario, table: PodContents) -> Array:
    """The number of each SKU in the table.

    Without an order file, the SKUs are ranked by stock, so that the SKU with the most units is the
    most popular.
    """
    if (history := history_of(scenario.demand)) is None:
        return np.argsort(np.argsort(-np.bincount(table.skus, table.units), kind="stable"))
    known = {name: number for number, name in enumerate(history.names)}
    names = [as_ordered(name, known) for name in table.names]
    if known.keys().isdisjoint(names):
        raise InputError(
            f"{scenario.stock.contents} and {scenario.demand.orders} have no SKU in common: one "
            f"has '{table.names[0]}', and the other '{history.names[0]}'."
        )
    return np.array([known.setdefault(name, len(known)) for name in names])


def sku_names(scenario: PodScenario) -> list[str]:
    """The name of each SKU in the user's files. A SKU that no file names has its number."""
    history = history_of(scenario.demand)
    names = dict(enumerate(history.names if history else map(str, range(scenario.demand.skus))))
    if path := scenario.stock.contents:
        table = read_contents(Path(path), scenario.demand.columns.sku or ())
        stocked = dict(zip(numbered_skus(scenario, table).tolist(), table.names, strict=True))
        names = stocked | names if history else names | stocked
    return [names[number] for number in range(len(names))]


def as_ordered(name: str, ordered: Container[str]) -> str:
    """The SKU's name in the order file, without a leading apostrophe added for spreadsheets.

    Such an apostrophe stops a spreadsheet from reading the name as a formula.
    """
    return name[1:] if name[:1] == "'" and name not in ordered and name[1:] in ordered else name


def describe_unstocked(scenario: PodScenario, contents: Contents) -> str | None:
    """A message about SKUs that can be ordered but are not in the table, or None."""
    history = history_of(scenario.demand)
    names = history.names if history else range(scenario.demand.skus)
    missing = np.setdiff1d(np.arange(len(names)), contents.rows["sku"])
    if not (scenario.stock.contents and len(missing)):
        return None
    return (
        f"No pod in {scenario.stock.contents} holds '{names[missing[0]]}'. "
        f"Ordered SKUs without stock: {len(missing):,}."
    )
