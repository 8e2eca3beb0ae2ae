"""The page for a manager: the answer, the floor, the costs, the days and the assumptions."""

from pathlib import Path

import numpy as np

from ...pages.drawing import Chart
from ...pages.page import Section, Table, write_page
from ..demand import staffed_hours
from ..fleets import listed
from . import charts, words
from .assumptions import assumptions
from .designs import Design
from .money import CHANGE, Account, sensitivities
from .planning import BAD, BAD_PEAK, BusinessCase
from .words import duration, money, per_order

SKUS_SHOWN = 5
DAY_HEADER = ["Day", "Orders", "Late orders", "Mean time to finish an order", "99% are done within"]
PARTS = ["Robots", "Pods", "Pick stations", "Replenishment stations", "Chargers", "Floor, m²"]


def write_report(case: BusinessCase, policy: str, folder: Path, files: list[str]) -> None:
    assumed = [
        ["Subject", "What is assumed", "To change it"],
        *map(list, assumptions(case, policy)),
    ]
    sections = [
        floor_section(case),
        cost_section(case),
        peak_section(case),
        bad_day_section(case),
        growth_section(case),
        Section("Every assumption", tables=[Table("", assumed, is_text=True)]),
    ]
    orders = case.scenario.demand.orders
    title = f"A robotic picking system for {Path(orders).name if orders else case.scenario.name}"
    subject = (
        "Robots carry shelves, called pods, to workers at pick stations. At replenishment "
        "stations, workers refill the pods with deliveries, called lots. A location is a "
        "place for one pod, and a SKU is one kind of article. "
        "All figures come from a simulation, with "
        "the assumptions below."
    )
    write_page(folder, title, subject, sections, lead=words.answer(case), beside=files, title=title)


def parts_of(design: Design) -> list[str]:
    return [f"{own:,.0f}" for own in design.quantities[: len(PARTS)]]


def floor_section(case: BusinessCase) -> Section:
    design, tables = case.design, []
    paragraphs = [words.building(case), words.congestion(case)]
    paragraphs.append(
        f"There are {design.locations:,} locations for {design.quantities.pods:,} pods."
        + f" Of the {design.fleet.robots} robots, {design.replenishment_robots} only "
        f"{'replenishes' if design.replenishment_robots == 1 else 'replenish'}."
        * bool(design.replenishment_robots)
    )
    if shortages := case.choice.shortages:
        rows = [
            [f"{noun.capitalize()}s", f"{has:,}", f"{needs:,}"]
            for noun, (has, needs) in shortages.items()
        ]
        tables.append(Table("What your floor lacks", [["", "It has", "It needs"], *rows]))
    if (storage := case.storage) and case.goods:
        columns = storage.units_per_day, storage.units, storage.pod_shares
        rows = [
            [case.goods.names[sku], *(f"{own[sku]:,.1f}" for own in columns)]
            for sku in np.argsort(-storage.pod_shares, kind="stable")[:SKUS_SHOWN]
        ]
        total = [
            f"All {listed({'SKU': len(storage.units)})}",
            *(f"{own.sum():,.1f}" for own in columns),
        ]
        header = ["SKU", "Units per day", "Units in stock", "Space, in full pods"]
        tables.append(Table("The SKUs that take the most space", [header, *rows, total], total[0]))
    chart = Chart("floor", "The floor, from above.", charts.floor_plan(design.scenario))
    return Section("The floor", tables=tables, charts=[chart], paragraphs=paragraphs)


def cost_section(case: BusinessCase) -> Section:
    if (account := case.account()) is None:
        return Section("The costs", paragraphs=words.finances(case))
    currency, own = account.prices.currency, account.quantities

    def cell(amount: float) -> str:
        return money(amount, currency)

    bought = [
        [name, f"{count:,}", money(price, currency, 2 * (price % 1 > 0)), cell(count * price)]
        for name, (count, price) in account.equipment.items()
        if count
    ]
    bought.append(["Installation and software", "", "", cell(account.prices.installation)])
    bought.append(["Investment", "", "", cell(account.investment)])
    hours = staffed_hours(case.design.scenario)
    bases = {
        "Labour": f"{own.labour_hours_per_day / hours:.0f} workers for {hours:.3g} hours per day",
        "Floor": f"{own.floor_m2:,.0f} m²",
        "Energy": f"{own.energy_kwh_per_day:,.1f} kWh per day",
        "Upkeep": f"{100 * account.prices.upkeep_share:g}% of the equipment",
    }
    yearly = [[name, bases[name], cell(cost)] for name, cost in account.running.items()]
    yearly += [
        ["Running cost", "", cell(account.running_cost)],
        ["Write-off", f"over {account.prices.life_years:g} years", cell(account.write_off)],
        ["Yearly cost", f"{account.orders_per_year:,.0f} orders", cell(account.yearly_cost)],
        [
            "Manual picking today",
            f"{account.orders_per_year:,.0f} orders",
            cell(account.manual_cost),
        ],
    ]
    tables = [
        Table("What is bought", [["", "Number", "Price", "Cost"], *bought], "Investment"),
        Table("Each year", [["", "For", "Cost"], *yearly], "Yearly cost"),
        sensitivity_table(account),
    ]
    if other := case.choice.next_best:
        designs = {"The cheapest": case.design, "The next best": other}
        note = (
            "Both keep enough orders on time. The next best is the cheapest with another number of "
            "pick stations."
        )
        tables.append(designs_table(case, "Another design", designs)._replace(note=note))
    pictures = [
        Chart("costs", "The yearly cost, against today's.", charts.yearly_costs(account)),
        Chart("cash", "The savings so far, less the investment.", charts.cash(account)),
    ]
    return Section("The costs", tables=tables, charts=pictures, paragraphs=words.finances(case))


def sensitivity_table(account: Account) -> Table:
    rows = [
        [own.assumption, words.outcome(own.lower), words.outcome(own.higher)]
        for own in sensitivities(account)[: words.MOST_SENSITIVE]
    ]
    note = (
        "The gain is over manual picking, after the write-off. As assumed, the design "
        f"{words.outcome(account)}."
    )
    header = ["Assumption", f"{CHANGE:.0%} lower", f"{CHANGE:.0%} higher"]
    return Table(
        "The three assumptions that move the answer most", [header, *rows], note=note, is_text=True
    )


def designs_table(case: BusinessCase, title: str, designs: dict[str, Design]) -> Table:
    rows = [["", *PARTS, *["Investment", "Cost per order"] * bool(case.terms.prices)]]
    for name, design in designs.items():
        rows.append([name, *parts_of(design)])
        if account := case.account(design):
            currency = account.prices.currency
            rows[-1] += [
                money(account.investment, currency),
                per_order(account.cost_per_order, currency),
            ]
    if not case.design.fleet.chargers:
        at = rows[0].index("Chargers")
        rows = [row[:at] + row[at + 1 :] for row in rows]
    return Table(title, rows)


def days_table(case: BusinessCase, is_bad: bool) -> Table:
    rows = [
        [
            name,
            f"{day.orders:,.0f}",
            f"{words.late(day)} ± {100 * day.late_share.margin:.1f}",
            duration(day.turnover_s),
            duration(day.slowest_s),
        ]
        for name, day in case.days.items()
        if (name in (BAD, BAD_PEAK)) == is_bad
    ]
    note = (
        f"{case.terms.promise:.1%} of the orders may be late. After ± stands the simulation's "
        "uncertainty, in percentage points."
    )
    return Table("", [DAY_HEADER, *rows], note=note)


def peak_section(case: BusinessCase) -> Section:
    peak, tables, pictures = case.design.peak, [days_table(case, is_bad=False)], []
    sized = f"The design is sized for {peak:g} times the orders of a mean day."
    if case.mean_day:
        designs = {"For the peak day": case.design, "For a mean day alone": case.mean_day}
        tables.append(designs_table(case, "What the peak adds", designs))
    else:
        sized = "The design is sized for a mean day, with no room for a peak."
    if (dates := case.file_days) and len(dates.dates) > 2:
        caption = "The days of the order file."
        pictures.append(Chart("days", caption, charts.units_by_day(dates, peak)))
    paragraphs = [" ".join([sized, *words.busiest_day(case)])]
    return Section("The peak day", tables=tables, charts=pictures, paragraphs=paragraphs)


def bad_day_section(case: BusinessCase) -> Section:
    meaning = (
        "On a bad day robots break down every few hours, pickers work unevenly, and one "
        "pick station is closed for some hours. The design is not sized for such a day."
    )
    tables = [days_table(case, is_bad=True)]
    if risks := words.risks(case):
        rows = [["Also keep in mind"], *([risk] for risk in risks)]
        tables.append(Table("", rows, is_text=True))
    return Section("A bad day, and what else could go wrong", tables=tables, paragraphs=[meaning])


def growth_section(case: BusinessCase) -> Section:
    if not case.years:
        return Section("Growth")
    years = dict(enumerate(words.years_ahead(case), start=1))
    designs = {f"Year {year}": choice.best for year, (choice, _) in years.items() if choice}
    paragraphs = [
        f"Demand changes by {case.wishes.growth:+.1%} per year. Each row is the whole system for "
        "that year, and not what is added in it."
    ]
    paragraphs += [
        f"Year {year} needs {added}." if choice else f"Year {year} has no design. {added}"
        for year, (choice, added) in years.items()
        if added
    ] or ["No year needs another station or more floor."]
    table = designs_table(case, "", {"Today": case.design} | designs)
    return Section("Growth", tables=[table], paragraphs=paragraphs)
