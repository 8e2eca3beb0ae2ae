"""A business case in sentences, for a reader who knows warehouses and no simulation."""

import shlex
from pathlib import Path

from ..fleets import listed
from ..report import long_run_warning
from ..sites import extent_m
from .days import CLOSED_H, FEWEST_DAYS, Day
from .designs import Choice
from .money import CHANGE, Account, sensitivities
from .planning import BAD, BAD_PEAK, BUSIEST, MEAN, PEAK, BusinessCase

MOST_SENSITIVE = 3


def money(amount: float, currency: str, digits: int = 0) -> str:
    return f"{currency} {amount:,.{digits}f}".strip()


def per_order(amount: float, currency: str) -> str:
    return money(amount, currency, 2 if amount >= 0.1 else 4)


def payback(account: Account) -> str:
    years = account.payback_years
    return "never" if years is None else f"{years:,.1f} years"


def late(day: Day) -> str:
    return f"{day.late_share.mean:.1%}"


def duration(seconds: float) -> str:
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"


def answer(case: BusinessCase) -> list[str]:
    """What is needed, where it stands, its cost, when it pays back, and what could go wrong."""
    mean, own = case.days[MEAN], case.days.get(PEAK, case.days[MEAN])
    demand = f"{mean.orders:,.0f} orders on a mean day"
    demand += f" and {own.orders:,.0f} on a peak day" * (PEAK in case.days)
    kind = "peak" if PEAK in case.days else "mean"
    service = (
        f"On a {kind} day {late(own)} of the orders are late, where {case.terms.promise:.1%} are "
        f"allowed, and {late(case.days.get(BAD_PEAK, case.days[BAD]))} if robots also break down "
        f"and a pick station closes for {min(CLOSED_H, case.scenario.measured_h):g} hours."
    )
    return [f"For {demand}, you need {case.design}.", building(case), *finances(case), service]


def building(case: BusinessCase) -> str:
    area = f"{case.design.quantities.floor_m2:,.0f} m²"
    stock = f" with {case.storage.days:g} days of stock" if case.storage else ""
    if case.choice.shortages:
        return (
            f"Your floor is too small{stock}: it is short of {shortage(case.choice)}, so the "
            f"figures here are for a new floor of {area}."
        )
    if case.terms.keeps_floor:
        return f"The system{stock} fits on your floor of {area}."
    width_m, depth_m, storeys = extent_m(case.design.scenario)
    upstairs = f" on each of {storeys} storeys" * (storeys > 1)
    return (
        f"The system{stock} needs {area} of floor, or {width_m:.0f} by {depth_m:.0f} m{upstairs}."
    )


def shortage(choice: Choice) -> str:
    return listed({noun: needs - has for noun, (has, needs) in choice.shortages.items()})


def finances(case: BusinessCase) -> list[str]:
    if (account := case.account()) is None:
        own = case.design.quantities
        return [
            f"It takes {own.labour_hours_per_day:,.0f} hours of labour and "
            f"{own.energy_kwh_per_day:,.1f} kWh per day.",
            "No prices were given with --costs, so its cost and its payback are unknown.",
        ]
    prices, currency = account.prices, account.prices.currency
    cost = (
        f"It costs {money(account.investment, currency)} to buy and "
        f"{money(account.running_cost, currency)} per year to run, which with the write-off is "
        f"{per_order(account.cost_per_order, currency)} per order, against "
        f"{per_order(prices.manual_cost_per_order, currency)} today."
    )
    if (years := account.payback_years) is None:
        manual = money(account.manual_cost, currency)
        return [cost, f"It never pays back, because manual picking costs only {manual} per year."]
    saving = f"It saves {money(account.saving, currency)} per year before the write-off"
    saving += " at today's demand" * bool(case.wishes.growth)
    if years > prices.life_years:
        return [
            cost,
            f"{saving}, so it never pays back within its life of {prices.life_years:g} years: "
            f"that would take {payback(account)}.",
        ]
    return [cost, f"{saving}, and pays back in {payback(account)}."]


def congestion(case: BusinessCase) -> str:
    design = case.design
    if case.terms.traffic == "free":
        return "As you chose, robots pass through each other. A real fleet may have to be larger."
    if (added := design.fleet.robots - design.free_robots) > 0:
        return (
            f"Because robots wait for each other in the aisles, "
            f"{listed({'robot': added})} had to be added."
        )
    return "Robots wait for each other in the aisles, but no robot had to be added for that."


def busiest_day(case: BusinessCase) -> list[str]:
    if (dates := case.file_days) is None:
        return []
    at, count = dates.busiest, len(dates.dates)
    lines = [
        f"The file's busiest day is {dates.dates[at]}, with {dates.orders[at]:,} orders and "
        f"{dates.units[at]:,.0f} units: {dates.peak:.2f} times the units of its mean day."
    ]
    if (volume := case.scenario.demand.volume or 1) != 1:
        lines.append(f"All other figures are for {volume:g} times the file's orders.")
    if count < FEWEST_DAYS:
        lines.append(
            f"The file has only {listed({'day': count})}, which is too few to show a peak."
        )
    return lines


def risks(case: BusinessCase) -> list[str]:
    design, lines = case.design, []
    if (day := case.days.get(BUSIEST)) and day.late_share.mean > case.terms.promise:
        lines.append(
            f"A day like the file's busiest breaks the promise, with {late(day)} of the orders "
            f"late. To size for it, use --peak {day.demand:.2f}."
        )
    if not design.fleet.chargers:
        lines.append(
            "Batteries are left out. Real robots need chargers, and a few more robots to cover for "
            "those that charge. To size both, use --set battery.chargers=1."
        )
    if not case.storage:
        lines.append("The number of pods is the scenario's. To size it, use --days-of-stock.")
    elif case.goods and case.goods.litres is None:
        stock = case.scenario.stock
        lines.append(
            "The orders give no volumes, so a full pod is assumed to hold "
            f"{2 * stock.pod_slots / sum(stock.unit_slots):,.0f} units. If your goods are twice as "
            "large, you need twice the pods."
        )
    if not design.search.trials.least_orders_h:  # The search could not check that it keeps up.
        lines += long_run_warning(design.search, design.fleet)
    return lines


def outcome(account: Account) -> str:
    """The yearly gain over manual picking, after the write-off, and the payback."""
    amount = money(abs(account.gain), account.prices.currency)
    gain = f"{'gains' if account.gain >= 0 else 'loses'} {amount} per year"
    return f"{gain}, and pays back in {payback(account)}" if account.gain > 0 else gain


def what_matters(account: Account) -> list[str]:
    return [
        f"{own.assumption}. {CHANGE:.0%} lower: {outcome(own.lower)}. "
        f"{CHANGE:.0%} higher: {outcome(own.higher)}."
        for own in sensitivities(account)[:MOST_SENSITIVE]
    ]


def to_add(before: Choice, after: Choice) -> str:
    """The stations and the floor area that the design `after` needs beyond `before`, in words."""
    old, new = before.best.quantities, after.best.quantities
    stations = {
        "more pick station": max(new.pick_stations - old.pick_stations, 0),
        "more replenishment station": max(
            new.replenishment_stations - old.replenishment_stations, 0
        ),
    }
    parts = [listed(stations)] if any(stations.values()) else []
    if after.shortages and not before.shortages:
        parts.append(
            f"a new floor of {new.floor_m2:,.0f} m², as yours is short of {shortage(after)}"
        )
    elif new.floor_m2 > old.floor_m2:
        parts.append(f"{new.floor_m2 - old.floor_m2:,.0f} m² more floor than the year before")
    return ", and ".join(parts)


def years_ahead(case: BusinessCase) -> list[tuple[Choice | None, str]]:
    """For each future year: its design and what it adds, or None and why there is no design."""
    before, years = case.choice, list[tuple[Choice | None, str]]()
    for choice in case.years:
        if isinstance(choice, str):
            years.append((None, choice))
        else:
            years.append((choice, to_add(before, choice)))
            before = choice
    return years


def printed(case: BusinessCase) -> list[str]:
    lines = [*answer(case), "", congestion(case), *busiest_day(case)]
    if case.mean_day:
        lines.append(f"A mean day alone would need {case.mean_day}.")
    if (other := case.choice.next_best) and (account := case.account(other)):
        cost = per_order(account.cost_per_order, account.prices.currency)
        lines.append(f"The next best design has {other}, and costs {cost} per order.")
    lines += risks(case)
    if account := case.account():
        lines += [
            "",
            "These assumptions move the gain over manual picking most.",
            *what_matters(account),
        ]
    lines += [""] * bool(case.years)
    for year, (choice, added) in enumerate(years_ahead(case), start=1):
        needs = f" It needs {added}." * bool(added)
        lines.append(f"Year {year}: {choice.best}.{needs}" if choice else f"Year {year}: {added}")
    return lines


def how_to_evaluate(folder: Path, policy: str) -> str:
    words = ["rmfs", "evaluate", "--scenario", str(folder / "scenario.yaml"), "--policy", policy]
    return f"To check the design on fresh seeds: {shlex.join(words)}"
