"""`rmfs size` for a whole system, against hand-worked stock and against trying every design."""

import csv
import json
import math
from html import escape
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml

from rmfs_agents import evaluate
from rmfs_agents.evaluation.names import policy_for
from rmfs_agents.playing.episodes import play
from rmfs_agents.sizing.case.storage import goods_of, storage_for
from rmfs_agents.sizing.demand import staffed_hours
from rmfs_agents.sizing.fleets import Fleet
from rmfs_agents.sizing.implied import implied_due_times
from rmfs_agents.sizing.report import refusal
from rmfs_agents.sizing.trials import Trials
from rmfs_agents.statistics import estimate
from rmfs_gym import InputError, load_scenario
from rmfs_gym.errors import InputWarning
from rmfs_gym.formats.amounts import read_volumes
from rmfs_gym.seeds import VALIDATION_SEEDS

RULES = "pod-match/nearest/nearest"
EXAMPLES = Path(__file__).parents[2] / "examples"
COSTS = yaml.safe_load((EXAMPLES / "costs.yaml").read_text()) | {"upkeep_share": 0.06}
SHOP = {
    "demand.arrivals.kind": "poisson",
    "demand.arrivals.orders_per_hour": 120,
    "demand.due_s": 900,
    "demand.priority_share": 0,
    "warmup_h": 1,
    "measured_h": 4,
}
ODD_SKU = "=1+1<script>"


def size(rmfs, *more, changes=SHOP, **how):
    options = [word for key, value in changes.items() for word in ("--set", f"{key}={value}")]
    return rmfs("size --scenario realtime-small --episodes 8 --out here", *options, *more, **how)


def export(folder, header="", cells=("", "")):
    """Two whole days. Each has 24 orders, with 120 units of one SKU and 24 of another."""
    rows = [f"order,sku,quantity,date{header}"]
    for number in range(48):
        day = f"2024-05-0{1 + number // 24}"
        rows += [f"{number},{ODD_SKU},5,{day}{cells[0]}", f"{number},tea,1,{day}{cells[1]}"]
    (path := Path(folder, "orders.csv")).write_text("\n".join(rows), encoding="utf-8")
    return path


def planned(path, **changes):
    own = {"demand.volume": 1, "demand.part": "all", "demand.popularity_from": "all"}
    return load_scenario("realtime-lean", own | changes, orders=path)


def test_pods_by_hand(tmp_path):
    scenario = planned(export(tmp_path))
    storage = storage_for(scenario, goods_of(scenario, None), 10)
    assert storage.units.tolist() == pytest.approx([1208, 248])
    assert storage.pods == math.ceil(1456 / 100 / 0.7) == 21


def test_pods_by_hand_from_volumes(tmp_path):
    scenario = planned(export(tmp_path, ",Volume (l)", (",4", ",40")))
    storage = storage_for(scenario, goods_of(scenario, 500), 10)
    assert storage.pods == math.ceil((1208 * 4 + 248 * 40) / 500 / 0.7) == 43
    assert storage.settings["stock.pod_slots"] == int(500 / (14_752 / 1456))
    with pytest.raises(InputError, match="'tea' takes 40 litres"):
        goods_of(scenario, 30)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        (",Unit volume m³", (",0.004", ",0.04")),
        (",Volume", (',"4,000 cm3"', ",40 l")),
        (",Total volume (litres)", (",20", ",40")),
        (",Volumen,Volume unit", (",4000,ml", ",40,L")),
        (",Length in cm,Width (cm),Height (mm)", (",20,20,100", ',20,20,"1,000"')),
    ],
)
def test_volumes_as_exports_have_them(tmp_path, header, cells):
    columns = {"sku": ["sku"], "quantity": ["quantity"]}
    volumes = read_volumes(export(tmp_path, header, cells), columns)
    assert volumes == pytest.approx({ODD_SKU: 4, "tea": 40})


def test_a_volume_without_a_unit_is_not_guessed(tmp_path):
    with pytest.warns(InputWarning, match="names no unit"):
        assert read_volumes(export(tmp_path, ",Volume", (",4", ",40")), {"sku": ["sku"]}) == {}


@pytest.mark.parametrize(
    ("changes", "hours"),
    [
        ({}, 24),
        ({"shifts.pause_h": [22, 6]}, 16),
        ({"demand.arrivals.daily_profile": [0, 1, 0], "demand.due_s": 7200}, 10),
        (
            {
                "demand.arrivals.daily_profile": [0, 1, 0],
                "demand.cutoffs": [{"order_by_h": 16, "ship_by_h": 19}],
            },
            11,
        ),
    ],
)
def test_staffed_hours_by_hand(changes, hours):
    scenario = load_scenario("realtime-lean", {"demand.arrivals.kind": "poisson"} | changes)
    assert staffed_hours(scenario) == pytest.approx(hours, abs=0.02)


def test_due_times_grow_only_if_the_user_gave_none(tmp_path):
    scenario = planned(export(tmp_path), **{"picking.handle_s": 1800})  # 3 h for an order
    with pytest.warns(InputWarning, match="due after 8 h"):
        assert implied_due_times(scenario, 0.05, ())["demand.due_s"] == 8 * 3600
    assert implied_due_times(scenario, 0.05, {"demand.due_s"}) == {}
    assert implied_due_times(planned(export(tmp_path)), 0.05, ()) == {}


@pytest.mark.slow
@pytest.mark.parametrize(("robot", "labour"), [(25_000, 22), (400_000, 0)])
def test_no_design_is_cheaper_and_keeps_the_promise(rmfs, robot, labour):
    prices = COSTS | {"robot": robot, "labour_hour": labour, "energy_kwh": 0, "floor_m2_year": 0}
    Path("costs.yaml").write_text(yaml.safe_dump(prices))
    changes = SHOP | {"floor.block_rows": 6}
    found = json.loads(size(rmfs, "--costs", "costs.yaml", "--json", changes=changes))

    def scenario_with(stations, robots):
        fleet = {"floor.pick_stations": stations, "fleet.robots": robots}
        return load_scenario("realtime-small", changes | found["settings"] | fleet)

    def keeps(design):
        scenario = scenario_with(*design)
        episodes = play(policy_for(RULES, scenario, "throughput"), scenario, VALIDATION_SEEDS[:8])
        return sum(estimate([episode.measures["late_share"] for episode in episodes])) <= 0.05

    def yearly_cost(design):
        stations, robots = design
        equipment = robots * robot + found["pods"] * 250 + stations * 30_000 + 20_000
        return (equipment + 150_000) / 8 + 0.06 * equipment + (stations + 1) * 24 * 300 * labour

    designs = sorted(((s, r) for s in (1, 2, 3) for r in range(2, 12)), key=yearly_cost)
    cheapest = next(filter(keeps, designs))
    assert (found["pick_stations"], found["robots"]) == cheapest
    assert found["yearly_cost"] == pytest.approx(yearly_cost(cheapest))
    assert found["cost_per_order"] == pytest.approx(yearly_cost(cheapest) / (120 * 24 * 300))
    assert found["next_best"]["yearly_cost"] > found["yearly_cost"]
    fresh = evaluate(RULES, "here/scenario.yaml", episodes=8)
    assert fresh.scenario.traffic == "reserved"
    assert fresh.mean(RULES, "late_share").mean < 0.05


@pytest.mark.slow
def test_replenishment_keeps_up_where_the_preset_would_not(rmfs):
    changes = SHOP | {"replenishment.put_s": 240}
    found = json.loads(size(rmfs, "--days-of-stock", "2", "--json", changes=changes))
    assert found["replenishment_stations"] > 1
    later = load_scenario("here/scenario.yaml", {"warmup_h": 150, "traffic": "free"})
    assert evaluate(RULES, later, episodes=2).mean(RULES, "late_share").mean < 0.1


@pytest.mark.slow
@pytest.mark.parametrize("due_h", [10, 30])
def test_long_due_times_do_not_hide_a_growing_backlog(rmfs, due_h):
    changes = {key: value for key, value in SHOP.items() if key.startswith("demand")}
    changes |= {"demand.due_s": 3600 * due_h, "shifts.pause_h": [22, 6], "traffic": "free"}
    size(rmfs, "--days-of-stock", "5", changes=changes)
    later = load_scenario("here/scenario.yaml", {"warmup_h": 240})
    assert evaluate(RULES, later, episodes=3).mean(RULES, "late_share").mean < 0.1


def test_a_fleet_that_is_on_time_but_falls_behind_is_refused_for_that_reason():
    scenario = load_scenario("realtime-small", SHOP | {"demand.due_s": 86_400, "traffic": "free"})
    trials = Trials(policy_for(RULES, scenario, None), scenario, 0.05, 4, least_orders_h=500)
    assert not trials.keeps(fleet := Fleet(1, 3, 0))
    assert trials.late_share(fleet).mean == 0
    first, second = refusal(SimpleNamespace(trials=trials, scenario=scenario))
    assert first == "No fleet keeps up with 500 orders per hour."
    assert "--late-share" not in second


@pytest.mark.slow
def test_a_design_for_a_peak_is_priced_with_the_energy_of_a_mean_day(rmfs):
    options = "--peak", "4", "--json", "--out", "case", "--orders", export(".")
    changes = {"demand.volume": 6, "warmup_h": 1, "measured_h": 4}
    found = json.loads(size(rmfs, *options, changes=changes))

    def kwh_per_day(volume):
        day = load_scenario("case/scenario.yaml", {"demand.volume": volume})
        rules = "pod-match/nearest/nearest"
        unit_kj = evaluate(rules, day, episodes=8).mean(rules, "kj_per_unit").mean
        return 24 * found["demand_units_h"] / 4 * unit_kj / 3600

    mean_day, peak_day = kwh_per_day(6), kwh_per_day(24)
    assert abs(found["energy_kwh_per_day"] - mean_day) < abs(peak_day - mean_day) / 2


@pytest.mark.slow
def test_a_peak_growth_and_a_floor_that_is_outgrown(rmfs):
    options = "--days-of-stock 7 --peak 3 --growth 1 --years 2 --json --costs"
    files = EXAMPLES / "costs.yaml", "--orders", export("."), "--layout", EXAMPLES / "floor.txt"
    changes = {"demand.volume": 2, "warmup_h": 1, "measured_h": 4}
    found = json.loads(size(rmfs, *options.split(), *files, changes=changes))
    assert (found["demand_units_h"], found["mean_day"]["demand_units_h"]) == pytest.approx((36, 12))
    assert found["orders_per_day"] == pytest.approx(48)
    pods = [math.ceil((7 * units + 16) / 70) for units in (288, 576, 1152)]
    assert [own["pods"] for own in (found, *found["years"])] == pods == [30, 58, 116]
    assert [own["fits"] for own in (found, *found["years"])] == [True, True, False]
    assert found["years"][1]["short"] == {"locations": math.ceil(116 / 0.95) - 72}
    assert found["payback_years"] is None

    page = Path("here/report.html").read_text(encoding="utf-8")
    assert page.count("<li>") == 5
    for words in ("never pays back", "too few to show a peak", "short of 51 locations"):
        assert words in page
    assert escape(ODD_SKU) in page
    assert "<script>" not in page
    with Path("here/stock.csv").open() as file:
        assert [row["sku"] for row in csv.DictReader(file)] == [f"'{ODD_SKU}", "tea"]
    with Path("here/figures.csv").open() as file:
        assert dict(csv.reader(file))["years.2.pods"] == "116"


@pytest.mark.slow
def test_the_scenarios_own_disruptions_and_batteries_are_kept(rmfs):
    changes = SHOP | {"floor.pick_stations": 2, "fleet.mtbf_h": 2, "battery.chargers": 1}
    changes["shifts.closures"] = [{"station": 2, "from_h": 2, "to_h": 2.1}]
    found = json.loads(
        size(rmfs, "--days-of-stock", "1", "--json", changes=changes | {"floor.block_rows": 6})
    )
    design = load_scenario("here/scenario.yaml")
    assert (design.fleet.mtbf_h, len(design.shifts.closures)) == (2, 1)
    assert design.chargers == found["chargers"] > 0
    mean, bad = (day["late_share"]["mean"] for day in found["days"])
    assert mean < min(0.05, bad)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--peak 0.5", "--peak must be from 1"),
        ("--peak nan", "--peak must be from 1"),
        ("--growth 10 --years 2", "as in 0.1 for 10%"),
        ("--growth 0.1", "go together"),
        ("--pod-litres 500", "Add --days-of-stock"),
        ("--days-of-stock 0", "--days-of-stock must be from"),
        ("--days-of-stock 3000 --set demand.volume=10", "Lower --days-of-stock"),
        ("--peak 2 --estimate", "Leave it out"),
        ("--costs absent.yaml", "Cannot read absent.yaml"),
    ],
)
def test_bad_options_are_named(rmfs, options, message):
    assert message in size(rmfs, *options.split(), status=2)
