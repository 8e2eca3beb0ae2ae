"""`rmfs slot` for a walking picker."""

import csv
import json
import sys
from pathlib import Path

import pytest

from rmfs_agents.slotting.zones.job import skew_of
from rmfs_agents.slotting.zones.predictors import PREDICTORS
from rmfs_gym.aisles.settings import Zones
from rmfs_gym.aisles.zones import drawn_lists

INSTANCE = "2 2\n3 1\n5\n2\n3 2\n1 2 3\n4 5\n"


def slot(rmfs, options, text=INSTANCE, name="own.txt", **how):
    Path(name).write_text(text)
    return rmfs(f"slot {name} {options}", **how)


def export(later):
    """SKU n is in every nth order. With `later`, the last fifth has it the other way round."""
    lines = (
        f"{order},S{21 - n if later and order >= 400 else n}\n"
        for order in range(500)
        for n in range(1, 21)
        if order % n == 0
    )
    return "order,sku\n" + "".join(lines)


@pytest.mark.parametrize("method", ["gvns", "model"])
def test_an_instance_by_hand(rmfs, method):
    """One order takes the first aisle, and the other the front of the second."""
    found = json.loads(slot(rmfs, f"--problem aisles --method {method} --json --out here"))
    assert found["cost"] == 4 + (6 + 2)
    with Path("here/locations.csv").open() as file:
        places = [tuple(row.values())[1:] for row in csv.DictReader(file)]
    assert len(set(places)) == 5
    assert "unproven" in slot(rmfs, "--problem aisles", errors=True)


@pytest.mark.slow
@pytest.mark.parametrize("problem", ["aisles", "zones"])
def test_a_saving_that_later_orders_undo_shows(rmfs, problem):
    def run(later):
        options = f"--problem {problem} --seconds 600 --json --out {later}.csv"
        options += " --set aisles.routing=return" * (problem == "aisles")
        found = json.loads(slot(rmfs, options, export(later)))
        if problem == "zones":
            return found["cost"] / found["metres_a_route"]["one zone"]["mean"]
        return (
            found["metres_an_order"]["gvns"]["later"] / found["metres_an_order"]["random"]["later"]
        )

    assert run(False) < 0.85 < 1 < run(True)
    assert Path("False.csv").read_text() == Path("True.csv").read_text()


def test_the_skew_of_orders_is_that_of_their_curve():
    assert skew_of(drawn_lists(Zones(skew=0.2), 5000, 0)) == pytest.approx(0.2, 0.05)


@pytest.mark.slow
@pytest.mark.parametrize("method", PREDICTORS)
def test_a_predictor_beats_the_rule_of_thumb(rmfs, method):
    options, text = f"--problem zones --method {method}", "skew: 0.05\nrouting: largest-gap\n"
    found = json.loads(slot(rmfs, f"{options} --json", text, "own.yaml"))
    assert found["cost"] < 0.98 * found["metres_a_route"]["20/30/50"]["mean"]


@pytest.mark.slow
@pytest.mark.parametrize("options", ["--method linear", "--seconds 1", "--seconds 0.001"])
def test_every_method_gives_whole_subaisles_if_asked(rmfs, options):
    options += " --problem zones --set zones.whole_subaisles=true --json"
    found = json.loads(slot(rmfs, options, "aisles: 7\ncross_aisles: 2\npicks: 5\n", "own.yaml"))
    subaisles = [size * 7 / 100 for size in found["sizes"].values()]
    assert subaisles == pytest.approx([round(count) for count in subaisles])
    assert sum(subaisles) == pytest.approx(7)


def test_predictors_say_what_they_lack(rmfs, monkeypatch):
    options = "--problem zones --method linear --set zones.aisles=40"
    assert "aisles is 40, outside 6 to 18" in slot(rmfs, options, "picks: 5", "z.yaml", errors=True)
    monkeypatch.setitem(sys.modules, "sklearn", None)
    assert "needs scikit-learn" in slot(rmfs, options, "picks: 5", "z.yaml", status=2)


@pytest.mark.parametrize(
    ("options", "text", "message"),
    [
        ("aisles --set aisles.count=1", INSTANCE, "5 SKUs, and 1 aisles of 2 rows have 4 slots"),
        ("aisles", INSTANCE[:-3], "cut short: its orders take 13 numbers, and it has 12"),
        ("aisles", INSTANCE.replace("4 5", "4 6"), "gives 6 as a product"),
        ("aisles --set aisles.routing=zigzag", INSTANCE, "Unknown value 'zigzag'"),
        ("aisles --set fleet.robots=3", INSTANCE, "--set takes only aisles.*"),
        (
            "aisles --method model --set aisles.count=9 --set aisles.rows=9",
            export(False),
            "Use --method gvns",
        ),
        ("pods", INSTANCE, "Add --problem aisles"),
    ],
    ids=range(7),
)
def test_refusals(rmfs, options, text, message):
    assert message in slot(rmfs, f"--problem {options}", text, status=2)
