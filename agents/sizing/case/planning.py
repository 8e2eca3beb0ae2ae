"""Work out a business case: the design, the days that it is tried on, and the years ahead."""

from collections.abc import Container
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from rmfs_gym import InputError, load_scenario
from rmfs_gym.errors import warn
from rmfs_gym.scenario import RealtimeScenario

from ...progress import console
from ..demand import scaled_demand
from ..fleets import in_real_time
from .days import FEWEST_DAYS, Day, FileDays, file_days, play_day
from .designs import Choice, Design, NoDesign, Terms, choose
from .money import Account
from .storage import Goods, Storage, goods_of, storage_for

FLOOR_KEYS = "floor.block_columns", "floor.block_rows"
MEAN, PEAK, BUSIEST = "A mean day", "The peak day", "As many units as on the file's busiest day"
BAD, BAD_PEAK = "A bad day", "A bad peak day"


class Wishes(NamedTuple):
    """The options that ask for a business case. Each is None unless it was given."""

    days_of_stock: float | None
    pod_litres: float | None
    peak: float | None
    growth: float | None
    years: int | None


@dataclass
class BusinessCase:
    scenario: RealtimeScenario
    """The scenario with today's demand on a mean day."""
    wishes: Wishes
    terms: Terms
    goods: Goods | None
    storage: Storage | None
    choice: Choice
    file_days: FileDays | None
    mean_day: Design | None = None
    """The design that a mean day would need, if the case is sized for a peak."""
    days: dict[str, Day] = field(default_factory=dict)
    years: list[Choice | str] = field(default_factory=list)
    """For each future year: its design, or why there is none."""

    @property
    def design(self) -> Design:
        return self.choice.best

    def account(self, design: Design | None = None) -> Account | None:
        prices = self.terms.prices
        return Account((design or self.design).quantities, prices) if prices else None


def check_settings(scenario: RealtimeScenario, wishes: Wishes, given: Container[str]) -> None:
    if wishes.days_of_stock and scenario.stock.contents:
        raise InputError(
            "--days-of-stock decides the stock, and so does stock.contents. Leave out one of them."
        )
    if wishes.days_of_stock and "stock.pods" in given:
        warn("stock.pods has no effect, because --days-of-stock decides the number of pods.")
    demand, priority_keys = scenario.demand, ("demand.priority_share", "demand.priority_due_s")
    is_half_set = "demand.due_s" in given and not any(key in given for key in priority_keys)
    if is_half_set and demand.priority_share and not demand.cutoffs:
        warn(
            f"{demand.priority_share:.0%} of the orders have priority, and are still due after "
            f"{demand.priority_due_s / 60:g} min. To give all orders your due time, add "
            "--set demand.priority_share=0"
        )
    for key in ("fleet.replenishment_robots", "floor.replenishment_stations"):
        if key in given:
            warn(f"{key} has no effect, because replenishment is sized too.")


def keeps_floor(scenario: RealtimeScenario, given: Container[str]) -> bool:
    """Whether the user has chosen the floor, by a layout or by its numbers of blocks."""
    return bool(scenario.layout) or any(key in given for key in FLOOR_KEYS)


def traffic_for(scenario: RealtimeScenario, is_chosen: bool) -> str:
    """The traffic that designs are checked in. Free traffic is kept only if the user chose it."""
    return scenario.traffic if is_chosen or scenario.traffic != "free" else "reserved"


def make_case(scenario: RealtimeScenario, wishes: Wishes, terms: Terms) -> BusinessCase:
    """Find today's design, and simulate it on other days. `add_years` adds the future years."""
    if (dates := file_days(scenario)) and len(dates.dates) < FEWEST_DAYS:
        warn(
            f"{scenario.demand.orders} has orders on only {len(dates.dates)} of the {FEWEST_DAYS} "
            "days that it takes to show a peak. Use a longer export, or choose --peak from what "
            "you know of your busiest days."
        )
    goods = goods_of(scenario, wishes.pod_litres) if wishes.days_of_stock else None
    peak = wishes.peak or 1
    console.print(f"Sizing for {'a mean day' if peak == 1 else 'the peak day'}.")
    storage, changes = changes_for(scenario, goods, wishes, 1, peak)
    choice = choose(scenario, changes, peak, terms, with_next_best=True)
    case = BusinessCase(scenario, wishes, terms, goods, storage, choice, dates)
    if peak != 1:
        console.print("Sizing for a mean day.")
        case.mean_day = choose(
            scenario, changes_for(scenario, goods, wishes, 1, 1)[1], 1, terms
        ).best

    console.print("Trying the design on other days, and on a bad one.")
    demands = {MEAN: 1.0} | ({PEAK: peak} if peak != 1 else {})
    demands |= {BUSIEST: dates.peak} if dates and len(dates.dates) > 1 else {}
    case.days = {name: play_day(case.design, demand) for name, demand in demands.items()}
    case.days[BAD] = play_day(case.design, 1, is_bad=True)
    if peak != 1:
        case.days[BAD_PEAK] = play_day(case.design, peak, is_bad=True)
    return case


def add_years(case: BusinessCase) -> None:
    """Each year is sized afresh, for its own peak and with its own days of stock."""
    wishes, peak = case.wishes, case.design.peak
    for year in range(1, (wishes.years or 0) + 1):
        console.print(f"Sizing for year {year} of {wishes.years}.")
        try:
            grown = (1 + (wishes.growth or 0)) ** year
            _, changes = changes_for(case.scenario, case.goods, wishes, grown, peak)
            case.years.append(choose(case.scenario, changes, peak, case.terms))
        except InputError as error:
            case.years.append(str(error))
            if not isinstance(
                error, NoDesign
            ):  # A limit has been passed, and later years pass it too.
                return


def changes_for(
    scenario: RealtimeScenario, goods: Goods | None, wishes: Wishes, grown: float, peak: float
) -> tuple[Storage | None, dict[str, Any]]:
    """The storage and the settings for a grown demand. Stock follows the mean day, not the peak."""
    changes = scaled_demand(scenario, grown * peak)
    if not (goods and wishes.days_of_stock):
        return None, changes
    mean_day = in_real_time(load_scenario(scenario, scaled_demand(scenario, grown)))
    storage = storage_for(mean_day, goods, wishes.days_of_stock)
    return storage, changes | storage.settings
