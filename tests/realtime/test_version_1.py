"""What `RMFS-Realtime-v1` adds, against the event log."""

import warnings
from collections import Counter

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env, data_equivalence
from recount import Recount, held_by_pods

from rmfs_gym import InputError, load_scenario
from rmfs_gym.decisions.copies import fork_into
from rmfs_gym.realtime.batch import RealtimeBatch, RealtimeBatchV1
from rmfs_gym.realtime.choices.agent_options import WAIT
from rmfs_gym.realtime.model.events import Logged
from rmfs_gym.rules import Decision, RuleSet

V1 = "RMFS-Realtime-v1"
FEATURES = RealtimeBatchV1.candidate_row.fields


def wandering(decisions=None, steps=10**6, preset="realtime-small", **changes):
    """The batch at each decision of an episode with random choices."""
    batch = RealtimeBatchV1(load_scenario(preset, changes), 1, decisions, log_entries=400_000)
    batch.reset([0])
    for row in np.random.default_rng(0).integers(16, size=steps):
        yield batch
        batch.step(row)
        if batch.ended[0]:
            return


def rows_of(batch):
    rows = batch.state.observation[0, : 16 * len(FEATURES)].reshape(16, -1)
    return [dict(zip(FEATURES, row, strict=True)) for row in rows[batch.masks(0)]]


def entries(batch, kind, *fields):
    log = batch.log(0)
    return log[log["kind"] == kind][list(fields)].tolist()


def fork(batch):
    twin = RealtimeBatchV1(batch.scenario, 1, log_entries=400_000)
    fork_into(twin, batch, 0, [0])
    return twin


@pytest.mark.parametrize("rules", ["pod-match/age/class", "fast-lane/demand/nearest", "random"])
def test_rules_play_as_in_version_0(rules):
    """So one `best-rule` serves both."""
    scenario, logs = load_scenario("realtime-small"), []
    for version in (RealtimeBatch, RealtimeBatchV1):
        batch = version(scenario, 1, (), rules=RuleSet.parse(rules), log_entries=100_000)
        batch.reset([5])
        logs.append(batch.log(0).tolist())
    assert logs[0] == logs[1]


@pytest.mark.slow
def test_waiting_assigns_no_order_until_something_has_happened():
    waits = 0
    for batch in wandering(steps=300):
        if batch.pending(0) == Decision.ORDER and WAIT in batch.candidate_ids(0):
            twin, waits = fork(batch), waits + 1
            twin.step_by_id(WAIT)
            since = twin.log(0)[len(batch.log(0)) :]["kind"]
            assert Logged.ASSIGNED not in since
            assert twin.pending(0) != Decision.ORDER or Logged.COMPLETED in since
    assert waits > 50


@pytest.mark.slow
def test_a_pod_for_the_backlog_comes_with_an_order_that_it_serves():
    fetched = 0
    for batch in wandering():
        for pod, row in zip(batch.candidate_ids(0), rows_of(batch), strict=True):
            if row["pod_for_backlog"]:
                twin, fetched = fork(batch), fetched + 1
                twin.step_by_id(pod)
                assigned, *later = twin.log(0)[len(batch.log(0)) :]
                dispatched = next(entry for entry in later if entry["kind"] == Logged.DISPATCHED)
                assert (assigned["kind"], dispatched["pod"]) == (Logged.ASSIGNED, pod)
                lines = entries(twin, Logged.ORDERED, "order", "sku")
                held = held_by_pods(batch)[pod]
                assert any(held[sku] for order, sku in lines if order == assigned["order"])
    assert fetched > 10


def test_each_lot_goes_whole_onto_the_pod_that_was_chosen():
    batch = RealtimeBatchV1(load_scenario("realtime-small"), 1, ("restock",), log_entries=10**5)
    batch.reset([0])
    chosen = Counter()
    while not batch.ended[0]:
        lot = batch.state.lots[0, batch.state.status["first_lot"][0]]
        pod = batch.candidate_ids(0)[-1]
        chosen[pod, lot["sku"], lot["units"]] += 1
        batch.step_by_id(pod)
    put = Counter(entries(batch, Logged.PUT, "pod", "sku", "units"))
    assert put <= chosen
    assert put.total() > 0.7 * chosen.total() > 50
    assert all(4 <= units <= 12 for _, _, units in put)


def test_a_full_pod_cannot_take_a_lot():
    batch = next(wandering(("restock",), **{"stock.initial_fill": 0.9}))
    with pytest.raises(InputError, match="no legal choice for this restock"):
        batch.step_by_id(batch.state.pod_stock["slots"][0].argmax())


def test_work_averages_one_a_unit_and_is_dear_for_rare_skus():
    *_, batch = wandering(preset="realtime-lean", **{"demand.units.sigma": 2})
    measured = batch.ledger(0)["measured"]
    assert measured["work"] == pytest.approx(measured["units"], rel=0.03)
    assert measured["units"] == Recount(batch).totals["units"]

    ordered = Counter(sku for (sku,) in entries(batch, Logged.ORDERED, "sku"))
    lines, prices = batch.state.lines[0], batch.state.prices[0]
    single = np.flatnonzero((lines["units"] == 1) & (prices > 0))
    counts = np.array([ordered[sku] for sku in lines["sku"][single]])
    assert prices[single][counts <= 3].mean() > 2 * prices[single][counts >= 12].mean()


def test_popularity_follows_the_orders_as_they_drift():
    *_, batch = wandering(measured_h=40, **{"demand.popularity.drift_orders": 8000})
    recent = np.bincount([sku for (sku,) in entries(batch, Logged.ORDERED, "sku")[-2000:]])
    estimated, at_first = batch.state.sku_popularities["seen"][0], batch.state.demand.popularity
    assert np.corrcoef(recent, estimated)[0, 1] > 0.9 > 0.4 > np.corrcoef(recent, at_first)[0, 1]


def test_what_a_pod_completes_alone_by_brute_force():
    found = 0
    for batch in wandering(steps=600):
        state = batch.state
        if batch.pending(0) != Decision.POD:
            continue
        held = held_by_pods(batch)
        coming = state.robots["pod"][0, state.inbound[0, 0, : state.stations["inbound"][0, 0]]]
        under_way = sum((held[pod] for pod in coming), Counter())
        waiting = state.orders[0, state.by_age[0, : state.status["waiting_orders"][0]]]
        singles = waiting["first_line"][waiting["lines"] == 1]
        for pod, row in zip(batch.candidate_ids(0), rows_of(batch), strict=True):
            lines = zip(state.lines[0, singles], state.prices[0, singles], strict=True)
            short = [(line["sku"], line["units"] - under_way[line["sku"]], p) for line, p in lines]
            work = sum(price * n for sku, n, price in short if 0 < n <= held[pod][sku])
            assert row["pod_single_work"] == pytest.approx(work / 2, rel=1e-5)
            found += work > 0
    assert found > 100


def test_a_feature_is_zero_in_other_kinds_of_decision():
    """The simulation's own scoring skips them."""
    seen = set()
    for batch in wandering(steps=1500, preset="realtime-peak"):
        used = {name.split("_")[0] for row in rows_of(batch) for name in row if row[name]}
        assert used <= {"valid", batch.pending(0).label}
        seen |= used
    assert seen == {"valid", "order", "pod", "storage", "restock", "fleet"}


def test_entities_agree_with_the_log():
    scenario = load_scenario("realtime-small")
    env = gym.make(V1, scenario=scenario, observation="entities").unwrapped
    seen, actions = env.reset(seed=0)[0], np.random.default_rng(0).integers(16, size=400)
    for action in actions[:-1]:
        seen = env.step(action)[0]
    batch = RealtimeBatchV1(scenario, log_entries=10**5)
    batch.reset([0])
    for action in actions[:-1]:
        batch.step(action)
    recount, columns = Recount(batch), env.entity_columns

    assert seen["candidate_ids"][seen["candidate_mask"] == 1].tolist() == [*batch.candidate_ids(0)]
    at = dict(enumerate(seen["locations"][:, columns["locations"].index("pod")]))
    assert {place: pod for place, pod in at.items() if pod >= 0} == recount.pod_at
    carriers = dict(enumerate(seen["pods"][:, columns["pods"].index("robot")]))
    assert {pod: robot for pod, robot in carriers.items() if robot >= 0} == recount.carrier
    for pod in carriers.keys() - recount.carrier.keys():
        shown = dict(zip(seen["pod_skus"][pod], seen["pod_units"][pod], strict=True))
        assert +Counter(shown) == {s: n for (p, s), n in recount.stock.items() if p == pod and n}

    stations = seen["orders"][:, columns["orders"].index("station")]
    assert seen["order_mask"].sum() == len(recount.wanted)
    is_waiting = (seen["order_mask"] == 1) & (stations < 0)
    shown = zip(seen["order_skus"][is_waiting], seen["order_units"][is_waiting], strict=True)
    assert sorted([(s, n) for s, n in zip(*own, strict=True) if s >= 0] for own in shown) == sorted(
        list(lines.items()) for n, lines in recount.wanted.items() if n not in recount.station_of
    )


def test_entities_pass_the_checker_and_come_in_batches():
    settings = {"scenario": "realtime-small", "observation": "entities"}
    settings["overrides"] = {"warmup_h": 0, "measured_h": 0.1}
    with warnings.catch_warnings(action="error"):
        check_env(gym.make(V1, **settings).unwrapped)
    native, sync = gym.make_vec(V1, 2, **settings), gym.make_vec(V1, 2, "sync", **settings)
    assert data_equivalence(native.reset(seed=0)[0], sync.reset(seed=0)[0], exact=True)
    for actions in np.random.default_rng(0).integers(16, size=(150, 2)):
        seen = native.step(actions)[0]
        assert data_equivalence(seen, sync.step(actions)[0], exact=True)
        assert seen in native.observation_space


def test_version_0_names_the_id_that_has_entities():
    with pytest.raises(InputError, match=f"no observation 'entities'. {V1} has"):
        gym.make("RMFS-Realtime-v0", observation="entities")
    with pytest.raises(InputError, match="Did you mean 'entities'"):
        gym.make(V1, observation="entitys")


def test_version_0_is_not_out_of_date():
    with warnings.catch_warnings(action="error"):
        gym.make("RMFS-Realtime-v0")
    with warnings.catch_warnings(action="ignore"):
        assert gym.make("RMFS-Realtime").spec.id == "RMFS-Realtime-v0"
