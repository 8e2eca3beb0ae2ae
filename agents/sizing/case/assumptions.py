"""Everything that a business case takes for granted, each with the way to change it."""

from pathlib import Path

import numpy as np

from rmfs_gym.demand import build_demand
from rmfs_gym.scenario.sentences import clock, describe_cutoff, describe_spans

from ..demand import staffed_hours
from ..sites import OCCUPIED
from .days import bad_day
from .designs import REPLENISHMENT_USE
from .planning import BusinessCase
from .prices import KEYS, MEANINGS, NO_MONEY
from .words import duration

Row = tuple[str, str, str]
"""The subject, what is assumed, and the settings or options that change it."""


def assumptions(case: BusinessCase, policy: str) -> list[Row]:
    return [*of_orders(case), *of_stock(case), *of_work(case, policy), *of_money(case)]


def of_orders(case: BusinessCase) -> list[Row]:
    demand, terms = case.scenario.demand, case.terms
    source = f"Orders are generated for {demand.skus:,} SKUs."
    if demand.orders:
        source = f"Orders are sampled from {Path(demand.orders).name}."
    if (demand.volume or 1) != 1:
        source += f" There are {demand.volume:g} times as many."
    is_even = np.ptp(build_demand(demand).daily_profile) == 0
    rhythm = (
        "evenly over all 24 hours" if is_even else "at their usual rate for each hour of the day"
    )
    due = f"An order is due {duration(demand.due_s)} after it arrives."
    if demand.cutoffs:
        due = " ".join(map(describe_cutoff, demand.cutoffs))
    elif demand.priority_share and demand.priority_due_s != demand.due_s:
        due += f" For {demand.priority_share:.0%} of them, it is {duration(demand.priority_due_s)}."
    promise = (
        f"At most {terms.promise:.1%} of the orders are late, on average over {terms.seeds} "
        f"simulated periods of {case.scenario.measured_h:g} h, with 95% confidence. A single day "
        "can be worse."
    )
    rows = [
        ("Orders", source, "--orders, demand.volume"),
        ("Times of day", f"Orders arrive at random, {rhythm}.", "demand.arrivals.daily_profile"),
        ("Due times", due, "demand.due_s, demand.priority_share, demand.cutoffs"),
        ("The promise", promise, "--late-share"),
        ("The peak", f"The design is for {case.design.peak:g} times the mean demand.", "--peak"),
    ]
    if growth := case.wishes.growth:
        rows.append(("Growth", f"Demand and stock change by {growth:+.1%} per year.", "--growth"))
    return rows


def of_stock(case: BusinessCase) -> list[Row]:
    stock, storage, goods = case.scenario.stock, case.storage, case.goods
    amount = f"The scenario's {stock.pods:,} pods are kept."
    if storage:
        amount = (
            f"Each SKU has {storage.days:g} days of its mean demand in stock, and one lot of "
            f"{storage.lot_units:g} units."
        )
    space = f"A full pod holds {2 * stock.pod_slots / sum(stock.unit_slots):,.0f} units of any SKU."
    settings = "stock.pod_slots, stock.initial_fill"
    if goods and goods.litres is not None:
        space = (
            f"A pod holds {goods.pod_litres:,.0f} litres, and the units' volumes are the file's."
        )
        space += f" {goods.without_volume:,} SKUs have none, and get the median." * bool(
            goods.without_volume
        )
        settings = "--pod-litres, stock.initial_fill"
    space += f" Pods are {stock.initial_fill:.0%} full on average."
    floor = "The floor is yours, and all of its replenishment stations are bought and staffed."
    if case.choice.shortages or not case.terms.keeps_floor:
        floor = "Blocks of pods stand between one-way aisles, on cells of 1 m²."
        floor += f" Pods take up to {OCCUPIED:.0%} of the locations." * bool(storage)
    floor += " The area leaves out docks, packing and offices."
    return [
        ("Stock", amount, "--days-of-stock"),
        ("Space in a pod", space, settings),
        ("Floor", floor, "--layout"),
    ]


def of_work(case: BusinessCase, policy: str) -> list[Row]:
    scenario = case.design.scenario
    picking, shifts, fleet, bad = (
        scenario.picking,
        scenario.shifts,
        scenario.fleet,
        bad_day(scenario),
    )
    hours = f"Every station is staffed for {staffed_hours(scenario):.3g} hours on every working day"
    hours += ", also outside the peak." if case.design.peak > 1 else "."
    if shifts.pause_h:
        hours += f" Work stops from {describe_spans([shifts.pause_h])}."
    breaks = describe_spans(shifts.breaks)
    hours += f" Breaks are from {breaks}." if breaks else " Pickers take no breaks."
    hours += f" {len(shifts.closures)} closures of stations count." * bool(shifts.closures)
    failures = "On a usual day no robot fails."
    if fleet.mtbf_h:
        failures = (
            f"A robot fails every {fleet.mtbf_h:g} h, and its repair takes "
            f"{fleet.repair_min:g} min."
        )
    closure = bad["shifts.closures"][-1]
    bad_text = (
        f"Each robot fails every {bad['fleet.mtbf_h']:g} h, for {bad['fleet.repair_min']:g} min. "
        f"Pick times vary by {bad['picking.variation']:.0%}. One pick station is closed from "
        f"{clock(closure['from_h'] % 24)} to {clock(closure['to_h'] % 24)}."
    )
    replenishing = (
        f"Putting a lot on a pod takes {scenario.replenishment.put_s:g} s. Replenishment is "
        "sized to "
        f"be at most {REPLENISHMENT_USE:.0%} busy while it replaces all that is picked."
    )
    batteries = "Robots never charge, and use energy only to drive and to lift."
    if scenario.chargers:
        battery = scenario.battery
        batteries = (
            f"A battery holds {battery.capacity_kj / 3600:.2f} kWh, and charges at "
            f"{battery.charge_kj_s:g} kW."
        )
    speed = f"Robots drive at up to {scenario.physics.speed_m_s:g} m/s, and " + (
        "pass through each other." if scenario.traffic == "free" else "avoid each other."
    )
    return [
        (
            "Picking",
            f"A unit takes {picking.handle_s:g} s, and a station works on "
            f"{picking.order_slots} orders at once.",
            "picking.handle_s, picking.order_slots",
        ),
        ("Replenishment", replenishing, "replenishment.put_s"),
        ("Working hours", hours, "shifts.pause_h, shifts.breaks"),
        ("Robots", speed, "physics, --traffic"),
        ("Batteries", batteries, "battery"),
        ("Failures", failures, "fleet.mtbf_h, fleet.repair_min"),
        ("A bad day", bad_text, "fleet.mtbf_h, picking.variation"),
        ("Control", f"Orders and pods are chosen by a control method: {policy}.", "--policy"),
    ]


def of_money(case: BusinessCase) -> list[Row]:
    if (prices := case.terms.prices) is None:
        return []
    rows = []
    for key in KEYS:
        value = getattr(prices, key)
        has_cents = key not in NO_MONEY and value % 1 and value == round(value, 2)
        number = f"{value:,.2f}" if has_cents else f"{value:,.10g}"
        text = f"{prices.currency * (key not in NO_MONEY)} {number}".strip()
        rows.append((MEANINGS[key], f"{100 * value:g}%" if key == "upkeep_share" else text, key))
    method = (
        "There is no interest, tax or inflation. Payback is the investment over the yearly saving, "
        "at today's demand. Every working day is a mean day."
    )
    return [*rows, ("Accounting", method, "")]
