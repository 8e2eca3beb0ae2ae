"""What customers order, and when."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ..formats.order_file import ReadOptions
from .section import NotNegative, Positive, Section, Share

Count = Annotated[int, Field(ge=1, le=1000)]
Part = Literal["training", "validation", "test", "all"]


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
    orders: str | None = None
    """An order file. It takes the place of `skus`, `lines`, `units` and `popularity`."""
    part: Part | None = None
    """The part of that file that is used. If unset: `all` in a replay, and otherwise `training`."""
    replay: bool = False
    """Whether its orders come once each, at their own times. Otherwise baskets are resampled."""
    volume: float | None = Field(None, ge=0.001, le=1000)
    """A factor on the orders of a replay, on `arrivals`, or else on the file's own daily rate."""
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

    @model_validator(mode="after")
    def check_lines(self) -> Self:
        if self.orders is None and self.replay:
            raise ValueError("replay needs an order file.")
        if self.orders is None and self.volume and self.arrivals.kind == "backlog":
            raise ValueError("volume needs an order file, or arrivals.kind 'poisson' or 'markov'.")
        if self.orders is None and self.lines.high > self.skus:
            raise ValueError(
                f"Orders of {self.lines.high} lines need as many SKUs, but skus is {self.skus}. "
                "Lower lines.high."
            )
        return self
