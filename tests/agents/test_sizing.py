"""`rmfs size` against trying every fleet, and the queueing network against the simulation."""

import json
import re
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from rmfs_agents import evaluate
from rmfs_agents.evaluation.names import policy_for
from rmfs_agents.playing.episodes import play
from rmfs_agents.sizing.calibration import calibrate
from rmfs_agents.sizing.demand import demand_units_h
from rmfs_agents.sizing.fleets import Fleet
from rmfs_agents.sizing.network import Network
from rmfs_agents.statistics import estimate
from rmfs_gym import load_scenario
from rmfs_gym.seeds import VALIDATION_SEEDS

RULES = "pod-match/nearest/nearest"
SHOP = {
    "floor.block_rows": 6,
    "demand.arrivals.kind": "poisson",
    "demand.arrivals.orders_per_hour": 180,
    "demand.due_s": 1800,
    "demand.priority_share": 0,
}
BATTERY = {"battery.chargers": 1, "battery.capacity_kj": 600, "battery.charge_kj_s": 0.6}


def size(rmfs, changes, *more, **how):
    options = " ".join(f"--set {key}={value}" for key, value in changes.items())
    return rmfs(f"size --scenario realtime-small --episodes 8 {options}", *more, **how)


def keeps(changes, fleet, promise=0.05):
    scenario = load_scenario("realtime-small", changes)
    policy = policy_for(RULES, scenario, "throughput")
    episodes = play(policy, load_scenario(scenario, fleet.settings(scenario)), VALIDATION_SEEDS[:8])
    return sum(estimate([episode.measures["late_share"] for episode in episodes])) <= promise


@pytest.mark.slow
def test_the_answer_is_the_first_of_all_fleets_that_keeps_the_promise(rmfs):
    found = json.loads(size(rmfs, SHOP, "--json", "--out", "here"))
    fleets = (Fleet(stations, robots, 0) for stations in (1, 2, 3) for robots in range(2, 12))
    first = next(fleet for fleet in fleets if keeps(SHOP, fleet))
    assert (found["pick_stations"], found["robots"]) == first[:2] > (1, 11)
    fresh = evaluate(RULES, load_scenario("realtime-small", SHOP | found["settings"]), episodes=8)
    assert fresh.mean(RULES, "late_share").mean < 0.05
    assert str(first) in Path("here/report.html").read_text()
    assert json.loads(Path("here/summary.json").read_text())["limit"] == found["limit"]


@pytest.mark.slow
def test_with_batteries_no_charger_and_no_robot_is_spare(rmfs):
    found = json.loads(size(rmfs, SHOP | BATTERY, "--json"))
    answer = Fleet(*(found[key] for key in Fleet._fields))
    assert keeps(SHOP | BATTERY, answer)
    assert not keeps(SHOP | BATTERY, answer._replace(chargers=answer.chargers - 1))
    assert not keeps(
        SHOP | BATTERY, answer._replace(robots=answer.robots - 1, chargers=answer.robots)
    )


def test_an_export_comes_at_its_own_rate_on_as_few_drawn_stations_as_it_needs(rmfs, request):
    examples = request.config.rootpath / "examples"
    files = "--orders", examples / "orders.csv", "--layout", examples / "floor.txt"
    found = json.loads(size(rmfs, {"measured_h": 24}, "--json", *files))
    assert found["settings"] == {
        "demand.volume": 1,
        "demand.part": "all",
        "picking.stations": 1,
        "fleet.robots": found["robots"],
    }


def test_lost_sales_break_the_promise_too(rmfs):
    losing = SHOP | {"costs.lost_sales": True, "picking.backlog": 3}
    scenario = load_scenario("realtime-small", losing)
    assert evaluate(RULES, scenario, episodes=2).mean(RULES, "late_share").mean < 0.05
    assert json.loads(size(rmfs, losing, "--json", "--late-share", 0.2))["robots"] > scenario.robots


@pytest.mark.slow
def test_each_remedy_works(rmfs):
    cramped = SHOP | {"floor.block_rows": 3, "demand.arrivals.orders_per_hour": 150}
    message = size(rmfs, cramped, status=2)
    assert "pickers are the limit" in message
    assert "floor.block_rows" in message
    assert "1 pick station" in size(
        rmfs, cramped, "--late-share", re.search(r"-share (\S+)\.", message)[1]
    )
    rate = re.search(r"as in (.*), or", size(rmfs, {}, status=2))[1]
    assert "2 pick stations" in size(rmfs, {"floor.block_rows": 6, "measured_h": 12}, *rate.split())
    assert "due_s" in size(rmfs, SHOP | {"demand.due_s": 20}, status=2)
    assert "0.05 for 5%" in size(rmfs, SHOP, "--late-share", 5, status=2)
    assert "real-time" in rmfs("size --scenario wave-tiny", status=2)


@pytest.mark.parametrize("changes", [{}, BATTERY, {"fleet.replenishment_robots": None}])
def test_the_network_is_near_the_simulation(changes):
    scenario = load_scenario("realtime-lean", {"measured_h": 10} | changes)
    policy = policy_for(RULES, scenario, "throughput")
    network = Network(scenario, calibrate(policy, scenario))
    for fleet in (Fleet(2, 7, 4 * scenario.chargers), Fleet(1, 5, 4 * scenario.chargers)):
        episodes = play(policy, load_scenario(scenario, fleet.settings(scenario)), range(3))
        simulated = estimate([episode.measures["units_per_hour"] for episode in episodes])
        assert network.analyse(fleet).capacity_units_h == pytest.approx(simulated.mean, rel=0.12)


def test_the_estimate_tells_stable_from_unstable(rmfs):
    roomy, tight = (
        json.loads(
            size(rmfs, SHOP | {"floor.pick_stations": n, "fleet.robots": 9}, "--estimate", "--json")
        )
        for n in (2, 1)
    )
    assert (roomy["is_stable"], tight["is_stable"], tight["turnover_s"]) == (True, False, None)
    assert roomy["picker_use"] == pytest.approx(roomy["demand_units_h"] * 15 / 3600 / 2)


def test_the_mean_demand_is_what_an_ample_fleet_picks():
    peaks = {
        "kind": "markov",
        "orders_per_hour": 30,
        "peak_orders_per_hour": 90,
        "normal_h": 0.3,
        "peak_h": 0.1,
    }
    scenario = load_scenario(
        "realtime-small", {"demand.arrivals": peaks, "fleet.robots": 6, "measured_h": 200}
    )
    (episode,) = play(policy_for(RULES, scenario, "throughput"), scenario, [0])
    assert demand_units_h(scenario) == pytest.approx(episode.measures["units_per_hour"], rel=0.05)


def planned(rmfs, orders, *more):
    figures = json.loads(size(rmfs, {}, "--estimate", "--json", "--orders", orders, *more))
    return figures["demand_units_h"], figures["file_units_h"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "units", "days"),
    [
        ("online-retail-2010-12-01", 27_007, 1),
        ("wms-order-lines", 5_425, 16),
        ("footwear-excerpt", 197, 1),
    ],
)
def test_real_exports_are_sized_for_their_own_units(rmfs, data, name, units, days):
    found = planned(rmfs, data / "orders" / f"{name}.csv")
    assert found == pytest.approx([units / days / 24] * 2, rel=0.001)


@pytest.fixture
def from_eight_to_eight(tmp_path):
    """Two orders per hour. The oldest 36 have 1 unit and the newest 12 have 5: 4 units per hour."""
    times = (datetime(2024, 3, 4, 8) + timedelta(minutes=30 * n) for n in range(48))
    rows = (f"o{n},s{n % 7},{1 if n < 36 else 5},{time}" for n, time in enumerate(times))
    (tmp_path / "day.csv").write_text("\n".join(["order,sku,quantity,time", *rows]))
    return "day.csv"


@pytest.mark.parametrize(
    ("settings", "units_h"),
    [
        ("", 4),
        ("demand.replay=true demand.volume=3", 12),
        ("demand.arrivals.kind=poisson demand.volume=3", 12),
        ("demand.arrivals.kind=poisson demand.arrivals.orders_per_hour=10 demand.volume=3", 60),
        ("demand.part=test", 10),
        ("shifts.batch_orders=24", 6),
    ],
)
def test_the_planned_demand_by_hand(rmfs, from_eight_to_eight, settings, units_h):
    options = (word for setting in settings.split() for word in ("--set", setting))
    assert planned(rmfs, from_eight_to_eight, *options) == pytest.approx((units_h, 4))


def test_evaluating_the_answer_meets_the_demand_that_was_planned(rmfs, request):
    """The scenario measures from 1 to 5 o'clock, and the shop's orders come from 8 to 18."""
    orders = request.config.rootpath / "examples" / "orders.csv"
    found = json.loads(size(rmfs, {}, "--json", "--orders", orders, "--out", "here"))
    assert (found["demand_units_h"], found["file_units_h"]) == pytest.approx(
        [1127 / 48] * 2, rel=0.01
    )
    assert "the order file&#39;s own is 23.5" in Path("here/report.html").read_text()
    scenario = load_scenario("realtime-small", found["settings"], orders=orders)
    picked = evaluate(RULES, scenario, episodes=100).mean(RULES, "units_per_hour").mean
    assert picked == pytest.approx(found["demand_units_h"], rel=0.03)
    message = size(rmfs, {"measured_h": 12}, "--orders", orders, errors=True)
    assert "from 1 to 13 o'clock, hold only" in message
