"""What a real-time warehouse may do besides picking and replenishing around the clock."""

from itertools import combinations
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .section import OMIT_IF_DEFAULT, NotNegative, Section, Share

Hour = Annotated[float, Field(ge=0, le=24)]
Allocation = Annotated[int, Field(ge=1, le=11)]


class Closure(Section):
    station: int
    """The number of a pick station, from 1."""
    from_h: NotNegative
    """When the station closes, in hours from the start of the episode, including the warm-up."""
    to_h: NotNegative
    """When the station opens again."""

    @model_validator(mode="after")
    def check_hours(self) -> Self:
        if self.station < 1:
            raise ValueError(f"There is no station {self.station}. Pick stations count from 1.")
        if self.to_h <= self.from_h:
            raise ValueError(f"to_h ({self.to_h:g}) must come after from_h ({self.from_h:g}).")
        return self


def unwrapped(span_h: tuple[float, float]) -> tuple[float, float]:
    """Return a span of hours with 24 added to its end if it passes midnight."""
    begin, end = span_h[0] % 24, span_h[1] % 24
    return begin, end + 24 * (end < begin)


class Shifts(Section):
    pause_h: tuple[Hour, Hour] | None = None
    """The start and end hour of a daily pause, during which stations begin no work. An episode
    starts at hour 0."""
    evening_orders: int = Field(0, ge=0, le=20_000)
    """The number of extra orders that join a constant backlog when the daily pause begins."""
    batch_orders: int = Field(0, ge=0, le=20_000, json_schema_extra=OMIT_IF_DEFAULT)
    """The number of extra orders that arrive all at once, every `batch_every_h` hours."""
    batch_every_h: float = Field(24.0, ge=0.01, le=10_000, json_schema_extra=OMIT_IF_DEFAULT)
    """The time between two batches of `batch_orders`, and also the time until the first batch."""
    breaks: tuple[tuple[float, float], ...] = Field(
        (), max_length=48, json_schema_extra=OMIT_IF_DEFAULT
    )
    """The [hours of each day without picking](disruptions.md#breaks-and-closures), as in
    `[[12, 12.5]]`."""
    closures: tuple[Closure, ...] = Field((), max_length=1000, json_schema_extra=OMIT_IF_DEFAULT)
    """The hours in which a pick station is closed, as in `[{station: 1, from_h: 14, to_h: 15}]`."""

    @property
    def break_spans_h(self) -> list[tuple[float, float]]:
        return [*map(unwrapped, self.breaks)]

    @model_validator(mode="after")
    def check_breaks(self) -> Self:
        named = [("the break", own) for own in self.breaks]
        for _, (begin, end) in named:
            if not (0 <= begin <= 24 and 0 <= end <= 24) or begin % 24 == end % 24:
                raise ValueError(
                    f"The break [{begin:g}, {end:g}] must be two different hours of the day, from "
                    "0 to 24, as in [12, 12.5]."
                )
        named += [("pause_h", self.pause_h)] if self.pause_h else []
        for (_, one), (name, other) in combinations(named, 2):
            (begin, end), (other_begin, other_end) = unwrapped(one), unwrapped(other)
            if any(begin < other_end + day and other_begin + day < end for day in (-24, 0, 24)):
                raise ValueError(
                    f"The break {list(one)} overlaps {name} {list(other)}. Shorten one of them."
                )
        return self

    @model_validator(mode="after")
    def check_pause(self) -> Self:
        if self.pause_h and self.pause_h[0] % 24 == self.pause_h[1] % 24:
            raise ValueError("pause_h must be two different times of day, as in [22, 6].")
        if self.evening_orders and not self.pause_h:
            raise ValueError("evening_orders needs pause_h.")
        return self

    def working_h(self, until_h: float) -> float:
        """The hours outside the daily pause, from the start of an episode to `until_h`."""
        if not self.pause_h:
            return until_h
        begin, end = self.pause_h
        days, rest = divmod(until_h, 24)
        between = days * abs(end - begin) + min(max(rest - min(begin, end), 0), abs(end - begin))
        return between if end < begin else until_h - between


class Repositioning(Section):
    robots: int = Field(0, ge=0)
    """The number of robots in the fleet that do nothing but move stored pods."""
    idle_robots: Literal["never", "in-pause", "always"] = "never"
    """When robots that pick or replenish may also move stored pods while they have no work."""
    stay_s: float = Field(120.0, ge=1, le=86_400)
    """After a robot chooses to stay in a `move` decision, the time until it is asked again."""
    cache_share: Share = 0.25
    """For the Cache rule: the share of locations that form the cache, and the share of pods that
    belong in it."""
    tolerance: Share = 0.05
    """For the Utility rule: the accepted difference between a pod's ideal and actual location rank,
    as a share of all locations."""

    @property
    def is_on(self) -> bool:
        return self.robots > 0 or self.idle_robots != "never"


class Reallocation(Section):
    workers: int | None = Field(None, ge=2, le=500)
    """If set, the number of workers. Only this many stations are open at once, and the `fleet`
    decision splits the workers between picking and replenishment."""
    every_s: float = Field(300.0, ge=1, le=86_400)
    """The time between two `fleet` decisions."""
    fixed: Allocation = 7
    """The allocation that the rule `fixed` uses, from 1 (nobody picks) to 11 (everybody picks)."""
    demand_dependent: tuple[Allocation, Allocation] = (7, 10)
    """The allocations that the rule `demand-dependent` uses outside a peak and during one."""
    cost_dependent: tuple[Allocation, Allocation] = (10, 5)
    """The allocations that the rule `cost-dependent` uses while picking costs more, and while
    replenishment costs more."""
    stockout_exponent: float = Field(7.0, gt=0, le=100)
    """The rule `state-dependent` assumes that stock-outs grow with the number of waiting
    replenishment lots, raised to this power."""


class Costs(Section):
    waiting_eur_s: NotNegative = 0.00023
    """The cost of an open order per second."""
    lost_order_eur: NotNegative = 20.0
    """The cost of a lost sale."""
    lost_sales: bool = False
    """Whether an order is lost if it finds the backlog full or one of its SKUs sold out."""


class Switch(Section):
    rules: str | None = None
    """If set, a rule set that replaces the policy's own rules at `switch.at_h`. An agent keeps
    taking its own decisions."""
    at_h: float = Field(12.0, ge=0, le=20_000)
    """The time at which `switch.rules` takes over, counted from the start of the warm-up."""
