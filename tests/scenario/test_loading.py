"""Kernels check no bounds, so whatever is impossible has to be refused here."""

import math
from pathlib import Path

import gymnasium as gym
import pytest

from rmfs_gym import InputError, load_scenario


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"fleet.robot": 3}, "Did you mean 'robots'"),
        ({"fleet": {"robots:3": None}}, "a space after the colon, as in 'robots: 3'"),
        ({"robots": 3}, "Did you mean 'fleet.robots'"),
        ({"replenishment.kind": "stedy"}, "Did you mean 'steady'"),
        ({"stock.pods": 5000}, "more pods .* than locations"),
        ({"fleet.robots": 0}, "fleet.robots"),
        ({"fleet.robots": 1}, "none is left for picking"),
        ({"physics.speed_m_s": -1}, "speed_m_s"),
        ({"physics.speed_m_s": math.nan}, "finite"),
        ({"measured_h": math.inf}, "finite"),
        ({"floor.pick_stations": 40}, "block_rows"),
        ({"demand.skus": 2}, "need as many SKUs"),
        ({"demand.skus": 900_000}, "sure to hold only"),
        ({"stock.pod_skus": 3}, "run out of places"),
        ({"stock.pods": 20, "demand.skus": 9, "demand.units.high": 900}, "line of 900 units"),
        ({"demand.orders": "missing.csv"}, "Cannot read"),
        (
            {
                "picking.backlog": 20_000,
                "demand.lines.high": 1000,
                "fleet.robots": 9000,
                "picking.order_slots": 100,
                "stock.pod_skus": 1000,
            },
            "GB",
        ),
    ],
)
def test_impossible_scenarios_are_refused(overrides, message):
    with pytest.raises(InputError, match=message):
        gym.make_vec("RMFS-Realtime-v0", 256, overrides=overrides)


def test_a_misspelt_preset_gets_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'realtime-lean'"):
        load_scenario("realtime-laen")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_extends_a_preset_and_finds_its_orders_beside_it(tmp_path, encoding):
    path = tmp_path / "mine.yaml"
    text = "extends: realtime-lean\r\nfleet:\r\n\trobots: 9\r\ndemand.orders: a.csv\r\n"
    path.write_bytes(text.encode(encoding))
    scenario = load_scenario(path)
    assert (scenario.name, scenario.fleet.robots) == ("mine", 9)
    assert scenario.fleet.replenishment_robots == 1
    assert scenario.demand.orders == str(tmp_path / "a.csv")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("warmup_h: 1\nwarmup_h: 2\n", "line 2: 'warmup_h' is given twice"),
        ("a: &x [1]\nb: *x\n", "aliases"),
        ("name: !!python/object/apply:os.getcwd []\n", "line 1"),
        ("- 1\n", "key: value"),
        ("version: 2\n", "version"),
    ],
)
def test_bad_files_name_the_cause(tmp_path, text, message):
    (tmp_path / "bad.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        load_scenario(tmp_path / "bad.yaml")


def test_large_is_ten_times_lean():
    def sizes(s):
        return s.floor.locations, s.floor.pick_stations, s.fleet.robots, s.demand.skus

    lean, large = load_scenario("realtime-lean"), load_scenario("realtime-large")
    assert sizes(large) == tuple(10 * size for size in sizes(lean))


def test_a_section_given_in_part_keeps_the_scenarios_own_defaults():
    assert load_scenario("wave-tiny", {"physics.speed_m_s": 3}).physics.turn_s == 0
    assert load_scenario("realtime-study", {"demand.lines.sigma": 1}).demand.lines.high == 4


def test_the_example_scenarios_load():
    paths = list(Path(__file__).parents[2].glob("configs/scenarios/*.yaml"))
    assert {load_scenario(path).kind for path in paths} == {"wave", "realtime"}
