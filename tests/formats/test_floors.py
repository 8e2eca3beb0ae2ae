"""Floor files against the generator, hand-worked trips and published counts."""

import numpy as np
import pytest
from collisions import Motion

from rmfs_agents.inspection import FLOOR_COUNTS, inspect_file, text_map
from rmfs_gym import InputError, load_scenario
from rmfs_gym.envs import make_batch
from rmfs_gym.floor import floor_of
from rmfs_gym.realtime import RealtimeBatch

MAP = "pods: 2\nP+>>v#\n#^oov#\nR+<<<#\n"
SHORT = {"warmup_h": 0, "measured_h": 0.5}


def scenario_of(tmp_path, content, preset="realtime-small"):
    path = tmp_path / "floor.txt"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return load_scenario(preset, layout=path)


@pytest.mark.parametrize(
    "content",
    [
        MAP,
        MAP.encode("utf-16"),
        MAP.upper().replace("\n", "\r\n"),
        "My little warehouse\n\n" + MAP.replace("#", " ") + "\nDrawn in May\n",
        "pods: 2\nP;+;>;>;v\n;^;o;o;v\nR;+;<;<;<\n",
        '"P","+",">",">","v"\n"","^","o","o","v"\n"R","+","<","<","<"\n',
        f"```text\n{MAP}```\n",
        "pods: 2\n  P + > > v\n  # ^ o o v\n  R + < < <\n",
    ],
)
def test_a_map_as_people_draw_it(tmp_path, content):
    floor = floor_of(scenario_of(tmp_path, content))
    # West, north, west for the first pod. The second passes below it, since the top is one-way.
    assert floor.trips["out_m"].tolist() == [[3, 6], [3, 4]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (MAP.replace("^oo", "^ox"), "line 3, cell 4: 'x'"),
        (MAP.replace("P", "#"), "a pick station"),
        (MAP.replace("R", "#"), "a replenishment station"),
        (MAP.replace("pods: 2", "pods: 3"), "more pods"),
        (MAP.replace("pods", "robot"), "Did you mean 'robots'"),
        (MAP + "######\n###o##\n", r"locations \(3, 4\)"),
        ("version: 3\n" + MAP, "Upgrade"),
        ('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><Instance>&b;</Instance>', "entities"),
        ("<Instance>\n<Bots>", "line 2"),
        (("o" * 2000 + "\n") * 1001, "limit"),
    ],
    ids=range(10),
)
def test_bad_floors_name_the_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        floor_of(scenario_of(tmp_path, content))


@pytest.mark.parametrize("preset", ["realtime-small", "realtime-study"])
def test_an_exported_floor_has_the_same_trips(tmp_path, preset):
    drawn = scenario_of(tmp_path, text_map(preset, {}), preset)
    np.testing.assert_array_equal(floor_of(drawn).trips, floor_of(load_scenario(preset)).trips)


def test_settings_beat_what_the_file_implies(tmp_path):
    scenario = scenario_of(tmp_path, "robots: 7\n" + MAP)
    assert (scenario.fleet.robots, scenario.stock.pods) == (7, 2)
    (tmp_path / "own.yaml").write_text("layout: floor.txt\nfleet.robots: 2\n")
    assert load_scenario(tmp_path / "own.yaml").fleet.robots == 2


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("1-1-1-2-22.xinst", (1, 36, 22, 1, 1, 2)),
        ("1-3-3-15-64.xinst", (1, 104, 64, 3, 3, 15)),
        ("1-4-4-32-550.xinst", (1, 648, 550, 4, 4, 32)),
        ("MaTiTiny.xinst", (1, 504, 428, 4, 4, 32)),
        ("RepoSmall.xlayo", (1, 792, 673, 4, 4, 16)),
        ("RepoLong.xlayo", (1, 1656, 1407, 4, 4, 16)),
    ],
)
def test_public_floors_have_their_counts_and_run(data, name, counts):
    path = data / "rawsim-o" / name
    assert tuple(map(inspect_file(path, {}).get, FLOOR_COUNTS)) == counts
    scenario = load_scenario("realtime-lean", SHORT, layout=path, traffic="reserved")
    batch = RealtimeBatch(scenario, 1, (), log_entries=100_000)
    batch.reset([0])
    Motion(batch).check(step_s=0.5)
    assert batch.measures(0)["orders_per_hour"] > 20
    waves = make_batch(load_scenario("wave-medium", layout=path), 1, ())
    waves.reset([0])
    assert waves.measures(0)["pod_visits"] > 20


def test_several_storeys_are_counted_and_written_as_a_map(data, tmp_path):
    path = data / "rawsim-o" / "2-4-4-22-142.xinst"
    (tmp_path / "own.txt").write_text(text_map(path, {}))
    for own in (path, tmp_path / "own.txt"):
        assert tuple(map(inspect_file(own, {}).get, FLOOR_COUNTS)) == (2, 208, 142, 4, 4, 22)


def test_the_generator_draws_the_floor_of_rawsim_o(data):
    theirs = load_scenario("realtime-study", layout=data / "rawsim-o" / "MaTiTiny.xinst")
    sizes = {"block_columns": 7, "block_rows": 9, "pick_stations": 4, "replenishment_stations": 4}
    ours = load_scenario("realtime-study", {"floor": sizes, "stock.pods": 428})
    for way in ("out_s", "back_s"):
        times = (np.sort(floor_of(s).trips[way], axis=None) for s in (ours, theirs))
        np.testing.assert_allclose(*times, rtol=1e-5)
