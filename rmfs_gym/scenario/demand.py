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
    """The type of distribution. A normal draw is rounded. Both types are truncated to the range
    from `low` to `high`."""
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
    """How demand is spread over the SKUs. `exponential`: SKU weights are the quantiles of an
    exponential distribution. `abc`: SKU weights follow an ABC curve."""
    skew: float = Field(50, gt=20, le=99)
    """`abc`: the percentage of draws that go to the most popular 20% of the SKUs."""
    drift_orders: int | None = Field(None, ge=1, le=10**12)
    """If set, popularity drifts: SKUs sink in rank and then re-enter at the top. One full cycle
    takes this many orders."""


class Arrivals(Section):
    kind: Literal["backlog", "poisson", "markov"] = "backlog"
    """How orders arrive. `backlog`: the backlog is always kept full. `poisson`: a Poisson process.
    `markov`: a Poisson process that switches between a normal and a peak rate."""
    orders_per_hour: float = Field(250.0, ge=1e-3, le=1e6)
    """`poisson`, `markov`: the arrival rate outside peaks."""
    peak_orders_per_hour: float = Field(500.0, ge=1e-3, le=1e6)
    """`markov`: the arrival rate during a peak."""
    normal_h: float = Field(6.0, ge=1e-3, le=1e6)
    """`markov`: the mean time between peaks."""
    peak_h: float = Field(2.0, ge=1e-3, le=1e6)
    """`markov`: the mean length of a peak."""
    daily_profile: tuple[NotNegative, ...] = Field((1.0,), min_length=1, max_length=1440)
    """Relative arrival rates for equal parts of the day, starting at midnight. The rates are scaled
    to a mean of 1."""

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
    """The hour at which the lorry leaves. A value above 24 means a later day."""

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
    """The order file's column or columns that identify the order. Give names, or numbers if the
    file has no header."""
    sku: Names = Field(None, min_length=1)
    """The order file's column or columns that identify the SKU, by name or number."""
    quantity: Names = Field(None, max_length=1)
    """The order file's column for the quantity, by name or number. With `[]`, every row is one
    unit."""
    time: Names = Field(None, max_length=2)
    """The order file's column or columns for the date and time, by name or number. With `[]`, the
    file is read without times."""


class Demand(Section):
    skus: int = Field(1000, ge=1, le=1_000_000)
    """The number of SKUs on sale."""
    lines: Size = Size(high=4)
    units: Size = Size()
    popularity: Popularity = Popularity()
    arrivals: Arrivals = Arrivals()
    due_s: Positive = 7200.0
    """The time from an order's arrival to its due time."""
    priority_due_s: Positive = 1800.0
    """The time from a priority order's arrival to its due time."""
    priority_share: Share = 0.2
    """The share of orders that have priority."""
    cutoffs: tuple[Cutoff, ...] = Field(
        (), max_length=MOST_CUTOFFS, json_schema_extra=OMIT_IF_DEFAULT
    )
    """If given, an order is [due when its lorry leaves](disruptions.md#cut-offs), as in
    `[{order_by_h: 16, ship_by_h: 18}]`. Cut-offs replace `due_s`, `priority_due_s` and
    `priority_share`."""
    total_orders: int | None = Field(None, ge=1, le=10**6, json_schema_extra=OMIT_IF_DEFAULT)
    """If set, this many orders are waiting from the start, and the episode
    [terminates when all are done](disruptions.md#makespan)."""
    orders: str | None = None
    """The path of an order file, which replaces `skus`, `lines`, `units` and `popularity`."""
    part: Part | None = None
    """The part of the order file that is used. If unset: `all` in a replay, and otherwise
    `training`."""
    popularity_from: Literal["training", "all"] = Field(
        "training", json_schema_extra=OMIT_IF_DEFAULT
    )
    """The part of the order file that sets the SKUs' popularity, and therefore the stock. Use `all`
    to plan a warehouse. With `all`, a policy is no longer tested on completely unseen orders."""
    replay: bool = False
    """Whether each order of the order file arrives once, at its recorded time. Otherwise orders are
    sampled at random from the file."""
    held_out: bool = Field(False, json_schema_extra=OMIT_IF_DEFAULT)
    """Whether a replay skips the first 60% of the order file, which set the stock and
    popularity."""
    volume: float | None = Field(None, ge=0.001, le=1000)
    """A multiplier on the amount of demand. The multiplier scales the number of orders in a replay,
    or the rate given in `arrivals`, or else the order file's own rate."""
    columns: Columns = Columns()
    baskets: bool | None = None
    """Whether each line of the order file is a whole order (a basket). Needed only if the file is
    ambiguous."""
    skip_bad_rows: bool = False
    """Whether unreadable rows of the order file are skipped and counted. Otherwise the first such
    row raises an error."""
    day_first: bool | None = None
    """Whether the date 01/02/2024 in the order file means 1 February. Needed only if the file is
    ambiguous."""

    @property
    def read_options(self) -> ReadOptions:
        columns = tuple((role, names) for role, names in self.columns if names is not None)
        return ReadOptions(columns, self.day_first, self.baskets, self.skip_bad_rows)

    @property
    def has_arrivals(self) -> bool:
        return self.replay or self.volume is not None or self.arrivals.kind != "backlog"

    @property
    def mean_allowed_s(self) -> float:
        """With cut-offs: the mean time from arrival to shipping, for evenly spread arrivals."""
        befores_h = [self.cutoffs[-1].order_by_h - 24, *(own.order_by_h for own in self.cutoffs)]
        return 3600 * sum(
            (own.order_by_h - before_h) / 24 * (own.ship_by_h - (own.order_by_h + before_h) / 2)
            for own, before_h in zip(self.cutoffs, befores_h, strict=False)
        )

    def ignored_settings(self) -> Iterator[Ignored]:
        """The settings that have no effect, given the others. The most general reason is first."""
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
