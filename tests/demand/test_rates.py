"""An order file's own rate on cases worked by hand, and the held-out replay."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from rmfs_gym import InputError, OrderSampler, load_scenario
from rmfs_gym.demand import build_demand

MONDAY = datetime(2024, 3, 4)


def export(tmp_path, hours):
    """An order of one unit at each of these hours after Monday's midnight, of a SKU of its own."""
    rows = (f"o{n},s{n:04},1,{MONDAY + timedelta(hours=float(h))}" for n, h in enumerate(hours))
    path = tmp_path / "orders.csv"
    path.write_text("\n".join(["order,sku,quantity,time", *rows]))
    return str(path)


def working_day(day, opens_h=8):
    return 24 * day + np.arange(opens_h, 18, 0.25)


@pytest.mark.parametrize(
    ("hours", "orders_per_day"),
    [
        pytest.param(np.arange(8, 32, 0.25), 96, id="08:00 to 07:45"),
        pytest.param(np.arange(8, 32.1, 0.25), 96, id="08:00 to 08:00"),
        pytest.param(np.arange(8.5, 32.5, 0.25), 96, id="08:30 to 08:15"),
        pytest.param(np.arange(0, 24.1, 0.25), 96, id="midnight to midnight"),
        pytest.param(np.arange(20, 58, 0.25), 96, id="38 hours on three dates"),
        pytest.param(working_day(0), 40, id="one working day"),
        pytest.param(np.r_[working_day(0, 8.5), working_day(1, 8.5)], 38, id="opens at 08:30"),
        pytest.param(np.r_[working_day(0), working_day(3)], 40, id="dates with no order"),
        pytest.param(np.r_[working_day(0, 13), working_day(1)], 40, id="begins at 13:00"),
        pytest.param(np.repeat([8.5, 32.5], 30), 30, id="one release a day"),
        pytest.param(np.repeat([0, 24, 96], [10, 20, 60]), 30, id="dates only"),
        pytest.param(np.r_[working_day(0), [24] * 60], 50, id="ends on a date with no times"),
    ],
)
def test_each_time_of_day_counts_as_often_as_the_file_covers_it(tmp_path, hours, orders_per_day):
    demand = load_scenario("realtime-small", {"demand.volume": 2}, orders=export(tmp_path, hours))
    rate = build_demand(demand.demand).settings["normal_per_s"]
    assert rate * 86_400 == pytest.approx(2 * orders_per_day)


def test_hours_that_are_covered_twice_are_no_peak(tmp_path):
    demand = {"orders": export(tmp_path, np.arange(8, 40, 0.25)), "volume": 1}
    assert build_demand(OrderSampler(demand).demand).daily_profile == pytest.approx(np.ones(24))


def test_poisson_arrivals_with_a_volume_and_no_rate_have_the_files_own(tmp_path):
    demand = {"orders": export(tmp_path, working_day(0)), "volume": 3}
    orders = OrderSampler(demand | {"arrivals": {"kind": "poisson"}}).sample(3000)
    assert orders[-1].arrival_s / 86_400 == pytest.approx(3000 / 120, rel=0.05)
    assert {int(order.arrival_s / 3600) % 24 for order in orders} == set(range(8, 18))
    chosen = OrderSampler(demand | {"arrivals": {"kind": "poisson", "orders_per_hour": 250}})
    assert chosen.sample(3000)[-1].arrival_s / 3600 == pytest.approx(3000 / 750, rel=0.05)


def test_a_held_out_replay_plays_no_order_that_it_has_learned_from(tmp_path):
    changes = {"demand": {"replay": True, "held_out": True}}
    scenario = load_scenario("realtime-small", changes, orders=export(tmp_path, range(0, 60, 6)))

    def replayed(own):
        orders = OrderSampler(own.demand).sample(100)
        return [(sku, order.arrival_s / 3600) for order in orders for sku in order.lines]

    assert replayed(scenario.on_part("test")) == [(6, 12), (7, 18), (8, 24), (9, 30)]
    assert np.flatnonzero(build_demand(scenario.demand).popularity).tolist() == [*range(6)]
    for part in ("training", "validation"):
        assert [sku for sku, _ in replayed(scenario.on_part(part))] == [*range(6)]


def test_the_remedies_for_a_held_out_replay_work(tmp_path):
    demand = {"orders": export(tmp_path, range(10)), "replay": True, "held_out": True}
    with pytest.raises(InputError, match=r"Set demand\.part=null"):
        OrderSampler(demand | {"part": "all"})
    assert len(OrderSampler(demand | {"part": None}).sample(100)) == 4
    export(tmp_path, range(3))
    with pytest.raises(InputError, match=r"demand\.part=all --set demand\.held_out=false"):
        OrderSampler(demand)
    assert len(OrderSampler(demand | {"part": "all", "held_out": False}).sample(100)) == 3
