"""A setting of the demand has an effect, or a warning says why it has none."""

import re
import warnings

import pytest
import yaml

from rmfs_gym import InputWarning, OrderSampler, load_scenario
from rmfs_gym.scenario import PRESETS, Demand
from rmfs_gym.scenario.section import merged

pytestmark = pytest.mark.filterwarnings("error::rmfs_gym.InputWarning")

FILE = {"demand.orders": "orders.csv"}
RATE = "demand.arrivals.orders_per_hour"
CONTEXTS = {
    "generated": {},
    "geometric": {"demand.lines.kind": "geometric", "demand.lines.mean": 2},
    "one unit": {"demand.units.high": 1},
    "no priority": {"demand.priority_share": 0},
    "all priority": {"demand.priority_share": 1},
    "poisson": {"demand.arrivals.kind": "poisson", RATE: 9},
    "markov": {"demand.arrivals.kind": "markov", RATE: 9},
    "resampled": FILE,
    "own rate": FILE | {"demand.volume": 2},
    "replay": FILE | {"demand.replay": True, "demand.priority_share": 0.5},
}
CHANGES = {
    "demand.skus": 50,
    "demand.lines.mean": 3,
    "demand.lines.sigma": 2,
    "demand.units.mean": 2,
    "demand.popularity.kind": "abc",
    "demand.popularity.skew": 90,
    "demand.popularity.drift_orders": 50,
    "demand.arrivals.kind": "markov",
    RATE: 250,
    "demand.arrivals.peak_orders_per_hour": 7,
    "demand.arrivals.normal_h": 0.1,
    "demand.arrivals.peak_h": 0.1,
    "demand.due_s": 99,
    "demand.priority_due_s": 99,
    "demand.part": "test",
    "demand.held_out": True,
    "demand.columns.quantity": [],
}


@pytest.fixture(autouse=True)
def beside_the_orders(order_file, monkeypatch):
    monkeypatch.chdir(order_file.parent)


def orders_and_warnings(settings):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        orders = OrderSampler(merged({"demand": {}}, settings)["demand"]).sample(200)
    return orders, " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize("context", CONTEXTS)
def test_a_setting_is_warned_of_exactly_if_the_orders_stay_the_same(context):
    usual, message = orders_and_warnings(CONTEXTS[context])
    assert not message
    for key, value in CHANGES.items():
        if CONTEXTS[context].get(key) != value:
            orders, message = orders_and_warnings(CONTEXTS[context] | {key: value})
            assert (orders == usual) == (f"{key} has no effect" in message), key


@pytest.mark.parametrize(
    "settings",
    [
        FILE | {"demand.volume": 2, RATE: 40},
        {"demand.arrivals.peak_orders_per_hour": 7},
        {"demand.popularity.skew": 90},
        {"demand.lines": {"kind": "geometric", "sigma": 2}},
        FILE | {"demand.held_out": True},
    ],
)
def test_following_the_remedy_gives_the_setting_its_effect(settings):
    before, message = orders_and_warnings(settings)
    key, value = re.search(r"[Ss]et (\S+)=(\w+)", message).groups()
    orders, message = orders_and_warnings(settings | {key: yaml.safe_load(value)})
    assert (orders != before, message) == (True, "")


@pytest.mark.parametrize(
    "settings",
    [
        FILE | {"demand.arrivals.kind": "poisson"},
        FILE | {"demand.arrivals.kind": "markov", "demand.volume": 2},
        FILE | {"demand.arrivals.kind": "poisson", "demand.volume": 2, "demand.columns.time": []},
        {"demand.arrivals.kind": "poisson", "demand.volume": 2},
    ],
)
def test_a_default_rate_is_not_passed_off_as_the_users(settings):
    with pytest.warns(InputWarning, match=f"default of 250 per hour.*Set {RATE}"):
        load_scenario("realtime-small", settings)
    assert load_scenario("realtime-small", settings | {RATE: 250}).demand.has_arrivals


@pytest.mark.parametrize(
    ("preset", "context", "key", "value"),
    [
        ("wave-small", {}, "demand.due_s", 60),
        ("wave-small", {}, "demand.units.mean", 3),
        ("cobots-small", {}, RATE, 60),
        ("realtime-small", CONTEXTS["replay"], "warmup_h", 2),
        ("realtime-small", FILE, "stock.redraw_sold_out", True),
    ],
)
def test_a_scenario_file_is_checked_too(tmp_path, preset, context, key, value):
    (tmp_path / "own.yaml").write_text(yaml.safe_dump({"extends": preset, key: value}))
    with pytest.warns(InputWarning, match=f"{key} has no effect"):
        load_scenario("own.yaml", context)


def test_the_rate_that_prices_lost_sales_has_an_effect():
    replay = CONTEXTS["replay"] | {RATE: 60}
    assert load_scenario("realtime-peak", replay).demand.arrivals.orders_per_hour == 60
    with pytest.warns(InputWarning, match="no effect"):
        load_scenario("realtime-peak", replay | {"reallocation.workers": None})


def test_what_a_preset_or_a_stored_scenario_sets_is_not_the_users_choice(tmp_path):
    for preset in PRESETS:
        if isinstance(getattr(load_scenario(preset), "demand", None), Demand):
            scenario = load_scenario(preset, orders="orders.csv")
            (tmp_path / "stored.yaml").write_text(yaml.safe_dump(scenario.model_dump(mode="json")))
            assert load_scenario("stored.yaml") == scenario
