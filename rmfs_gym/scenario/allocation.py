"""The reallocation model of Merschformann's thesis, with the defaults of its Tables 5.3 and 5.4."""

from typing import Literal, NamedTuple, Self

from pydantic import Field, model_validator

from .base import Scenario
from .operations import Allocation
from .section import NotNegative, Section, Share

MOST_STATES = 60_000


class Site(NamedTuple):
    stations: int
    robots: int
    to_pod_s: float
    to_station_s: float
    orders_per_hour: float


SITES = {
    "small": Site(4, 16, 18.4, 34.5, 360),
    "medium": Site(6, 24, 26.6, 45.3, 432),
    "large": Site(8, 32, 34.8, 56.1, 504),
}


class RuleChoices(Section):
    fixed: Allocation | None = None
    """The allocation that the rule `fixed` uses, from 1 to 11. If unset, the best of the
    allocations in Table 5.6 of Merschformann's thesis."""
    demand_dependent: tuple[Allocation, Allocation] | None = None
    """The allocations that the rule `demand-dependent` uses outside a peak and during one. If
    unset, the best of the pairs in Table 5.6 of Merschformann's thesis."""
    cost_dependent: tuple[Allocation, Allocation] | None = None
    """The allocations that the rule `cost-dependent` uses while picking costs more than
    replenishment, and otherwise. If unset, the best of the pairs in Table 5.6 of Merschformann's
    thesis."""


class AllocationScenario(Scenario):
    version: Literal[1] = 1
    """The version of this format."""
    kind: Literal["allocation"] = "allocation"
    """The environment that the scenario is for."""
    measured_h: float = Field(120.0, ge=0.001, le=100_000)
    """The length of an episode. The warehouse starts with no orders. The chance of starting in a
    peak equals the share of the time that peaks take."""
    floor: Literal["small", "medium", "large"] = "small"
    """One of the floors of Merschformann's thesis. The floor supplies `stations`, `robots`,
    `to_pod_s`, `to_station_s` and `orders_per_hour` where they are unset."""
    stations: int | None = Field(None, ge=2, le=100)
    """The number of workers. Each worker either picks or replenishes."""
    robots: int | None = Field(None, ge=2, le=1000)
    """The number of robots. Each robot serves either picking or replenishment."""
    to_pod_s: float | None = Field(None, ge=0.01, le=3600)
    """The mean driving time from one storage location to another."""
    to_station_s: float | None = Field(None, ge=0.01, le=3600)
    """The mean driving time between a storage location and a station, one way."""
    orders_per_hour: float | None = Field(None, ge=1, le=100_000)
    """The mean arrival rate of orders, over peak and normal periods together."""
    peak_h: float = Field(3.0, ge=0.01, le=1000)
    """The mean length of a peak."""
    normal_h: float = Field(12.0, ge=0.01, le=1000)
    """The mean time between peaks."""
    peak_factor: float | None = Field(None, ge=1, le=1000)
    """The arrival rate in a peak, as a multiple of the normal rate. If unset, `normal_h / peak_h`,
    and at least 1."""
    pods: int = Field(30, ge=1, le=1000)
    """The number of pods. Each order occupies one pod until it is picked."""
    backlog: int = Field(20, ge=1, le=100_000)
    """The maximum number of orders that wait for a pod. Further orders are lost."""
    pick_s: float = Field(10.0, ge=0.01, le=3600)
    """The mean time to pick an order."""
    put_s: float = Field(30.0, ge=0.01, le=3600)
    """The mean time to replenish a pod."""
    replenished_share: Share = 0.2
    """The probability that a pod needs replenishment after a pick."""
    stockout_exponent: float = Field(7.0, gt=0, le=100)
    """The probability of a stock-out is the share of pods that need replenishment, raised to this
    power."""
    waiting_eur_s: NotNegative = 0.00023
    """The cost of an open order per second."""
    lost_order_eur: NotNegative = 20.0
    """The cost of a lost sale."""
    choices: RuleChoices = RuleChoices()

    @property
    def site(self) -> Site:
        given = {name: getattr(self, name) for name in Site._fields}
        return SITES[self.floor]._replace(**{k: v for k, v in given.items() if v is not None})

    @model_validator(mode="after")
    def check_size(self) -> Self:
        if (states := (self.pods + 1) * (self.pods + 2 + 2 * self.backlog)) > MOST_STATES:
            raise ValueError(
                f"These pods and this backlog make {states:,} states, and the limit is "
                f"{MOST_STATES:,}. For a whole warehouse, use realtime-peak."
            )
        return self
