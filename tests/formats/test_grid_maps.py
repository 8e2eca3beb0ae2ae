"""The maps of other simulators, by their counts and by a run without collisions."""

import pytest
from collisions import Motion

from rmfs_agents.inspection import inspect_file, text_map
from rmfs_gym import InputError, InputWarning, load_scenario
from rmfs_gym.realtime import RealtimeBatch

pytestmark = pytest.mark.filterwarnings("ignore::rmfs_gym.InputWarning")

RHCR = "5,9\n10\n3\n500\n.........\n.r.eeeee.\n.r.@@@@@.\n.r.eeeee.\n.........\n"
MOVING_AI = "type octile\nheight 4\nwidth 7\nmap\nE......\n@.SSS..\n@.S@S.T\nE......\n"
WALLED = "type octile\nheight 6\nwidth 8\nmap\n" + (
    "TTTTTTTT\nTTTTTTTT\nT......T\nTTTT.T.T\nT......T\nTTTTTTTT\n"
)
POGEMA = '"hall": |-\n  !!!!!!!!!\n  @$#####$!\n  !!!!!!!!!\n'
RWARE = ".......\n.xx.xx.\n.xx.xx.\n.......\n..ggg..\n"


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "floor.map").write_text(content)
        return tmp_path / "floor.map"

    return save


@pytest.mark.parametrize(
    ("content", "locations", "pick_stations", "warning"),
    [
        (RHCR, 5, 1, "has no stations"),
        ("From a paper\n\n" + RHCR.replace("\n", "\r\n") + "End of file\n", 5, 1, "no stations"),
        (MOVING_AI, 5, 2, "no replenishment station"),
        (MOVING_AI.replace("S", "T"), 5, 2, "no replenishment station"),
        (WALLED, 4, 1, "has no stations"),
        (POGEMA, 5, 1, "has no stations"),
        (RWARE, 8, 3, "no replenishment station"),
        (f'layout = """\n{RWARE.upper()}"""\n', 8, 3, "no replenishment station"),
        (RWARE.replace(".xx.xx.", ".xxx...\n.xxx..."), 10, 3, "2 shelves or stations touch no"),
    ],
)
def test_counts_and_a_run(saved, content, locations, pick_stations, warning):
    with pytest.warns(InputWarning, match=warning):
        facts = inspect_file(path := saved(content), {})
    assert (facts["locations"], facts["pick_stations"]) == (locations, pick_stations)
    brief = {"warmup_h": 0, "measured_h": 0.5}
    scenario = load_scenario("realtime-small", brief, layout=path, traffic="reserved")
    batch = RealtimeBatch(scenario, 1, (), log_entries=100_000)
    batch.reset([0])
    Motion(batch).check(step_s=0.5)
    assert batch.measures(0)["orders_per_hour"] > 20


def test_inner_trees_beside_shelves_stay_walls_until_the_shelves_are_removed(saved):
    both = WALLED.replace("T.T.T", "T.S.T")
    with pytest.warns(InputWarning, match="3 inner T are walls.*replace each S with a dot"):
        assert inspect_file(saved(both), {})["locations"] == 1
    assert inspect_file(saved(both.replace("S", ".")), {})["locations"] == 3


@pytest.mark.parametrize("content", [RHCR, WALLED, RWARE, POGEMA])
def test_stations_can_be_chosen_in_the_map_that_inspect_prints(saved, content):
    facts = inspect_file(saved(content), {})
    *settings, drawn = text_map(saved(content), {}).split("\n\n")
    edited = inspect_file(saved("\n".join([*settings, drawn.replace("+", "P", 1)])), {})
    assert edited["locations"] == facts["locations"]
    assert edited["pick_stations"] == facts["pick_stations"] + 1


@pytest.mark.parametrize("is_last_row_open", [False, True])
def test_shelves_that_close_the_aisles_stand_for_the_blocks_that_they_ring(saved, is_last_row_open):
    across, between = ".." + "SSS." * 6 + ".", ".S" + "@@@S" * 6 + "."
    rows = ["." * 27, *[across, between] * 6, across, "E" + "." * 26]
    rows[-2] = "." * 27 if is_last_row_open else across
    text = f"type octile\nheight {len(rows)}\nwidth {len(rows[0])}\nmap\n" + "\n".join(rows)
    with pytest.warns(InputWarning, match="the blocks that they ring"):
        assert inspect_file(saved(text), {})["locations"] == text.count("@")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (RHCR.removesuffix(".........\n"), "4 rows, and its header promises 5"),
        (RHCR.replace("@@.", "@."), "row 3 of the map has 8 cells, not 9"),
        (MOVING_AI.replace("S@S", "S?S"), r"'\?' is none of the letters of MovingAI"),
        (MOVING_AI.replace("S", "@"), "has no shelves.*they are T"),
        (POGEMA + POGEMA.replace("hall", "yard"), "holds 2 maps of POGEMA"),
        (RHCR.replace("\n3\n", "\n10001\n"), "limit is 10,000"),
        ("robots: 10001\nP....R\n.oooo.\n", "limit is 10,000"),
    ],
)
def test_bad_maps_name_the_cause(saved, content, message):
    with pytest.raises(InputError, match=message):
        inspect_file(saved(content), {})
