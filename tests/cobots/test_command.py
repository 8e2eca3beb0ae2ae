"""`rmfs batch` on files that can be worked by hand."""

import csv
import json
import re
from pathlib import Path

import pytest

from rmfs_gym import InputError

# Shelves 0 to 3 face the aisle 1 to 4 m from the depot, and 4 to 7 face them.
MAP = "#oooo\nP++++\n#oooo\n"
STOCK = "shelf,sku,quantity\n0,tea,1\n3,tea,5\n5,=rice,9\n"
ORDERS = "order,sku,quantity,weight_kg\n<b>A,tea,2,4\nB,=rice,1,6\nC,=rice,2,6\n"
FILES = "batch --layout floor.txt --stock stock.csv --orders orders.csv --seconds 0.1"


def batch(rmfs, *more, floor=MAP, stock=STOCK, orders=ORDERS, **how):
    for name, text in {"floor.txt": floor, "stock.csv": stock, "orders.csv": orders}.items():
        Path(name).write_text(text)
    return rmfs(FILES, *more, **how)


def test_a_plan_by_hand(rmfs):
    found = json.loads(batch(rmfs, "--json", "--out", "here"))
    assert (found["distance_m"], found["batches_per_depot"]) == (8 + 4, 2)
    assert sorted(o for own in found["batches"] for o in own["orders"]) == ["<b>A", "B", "C"]
    with Path("here/picks.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert {row["sku"] for row in rows} == {"tea", "'=rice"}
    assert sum(int(row["units"]) for row in rows if row["order"] == "C") == 2
    page = Path("here/tours.html").read_text()
    assert page.count("<polyline") == 2
    assert "<b>A" not in page


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Lineitem grams", ("4000", "6000", "6000")),
        ("Gewicht in Gramm", ("4000", "6000", "6000")),
        ("weight (g)", ('"4,000"', "6.000", "6 000")),
        ("Unit weight", ("4.000", "6.0E+00", '"6,000"')),
        ("Total weight (kg)", ("8", "6", "12")),
        ("Gewicht", ('"4,0"', "6 kg", "6000 g")),
        ("weight", ("8", "6", "12")),
        ("Weight,Weight unit", ("4,kg", "13.2277,lb", "6000,g")),
    ],
)
def test_weights_as_exports_have_them(rmfs, header, cells):
    rows = map(",".join, zip(("A,tea,2", "B,=rice,1", "C,=rice,2"), cells, strict=True))
    assert "26.00 kg" in batch(
        rmfs, orders="\n".join([f"order,sku,quantity,{header}", *rows]), errors=True
    )


def test_a_sku_that_is_spelt_otherwise_is_warned_of(rmfs):
    assert "'Tea' is not counted" in batch(rmfs, stock=STOCK + "1.0,Tea,3\n", errors=True)


def test_the_stock_may_give_the_weights(rmfs):
    stock, orders = "shelf,sku,quantity,kg\n3,tea,5,4\n", "order,sku,quantity\nA,tea,2\n"
    assert "8.00 kg" in batch(rmfs, stock=stock, orders=orders, errors=True)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"orders": ORDERS.replace("C,=rice,2", "C,=rice,4")}, "Order C weighs 24 kg"),
        ({"stock": STOCK.replace("3,tea,5\n", "")}, "2 units of SKU tea, and the shelves hold 1"),
        ({"floor": MAP.replace("P++++", "P++#+")}, "Shelf 3 cannot be reached"),
        ({"stock": STOCK + "A7,tea,1\n"}, "has no shelf 'A7'"),
        ({"stock": "shelf,sku,quantity\n0,salt,1\n"}, "does not belong to orders.csv"),
        ({"orders": "order,sku,quantity\nA,tea,1\n"}, "SKU tea has no weight"),
        ({"orders": ORDERS.replace("B,=rice,1,6", "B,=rice,1,5")}, "another weight than above"),
        ({"orders": ORDERS.replace(",4\n", ",heavy\n")}, "'heavy' under 'weight_kg' is no weight"),
        ({"orders": '<!DOCTYPE a [<!ENTITY b "c">]><OrderList/>'}, "entities"),
    ],
)
def test_each_refusal_names_its_cause(rmfs, files, message):
    assert message in batch(rmfs, status=2, **files)


def test_a_limit_that_ends_before_any_plan(rmfs):
    assert "No plan was found" in batch(
        rmfs,
        "--method",
        "greedy",
        "--seconds",
        "0.001",
        orders=ORDERS + "".join(f"{n},tea,1,4\n" for n in range(600)),
        stock=STOCK + "1,tea,600\n",
        status=2,
    )


def test_the_authors_files(rmfs, data):
    def run(layout, stock, orders, **how):
        folder = data / "cobots"
        return rmfs(
            "batch --json --seconds 1",
            *("--layout", folder / f"sku{layout}/layout_sku_{layout}_2.xml"),
            *("--stock", folder / f"sku{stock}/pods_items_dedicated_1.txt"),
            *("--orders", folder / f"sku{orders.split('_')[-1]}/orders_{orders}.xml"),
            **how,
        )

    found = json.loads(run(24, 24, "10_mean_1x6_sku_24"))
    assert found["distance_m"] == 64.4
    assert sorted(o for own in found["batches"] for o in own["orders"]) == list(range(10))
    assert "a cobot carries 18 kg" in run(24, 24, "20_mean_5_sku_24", status=2)
    assert "106 units" in run(3240, 3240, "300_mean_5_sku_3240", status=2)
    assert "does not belong" in run(360, 24, "10_mean_1x6_sku_24", status=2)
    assert "does not belong" in run(24, 24, "10_mean_1x6_sku_360", status=2)
    assert "does not belong" in run(360, 360, "10_mean_1x6_sku_24", status=2)


def test_a_large_problem_says_what_it_needs_before_the_work_begins(rmfs, monkeypatch):
    def stop(*_):
        raise InputError("The long work begins here.")

    assert "besides" not in batch(rmfs, errors=True)
    monkeypatch.setattr("rmfs_agents.cli.batch.assembled", stop)
    aisle = "+" * 102
    floor = "\n".join([f"P{aisle}", *[f"#+{'o' * 100}+", f"#+{'o' * 100}+", f"#{aisle}"] * 50])
    stock = "shelf,sku,quantity\n" + "".join(f"{n},s{n},9\n" for n in range(10_000))
    lines = ["order,sku,quantity,weight_kg", *(f"o{n},s{n},1,2" for n in range(10_000))]
    said = batch(rmfs, floor=floor, stock=stock, orders="\n".join(lines), status=2)
    assert re.search(r"10,000 orders on 10,000 shelves need about \d+ s besides the 0.1 s", said)
    fewer = batch(rmfs, floor=floor, stock=stock, orders="\n".join(lines[:500]), status=2)
    assert "besides" not in fewer
