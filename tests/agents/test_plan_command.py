"""`rmfs plan` and `rmfs inspect`, on files of both formats."""

import json
from pathlib import Path

import pytest

SHOP = Path(__file__).parents[2] / "configs/instances/shop.yaml"
RACKS = """N 5
R 3
O 3

RS 2

Racks
  0  0 2  1 1
  1  2 1  3 1
  2  0 1  2 3

Orders
  0  2  0 0
  1  2  2 2
  2  3  1 3 4
"""
ONE = "orders: {a: [x]}\npods: {p: [x]}\n"
SEQUENCING = "Original instance: racks\n\nO 2\nR 2\n\nOrders:\n 0\n 1\n\nRacks:\n 0 2\n"


def planned(rmfs, text, options="", name="racks"):
    Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return json.loads(rmfs(f"plan {name} --method ilp --json {options}"))


@pytest.mark.parametrize(
    "text",
    [
        RACKS,
        RACKS.replace("\n", "\r\n").encode("utf-16"),
        "# Mine\n" + RACKS.lower().replace("  ", "\t"),
    ],
)
def test_a_rack_file_as_people_save_it(rmfs, text):
    plan = planned(rmfs, text, "--stations 2 --orders-per-station 1")
    assert plan["pod_visits"] == 2
    assert sorted(plan["stations"], key=str) == [
        {"orders": [0], "pods": [0]},
        {"orders": [1], "pods": [2]},
    ]
    counts = json.loads(rmfs("inspect racks --json"))
    assert [counts[key] for key in ("orders", "lines", "skus", "units", "pods")] == [3, 5, 5, 7, 3]


def test_a_sequencing_file_keeps_the_ids_of_its_original(rmfs):
    Path("racks").write_text(RACKS)
    (station,) = planned(rmfs, SEQUENCING, "--bins 1", "chosen.txt")["stations"]
    assert (station["pods"], station["revisits"]) == ([0, 2], 0)
    assert {"pod": 2, "picks": [{"order": 1, "sku": 2, "units": 2}]} in station["sequence"]


def test_our_format_keeps_ids_as_text_and_knows_faces(rmfs):
    text = "orders: {007: {no: 1}, 7: {1.0: 2}}\npods: {on: [{no: 1}, {1.0: 2}], 010: {no: 1}}\n"
    assert planned(rmfs, text, name="own.yaml")["stations"] == [
        {"orders": ["007", "7"], "pods": ["on", "010"], "faces": {"on": 2}}
    ]


def test_a_shared_pod_splits_its_units(rmfs):
    text = json.dumps({"orders": {"a": ["x"], "b": ["x"]}, "pods": {"p": {"x": 2}}})
    plan = planned(rmfs, text, "--stations 2 --share-pods", "own.json")
    assert [station["shares"] for station in plan["stations"]] == [{"p": {"x": 1}}] * 2
    assert "each pod goes to one" in rmfs("plan own.json --stations 2 --method ilp", status=2)


@pytest.mark.parametrize("method", ["search", "ilp", "spb", "pio", "pio-2", "matheuristic"])
def test_more_stations_than_orders_and_an_id_that_json_escapes(rmfs, method):
    Path("own.json").write_text(json.dumps({"orders": {"😀": ["x"]}, "pods": {"p": ["x"]}}))
    printed = rmfs(f"plan own.json --stations 3 --bins 1 --method {method}")
    assert printed.startswith("1 pod visit")
    assert "order 😀: 1 x x" in printed


def test_the_example_for_energy(rmfs):
    options = "plan --stations 2 --orders-per-station 2 --seconds 0.2 --bins 1"
    searched = json.loads(rmfs(f"{options} --json", SHOP))
    assert "A3" in [order for station in searched["stations"] for order in station["orders"]]
    printed = rmfs(f"{options} --seconds 20 --method integrated", SHOP)
    assert f"{searched['energy_kj']:.1f} kJ, by integrated; optimal" in printed
    assert "order A3: 1 x lamp, 2 x bulb" in printed


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (RACKS[:-14], "", "line 14: the file ends before order 2"),
        (RACKS[:-3], "", "line 15: order 2 lists 2 items"),
        (RACKS[:50], "", "line 9: rack 1 has 3 numbers"),
        (RACKS.replace("R 3", "R 4"), "", "line 12: expected rack 3"),
        (RACKS.replace("O 3", "O 2"), "", "line 15: there are more orders"),
        (RACKS.replace("N 5", "N 4"), "", "line 15: there is no product 4"),
        (RACKS.replace("2 3\n", "2 -3\n"), "", "line 10: expected rack 2"),
        (RACKS, "", "no pod holds SKU 4"),
        (RACKS, "--stations 2 --orders-per-station 2", "4 orders, and the file has only 3"),
        (RACKS, "--objective energy", "needs a file with a floor"),
        (RACKS, "--method serch", "Did you mean 'search'"),
        (RACKS, "--seconds nan", "--seconds must be"),
        (RACKS, "--bins 0", "--bins must be"),
        (SEQUENCING, "", "line 1: the original instance 'racks'"),
        ("orders: {a: {mug: 3}}\npods: {p: {mug: 2}}", "", "SKU mug has 2 of 3 units"),
        ("orders: {a: [x]}\npods:\n  p: {x: many}", "", "line 3: expected a whole number"),
        ("orders: {a: [x]}\npod: {}", "", "line 2: Unknown key 'pod'. Did you mean 'pods'?"),
        ("orders:\n  a: [x]\n  a: [y]\npods: {}", "", "line 3: 'a' is given twice"),
        ("orders: {a: [x]}\n", "", "line 1: the file ends without 'pods'"),
        ("orders: {}\npods: {}", "", "the file has only 0"),
        ("", "", "is empty"),
        (
            "orders: {a: {m: 2}, b: {m: 2}, c: {m: 2}}\npods: {p: {m: 3}}",
            "--orders-per-station 2",
            "SKU m has 3 of 4 units",
        ),
        (f"{ONE}floor: {{aisles: 1}}\nlocations: {{p: 0}}", "", "line 3: floor.aisles"),
        (f"{ONE}floor: {{}}\nlocations: {{p: 999}}", "", "line 4: the floor's last location"),
        (ONE, "--share-pods --method search", "Use ilp or pio"),
    ],
)
def test_bad_input(rmfs, text, options, message):
    Path("input").write_text(text)
    assert message in rmfs(f"plan input {options}", status=2)


def test_inspect_counts_an_order_file(rmfs, order_file):
    counts = json.loads(rmfs("inspect --json", order_file))
    expected = {"orders": 10, "lines": 13, "skus": 4, "units": 64, "skipped_rows": 0}
    assert {name: counts[name] for name in expected} == expected


def test_every_file_of_the_authors_is_read(rmfs, data):
    paths = [path for path in (data / "valle-beasley").glob("*/*") if "amazon" not in path.name]
    assert paths
    for path in paths:
        orders = json.loads(rmfs("inspect --json", path))["orders"]
        assert f"_{orders}orders" in path.name or f"_O{orders}_" in path.name
    amazon = data / "valle-beasley/rack/amazonInstance_N6000_R5000_O3200_RS25"
    assert "Use search" in rmfs(
        "plan --stations 20 --orders-per-station 20 --method ilp", amazon, status=2
    )
