"""Random decisions on varied warehouses, with their stock, pods and orders recounted on the way.

python benchmarks/soak.py usual [DECISIONS]
python benchmarks/soak.py bad-days [DECISIONS]   with every kind of disruption
"""

import time
from itertools import pairwise

import numpy as np
from comparing import run_part

from rmfs_gym import load_scenario
from rmfs_gym.realtime.batch import RealtimeBatchV1
from rmfs_gym.realtime.model.entities import Stage
from rmfs_gym.realtime.model.packing import all_holdings

WAREHOUSES, CHECK_EVERY = 64, 2000
TIGHT = {
    "stock": {"pod_slots": 120, "initial_fill": 0.3},
    "replenishment": {"kind": "thresholds", "return_share": 0.3},
    "demand": {"skus": 60, "units": {"sigma": 3, "high": 9}},
}
CASES = [
    ("realtime-lean", {"measured_h": 2000}),
    ("realtime-longtail", {"measured_h": 2000}),
    ("realtime-study", {}),
    ("realtime-peak", {}),
    ("realtime-small", {"measured_h": 5000}),
    ("realtime-small", {"measured_h": 500, **TIGHT}),
    ("realtime-small", {"repositioning.idle_robots": "always", "shifts.pause_h": (2, 3)}),
    ("realtime-small", {"traffic": "reserved", "measured_h": 100}),
]
BAD_DAY = {
    "floor": {"pick_stations": 2, "block_rows": 4},
    "fleet": {"robots": 6, "mtbf_h": 0.5, "repair_min": 5},
    "picking.variation": 0.8,
    "measured_h": 48,
    "shifts": {
        "breaks": [[3, 3.5], [12, 13]],
        "closures": [
            {"station": 1 + n % 2, "from_h": 5 * n + 1, "to_h": 5 * n + 3} for n in range(4)
        ],
    },
    "demand.cutoffs": [{"order_by_h": 10, "ship_by_h": 12}, {"order_by_h": 20, "ship_by_h": 30}],
}
ANY_STATION = {"fleet.dispatch": "any-station", "fleet.between_stations": True}
STOREYS = {"floor.storeys": 2, "floor.lifts": 1, "battery": {"chargers": 2, "capacity_kj": 1500}}
BAD_DAYS = [
    ("realtime-small", BAD_DAY | own)
    for own in (
        {},
        ANY_STATION | {"demand.total_orders": 300, "measured_h": 200},
        ANY_STATION | STOREYS | {"repositioning.idle_robots": "always"},
        {"traffic": "reserved"},
        ANY_STATION | STOREYS | {"traffic": "reserved"},
    )
]
LONGEST_WAIT_H = 6


def check_stock(state, slot: int) -> None:
    pods, held = all_holdings(state, slot)
    skus, stocks = state.skus[slot], state.pod_stock[slot]
    assert (held["units"] > 0).all()
    assert (np.bincount(held["sku"], held["units"], len(skus)) == skus["on_pods"]).all()
    # The index by SKU lists the same units as the one by pod.
    owners = np.repeat(np.arange(len(skus)), skus["copies"])
    places = np.arange(len(owners)) - (skus["copies"].cumsum() - skus["copies"])[owners]
    copies = state.copies[slot, skus["first_copy"][owners] + places]
    by_sku = sorted(zip(copies["pod"].tolist(), owners, copies["units"].tolist(), strict=True))
    assert by_sku == sorted(zip(pods, held["sku"].tolist(), held["units"].tolist(), strict=True))

    sizes = state.supplies["slots"][slot]
    used = np.bincount(pods, held["units"] * sizes[held["sku"]], len(stocks))
    for robot, picks in zip(state.robots[slot], state.picks[slot], strict=True):
        own = np.roll(picks, -robot["first_pick"])[: robot["picks"]]
        assert own["units"].sum() == robot["units"]
        used[robot["pod"]] += own["units"] @ sizes[own["sku"]]
    assert used.sum() == state.status["stocked_slots"][slot]
    assert (used <= stocks["slots"]).all()
    assert (stocks["slots"] <= state.settings["pod_slots"]).all()


def check_pods(state, slot: int) -> None:
    pods, robots = state.pods[slot], state.robots[slot]
    (busy,) = np.nonzero(robots["pod"] >= 0)
    assert (pods["robot"][robots["pod"][busy]] == busy).all()
    (stored,) = np.nonzero(pods["robot"] < 0)
    assert len(stored) + len(busy) == len(pods)
    assert (state.occupant[slot, pods["location"][stored]] == stored).all()


def check_orders(state, slot: int) -> None:
    orders, status, totals = state.orders[slot], state.status[slot], state.totals[slot]
    (waiting,) = np.nonzero(orders["stage"] == Stage.WAITING)
    assert sorted(state.by_age[slot, : status["waiting_orders"]]) == waiting.tolist()
    counts = state.stations["orders"][slot]
    started = [n for at, own in enumerate(state.station_orders[slot]) for n in own[: counts[at]]]
    assert sorted(started) == np.flatnonzero(orders["stage"] == Stage.ASSIGNED).tolist()
    is_open = orders["stage"] != Stage.SPARE
    assert status["drawn_orders"] == totals["orders"] + totals["lost_orders"] + is_open.sum()
    assert orders["unreserved"][is_open].sum() == state.skus["demand"][slot].sum()
    assert (state.skus["assigned"][slot] <= state.skus["on_pods"][slot]).all()


def check_robots(state, slot: int) -> None:
    """No robot is stuck, and with traffic no two hold a waypoint at the same time."""
    robots, now_s = state.robots[slot], state.status["now_s"][slot]
    assert (robots["set_off_s"][robots["pod"] >= 0] > now_s - 3600 * LONGEST_WAIT_H).all()
    holds = state.holds[slot]
    for link in state.first_hold[slot]:
        spans_s = []
        while link >= 0:
            robot = link // (len(holds) // len(robots))
            spans_s.append((holds["from_s"][link], holds["until_s"][link], robot))
            link = holds["next"][link]
        for (_, end_s, one), (begin_s, _, other) in pairwise(sorted(spans_s)):
            assert one == other or end_s <= begin_s + 1e-3


def soak(preset: str, changes: dict, decisions: int) -> int:
    """Return the number of checks."""
    batch = RealtimeBatchV1(load_scenario(preset, changes), WAREHOUSES)
    batch.reset(range(WAREHOUSES))
    generator, checks = np.random.default_rng(0), 0
    for _ in range(-(-decisions // (WAREHOUSES * CHECK_EVERY))):
        for rows in generator.integers(batch.candidates, size=(CHECK_EVERY, WAREHOUSES)):
            batch.step(rows)
            if batch.ended.any():
                batch.reset_to_following_seeds(batch.ended.copy())
        assert np.isfinite(batch.state.observation).all()
        for slot in range(WAREHOUSES):
            for check in (
                check_stock,
                check_pods,
                check_orders,
                *[check_robots] * ("shifts" in changes),
            ):
                check(batch.state, slot)
            checks += 1
    return checks


def soak_all(cases: list, decisions: str) -> None:
    for number, (preset, changes) in enumerate(cases, start=1):
        start_s = time.perf_counter()
        checks = soak(preset, changes, int(float(decisions)) // len(cases))
        took_s = time.perf_counter() - start_s
        print(f"Case {number}: {checks:,} recounts held, {took_s:.0f} s", flush=True)


def usual(decisions: str = "1e8") -> None:
    soak_all(CASES, decisions)


def bad_days(decisions: str = "1e7") -> None:
    soak_all(BAD_DAYS, decisions)


if __name__ == "__main__":
    run_part(__doc__, usual, bad_days)
