"""The orders, the stock and the distances, in whole grams and millimetres; and a plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from ..compiled import Array, Record, Table, zeros
from ..errors import InputError
from ..formats.shelves import Name, ShelfFloor
from .floors import FAR, distances_mm

SKUS_SHOWN = 3


class Copy(Record):
    """A SKU's units on one shelf."""

    spot: int
    shelf: int
    sku: int
    units: int


class Line(Record):
    sku: int
    units: int


class Goods(NamedTuple):
    """The problem as the arrays that kernels read.

    A spot is a place where a tour can stop. The first spots are the depots, and the others are the
    fronts of shelves.
    """

    depots: int
    capacity_g: int
    distances_mm: Array  # (spots, spots)
    copies: Table[Copy]  # a stretch for each SKU
    first_copy: Array  # (SKUs + 1,)
    lines: Table[Line]  # a stretch for each order
    first_line: Array  # (orders + 1,)
    order_g: Array


class Route(NamedTuple):
    """A batch, and its tour from a depot and back."""

    depot: int
    orders: list[int]
    picks: list[tuple[int, int, int]]
    """The shelf, the SKU and the units, in the order of the tour."""


class Plan(NamedTuple):
    routes: list[Route]
    distance_m: float
    most_batches: int
    """The limit on batches per depot that the plan was made under."""
    gap: float | None = None
    """For a plan from an optimisation model: how far the optimum may lie below it, as a share."""


@dataclass(frozen=True, eq=False)
class Problem:
    """A batching problem. Orders, SKUs, shelves and depots are indexes into lists of names."""

    floor: ShelfFloor
    goods: Goods
    unit_g: Array
    sku_names: Sequence[Name]
    order_names: Sequence[Name]

    @classmethod
    def of(
        cls,
        floor: ShelfFloor,
        stock: Array,
        lines: Array,
        first_line: Array,
        unit_kg: Array,
        capacity_kg: float,
        names: tuple[Sequence[Name], Sequence[Name]],
    ) -> Self:
        """Build a problem. Rows of `stock` are (shelf, SKU, units), and of `lines` (SKU, units)."""
        stock = stock[np.isin(stock[:, 1], lines[:, 0]) & (stock[:, 2] > 0)]
        keys, row_of = np.unique(stock[:, [1, 0]], axis=0, return_inverse=True)
        (skus, shelves), units = keys.T, np.bincount(row_of.ravel(), stock[:, 2])
        fronts, spots = np.unique(floor.fronts[shelves], return_inverse=True)
        depots, unit_g = len(floor.depots), np.clip(1000 * unit_kg, 1, 10**9).round().astype(int)
        order_g = np.add.reduceat(unit_g[lines[:, 0]] * lines[:, 1], first_line[:-1])
        goods = Goods(
            depots,
            round(1000 * capacity_kg),
            distances_mm(floor, np.r_[floor.depots, fronts]),
            zeros(
                Copy,
                len(skus),
                spot=depots + spots,
                shelf=shelves,
                sku=skus,
                units=units.clip(0, 10**9),
            ),
            np.searchsorted(skus, np.arange(len(unit_g) + 1)),
            zeros(Line, len(lines), sku=lines[:, 0], units=lines[:, 1]),
            first_line.astype(np.int64),
            order_g.astype(np.int64),
        )
        problem = cls(floor, goods, unit_g, *names)
        problem.check_reach()
        return problem

    @property
    def orders(self) -> int:
        return len(self.goods.order_g)

    def lines_of(self, order: int) -> list[tuple[int, int]]:
        lines: Any = self.goods.lines[slice(*self.goods.first_line[order : order + 2])]
        return lines.tolist()

    def with_orders(self, orders: Array) -> Self:
        goods, counts = self.goods, np.diff(self.goods.first_line)[orders]
        first_line = np.r_[0, counts.cumsum()]
        rows = np.repeat(goods.first_line[orders] - first_line[:-1], counts) + np.arange(
            counts.sum()
        )
        own = {"lines": np.asarray(goods.lines)[rows], "order_g": goods.order_g[orders]}
        names = [self.order_names[order] for order in orders]
        return replace(self, goods=goods._replace(first_line=first_line, **own), order_names=names)

    def units_by_sku(self, rows: Table[Any]) -> Array:
        return np.bincount(rows["sku"], rows["units"], len(self.unit_g)).astype(int)

    def most_picks(self, orders: int, loads: int = 1) -> int:
        """A knapsack bound on the picks in a batch of at most `orders` orders and `loads` loads."""
        goods = self.goods
        copies = np.diff(goods.first_copy)[goods.lines["sku"]]
        picks = np.add.reduceat(np.minimum(goods.lines["units"], copies), goods.first_line[:-1])
        by_weight = loads * goods.capacity_g * (picks / goods.order_g).max()
        return int(min(by_weight + 1, orders * picks.max(), len(goods.copies)))

    def check_reach(self) -> None:
        goods, floor = self.goods, self.floor
        for depot in np.flatnonzero(goods.distances_mm[0, : goods.depots] >= FAR).tolist():
            first, other = floor.depot_names[0], floor.depot_names[depot]
            raise InputError(f"No way leads from depot {first} to depot {other}. Join them.")
        for shelf in goods.copies["shelf"][goods.distances_mm[0, goods.copies["spot"]] >= FAR]:
            raise InputError(
                f"Shelf {floor.shelf_names[shelf]} cannot be reached from a depot. Join it to an "
                "aisle, or take its stock off the list."
            )

    def check_orders(self) -> None:
        goods = self.goods
        if len(heavy := np.flatnonzero(goods.order_g > goods.capacity_g)):
            also = f" So do {len(heavy) - 1:,} more." if len(heavy) > 1 else ""
            raise InputError(
                f"Order {self.order_names[heavy[0]]} weighs {goods.order_g[heavy[0]] / 1000:g} kg, "
                f"and a cobot carries {goods.capacity_g / 1000:g} kg.{also} "
                f"Split such orders, or give --capacity-kg {goods.order_g.max() / 1000:.10g}."
            )
        wanted, stocked = self.units_by_sku(goods.lines), self.units_by_sku(goods.copies)
        if len(short := np.flatnonzero(wanted > stocked)):
            some = (
                f"{wanted[sku]:,} units of SKU {self.sku_names[sku]}, and the shelves hold "
                f"{stocked[sku]:,}"
                for sku in short[:SKUS_SHOWN].tolist()
            )
            also = f" In all, {len(short):,} SKUs are short." * (len(short) > SKUS_SHOWN)
            raise InputError(
                f"The orders need {'; '.join(some)}.{also} Add stock, or leave orders out."
            )


def numbered(names: Sequence[Name]) -> Mapping[str, int]:
    return {str(name): at for at, name in enumerate(names)}
