"""`inspect` tells the kind of a file first, and no reader takes a file of another kind."""

import io
import sys

import numpy as np
import pytest

from rmfs_agents.inspection import inspect_file, reach
from rmfs_gym import InputError, InputWarning, load_scenario
from rmfs_gym.floor.sources import draw
from rmfs_gym.floor.tables import build_floor
from rmfs_gym.formats.floors import read_layout
from rmfs_gym.formats.orders import read_orders
from rmfs_gym.formats.pod_contents import read_contents
from rmfs_gym.formats.shelves import is_shelf_list
from rmfs_gym.scenario import Physics

QAP = "2\n\n0 1\n2 0\n\n0 3\n4 0\n"
STORAGE = "2 2\n3 1\n5\n2\n3 2\n1 2 3\n4 5\n"
MAP = "P+>>v#\n#^oov#\nR+<<<#\n"
SHELF_STOCK = "0;1.5/1;red/a/4;\n1;2.5/1;red/b/4;blue/a/1;\n"


@pytest.fixture
def saved(tmp_path):
    def save(content, name="file.txt"):
        (tmp_path / name).write_text(content, encoding="utf-8")
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("order,sku\n1,a\n", "orders"),
        ("tea,milk\nmilk\nmilk,jam,tea\n", "orders"),
        ("pod,sku,quantity\n1,a,4\n", "pod contents"),
        (MAP, "floor"),
        ("orders:\n  a: {mug: 2}\npods:\n  p: {mug: 3}\n", "instance"),
        (QAP, "assignment instance"),
        (STORAGE, "storage instance"),
    ],
)
def test_the_kind_is_the_first_line_and_stands_once(rmfs, saved, content, kind):
    lines = rmfs("inspect", saved(content)).splitlines()
    assert [line for line in lines if line.startswith("kind")] == [lines[0]]
    assert lines[0].split(maxsplit=1) == ["kind", kind]


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ("Dear all\nthe orders follow\n", "a.txt", "no floor, scenario.*tried as orders"),
        ("scenario: realtime-small\npolicies: [greedy]\n", "a.yaml", "config of a training or"),
        ("Stock in May;;\n" + SHELF_STOCK, "a.txt", "stock of a floor of shelves"),
        ("\n", "a.yaml", "is empty"),
    ],
)
def test_what_inspect_does_not_read_is_named(saved, content, name, message):
    with pytest.raises(InputError, match=message):
        inspect_file(saved(content, name), {})


@pytest.mark.parametrize("reader", [read_orders, read_layout, lambda path: inspect_file(path, {})])
@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Grid size (x, y)\n1,1\nid,type,station,x,y,weight_to_NORTH\n0,Eject,1,0,0,1\n", "RHCR"),
        ("version 1\n0\thall.map\t8\t8\t1\t1\t2\t2\t1.4\n", "starts and goals in MovingAI"),
        ("Order 0\tnumber of articles 1\n0\tAisle 1\tLocation 4\n", "Henn"),
        ("40,40,2,2,40\n40,2,1,1,2\n40,40,2,2,40\n", r"'40' is none of o \(location\)"),
        ("x;y;sku\n1;1;a\n1;2;b\n", "columns x, y, sku, but a floor is a grid"),
    ],
)
def test_a_format_that_is_not_read_gets_one_answer_everywhere(saved, reader, content, message):
    with pytest.raises(InputError, match=message):
        reader(saved(content))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (MAP, "--layout"),
        (QAP, "rmfs slot --problem qap"),
        (STORAGE, "rmfs slot --problem aisles"),
        (SHELF_STOCK, "rmfs batch as --stock"),
    ],
)
def test_a_file_of_another_kind_is_sent_to_its_command(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_orders(saved(content))


def test_the_user_can_say_that_numbers_are_baskets(saved):
    assert inspect_file(saved(QAP), {"demand.baskets": True})["orders"] == 5


def test_only_a_title_may_stand_above_a_list_of_shelves(saved):
    assert is_shelf_list(saved("sep=;\n" + SHELF_STOCK))
    assert not is_shelf_list(saved(SHELF_STOCK.removeprefix("0")))
    assert not is_shelf_list(saved("shelf,sku,quantity\n0,10/12,4\n"))


def test_stock_that_spells_a_sku_in_two_ways_draws_a_warning(saved):
    with pytest.warns(InputWarning, match="'Tea' and 'tea' are counted as two"):
        read_contents(saved("pod,sku,quantity\n1,tea,4\n2,Tea,1\n"))


def test_a_scenario_copied_from_markdown(saved):
    assert load_scenario(saved("```yaml\nwarmup_h: 1.5\n```\n", "a.yaml")).warmup_h == 1.5


@pytest.mark.filterwarnings("ignore::rmfs_gym.InputWarning")
def test_a_large_floor_is_inspected_without_finding_routes(saved, monkeypatch):
    monkeypatch.delattr(reach, "build_floor")
    rows = ["E" + "." * 199, *["..." + "TTTTTTTTTT.." * 16 + "....."] * 2] * 33 + ["." * 200]
    path = saved("type octile\nheight 100\nwidth 200\nmap\n" + "\n".join(rows))
    assert inspect_file(path, {})["locations"] == 66 * 160


def test_the_quick_check_of_reach_agrees_with_the_search_for_routes(saved):
    def is_refused(check, *more):
        try:
            check(graph, *more)
        except InputError:
            return True
        return False

    random, verdicts = np.random.default_rng(0), []
    for number in range(80):
        cells = random.choice(list("+" * 20 + "ooo><^v#"), (1 + number % 2, 4, 4))
        cells[0, 0, 0], cells[-1, 3, 3], cells[0, 3, 0] = "P", "R", "C"
        cells[:, 0, 3] = "L" if len(cells) > 1 else "+"
        cells[0, 1, 1] = "o"
        storeys = (
            f"storey: {n + 1}\n" + "\n".join(map("".join, own)) for n, own in enumerate(cells)
        )
        graph = draw(read_layout(saved("\n".join(storeys), f"{number}.txt")))
        verdicts.append(is_refused(build_floor, Physics()))
        assert is_refused(reach.check_reach) == verdicts[-1]
        assert bool(reach.stranded_stations(graph)) == verdicts[-1]
    assert 10 < sum(verdicts) < 70


def test_text_that_the_outputs_encoding_lacks_is_escaped(rmfs, saved, monkeypatch):
    streams = {name: io.TextIOWrapper(io.BytesIO(), "cp1252") for name in ("stdout", "stderr")}
    for name, stream in streams.items():
        monkeypatch.setattr(sys, name, stream)
    rmfs("inspect", saved("order,sku,\u4ef6 qty\n1,a,2\n"))
    for stream in streams.values():
        stream.flush()
        assert rb"quantity = \u4ef6 qty" in stream.buffer.getvalue()
