"""The description of a warehouse that picks in waves. Defaults are Silva et al.'s medium floor."""

import math
from collections.abc import Iterator
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from .base import Scenario
from .demand import NO_DUE_TIMES, Demand, Popularity, Size
from .ignored import Ignored
from .implied import contents_in, layout_in
from .locations import check_locations, check_pods_fit, checked_layout
from .physics import Physics
from .section import Section

MOST_STATION_ORDERS = 1000
ROBOT = Physics(speed_m_s=2, acceleration_m_s2=1, turn_s=0, unloaded_kj_s=0)
TIMINGS = ("physics.speed_m_s", "physics.acceleration_m_s2", "physics.turn_s")
"""The settings of a floor file that still matter in waves, which have no clock."""


class AisleFloor(Section):
    """Locations on both sides of one-way aisles, and stations in a row beyond a buffer."""

    aisles: int = Field(5, ge=2, le=500)
    """The number of aisles that run toward the stations or away from them."""
    cross_aisles: int = Field(4, ge=0, le=500)
    """The number of one-way cross aisles, not counting the two-way ones at the front and back."""
    block_rows: int = Field(4, ge=1, le=50)
    """The number of rows of locations between two cross aisles."""
    stations: int = Field(3, ge=1, le=100)
    """The number of pick stations."""
    buffer_m: int = Field(5, ge=1, le=50)
    """The distance from the front aisle to the stations."""

    @property
    def locations(self) -> int:
        return 2 * self.aisles * (self.cross_aisles + 1) * self.block_rows

    @model_validator(mode="after")
    def check_size(self) -> Self:
        if self.stations > 3 * self.aisles:
            raise ValueError(f"{self.aisles} aisles have room for {3 * self.aisles} stations.")
        check_locations(self.locations)
        return self


class WavePicking(Section):
    wave_orders: int = Field(25, ge=1, le=10_000)
    """The number of orders to pick in each wave."""
    station_orders: int = Field(10, ge=1, le=MOST_STATION_ORDERS)
    """The maximum number of orders that one station takes in a wave."""
    balance_lines: int | None = Field(4, ge=0, le=10**6)
    """The maximum difference between two stations' numbers of order lines in a wave. If unset,
    there is no limit."""
    backlog: int | None = Field(None, ge=1, le=20_000)
    """The number of waiting orders from which a wave is chosen. If unset, there is no choice."""
    keep_backlog_full: bool = False
    """Whether new orders keep arriving until the episode ends. Otherwise the last waves empty the
    backlog."""

    @model_validator(mode="after")
    def check_backlog(self) -> Self:
        if self.backlog and self.backlog < self.wave_orders:
            raise ValueError(
                f"A backlog of {self.backlog} is less than a wave of {self.wave_orders}."
            )
        return self


class WaveStock(Section):
    pods: int = Field(170, ge=1)
    """The number of pods on the floor."""
    contents: str | None = None
    """The path of a table of pod, SKU and quantity, which gives the initial stock of every
    episode."""
    pod_skus: int = Field(7, ge=1, le=1000)
    """The number of SKUs on each pod. With an order file, the number is raised if that is needed to
    stock every SKU."""
    units: tuple[int, int] | None = None
    """The range of units per SKU on a pod. Pods are restocked between waves. If unset, stock is
    unlimited."""

    @model_validator(mode="after")
    def check_units(self) -> Self:
        if self.units and not 1 <= self.units[0] <= self.units[1] <= 10_000:
            raise ValueError("units must be [low, high], from 1 to 10,000.")
        return self


class WaveScenario(Scenario):
    version: Literal[1] = 1
    """The version of this format."""
    kind: Literal["wave"] = "wave"
    """The environment that the scenario is for."""
    waves: int = Field(20, ge=1, le=10_000)
    """The number of waves in an episode. A replay has as many waves as its orders need."""
    traffic: Literal["free"] = "free"
    """Always `free`, because waves have no clock and a waiting robot uses no energy."""
    layout: str | None = None
    """The path of a floor file (a text map, `.xinst` or `.xlayo`), which replaces `floor`."""
    floor: AisleFloor = AisleFloor()
    physics: Physics = ROBOT
    picking: WavePicking = WavePicking()
    stock: WaveStock = WaveStock()
    demand: Demand = Demand(
        skus=100,
        lines=Size(kind="geometric", mean=1.73, high=4),
        units=Size(high=1),
        popularity=Popularity(kind="abc"),
    )
    replenishes: ClassVar[bool] = False
    chargers: ClassVar[int] = 0
    used_stations: ClassVar[None] = None
    robots: ClassVar[int | None] = None

    def ignored_settings(self) -> Iterator[Ignored]:
        yield NO_DUE_TIMES
        yield Ignored(("demand.arrivals",), "this scenario has no clock.")
        yield from super().ignored_settings()

    def implied_by_layout(self, path: str) -> dict[str, Any]:
        layout, station_orders = layout_in(path), self.picking.station_orders
        pods, share = max(layout.pods, 1), station_orders * self.stations / layout.pick_stations
        return {key: layout.timings[key] for key in TIMINGS if key in layout.timings} | {
            "stock.pods": pods,
            "demand.skus": min(self.demand.skus, max(pods // 2, 1) * self.stock.pod_skus),
            "picking.station_orders": max(station_orders, math.ceil(share)),
        }

    def implied_by_contents(self, path: str) -> dict[str, Any]:
        contents, values = contents_in(path, self.demand)
        return values | {"stock.pod_skus": int(np.bincount(contents.pods).max())}

    @property
    def stations(self) -> int:
        return checked_layout(self.layout).pick_stations if self.layout else self.floor.stations

    @model_validator(mode="after")
    def check_fit(self) -> Self:
        floor = checked_layout(self.layout) if self.layout else self.floor
        picking, stock, demand = self.picking, self.stock, self.demand
        check_pods_fit(stock.pods, floor.locations)
        if picking.wave_orders > self.stations * picking.station_orders:
            raise ValueError(
                f"Too little capacity: {self.stations} stations of {picking.station_orders} "
                f"orders cannot take a wave of {picking.wave_orders}."
            )
        is_dealt = demand.orders is None and stock.contents is None
        if is_dealt and demand.skus > (room := stock.pods * stock.pod_skus):
            raise ValueError(f"No pod would hold SKU {room}. Raise stock.pods or stock.pod_skus.")
        if is_dealt and stock.pod_skus > demand.skus:
            raise ValueError(f"stock.pod_skus is {stock.pod_skus}, of only {demand.skus} SKUs.")
        if demand.arrivals.kind != "backlog":
            raise ValueError("Waves have no clock. Leave demand.arrivals.kind at 'backlog'.")
        if demand.volume and not demand.replay:
            raise ValueError("Waves have no clock. Set picking.wave_orders, not demand.volume.")
        if not self.physics.loaded_kj_s:
            raise ValueError("Waves are planned by energy. physics.loaded_kj_s must be above 0.")
        if self.physics.unloaded_kj_s:
            raise ValueError("Waves leave unloaded travel out. Leave physics.unloaded_kj_s at 0.")
        return self
