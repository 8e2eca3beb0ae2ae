"""The measures of `episodes.csv`, recomputed from `events.parquet` as a user would."""

import math
import re
from pathlib import Path

import pandas as pd
import pytest

from rmfs_gym import load_scenario
from rmfs_gym.realtime.model.events import Logged
from rmfs_gym.realtime.view.events import EVENTS

RULES = "pod-match/nearest/nearest"
POISSON = {"demand.arrivals.kind": "poisson", "demand.arrivals.orders_per_hour": 400}
CASES = {
    "backlog": {"fleet.between_stations": True, "floor.block_rows": 4, "floor.pick_stations": 2},
    "overloaded": POISSON | {"picking.backlog": 20, "demand.due_s": 600, "traffic": "reserved"},
    "lost sales": POISSON | {"picking.backlog": 20, "costs.lost_sales": True},
    "bad day": {
        "fleet.mtbf_h": 1,
        "shifts.breaks": [[1, 1.25]],
        "shifts.closures": [{"station": 1, "from_h": 1.5, "to_h": 2}],
        "battery.chargers": 1,
        "battery.capacity_kj": 500,
    },
}


def evaluated(rmfs, *options):
    rmfs(f"evaluate --policy {RULES} --episodes 3 --events --out here", *options)
    return pd.read_csv("here/episodes.csv"), pd.read_parquet("here/events.parquet")


def recomputed(run, scenario):
    own, end = run[run.measured], run.iloc[-1]
    start = run[run.event == "warmup_ended"].iloc[0]
    span_s, count = end.time_s - start.time_s, own.event.value_counts().get
    done = own[own.event == "order_completed"]
    closed = run.order[run.event.isin(["order_completed", "order_lost"])]
    left = run[run.order.notna() & ~run.order.isin(closed)].drop_duplicates("order")
    overdue, units = (left.due_s < end.time_s).sum(), count("unit_picked")
    turnovers_s = sorted([*(done.time_s - done.arrival_s), *(end.time_s - left.arrival_s)])
    work = run[run.event.isin(["unit_picked", "lot_put", "pod_left", "pod_passed_on"])]
    is_after_pick = work.groupby("robot").event.shift() == "unit_picked"
    visits = (is_after_pick & work.measured & work.event.str.startswith("pod")).sum()
    energy_kj = end.fleet_energy_kj - start.fleet_energy_kj

    def share(begins, ends, things):
        times_s = run.time_s.clip(lower=start.time_s)
        began, ended = run.event == begins, run.event == ends
        still_s = (began.sum() - ended.sum()) * end.time_s
        return (times_s[ended].sum() + still_s - times_s[began].sum()) / span_s / max(things, 1)

    robots, stations = scenario.fleet.robots, scenario.floor.pick_stations
    breaks = share("break_began", "break_ended", 1)
    closures = share("station_closed", "station_reopened", stations)
    picker_s = span_s * stations * (1 - breaks - closures)
    return {
        "units_per_hour": 3600 * units / span_s,
        "orders_per_hour": 3600 * len(done) / span_s,
        "energy_kj": energy_kj,
        "kj_per_unit": energy_kj / units,
        "pod_visits": visits,
        "pile_on": units / visits,
        "distance_m": (end.fleet_distance_m - start.fleet_distance_m) / robots,
        "turnover_s": (done.time_s - done.arrival_s).mean(),
        "offset_s": (done.time_s - done.due_s).mean(),
        "turnover_p99_s": turnovers_s[math.ceil(0.99 * len(turnovers_s)) - 1],
        "oldest_open_s": (end.time_s - left.arrival_s).max(),
        "late_share": ((done.time_s > done.due_s).sum() + overdue) / (len(done) + overdue),
        "station_idle": max(1 - units * scenario.picking.handle_s / picker_s, 0),
        "unserved_orders": count("order_lost", 0),
        "puts": count("lot_put", 0),
        "failures": count("robot_failed", 0),
        "repair_share": share("robot_failed", "robot_repaired", robots),
        "break_share": breaks,
        "closure_share": closures,
        "charger_use": share("charging_began", "charging_ended", scenario.chargers),
    }


@pytest.mark.parametrize("case", CASES)
def test_the_measures_follow_from_the_events(rmfs, case):
    changes = CASES[case] | {"warmup_h": 0.5, "measured_h": 2}
    options = [word for key, value in changes.items() for word in ("--set", f"{key}={value}")]
    episodes, events = evaluated(rmfs, "--scenario", "realtime-small", *options)
    runs, scenario = events.groupby(["policy", "seed"]), load_scenario("realtime-small", changes)
    assert len(runs) == len(episodes) == 9
    for row in episodes.to_dict("records"):
        for name, value in recomputed(
            runs.get_group((row["policy"], row["seed"])), scenario
        ).items():
            stated, tolerance = row[name], 0.005 if "p99" in name else 1e-6
            assert value == pytest.approx(0 if math.isnan(stated) else stated, tolerance, 1e-9), (
                name
            )


def test_events_change_no_result(rmfs):
    options = "--scenario", "realtime-small", "--policy", "ppo-energy", "--set", "measured_h=1"
    logged = evaluated(rmfs, *options)[0].drop(columns="decision_ms")
    rmfs(f"evaluate --policy {RULES} --episodes 3 --out plain", *options)
    assert pd.read_csv("plain/episodes.csv").drop(columns="decision_ms").equals(logged)


@pytest.mark.parametrize("how", ["demand.replay=true", "demand.part=test"])
def test_orders_and_skus_have_the_names_of_the_file(rmfs, order_file, how):
    options = "--scenario", "realtime-small", "--orders", order_file, "--set", how
    events = evaluated(rmfs, *options, "--set", "measured_h=1")[1]
    file = pd.read_csv(order_file, dtype={"SKU": str}, parse_dates=["Date"])
    entered = events[events.event == "line_entered"]
    lines = set(zip(entered.file_order, entered.sku, entered.units, strict=True))
    replays = "replay" in how
    used = file if replays else file[file.SKU == "LATE"]
    assert lines == set(zip(used["Order ID"], used.SKU, used.Qty, strict=True))
    if replays:
        clocks = set(zip(entered.file_order, entered.clock, strict=True))
        assert clocks == set(zip(file["Order ID"], file.Date, strict=True))
    picks = events[events.event == "unit_picked"]
    assert picks.robot.notna().all()
    assert picks.station.str.fullmatch(r"P\d").all()


def test_the_manual_names_every_event_and_column(rmfs, request):
    manual = set(re.findall(r"`(\w+)`", (request.config.rootpath / "docs/events.md").read_text()))
    events = evaluated(rmfs, "--scenario", "realtime-small", "--set", "measured_h=0.1")[1]
    assert {*events.columns, *(EVENTS[kind] for kind in Logged)} <= manual


def test_waves_have_no_events(rmfs):
    assert "has no events" in rmfs("evaluate --scenario wave-tiny --events --out here", status=2)
    assert not any(Path("here").iterdir())
