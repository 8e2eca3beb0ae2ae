"""The sums of a business case by hand, and cost files as people write them."""

from dataclasses import replace

import pytest

from rmfs_agents.sizing.case.money import ORDERS, Account, Quantities, sensitivities
from rmfs_agents.sizing.case.prices import KEYS, Prices, read_prices
from rmfs_gym import InputError

PRICES = Prices(25_000, 200, 30_000, 20_000, 4000, 102_000, 50, 20, 0.25, 0.05, 1.5, 250, 10)
DESIGN = Quantities(
    robots=10,
    pods=1000,
    pick_stations=2,
    replenishment_stations=1,
    chargers=2,
    floor_m2=2000,
    labour_hours_per_day=48,
    energy_kwh_per_day=40,
    orders_per_day=2000,
)


def test_every_sum_by_hand():
    account = Account(DESIGN, PRICES)
    assert account.equipment_cost == 250_000 + 200_000 + 60_000 + 20_000 + 8000 == 538_000
    assert account.running == {
        "Labour": 240_000,
        "Floor": 100_000,
        "Energy": 2500,
        "Upkeep": 26_900,
    }
    assert account.figures() == pytest.approx(
        {
            "investment": 640_000,
            "running_cost": 369_400,
            "yearly_cost": 369_400 + 64_000,
            "manual_cost": 750_000,
            "cost_per_order": 433_400 / 500_000,
            "payback_years": 640_000 / 380_600,
        }
    )


def test_a_design_that_saves_nothing_never_pays_back():
    assert Account(DESIGN, replace(PRICES, manual_cost_per_order=0.7)).payback_years is None


def test_the_assumptions_that_matter_most_by_hand():
    first, second, third, *_ = sensitivities(Account(DESIGN, PRICES))
    assert (first.assumption[:14], second.assumption, third.assumption[:6]) == (
        "Cost of manual",
        ORDERS,
        "Labour",
    )
    swings = 0.4 * 750_000, 0.4 * (750_000 - 2500), 0.4 * 240_000
    assert (first.swing, second.swing, third.swing) == pytest.approx(swings)


@pytest.fixture
def read(tmp_path):
    def with_changes(**changes):
        values = {key: f"{getattr(PRICES, key):g}" for key in KEYS} | changes
        lines = (f"{key}: {value}\r\n" for key, value in values.items() if value is not None)
        (tmp_path / "costs.yaml").write_text("".join(lines), encoding="utf-8-sig")
        return read_prices(tmp_path / "costs.yaml")

    return with_changes


COMMAS = {"energy_kwh": "0,25", "upkeep_share": "5 %", "manual_cost_per_order": "1,50"}


@pytest.mark.parametrize(
    ("changes", "currency"),
    [
        ({"robot": "$25,000", "installation": '"$ 102,000.00"'}, "$"),
        ({"robot": "25.000 €", "pod": "200,- EUR", **COMMAS}, "EUR"),
        ({"robot": "CHF 25'000", "upkeep_share": "5%"}, "CHF"),
        ({"robot": "25\u202f000,00", "installation": "102\xa0000", **COMMAS}, ""),
        ({"installation": "₹1,02,000", "robot": "2.5e4", "currency": "INR"}, "INR"),
        ({"robot": "025000  # with its battery", "version": 1}, ""),
    ],
)
def test_numbers_as_people_write_them(read, changes, currency):
    assert read(**changes) == replace(PRICES, currency=currency)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"robot": "25.000"}, "line 1: robot is '25.000', which could mean 25000 or 25"),
        ({"robot": "25,000", **COMMAS}, "could mean"),
        ({"robot": "25,000", "energy_kwh": "0,25"}, "could mean"),
        ({"pod": None, "charger": ""}, "no value for pod, charger"),
        ({"labour_hour": "-20"}, "labour_hour is negative"),
        ({"labour_hour": "€-20"}, "labour_hour is negative"),
        ({"robot": "25k"}, "no number"),
        ({"robot": ".nan"}, "no number"),
        ({"robot": "2,50,0"}, "no number"),
        ({"robot": "20000-30000"}, "no number"),
        ({"robot": "[1, 2]"}, "one number"),
        ({"upkeep_share": 5}, "write 0.08 or 8%"),
        ({"robot": "5%"}, "cannot be given in %"),
        ({"life_years": 0}, "life_years must be from"),
        ({"robot": "$25000", "pod": "€200"}, "mixes the currencies"),
        ({"robots": 1}, "Did you mean 'robot'"),
        ({"version": 2}, "only version 1"),
    ],
)
def test_what_is_unclear_is_named(read, changes, message):
    with pytest.raises(InputError) as error:
        read(**changes)
    assert message in str(error.value)
