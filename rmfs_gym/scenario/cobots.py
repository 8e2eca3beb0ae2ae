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
    """Aisles from west to east with shelves on both sides. Depots alternate west and east."""

    aisles: int = Field(6, ge=1, le=200)
    """The number of aisles. Aisles are 4.8 m apart."""
    blocks: int = Field(2, ge=1, le=50)
    """The number of shelf blocks along an aisle. Cross aisles 6 m wide run around the blocks."""
    block_shelves: int = Field(15, ge=1, le=500)
    """The number of shelves on one side of an aisle in one block. Each shelf is 0.9 m wide."""
    depots: int = Field(2, ge=1, le=50)
    """The number of depots, where the tour for a batch of orders begins and ends."""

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
    """The path of a stock file, which replaces `shelves_a_sku`, `units` and `seed` in placing the
    stock. Requires `demand.orders`."""
    shelves_a_sku: int = Field(5, ge=1, le=100)
    """The number of shelves that hold each SKU. With 1, storage is dedicated."""
    units: int = Field(25, ge=1, le=10**6)
    """The units of a SKU on one shelf. A popular SKU gets more, so that its stock is three times
    its demand in an episode."""
    seed: int = Field(0, ge=0, lt=2**31)
    """The seed for each SKU's shelves and weight, and for the pool of orders that episodes draw
    from."""
    unit_kg: tuple[float, float] = (0.5, 3.0)
    """The range of a unit's weight, used if no file gives the weight."""


class CobotsScenario(Scenario):
    version: Literal[1] = 1
    """The version of this format."""
    kind: Literal["cobots"] = "cobots"
    """The environment that the scenario is for."""
    orders: int = Field(20, ge=1, le=MOST_ORDERS)
    """The number of orders in an episode. All orders are known from the start."""
    capacity_kg: float = Field(18.0, ge=0.001, le=MOST_KG)
    """The maximum weight that a cobot carries."""
    exchanges: int = Field(12, ge=0, le=1000)
    """How many exchanges between batches an agent may try per order, once the batches are built."""
    layout: str | None = None
    """The path of a floor file, which replaces `floor`."""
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
