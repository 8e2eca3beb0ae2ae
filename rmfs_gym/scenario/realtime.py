"""The settings of a real-time warehouse. Defaults follow Merschformann's rule study."""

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
"""With a floor file, generated demand is limited to this many SKUs per pod, so that all of them can
be stocked."""


class Fleet(Section):
    robots: int = Field(8, ge=1, le=MOST_ROBOTS)
    """The total number of robots, including the replenishment robots."""
    replenishment_robots: int | None = Field(None, ge=1)
    """The number of robots that only replenish. If unset, a third of the fleet replenishes while
    there is replenishment work."""
    recheck_s: float = Field(30.0, ge=1, le=3600)
    """The interval at which robots are redistributed among the stations that have work."""
    between_stations: bool = Field(False, json_schema_extra=OMIT_IF_DEFAULT)
    """Whether a pod goes straight on to another pick station whose orders need it."""
    same_storey: bool = Field(True, json_schema_extra=OMIT_IF_DEFAULT)
    """Whether robots, pods and replenishment lots stay on their storey whenever it offers a
    choice."""
    dispatch: Literal["station", "any-station"] = Field(
        "station", json_schema_extra=OMIT_IF_DEFAULT
    )
    """Whether a free robot fetches pods for its own pick station, or
    [for any](disruptions.md#dispatch-to-any-station)."""
    mtbf_h: float | None = Field(None, ge=0.01, le=1e6, json_schema_extra=OMIT_IF_DEFAULT)
    """If set, [robots fail](disruptions.md#failures). The value is the mean time between failures:
    the hours from the end of a robot's repair to its next failure."""
    repair_min: float = Field(20.0, ge=0.1, le=1e5, json_schema_extra=OMIT_IF_DEFAULT)
    """The mean time from a robot's failure to the end of its repair, in minutes."""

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
    """The number of orders that a pick station works on at once."""
    backlog: int = Field(200, ge=1, le=20_000)
    """The number of waiting orders that a policy can choose from. Later arrivals queue behind
    them."""
    patience: float = Field(5.0, gt=0, le=10_000)
    """A waiting order counts as starving once `patience` times `backlog` orders have arrived since
    its own arrival, itself included."""
    pick_s: NotNegative = 8.0
    """The time to take one unit off a pod. The robot may leave once the last unit is taken."""
    handle_s: float = Field(15.0, ge=0.01, le=3600)
    """The picker's total time per unit, including `pick_s`."""
    pod_change_s: NotNegative = 5.45
    """The time from one pod leaving a station until the next pod can be served."""
    stations: int | None = Field(None, ge=1, json_schema_extra=OMIT_IF_DEFAULT)
    """If set, the number of a floor file's pick stations that are used, starting from the first."""
    variation: float = Field(0.0, ge=0, le=3, json_schema_extra=OMIT_IF_DEFAULT)
    """The coefficient of variation of `pick_s` and of `handle_s`, from unit to unit."""

    @model_validator(mode="after")
    def check_times(self) -> Self:
        if self.pick_s > self.handle_s:
            raise ValueError(f"pick_s ({self.pick_s}) is part of handle_s, and cannot exceed it.")
        return self


class Stock(Section):
    pods: int = Field(1149, ge=1)
    """The number of pods on the floor."""
    contents: str | None = None
    """The path of a table of pod, SKU and quantity, which gives the initial stock of every
    episode."""
    pod_slots: int = Field(500, ge=1, le=1_000_000)
    """The storage capacity of a pod, in slots."""
    pod_skus: int = Field(48, ge=1, le=1000)
    """The maximum number of different SKUs on one pod."""
    unit_slots: tuple[int, int] = (2, 8)
    """The range of slots that one unit takes on a pod. The size is fixed for each SKU."""
    initial_fill: float = Field(0.7, gt=0, le=1)
    """The share of all pod space that is stocked at the start."""
    stocks_every_sku: bool = Field(True, json_schema_extra=OMIT_IF_DEFAULT)
    """Whether every SKU starts with at least one lot. Otherwise all initial lots are drawn by
    popularity."""
    redraw_sold_out: bool = False
    """Whether new orders avoid SKUs that are short of stock. The orders then depend on the
    policy."""
    pause_orders_below: Share = 0.0
    """The fill level (share of pod space stocked) below which a constant backlog gets no new
    orders."""
    resume_orders_above: Share = 0.6
    """The fill level above which a paused backlog gets new orders again."""

    @model_validator(mode="after")
    def check_ranges(self) -> Self:
        if not 1 <= self.unit_slots[0] <= self.unit_slots[1] <= self.pod_slots:
            raise ValueError(f"unit_slots must be [low, high], from 1 to {self.pod_slots}.")
        if self.pause_orders_below > self.resume_orders_above:
            raise ValueError("pause_orders_below is above resume_orders_above.")
        return self


class Replenishment(Section):
    kind: Literal["thresholds", "daily", "steady"] = "thresholds"
    """How stock is replenished. `thresholds`: between two fill levels, with SKUs drawn by
    popularity. `daily`: once per day, also by popularity. `steady`: what is used gets replaced."""
    start_below: Share = 0.65
    """`thresholds`: the fill level (share of pod space stocked) at which replenishment starts."""
    stop_above: Share = 0.85
    """`thresholds`: the fill level at which replenishment stops. `daily`: the fill level that a
    delivery restores."""
    delivery_h: float = Field(16.0, ge=0, le=24)
    """`daily`: the hour of the day at which the delivery arrives."""
    backlog: int = Field(200, ge=1, le=20_000)
    """`thresholds`, `daily`: the number of lots that are kept waiting while replenishment runs."""
    batch: int = Field(8, ge=1, le=1000)
    """`steady`: the number of lots that are collected before any is sent to a station, unless an
    order is short of stock."""
    lot_units: tuple[int, int] = (4, 12)
    """The range of units in a lot (a replenishment order). The size is fixed for each SKU."""
    return_share: Share = 0.0
    """The share of lots that are a customer's return of one unit."""
    put_s: float = Field(20.0, ge=0.01, le=3600)
    """The time to put one lot on a pod."""
    station_pods: int = Field(2, ge=1, le=20)
    """A replenishment station's capacity for lots, in pod loads."""
    restock: Literal["by-policy", "slotted"] = Field("by-policy", json_schema_extra=OMIT_IF_DEFAULT)
    """What chooses the pod for a lot. `by-policy`: the policy's rule. `slotted`: a built-in rule
    that maintains a slotting (a planned assignment of SKUs to pods)."""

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
    """The warm-up, which is simulated first and left out of the measures. Replays and episodes with
    `demand.total_orders` have no warm-up."""
    measured_h: Positive = Field(20.0, le=10_000)
    """The time that is simulated and measured after the warm-up. In a replay: the maximum time
    after the last arrival. With `demand.total_orders`: the time limit of the episode."""
    traffic: Traffic = "free"
    """How robots avoid each other. With `free`, they pass through each other. The other values are
    [path planners](traffic.md)."""
    layout: str | None = None
    """The path of a floor file (a text map, `.xinst` or `.xlayo`), which replaces `floor`."""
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
        """The mean number of slots that a lot takes on a pod."""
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
        if (ends_h := [own.to_h for own in self.shifts.closures]) and max(
            ends_h
        ) <= self.measured_from_h:
            reason = "all closures end within the warm-up. Their hours count from its start."
            yield Ignored(("shifts.closures",), reason)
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
        """The settings that follow from a table of pod contents.

        The table has no sizes, so every unit takes one slot. Pods get the capacity at which the
        fullest is 70% full, and at least 100 slots.
        """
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
                    f"{end_h:g}. Its hours count from the start of the episode, warm-up included. "
                    "Write them as decimal numbers, such as 14.5."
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
