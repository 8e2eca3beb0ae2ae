"""Samples against the figures that the papers give for these distributions."""

from collections import Counter

import numpy as np
import pytest

from rmfs_gym import InputError, OrderSampler, load_scenario
from rmfs_gym.demand.model import build_demand


def sample(count=20_000, seed=0, **demand):
    return OrderSampler(demand, seed).sample(count)


def top_fifth(orders, skus):
    counts = Counter(sku for order in orders for sku in order.lines)
    return sum(counts[sku] for sku in range(skus // 5)) / counts.total()


@pytest.mark.parametrize(("preset", "lines"), [("realtime-study", 1.05), ("realtime-lean", 1.55)])
def test_order_sizes_of_the_presets(preset, lines):
    orders = OrderSampler(load_scenario(preset).demand).sample(20_000)
    assert np.mean([len(order.lines) for order in orders]) == pytest.approx(lines, abs=0.02)


def test_geometric_sizes_of_silva_et_al():
    orders = sample(lines={"kind": "geometric", "mean": 1.73, "high": 4})
    sizes = np.array([len(order.lines) for order in orders])
    assert (sizes.mean(), (sizes <= 2).mean()) == pytest.approx((1.6, 0.85), abs=0.02)


@pytest.mark.parametrize("skew", [33, 50, 80])
def test_the_abc_curve_gives_the_top_fifth_its_skew(skew):
    orders = sample(popularity={"kind": "abc", "skew": skew})
    assert top_fifth(orders, 1000) == pytest.approx(skew / 100, abs=0.015)


def test_exponential_popularity():
    # The weights above the 80% quantile of an exponential distribution: 0.2 (1 + ln 5).
    assert top_fifth(sample(), 1000) == pytest.approx(0.2 * (1 + np.log(5)), abs=0.015)


def test_popularity_drifts_and_comes_round():
    orders = sample(21_000, popularity={"kind": "abc", "skew": 80, "drift_orders": 20_000})
    start, middle, again = (top_fifth(orders[n : n + 100], 1000) for n in (0, 10_000, 20_000))
    assert middle < 0.15 < 0.6 < min(start, again)


def test_a_drift_never_reaches_the_skus_that_are_only_stocked():
    """Given pod contents can hold more SKUs than the demand has."""
    demand = {"skus": 10, "popularity": {"drift_orders": 50}}
    plain, padded = OrderSampler(demand), OrderSampler(demand)
    padded._model = build_demand(padded.demand, fewest_skus=14)
    assert padded.sample(500) == plain.sample(500)


def test_poisson_gaps_are_exponential():
    gaps = np.diff(
        [o.arrival_s for o in sample(arrivals={"kind": "poisson", "orders_per_hour": 60})]
    )
    assert (gaps.mean(), gaps.std()) == pytest.approx((60, 60), rel=0.03)


def test_markov_arrivals_have_the_mean_of_their_phases_and_come_in_bursts():
    arrivals = {"orders_per_hour": 10, "peak_orders_per_hour": 50, "normal_h": 3, "peak_h": 1}
    hours = [
        int(o.arrival_s / 3600) for o in sample(50_000, arrivals={"kind": "markov"} | arrivals)
    ]
    counts = np.bincount(hours)
    assert counts.mean() == pytest.approx(20, rel=0.08)
    assert counts.var() > 5 * counts.mean()


def test_a_daily_profile_shapes_the_day_and_keeps_the_mean():
    orders = sample(arrivals={"kind": "poisson", "orders_per_hour": 10, "daily_profile": [0, 1, 3]})
    thirds = np.bincount([int(order.arrival_s / 28_800) % 3 for order in orders]) / len(orders)
    assert thirds == pytest.approx([0, 0.25, 0.75], abs=0.01)
    assert len(orders) / orders[-1].arrival_s * 3600 == pytest.approx(10, rel=0.03)


def test_priority_orders_are_due_sooner():
    orders = sample()
    assert {(o.priority, o.due_s - o.arrival_s) for o in orders} == {(True, 1800), (False, 7200)}
    assert np.mean([order.priority for order in orders]) == pytest.approx(0.2, abs=0.01)


def test_an_order_depends_on_the_seed_and_its_number_alone():
    demand = {"arrivals": {"kind": "markov"}}
    sampler = OrderSampler(demand, seed=5)
    assert sampler.sample(7) + sampler.sample(2000) == sample(2007, seed=5, **demand)
    assert sample(50, seed=6) != sample(50, seed=5)


@pytest.mark.parametrize(
    ("part", "skus"), [("training", {"007", "7"}), ("validation", {"MID"}), ("test", {"LATE"})]
)
def test_a_history_is_split_by_time(order_file, part, skus):
    sampler = OrderSampler({"orders": str(order_file), "part": part})
    names = sampler.sku_names
    assert {names[sku] for order in sampler.sample(200) for sku in order.lines} == skus


def test_a_history_too_short_to_split_is_refused(tmp_path):
    (tmp_path / "few.csv").write_text("order,sku\n1,a\n2,a\n")
    with pytest.raises(InputError, match="has 2 orders"):
        OrderSampler({"orders": str(tmp_path / "few.csv")})
