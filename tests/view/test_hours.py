"""Reports and replays show hours in which somebody works."""

import re
from pathlib import Path

import pytest

from rmfs_agents.evaluation.names import policy_for
from rmfs_agents.playing.episodes import play
from rmfs_gym import load_scenario
from rmfs_gym.realtime.view.recorder import RealtimeRecorder
from rmfs_gym.view.hours import busy_start_h

SHOP = Path(__file__).parents[2] / "examples" / "warehouse.yaml"
NIGHTS_OFF = {"warmup_h": 0, "measured_h": 48, "shifts.pause_h": [18, 8]}
POISSON = {"demand.arrivals.kind": "poisson", "demand.arrivals.orders_per_hour": 50}


@pytest.mark.parametrize(
    ("changes", "start_h"),
    [
        ({}, 1),
        (POISSON, 1),
        (NIGHTS_OFF, 8),
        (NIGHTS_OFF | POISSON, 8),
        (NIGHTS_OFF | {"warmup_h": 10}, 10),
        (NIGHTS_OFF | {"warmup_h": 17.75}, 32),
        (NIGHTS_OFF | {"shifts.pause_h": [0, 6]}, 6),
        (NIGHTS_OFF | {"measured_h": 5}, None),
        (POISSON | {"measured_h": 24, "demand.arrivals.daily_profile": [0, 0, 1, 1]}, 12),
    ],
)
def test_the_first_busy_stretch_by_hand(changes, start_h):
    assert busy_start_h(load_scenario("realtime-small", changes), 2.5) == pytest.approx(start_h)


def test_a_stray_order_at_night_does_not_begin_a_replay(tmp_path):
    times = ["00:30", *(f"{hour:02}:{minute}0" for hour in (9, 10, 11) for minute in range(6))]
    rows = (f"o{n},a,2024-03-04 {time}" for n, time in enumerate(times))
    (path := tmp_path / "orders.csv").write_text("\n".join(["order,sku,time", *rows]))
    scenario = load_scenario("realtime-small", {"demand.replay": True}, orders=path)
    assert busy_start_h(scenario, 1) == 9


def test_the_maps_of_a_report_show_work():
    scenario = load_scenario("realtime-small", NIGHTS_OFF)
    stretch, words = RealtimeRecorder.report_stretch(scenario)
    shown = play(policy_for("greedy", scenario, "throughput"), scenario, [0], trace=stretch)[
        0
    ].recording
    assert (shown.start_s, "from hour 8," in words) == (8 * 3600, True)
    assert shown.snapshots[-1].units > 100 * stretch.length


def test_a_start_after_the_last_order_is_refused_with_hours_that_work(rmfs):
    line = f"replay --scenario {SHOP} --policy greedy --hours 0.2"
    hours = re.search(r"from hour (\S+) to hour (\S+)\. ", rmfs(f"{line} --start-h 99", status=2))
    assert hours.groups() == ("8.01", "41.96")
    for start_h in hours.groups():
        assert "Open replay" in rmfs(f"{line} --start-h {start_h}")


def test_the_output_says_which_kind_of_replay_was_played(rmfs):
    line = f"replay --scenario {SHOP} --policy greedy --hours 0.1"
    remedy = re.search(r"from the file's start.*: (--set .*)", rmfs(line))[1]
    assert "held-out replay" in rmfs(f"{line} {remedy} --out held.html")
    assert "held-out replay" in Path("held.html").read_text()
