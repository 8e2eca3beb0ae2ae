"""The description of a real-time warehouse. Defaults are those of the thesis's rule study."""

import math
from collections.abc import Iterator
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ..formats.layout import Layout
from .base import Scenario
from .battery import Battery
from .blocks import BlockFloor
from .demand import RATE, Demand
from .ignored import Ignored
from .implied import contents_in, layout_in
from .locations import MOST_ROBOTS, check_pods_fit, checked_layout
from .operations import Costs, Reallocation, Repositioning, Shifts, Switch
from .paths import Paths, Traffic
from .physics import Physics
from .section import OMIT_IF_DEFAULT, NotNegative, Positive, Section, Share

MOST_SKUS_A_POD = 10
"""On a floor from a file, generated demand is cut down to this, so that it can be stocked."""


class Fleet(Section):
    robots: int = Field(8, ge=1, le=MOST_ROBOTS)
    """All robots, those for replenishment included."""
    replenishment_robots: int | None = Field(None, ge=1)
    """Robots that only replenish. If unset, a third of the fleet does while there is such work."""
    recheck_s: float = Field(30.0, ge=1, le=3600)
    """How often robots are shared out among the stations that have work."""
    between_stations: bool = Field(False, json_schema_extra=OMIT_IF_DEFAULT)
    """Whether a pod goes straight on to another pick station whose orders need it."""
    same_storey: bool = Field(True, json_schema_extra=OMIT_IF_DEFAULT)
    """Whether robots, pods and lots keep to their storey wherever it offers a choice."""
    dispatch: Literal["station", "any-station"] = Field(
        "station", json_schema_extra=OMIT_IF_DEFAULT
    )
    """Whether a free robot fetches pods for its own pick station, or
    [for any](disruptions.md#dispatch-to-any-station)."""
    mtbf_h: float | None = Field(None, ge=0.01, le=1e6, json_schema_extra=OMIT_IF_DEFAULT)
    """If set, [robots fail](disruptions.md#failures): the mean hours from the end of a robot's
    repair to its next failure."""
    repair_min: float = Field(20.0, ge=0.1, le=1e5, json_schema_extra=OMIT_IF_DEFAULT)
    """The mean minutes from a failure to the end of its repair."""

    @model_validator(mode="after")
    def check_pickers(self) -> Self:
        if (self.replenishment_robots or 0) >= self.robots:
            raise ValueError(
                f"With robots = {self.robots} and replenishment_robots = "
                f"{self.replenishment_robots}, none is left for picking."
            )
        return self


class Picking(Section):
    order_slots: int = Field(8, ge=1, le=100)
    """Orders that a station works on at once."""
    backlog: int = Field(200, ge=1, le=20_000)
    """Waiting orders to choose from. Later arrivals queue behind them."""
    patience: float = Field(5.0, gt=0, le=10_000)
    """An order starves once this many times `backlog` orders have come, itself included."""
    pick_s: NotNegative = 8.0
    """Taking a unit off the pod. The robot may leave after its last."""
    handle_s: float = Field(15.0, ge=0.01, le=3600)
    """All of the picker's time for a unit, `pick_s` included."""
    pod_change_s: NotNegative = 5.45
    """From one pod leaving a station until the next can be served."""
    stations: int | None = Field(None, ge=1, json_schema_extra=OMIT_IF_DEFAULT)
    """If set, only the first so many pick stations of a floor file are used."""
    variation: float = Field(0.0, ge=0, le=3, json_schema_extra=OMIT_IF_DEFAULT)
    """The coefficient of variation of `pick_s` and of `handle_s`, from unit to unit."""

    @model_validator(mode="after")
    def check_times(self) -> Self:
        if self.pick_s > self.handle_s:
            raise ValueError(f"pick_s ({self.pick_s}) is part of handle_s, and cannot exceed it.")
        return self


class Stock(Section):
    pods: int = Field(1149, ge=1)
    """Pods on the floor."""
    contents: str | None = None
    """A table of pod, SKU and quantity: the stock with which every episode starts."""
    pod_slots: int = Field(500, ge=1, le=1_000_000)
    """The space on a pod."""
    pod_skus: int = Field(48, ge=1, le=1000)
    """The most SKUs that one pod holds."""
    unit_slots: tuple[int, int] = (2, 8)
    """The range of space that a unit takes; fixed for each SKU."""
    initial_fill: float = Field(0.7, gt=0, le=1)
    """The share of all space that is stocked at the start."""
    stocks_every_sku: bool = Field(True, json_schema_extra=OMIT_IF_DEFAULT)
    """Whether each SKU starts with a lot. Otherwise all lots are drawn by popularity."""
    redraw_sold_out: bool = False
    """Whether orders avoid SKUs that are short of stock. They then depend on the policy."""
    pause_orders_below: Share = 0.0
    """The fill at which a constant backlog stops being topped up."""
    resume_orders_above: Share = 0.6
    """The fill at which that resumes."""

    @model_validator(mode="after")
    def check_ranges(self) -> Self:
        if not 1 <= self.unit_slots[0] <= self.unit_slots[1] <= self.pod_slots:
            raise ValueError(f"unit_slots must be [low, high], from 1 to {self.pod_slots}.")
        if self.pause_orders_below > self.resume_orders_above:
            raise ValueError("pause_orders_below is above resume_orders_above.")
        return self


class Replenishment(Section):
    kind: Literal["thresholds", "daily", "steady"] = "thresholds"
    """Stock by popularity, between two levels of fill or once a day; or replace what is used."""
    start_below: Share = 0.65
    """`thresholds`: the fill at which replenishment starts."""
    stop_above: Share = 0.85
    """`thresholds`: the fill at which it stops. `daily`: the fill that a delivery restores."""
    delivery_h: float = Field(16.0, ge=0, le=24)
    """`daily`: the time of the delivery."""
    backlog: int = Field(200, ge=1, le=20_000)
    """`thresholds`, `daily`: lots that wait while it runs."""
    batch: int = Field(8, ge=1, le=1000)
    """`steady`: lots that are collected before any is sent, unless an order is short."""
    lot_units: tuple[int, int] = (4, 12)
    """The range of units in a lot (a replenishment order); fixed for each SKU."""
    return_share: Share = 0.0
    """The share of lots that are a customer's return of one unit."""
    put_s: float = Field(20.0, ge=0.01, le=3600)
    """Putting a lot on a pod."""
    station_pods: int = Field(2, ge=1, le=20)
    """The lots that a station holds, in pod loads."""
    restock: Literal["by-policy", "slotted"] = Field("by-policy", json_schema_extra=OMIT_IF_DEFAULT)
    """`slotted` takes the place of a policy's rule for a lot's pod, and keeps a slotting up."""

    @model_validator(mode="after")
    def check_ranges(self) -> Self:
        if not 1 <= self.lot_units[0] <= self.lot_units[1] <= 10_000:
            raise ValueError("lot_units must be [low, high], from 1 to 10,000.")
        if self.start_below > self.stop_above:
            raise ValueError("start_below is above stop_above.")
        return self


class RealtimeScenario(Scenario):
    version: Literal[1] = 1
    """The version of this format."""
    kind: Literal["realtime"] = "realtime"
    """The environment that the scenario is for."""
    warmup_h: float = Field(4.0, ge=0, le=10_000)
    """Simulated first, and left out of the measures. A replay has none, and nor has an episode
    with `demand.total_orders`."""
    measured_h: Positive = Field(20.0, le=10_000)
    """Simulated after the warm-up. In a replay: the most after the last arrival. With
    `demand.total_orders`: the limit of the episode."""
    traffic: Traffic = "free"
    """`free`: robots pass through each other. The others are [path planners](traffic.md)."""
    layout: str | None = None
    """A floor file: a text map, `.xinst` or `.xlayo`. It takes the place of `floor`."""
    floor: BlockFloor = BlockFloor()
    physics: Physics = Physics()
    fleet: Fleet = Fleet()
    picking: Picking = Picking()
    stock: Stock = Stock()
    replenishment: Replenishment = Replenishment()
    demand: Demand = Demand()
    shifts: Shifts = Shifts()
    repositioning: Repositioning = Repositioning()
    reallocation: Reallocation = Reallocation()
    costs: Costs = Costs()
    battery: Battery = Field(Battery(), json_schema_extra=OMIT_IF_DEFAULT)
    paths: Paths = Field(Paths(), json_schema_extra=OMIT_IF_DEFAULT)
    switch: Switch = Field(Switch(), json_schema_extra=OMIT_IF_DEFAULT)
    replenishes: ClassVar[bool] = True

    @property
    def robots(self) -> int | None:
        return self.fleet.robots

    @property
    def chargers(self) -> int:
        return self.battery.chargers

    @property
    def used_stations(self) -> int | None:
        return self.picking.stations

    @property
    def is_disrupted(self) -> bool:
        return bool(self.fleet.mtbf_h or self.shifts.breaks or self.shifts.closures)

    @property
    def measured_from_h(self) -> float:
        return 0.0 if self.demand.replay or self.demand.total_orders else self.warmup_h

    @property
    def lot_slots(self) -> float:
        """The space that a lot takes on average."""
        return sum(self.stock.unit_slots) * sum(self.replenishment.lot_units) / 4

    def ignored_settings(self) -> Iterator[Ignored]:
        demand = self.demand
        # The fleet rules price lost sales at this rate, unless the order file's own replaces it.
        is_rate_priced = self.reallocation.workers and (demand.replay or not demand.volume)
        for ignored in super().ignored_settings():
            if not (is_rate_priced and ignored.keys == (RATE,)):
                yield ignored
        if demand.replay:
            yield Ignored(("warmup_h",), "a replay is measured from its first order on.")
        if demand.total_orders:
            yield Ignored(("warmup_h",), "with demand.total_orders, time counts from 0.")
        if not self.fleet.mtbf_h:
            yield Ignored(("fleet.repair_min",), "no robot fails. Set fleet.mtbf_h.")
        if demand.orders:
            yield Ignored(("stock.redraw_sold_out",), "the baskets of a file are never changed.")

    def implied_by_layout(self, path: str) -> dict[str, Any]:
        layout = layout_in(path)
        pods = max(layout.pods, 1)
        fleet = {"robots": layout.robots, "replenishment_robots": None} if layout.robots else {}
        skus = min(self.demand.skus, MOST_SKUS_A_POD * pods)
        chargers = {"battery.chargers": layout.chargers} if layout.chargers else {}
        return layout.timings | chargers | {"stock.pods": pods, "demand.skus": skus, "fleet": fleet}

    def implied_by_contents(self, path: str) -> dict[str, Any]:
        """The table has no sizes, so space is counted in units, and the fullest pod is 70% full."""
        contents, values = contents_in(path, self.demand)
        slots = max(math.ceil(np.bincount(contents.pods, contents.units).max() / 0.7), 100)
        lot, widest = min(float(np.median(contents.units)), 5000), np.bincount(contents.pods).max()
        return values | {
            "stock.unit_slots": (1, 1),
            "stock.pod_slots": slots,
            "stock.pod_skus": min(max(2 * int(widest), math.ceil(2 * slots / lot)), 1000),
            "replenishment.lot_units": (math.ceil(lot / 2), math.ceil(1.5 * lot)),
        }

    @model_validator(mode="after")
    def check_operations(self) -> Self:
        fleet, is_constant = self.fleet, not self.demand.has_arrivals
        others = fleet.robots - self.repositioning.robots - (fleet.replenishment_robots or 0)
        if others < 1:
            raise ValueError(
                f"With {self.repositioning.robots} of {fleet.robots} robots for repositioning, "
                "none is left for picking."
            )
        if self.reallocation.workers and (fleet.replenishment_robots or others < 2):
            raise ValueError(
                "Reallocation needs two robots or more, and no fleet.replenishment_robots."
            )
        if self.repositioning.idle_robots == "in-pause" and not self.shifts.pause_h:
            raise ValueError("repositioning.idle_robots 'in-pause' needs shifts.pause_h.")
        if self.shifts.evening_orders and not is_constant:
            raise ValueError("shifts.evening_orders needs demand.arrivals.kind 'backlog'.")
        if self.shifts.batch_orders and self.demand.replay:
            raise ValueError("A replay has only its own orders. Set shifts.batch_orders to 0.")
        if self.costs.lost_sales and is_constant:
            raise ValueError("costs.lost_sales needs orders that arrive, not a constant backlog.")
        further: dict[str, float] = {"shifts.batch_orders": self.shifts.batch_orders}
        further |= {"shifts.evening_orders": self.shifts.evening_orders}
        further |= {"stock.pause_orders_below": self.stock.pause_orders_below}
        for key, value in further.items() if self.demand.total_orders else ():
            if value:
                raise ValueError(f"demand.total_orders fixes the orders. Leave out {key}.")
        end_h = self.measured_from_h + self.measured_h
        for closure in () if self.demand.replay else self.shifts.closures:
            if closure.to_h > end_h:
                raise ValueError(
                    f"A closure lasts until hour {closure.to_h:g}, and the episode ends at hour "
                    f"{end_h:g}. Its hours count from the start of the episode, warm-up included."
                )
        return self

    @model_validator(mode="after")
    def check_fit(self) -> Self:
        floor = checked_layout(self.layout) if self.layout else self.floor
        if not floor.replenishment_stations:
            raise ValueError(f"{self.layout} needs a replenishment station (R).")
        check_pods_fit(self.stock.pods, floor.locations)
        if self.picking.stations and not self.layout:
            raise ValueError("picking.stations is for a floor file. Set floor.pick_stations.")
        if (self.picking.stations or 0) > floor.pick_stations:
            raise ValueError(f"{self.layout} has only {floor.pick_stations} pick stations.")
        stations = self.picking.stations or floor.pick_stations
        for closure in self.shifts.closures:
            if closure.station > stations:
                raise ValueError(
                    f"A closure names station {closure.station}, and the pick stations are "
                    f"numbered from 1 to {stations}."
                )
        placed = self.chargers - (floor.chargers if isinstance(floor, Layout) else 0)
        if placed > floor.locations - self.stock.pods:
            raise ValueError(
                f"Each charger takes a location, and the pods leave "
                f"{floor.locations - self.stock.pods}. Lower stock.pods or battery.chargers."
            )
        if self.stock.pause_orders_below and (
            self.replenishment.kind != "thresholds"
            or self.stock.resume_orders_above > self.replenishment.stop_above
            or self.stock.pause_orders_below > self.replenishment.start_below
        ):
            raise ValueError(
                "Paused orders would never resume, since replenishment would not raise the fill "
                "to stock.resume_orders_above. Set stock.pause_orders_below to 0."
            )
        return self
