"""What a design costs, and when it has paid for itself. Nothing is discounted."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from .prices import KEYS, MEANINGS, Prices

KJ_PER_KWH = 3600
CHANGE = 0.2
"""Each assumption is lowered and raised by this share, to see how much it matters."""
ORDERS = "Orders per day, with the same design and no new check of lateness"
VARIED = MEANINGS | {"labour_hour": "Labour, per hour, with today's cost per order unchanged"}


class Quantities(NamedTuple):
    """What a design is made of, and what it uses on a mean working day."""

    robots: int
    pods: int
    pick_stations: int
    replenishment_stations: int
    chargers: int
    floor_m2: float
    labour_hours_per_day: float
    energy_kwh_per_day: float
    orders_per_day: float


@dataclass(frozen=True)
class Account:
    quantities: Quantities
    prices: Prices

    @property
    def equipment(self) -> dict[str, tuple[int, float]]:
        """The number and the price of each thing that is bought."""
        own, prices = self.quantities, self.prices
        return {
            "Robots": (own.robots, prices.robot),
            "Pods": (own.pods, prices.pod),
            "Pick stations": (own.pick_stations, prices.pick_station),
            "Replenishment stations": (own.replenishment_stations, prices.replenishment_station),
            "Chargers": (own.chargers, prices.charger),
        }

    @property
    def equipment_cost(self) -> float:
        return sum(count * price for count, price in self.equipment.values())

    @property
    def investment(self) -> float:
        return self.equipment_cost + self.prices.installation

    @property
    def running(self) -> dict[str, float]:
        """The running costs per year, by kind."""
        own, prices = self.quantities, self.prices
        return {
            "Labour": own.labour_hours_per_day * prices.working_days * prices.labour_hour,
            "Floor": own.floor_m2 * prices.floor_m2_year,
            "Energy": own.energy_kwh_per_day * prices.working_days * prices.energy_kwh,
            "Upkeep": self.equipment_cost * prices.upkeep_share,
        }

    @property
    def running_cost(self) -> float:
        return sum(self.running.values())

    @property
    def write_off(self) -> float:
        return self.investment / self.prices.life_years

    @property
    def yearly_cost(self) -> float:
        return self.running_cost + self.write_off

    @property
    def orders_per_year(self) -> float:
        return self.quantities.orders_per_day * self.prices.working_days

    @property
    def cost_per_order(self) -> float:
        return self.yearly_cost / self.orders_per_year

    @property
    def manual_cost(self) -> float:
        return self.orders_per_year * self.prices.manual_cost_per_order

    @property
    def saving(self) -> float:
        """The cash that is saved each year, before the investment is written off."""
        return self.manual_cost - self.running_cost

    @property
    def gain(self) -> float:
        """The saving after the write-off."""
        return self.manual_cost - self.yearly_cost

    @property
    def payback_years(self) -> float | None:
        """None if the design never pays back."""
        return self.investment / self.saving if self.saving > 0 else None

    def figures(self) -> dict[str, float | None]:
        return {
            "investment": self.investment,
            "running_cost": self.running_cost,
            "yearly_cost": self.yearly_cost,
            "manual_cost": self.manual_cost,
            "cost_per_order": self.cost_per_order,
            "payback_years": self.payback_years,
        }


class Sensitivity(NamedTuple):
    assumption: str
    lower: Account
    higher: Account

    @property
    def swing(self) -> float:
        return abs(self.higher.gain - self.lower.gain)


def sensitivities(account: Account) -> list[Sensitivity]:
    """Vary each assumption for the same design. The largest effect on the yearly gain is first."""
    own, prices = account.quantities, account.prices

    def with_price(key: str, factor: float) -> Account:
        return Account(own, replace(prices, **{key: factor * getattr(prices, key)}))

    def with_orders(factor: float) -> Account:
        scaled = own._replace(
            orders_per_day=factor * own.orders_per_day,
            energy_kwh_per_day=factor * own.energy_kwh_per_day,
        )
        return Account(scaled, prices)

    factors = 1 - CHANGE, 1 + CHANGE
    found = [
        Sensitivity(VARIED[key], *(with_price(key, factor) for factor in factors))
        for key in KEYS
        if key != "working_days"  # A year cannot have 20% more days. Orders are varied instead.
    ]
    found.append(Sensitivity(ORDERS, *map(with_orders, factors)))
    return sorted(found, key=lambda own: -own.swing)
