"""Replays, volumes and pod contents, against the files themselves."""

from pathlib import Path

import numpy as np
import pytest
from recount import held_by_pods

from rmfs_gym import InputError, InputWarning, OrderSampler, load_scenario
from rmfs_gym.envs import make_batch
from rmfs_gym.realtime import RealtimeBatch
from rmfs_gym.realtime.model.events import Logged

EXAMPLES = Path(__file__).parents[2] / "examples"
FILES = {"orders": EXAMPLES / "orders.csv", "layout": EXAMPLES / "floor.txt"}
ROWS = [line.split(";") for line in FILES["orders"].read_text().splitlines()[1:]]
SHIPPED = [row for row in ROWS if row[5] == "shipped"]
ORDERS, UNITS = len({row[0] for row in SHIPPED}), sum(int(row[3]) for row in SHIPPED)
CONTENTS = "Pod;SKU;Qty\nA;007;40\nA;MID;9\nB;LATE;30\nB;7;25\nB;spare;3\nC;;\n"


def played(preset, changes, **files):
    scenario = load_scenario(preset, changes, **files)
    is_wave = scenario.kind == "wave"
    batch = (
        make_batch(scenario, 1, ())
        if is_wave
        else RealtimeBatch(scenario, 1, (), log_entries=10**5)
    )
    batch.reset([0])
    return batch


@pytest.mark.parametrize("traffic", ["free", "reserved"])
def test_a_replay_picks_every_order_after_its_own_time(traffic):
    batch = played("realtime-lean", {"demand.replay": True}, **FILES, traffic=traffic)
    log, measures = batch.log(0), batch.measures(0)
    assert (measures["picked_orders"], measures["unserved_orders"]) == (ORDERS, 0)
    assert (log["kind"] == Logged.TAKEN).sum() == UNITS
    hour, minute = map(int, SHIPPED[0][1][-5:].split(":"))
    assert log["time_s"][log["kind"] == Logged.ORDERED][0] == 3600 * hour + 60 * minute
    assert batch.state.status["now_s"][0] <= log["time_s"][-1] + 30


def test_what_a_replay_leaves_is_unserved():
    changes = {"demand": {"replay": True, "volume": 8}, "measured_h": 0.1}
    batch = played("realtime-lean", changes, **FILES)
    picked = (batch.log(0)["kind"] == Logged.COMPLETED).sum()
    assert 0 < batch.measures(0)["unserved_orders"] == 8 * ORDERS - picked


def test_a_replay_in_waves_picks_every_unit():
    batch = played("wave-medium", {"demand.replay": True, "picking.balance_lines": None}, **FILES)
    assert batch.state.totals["units"][0] == UNITS


def test_resampling_keeps_the_files_hours_at_another_volume():
    demand = {"orders": str(FILES["orders"]), "volume": 1.5}
    times_h = np.array([order.arrival_s for order in OrderSampler(demand).sample(20_000)]) / 3600
    assert len(times_h) / times_h[-1] == pytest.approx(1.5 * ORDERS / 48, rel=0.03)
    assert set((times_h % 24).astype(int)) == set(range(8, 18))


def test_large_lines_take_several_visits_and_absurd_ones_are_unserved(tmp_path):
    path = tmp_path / "orders.csv"
    path.write_text("order,sku,qty\n1,a,400\n2,b,90000\n3,b,1\n")
    with pytest.warns(InputWarning, match="count as unserved"):
        batch = played("realtime-small", {"demand.replay": True}, orders=path)
    measures = batch.measures(0)
    assert (measures["picked_orders"], measures["unserved_orders"]) == (2, 1)
    assert measures["pod_visits"] > 2


@pytest.mark.parametrize("preset", ["realtime-small", "wave-small"])
def test_pods_start_with_the_contents_of_the_table(tmp_path, order_file, preset):
    (tmp_path / "pods.csv").write_text(CONTENTS)
    changes = {"stock.contents": tmp_path / "pods.csv"}
    changes |= {"stock.units": [1, 1]} if "wave" in preset else {}
    batch = make_batch(load_scenario(preset, changes, orders=order_file), 1)
    batch.reset([0])
    names = ["007", "7", "LATE", "MID", "spare"]
    pods = map(dict, batch.state.holdings[0].tolist()) if "wave" in preset else held_by_pods(batch)
    held = [{names[sku]: units for sku, units in pod.items() if units} for pod in pods]
    assert held == [{"007": 40, "MID": 9}, {"LATE": 30, "7": 25, "spare": 3}, {}]


def test_waves_refuse_orders_that_no_pod_can_serve(tmp_path, order_file):
    (tmp_path / "pods.csv").write_text(CONTENTS.replace("MID", "other"))
    with pytest.raises(InputError, match="holds 'MID'"):
        played("wave-small", {"stock.contents": tmp_path / "pods.csv"}, orders=order_file)
