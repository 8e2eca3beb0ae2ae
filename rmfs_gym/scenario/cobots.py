"""Fixed shelves, depots and the orders that cobots collect. Defaults follow Xie et al."""

from collections.abc import Iterator
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from .base import Scenario
from .demand import NO_DUE_TIMES, Demand, Popularity, Size
from .ignored import Ignored
from .section import Section

MOST_SHELVES, MOST_ORDERS, MOST_KG = 16_000, 20_000, 10_000


class ShelfAisles(Section):
    """Aisles from west to east with shelves on both sides. Depots stand west and east in turn."""

    aisles: int = Field(6, ge=1, le=200)
    """They are 4.8 m apart."""
    blocks: int = Field(2, ge=1, le=50)
    """Along an aisle, with cross aisles of 6 m around them."""
    block_shelves: int = Field(15, ge=1, le=500)
    """On one side of an aisle in a block, each 0.9 m wide."""
    depots: int = Field(2, ge=1, le=50)
    """Where a batch begins and ends."""

    @property
    def shelves(self) -> int:
        return 2 * self.aisles * self.blocks * self.block_shelves

    @model_validator(mode="after")
    def check_size(self) -> Self:
        if self.shelves > MOST_SHELVES:
            raise ValueError(f"{self.shelves:,} shelves pass the limit of {MOST_SHELVES:,}.")
        return self


class ShelfStock(Section):
    contents: str | None = None
    """A stock file. It takes the place of the next three, and needs `demand.orders`."""
    shelves_a_sku: int = Field(5, ge=1, le=100)
    """With 1, storage is dedicated."""
    units: int = Field(25, ge=1, le=10**6)
    """Of a SKU on one shelf. A popular one has more: three times what an episode takes of it."""
    seed: int = Field(0, ge=0, lt=2**31)
    """Sets the shelves and the weight of each SKU, and the orders from which episodes draw."""
    unit_kg: tuple[float, float] = (0.5, 3.0)
    """The range of a unit's weight, where no file gives it."""


class CobotsScenario(Scenario):
    version: Literal[1] = 1
    """The version of this format."""
    kind: Literal["cobots"] = "cobots"
    """The environment that the scenario is for."""
    orders: int = Field(20, ge=1, le=MOST_ORDERS)
    """Those of an episode. They are all known from its start."""
    capacity_kg: float = Field(18.0, ge=0.001, le=MOST_KG)
    """What a cobot carries."""
    exchanges: int = Field(12, ge=0, le=1000)
    """How often an agent may try to exchange each order, once the batches are built."""
    layout: str | None = None
    """A floor file. It takes the place of `floor`."""
    floor: ShelfAisles = ShelfAisles()
    stock: ShelfStock = ShelfStock()
    demand: Demand = Demand(
        skus=360,
        lines=Size(kind="geometric", mean=1.6, high=5),
        units=Size(kind="geometric", mean=1.1, high=3),
        popularity=Popularity(kind="abc", skew=80),
    )

    def ignored_settings(self) -> Iterator[Ignored]:
        yield NO_DUE_TIMES
        yield Ignored(("demand.arrivals",), "this scenario has no clock.")
        yield from super().ignored_settings()

    def implied_by_layout(self, path: str) -> dict[str, Any]:
        return {}

    def implied_by_contents(self, path: str) -> dict[str, Any]:
        return {}

    @model_validator(mode="after")
    def check_goods(self) -> Self:
        if not 0.001 <= self.stock.unit_kg[0] <= self.stock.unit_kg[1] <= MOST_KG:
            raise ValueError(f"stock.unit_kg must be [low, high], from 0.001 to {MOST_KG:,}.")
        if self.stock.contents and not self.demand.orders:
            raise ValueError("stock.contents needs the order file with its SKUs, as --orders.")
        if self.demand.popularity.drift_orders:
            raise ValueError("Popularity cannot drift within one set of orders. Leave drift out.")
        if self.demand.has_arrivals:
            raise ValueError(
                "Cobots have no clock, and so no arrivals and no replay. For all orders of a "
                "file, use rmfs batch."
            )
        return self
