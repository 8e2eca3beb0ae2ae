"""What customers order, and when."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ..formats.order_file import ReadOptions
from .ignored import Ignored
from .section import OMIT_IF_DEFAULT, NotNegative, Positive, Section, Share

Count = Annotated[int, Field(ge=1, le=1000)]
Part = Literal["training", "validation", "test", "all"]
RATE = "demand.arrivals.orders_per_hour"
READING = ("demand.columns", "demand.baskets", "demand.skip_bad_rows", "demand.day_first")
DUE_TIMES = ("demand.due_s", "demand.priority_due_s", "demand.priority_share")
NO_DUE_TIMES = Ignored(
    (*DUE_TIMES, "demand.cutoffs", "demand.total_orders"),
    "orders have times only in a real-time scenario, such as realtime-lean.",
)
MOST_CUTOFFS = 6


class Size(Section):
    """A distribution over the whole numbers from `low` to `high`."""

    kind: Literal["normal", "geometric"] = "normal"
    """A normal draw is rounded; both kinds are truncated."""
    mean: float = Field(1.0, ge=1, le=1000)
    """The mean before truncation."""
    sigma: Positive = 0.3
    """`normal`: the standard deviation before truncation."""
    low: Count = 1
    """The smallest value."""
    high: Count = 3
    """The largest value."""

    @model_validator(mode="after")
    def check_bounds(self) -> Self:
        if self.low > self.high:
            raise ValueError(f"low ({self.low}) is above high ({self.high}).")
        return self

    def ignored_settings(self, key: str) -> Iterator[Ignored]:
        if self.low == self.high:
            yield Ignored(
                (f"{key}.kind", f"{key}.mean", f"{key}.sigma"),
                f"{key}.low and {key}.high are both {self.high}. Raise {key}.high.",
            )
        if self.kind == "geometric":
            yield Ignored(
                (f"{key}.sigma",), f"the distribution is geometric. Set {key}.kind=normal."
            )


class Popularity(Section):
    kind: Literal["exponential", "abc"] = "exponential"
    """SKU weights at the quantiles of an exponential distribution, or along an ABC curve."""
    skew: float = Field(50, gt=20, le=99)
    """`abc`: the percentage of draws that go to the top fifth of the SKUs."""
    drift_orders: int | None = Field(None, ge=1, le=10**12)
    """If set, SKUs sink in rank and re-enter at the top, once round in this many orders."""


class Arrivals(Section):
    kind: Literal["backlog", "poisson", "markov"] = "backlog"
    """A backlog that is always full, or Poisson arrivals, or those with a peak phase."""
    orders_per_hour: float = Field(250.0, ge=1e-3, le=1e6)
    """`poisson`, `markov`: the rate outside peaks."""
    peak_orders_per_hour: float = Field(500.0, ge=1e-3, le=1e6)
    """`markov`: the rate in a peak."""
    normal_h: float = Field(6.0, ge=1e-3, le=1e6)
    """`markov`: the mean time between peaks."""
    peak_h: float = Field(2.0, ge=1e-3, le=1e6)
    """`markov`: the mean length of a peak."""
    daily_profile: tuple[NotNegative, ...] = Field((1.0,), min_length=1, max_length=1440)
    """Relative rates for equal parts of the day, from midnight. They are scaled to a mean of 1."""

    @model_validator(mode="after")
    def check_profile(self) -> Self:
        if not any(self.daily_profile):
            raise ValueError("daily_profile needs a rate above zero.")
        if self.kind == "backlog" and len(self.daily_profile) > 1:
            raise ValueError("A daily_profile needs the kind 'poisson' or 'markov'.")
        return self


class Cutoff(Section):
    order_by_h: float = Field(ge=0, le=24)
    """The hour of the day until which orders are accepted for this lorry."""
    ship_by_h: float = Field(ge=0, le=168)
    """The hour at which the lorry leaves. Above 24 it is on a later day."""

    @model_validator(mode="after")
    def check_hours(self) -> Self:
        if self.ship_by_h <= self.order_by_h:
            raise ValueError(
                f"A lorry cannot leave at {self.ship_by_h:g} with the orders that come until "
                f"{self.order_by_h:g}. For the next day, write ship_by_h: {self.ship_by_h + 24:g}."
            )
        return self


def as_names(value: Any) -> Any:
    names = value if isinstance(value, list | tuple) else [value]
    return None if value is None else tuple(map(str, names))


Names = Annotated[tuple[str, ...] | None, BeforeValidator(as_names)]


class Columns(Section):
    order: Names = Field(None, min_length=1)
    """The order file's column or columns for the order: names, or numbers if it has no header."""
    sku: Names = Field(None, min_length=1)
    """Likewise for the SKU."""
    quantity: Names = Field(None, max_length=1)
    """Likewise for the quantity. With `[]`, every row is one unit."""
    time: Names = Field(None, max_length=2)
    """Likewise for the date and time. With `[]`, the file has none."""


class Demand(Section):
    skus: int = Field(1000, ge=1, le=1_000_000)
    """SKUs on sale."""
    lines: Size = Size(high=4)
    units: Size = Size()
    popularity: Popularity = Popularity()
    arrivals: Arrivals = Arrivals()
    due_s: Positive = 7200.0
    """From an order's arrival to its due time."""
    priority_due_s: Positive = 1800.0
    """The same for a priority order."""
    priority_share: Share = 0.2
    """The share of priority orders."""
    cutoffs: tuple[Cutoff, ...] = Field(
        (), max_length=MOST_CUTOFFS, json_schema_extra=OMIT_IF_DEFAULT
    )
    """If given, an order is [due when its lorry leaves](disruptions.md#cut-offs), as in
    `[{order_by_h: 16, ship_by_h: 18}]`. They take the place of the three settings above."""
    total_orders: int | None = Field(None, ge=1, le=10**6, json_schema_extra=OMIT_IF_DEFAULT)
    """If set, so many orders are there from the start, and the episode
    [terminates when all are done](disruptions.md#makespan)."""
    orders: str | None = None
    """An order file. It takes the place of `skus`, `lines`, `units` and `popularity`."""
    part: Part | None = None
    """The part of that file that is used. If unset: `all` in a replay, and otherwise `training`."""
    popularity_from: Literal["training", "all"] = Field(
        "training", json_schema_extra=OMIT_IF_DEFAULT
    )
    """The part of that file that sets the SKUs' popularity, and so the stock. `all` is for planning
    a warehouse. A policy is then no longer tested on orders that it knows nothing of."""
    replay: bool = False
    """Whether its orders come once each, at their own times. Otherwise baskets are resampled."""
    held_out: bool = Field(False, json_schema_extra=OMIT_IF_DEFAULT)
    """Whether a replay starts after the first 60% of the file, which set stock and popularity."""
    volume: float | None = Field(None, ge=0.001, le=1000)
    """A factor on the orders of a replay, on a rate given in `arrivals`, or on the file's own."""
    columns: Columns = Columns()
    baskets: bool | None = None
    """Whether each line of that file is a basket. Needed only where the file leaves it open."""
    skip_bad_rows: bool = False
    """Whether rows that cannot be read are skipped and counted. Otherwise the first is an error."""
    day_first: bool | None = None
    """Whether 01/02/2024 in that file is in February. Needed only where the file leaves it open."""

    @property
    def read_options(self) -> ReadOptions:
        columns = tuple((role, names) for role, names in self.columns if names is not None)
        return ReadOptions(columns, self.day_first, self.baskets, self.skip_bad_rows)

    @property
    def has_arrivals(self) -> bool:
        return self.replay or self.volume is not None or self.arrivals.kind != "backlog"

    @property
    def mean_allowed_s(self) -> float:
        """With cut-offs: from arrival to shipping, for orders that come evenly over the day."""
        befores_h = [self.cutoffs[-1].order_by_h - 24, *(own.order_by_h for own in self.cutoffs)]
        return 3600 * sum(
            (own.order_by_h - before_h) / 24 * (own.ship_by_h - (own.order_by_h + before_h) / 2)
            for own, before_h in zip(self.cutoffs, befores_h, strict=False)
        )

    def ignored_settings(self) -> Iterator[Ignored]:
        """The settings that the others leave without effect, with the most general reason first."""
        if self.orders is None:
            yield Ignored(
                ("demand.part", "demand.popularity_from", "demand.held_out", *READING),
                "there is no order file. Give one with --orders.",
            )
        else:
            yield Ignored(
                ("demand.skus", "demand.lines", "demand.units", "demand.popularity"),
                f"the SKUs and the baskets come from {self.orders}.",
            )
        if self.replay:
            reason = (
                "a replay has the file's own times. Scale it with demand.volume, or set "
                "demand.replay=false."
            )
            others = (f"demand.arrivals.{name}" for name in Arrivals.model_fields)
            yield Ignored((RATE,), reason)
            yield Ignored(tuple(key for key in others if key != RATE), reason)
        else:
            yield Ignored(("demand.held_out",), "this is no replay. Set demand.replay=true.")
        scaled = f", and demand.volume={self.volume:g} then multiplies it" if self.volume else ""
        if self.arrivals.kind == "backlog":
            yield Ignored(
                (RATE,),
                "demand.arrivals.kind is 'backlog'. To use this rate, set "
                f"demand.arrivals.kind=poisson{scaled}.",
            )
        if self.arrivals.kind != "markov":
            peaks = "peak_orders_per_hour", "normal_h", "peak_h"
            yield Ignored(
                tuple(f"demand.arrivals.{name}" for name in peaks),
                "these arrivals have no peak phase. Set demand.arrivals.kind=markov.",
            )
        if self.popularity.kind != "abc":
            yield Ignored(
                ("demand.popularity.skew",),
                "popularity is exponential. Set demand.popularity.kind=abc.",
            )
        yield from self.lines.ignored_settings("demand.lines")
        yield from self.units.ignored_settings("demand.units")
        if self.cutoffs:
            yield Ignored(DUE_TIMES, "orders are due by demand.cutoffs.")
        if self.priority_share == 0:
            yield Ignored(
                ("demand.priority_due_s",), "no order has priority. Raise demand.priority_share."
            )
        if self.priority_share == 1:
            yield Ignored(
                ("demand.due_s",), "every order has priority. Lower demand.priority_share."
            )

    @model_validator(mode="after")
    def check_times(self) -> Self:
        hours = [own.order_by_h for own in self.cutoffs]
        if hours != sorted(set(hours)) or (len(hours) > 1 and hours[-1] - hours[0] == 24):
            raise ValueError("List the cutoffs from the earliest order_by_h on, each hour once.")
        if self.total_orders and self.has_arrivals:
            raise ValueError(
                "With total_orders, all orders are there from the start, and none arrives. Set "
                "demand.arrivals.kind=backlog, demand.replay=false and demand.volume=null."
            )
        return self

    @model_validator(mode="after")
    def check_lines(self) -> Self:
        if self.orders is None and self.replay:
            raise ValueError("replay needs an order file.")
        if self.replay and self.held_out and self.part in ("training", "all"):
            raise ValueError(
                f"held_out leaves out the first 60% of the file, but part '{self.part}' has them. "
                "Set demand.part=null."
            )
        if self.replay and self.held_out and self.popularity_from == "all":
            raise ValueError("A held-out replay needs demand.popularity_from=training.")
        if self.orders is None and self.volume and self.arrivals.kind == "backlog":
            raise ValueError("volume needs an order file, or arrivals.kind 'poisson' or 'markov'.")
        if self.orders is None and self.lines.high > self.skus:
            raise ValueError(
                f"Orders of {self.lines.high} lines need as many SKUs, but skus is {self.skus}. "
                "Lower lines.high."
            )
        return self
