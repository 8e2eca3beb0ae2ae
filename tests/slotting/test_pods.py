"""Slotting for pods, from an export to a scenario that the other commands take."""

import csv
import json
from collections import Counter
from itertools import combinations
from pathlib import Path
from threading import Event

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rmfs_agents.slotting.outcome import Request, carry_out
from rmfs_agents.slotting.pods.affinity import affinities
from rmfs_agents.slotting.pods.job import pods_job
from rmfs_agents.slotting.pods.pairing import pair_holdings
from rmfs_agents.slotting.pods.spreading import Room, copies_of, dealt
from rmfs_agents.slotting.task import Task
from rmfs_gym import load_scenario
from rmfs_gym.formats.order_file import OrderFile
from rmfs_gym.realtime.batch import RealtimeBatch
from rmfs_gym.realtime.model.events import Logged

SMALL = "--scenario realtime-small --set measured_h=4 --set warmup_h=0"
ONLY_WAREHOUSE = f"slot orders.csv {SMALL} --seconds 0.001"


def write_orders(count=400, later=0):
    """Each has one of 60 pairs of SKUs. With `later`, the last fifth pairs them otherwise."""
    firsts = np.random.default_rng(0).integers(60, size=count)
    shifts = later * (np.arange(count) >= count * 4 // 5)
    rows = (
        f"{order},=A{first}\n{order},00{(first + shift) % 60}\n"
        for order, (first, shift) in enumerate(zip(firsts, shifts, strict=True))
    )
    Path("orders.csv").write_text("order,sku\n" + "".join(rows))


def rows_in(path):
    with Path(path).open() as file:
        return [(row["pod"], row["sku"], int(row["quantity"])) for row in csv.DictReader(file)]


@pytest.mark.slow
def test_a_slotting_saves_visits_and_evaluate_takes_it(rmfs):
    write_orders()
    found = json.loads(rmfs(f"slot orders.csv {SMALL} --seconds 600 --json --out own"))
    baseline, slotted = (
        found["at_first"][role]["visits_per_unit"] for role in ("baseline", "slotted")
    )
    assert slotted["mean"] < 0.85 * baseline["mean"]
    assert len(rows_in("own/contents.csv")) == found["puts"] <= found["random_puts"]
    for points in found["curve"].values():
        assert points[0]["visits_per_unit"] > points[-1]["visits_per_unit"]

    Path("own").rename("moved")
    policy = "pod-match/pile-on/nearest"
    said = rmfs(
        f"evaluate --scenario moved/scenario.yaml --policy {policy} --episodes 8 --out e",
        errors=True,
    )
    assert "Warning" not in said
    with Path("e/episodes.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["policy"] == policy]
    assert np.mean([1 / float(row["pile_on"]) for row in rows]) == pytest.approx(slotted["mean"])


@pytest.mark.slow
def test_the_later_orders_are_never_looked_at(rmfs):
    for later in (0, 7):
        write_orders(later=later)
        rmfs(f"slot orders.csv {SMALL} --seconds 600 --out {later}.csv")
    assert rows_in("0.csv") == rows_in("7.csv")
    at_first = (json.loads(Path(f"{n}-summary.json").read_text())["at_first"] for n in (0, 7))
    kept, changed = (own["slotted"]["visits_per_unit"]["mean"] for own in at_first)
    assert kept < 0.9 * changed


def test_moves_are_limited_and_listed(rmfs):
    write_orders()
    skus = [f"=A{n}" for n in range(60)] + [f"00{n}" for n in range(60)] + ["unsold"]
    rows = (f"P{n // 7},{sku},{5 + n % 3}\n" for n, sku in enumerate(skus))
    Path("now.csv").write_text("pod,sku,quantity\n" + "".join(rows))
    found = json.loads(
        rmfs(f"slot orders.csv {SMALL} --contents now.csv --moves 15 --json --out own")
    )
    contents = set(rows_in("now.csv"))
    for move in found["moves"]:
        contents.remove((move["from"], move["sku"], move["quantity"]))
        contents.add((move["to"], move["sku"], move["quantity"]))
    assert contents == {(pod, sku.lstrip("'"), n) for pod, sku, n in rows_in("own/contents.csv")}
    assert 7 <= len(found["moves"]) <= 15
    held = {row[:2] for row in contents}
    assert sum((pod, sku.replace("=A", "00")) in held for pod, sku in held if "A" in sku) >= 7
    assert len(rows_in("own/contents.csv")) == 121
    assert Path("own/moves.csv").read_text().count("\n") == len(found["moves"]) + 1


def test_ctrl_c_keeps_the_best_so_far(rmfs):
    write_orders()
    task = Task(600, interrupt=Event())
    job = pods_job(Request(Path("orders.csv"), "pods", task, {}, scenario="realtime-small"))
    task.interrupt.set()
    outcome, paths = carry_out(job, None)
    assert "unproven" in outcome.lines[0]
    assert load_scenario(paths["scenario.yaml"]).stock.contents == str(paths["contents.csv"])


@pytest.mark.parametrize("count", [3, 30])
def test_few_orders_prove_nothing(rmfs, count):
    write_orders(count)
    assert "unproven" in rmfs(ONLY_WAREHOUSE, errors=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--set stock.pods=2", "120 SKUs, and 2 pods have places for"),
        ("--puts 100", "puts at the least, not 100"),
        ("--puts 1000000", "Lower --puts"),
        ("--moves 3", "needs the present --contents"),
        ("--set demand.part=all", "sets demand.part itself"),
        ("--method gvns", "--method is for --problem aisles or zones"),
        ("--scenario wave-tiny", "no real-time warehouse"),
    ],
)
def test_refusals(rmfs, options, message):
    write_orders()
    assert message in rmfs(f"{ONLY_WAREHOUSE} {options}", status=2)


@given(st.integers(0, 10**6), st.integers(0, 40))
def test_goods_and_room_are_kept(seed, moves):
    generator, room = np.random.default_rng(seed), Room(12, 20, 5)
    units, puts = generator.integers(1, 12, 14), int(generator.integers(20, 45))
    before = dealt(units, copies_of(units, generator.random(14), puts, room, 10), room, 10, seed)
    orders = [generator.permutation(14)[:3] for _ in range(20)]
    history = OrderFile([], np.arange(21) * 3, np.concatenate(orders), np.ones(60), None)
    after = pair_holdings(before, affinities(history, 20, 14, 0), room, 50, Task(600), moves)

    def worth(holdings):
        held = {*holdings[["pod", "sku"]].tolist()}
        assert len(held) == len(holdings) <= puts
        pairs = (pair for order in orders for pair in combinations(order, 2))
        shared = (sum((pod, a) in held and (pod, b) in held for pod in range(12)) for a, b in pairs)
        return sum(1 / n for count in shared for n in range(1, count + 1))

    assert np.bincount(after["sku"], after["units"]).tolist() == units.tolist()
    assert np.bincount(after["pod"], after["units"]).max() <= room.pod_units
    assert np.bincount(after["pod"]).max() <= room.pod_skus
    moved = np.count_nonzero(after["pod"] != before["pod"])
    assert moved <= moves
    assert worth(after) > worth(before) if moved else worth(after) == worth(before)


def test_the_restock_rule_keeps_more_skus_on_the_pods_that_it_fills():
    def skus_after_puts(restock):
        changes = {"replenishment.restock": restock, "stock.initial_fill": 0.4, "measured_h": 40}
        batch = RealtimeBatch(load_scenario("realtime-lean", changes), 1, (), log_entries=300_000)
        batch.reset([0])
        puts = (log := batch.log(0))[log["kind"] == Logged.PUT]
        measured = puts[puts["time_s"] >= 3600 * batch.scenario.warmup_h]
        assert batch.measures(0)["puts"] == len(measured)
        assert batch.state.pod_stock["slots"].max() <= 500
        return batch.state.pod_stock["skus"][0, [*Counter(puts["pod"][-200:])]].mean()

    assert skus_after_puts("slotted") > 1.1 * skus_after_puts("by-policy")
