"""Each rule's listed choice against a plain search through all legal choices."""

import math
from collections import Counter

import numpy as np
import pytest
from recount import held_by_pods

from rmfs_gym import InputError, load_scenario
from rmfs_gym.compiled import NOBODY
from rmfs_gym.decisions.copies import fork_into
from rmfs_gym.realtime import RealtimeBatch
from rmfs_gym.realtime.model.entities import Stage
from rmfs_gym.realtime.model.events import Logged
from rmfs_gym.rules import RULES_OF, Decision, RuleSet

SCENARIO = load_scenario("realtime-small", {"demand.due_s": 900, "stock.initial_fill": 0.3})


class Plain:
    """The pending decision, worked out from orders and pod contents alone."""

    def __init__(self, batch):
        self.state = state = batch.state
        self.status, self.orders = state.status[0], state.orders[0]
        self.station, self.now_s = self.status["station"], self.status["now_s"]
        self.held = held_by_pods(batch)
        self.needs = {
            at: Counter(dict(state.lines[0, first : first + count][["sku", "units"]].tolist()))
            for at, (stage, first, count) in enumerate(
                self.orders[["stage", "first_line", "lines"]].tolist()
            )
            if stage != Stage.SPARE
        }
        self.assigned = [at for at in self.needs if self.orders[at]["stage"] == Stage.ASSIGNED]

    def total(self, orders):
        return sum((self.needs[at] for at in orders), Counter())

    def order_scores(self):
        free = sum(self.held, Counter()) - self.total(self.assigned)
        robots = self.state.inbound[0, 0, : self.state.stations[0, 0]["inbound"]]
        under_way = sum((self.held[pod] for pod in self.state.robots[0]["pod"][robots]), Counter())
        return {
            at: {
                "fcfs": -self.orders[at]["number"],
                "due-time": -self.orders[at]["due_s"],
                "pod-match": (needs & under_way).total(),
                "common-lines": sum(sku in self.needs[o] for sku in needs for o in self.assigned),
            }
            for at, needs in self.needs.items()
            if at not in self.assigned and needs <= free
        }

    def pod_scores(self):
        floor, scores = self.state.floor, {}
        here = floor.locations[self.state.robots[0, self.status["robot"]]["location"]]
        for pod, held in enumerate(self.held):
            shares = {at: (self.needs[at] & held).total() for at in self.assigned}
            if self.state.pods[0, pod]["robot"] != NOBODY or not any(shares.values()):
                continue
            location = self.state.pods[0, pod]["location"]
            legs = [abs(floor.locations[location][axis] - here[axis]) for axis in ("x_m", "y_m")]
            empty_s = sum(m / 1.5 + 3 if m >= 4.5 else 2 * math.sqrt(2 * m) for m in legs)
            served = [
                (self.orders[at], n / self.needs[at].total()) for at, n in shares.items() if n
            ]
            scores[pod] = {
                "nearest": -empty_s - 0.625 * all(legs) - floor.trips[0, location]["out_s"],
                "pile-on": sum(shares.values()),
                "demand": (self.total(self.needs) & held).total(),
                "lateness": sum(part * max(self.now_s - o["due_s"], 0) for o, part in served),
                "age": sum(part * (self.now_s - o["assigned_s"]) for o, part in served),
            }
        return scores

    def storage_scores(self):
        trips = self.state.floor.trips
        pod = self.state.pod_stock[0, self.state.robots[0, self.status["robot"]]["pod"]]
        ranks = np.argsort(np.argsort(trips[0]["out_s"], kind="stable")) / trips.shape[1]
        classes = np.searchsorted([0.1, 0.3], ranks, side="right")
        back_s = trips[self.station]["back_s"].astype(float)
        return {
            at: {
                "nearest": -back_s[at],
                "station-based": -trips[0, at]["out_s"],
                "fixed": 1000 * (at == pod["home"]) - back_s[at],
                "class": 1000 * (classes[at] == pod["storage_class"]) - back_s[at],
            }
            for at in np.flatnonzero(self.state.occupant[0] == NOBODY)
        }


@pytest.mark.slow
@pytest.mark.parametrize("candidates", [6, 16])
def test_the_list_holds_each_rules_choice_among_all_options(candidates):
    batch, generator = RealtimeBatch(SCENARIO, candidates=candidates), np.random.default_rng(0)
    batch.reset([candidates])
    seen = Counter()
    while not batch.ended[0]:
        kind = Decision(batch.state.turn["decision"][0]).label
        scores, ids = getattr(Plain(batch), f"{kind}_scores")(), batch.candidate_ids(0)
        assert len(set(ids)) == len(ids) == min(candidates, len(scores))
        assert set(ids) <= scores.keys()
        for name in next(iter(scores.values())):
            choice = ids[batch.state.rule_rows[0, RULES_OF[kind][name]]]
            best = max(score[name] for score in scores.values())
            assert scores[choice][name] == pytest.approx(best, abs=1e-2), (kind, name)
            seen[kind, name] += 1
        batch.step(generator.integers(len(ids)))
    assert len(seen) == 13


@pytest.mark.parametrize(
    "name", ["random", "demand", "nearest", "class", "greedy", "fcfs/lateness/nearest"]
)
def test_an_agent_can_match_any_rule_exactly(name):
    rules = RuleSet.parse(name)
    inside, outside = (RealtimeBatch(SCENARIO, 1, kinds, rules=rules) for kinds in ((), None))
    inside.reset([2])
    outside.reset([2])
    while not outside.ended[0]:
        outside.step(outside.rule_actions(rules))
    assert outside.measures(0) == inside.measures(0)


def test_fast_lane_keeps_its_slot_for_orders_that_one_pod_completes():
    def log_of(rules):
        batch = RealtimeBatch(SCENARIO, 1, (), rules=RuleSet.parse(rules), log_entries=50_000)
        batch.reset([0])
        return batch.log(0)

    def pods_for_orders_in_last_slot(log):
        at_station, last = 0, []
        for kind, order in log[["kind", "order"]].tolist():
            at_station += (kind == Logged.ASSIGNED) - (kind == Logged.COMPLETED)
            last += [order] * (kind == Logged.ASSIGNED and at_station == 4)
        taken = log[log["kind"] == Logged.TAKEN]
        return np.array([len(set(taken["pod"][taken["order"] == order])) for order in last])

    with_lane, without = (
        pods_for_orders_in_last_slot(log_of(f"{rule}/nearest/nearest"))
        for rule in ("fast-lane", "random")
    )
    assert len(with_lane) > 20
    assert (with_lane > 1).mean() < 0.8 * (without > 1).mean()


def test_any_legal_choice_can_be_taken_by_id_and_no_other():
    batch = RealtimeBatch(SCENARIO, candidates=6)
    batch.reset([0])
    unlisted = Counter()
    for _ in range(200):
        kind = Decision(batch.state.turn["decision"][0]).label
        legal = getattr(Plain(batch), f"{kind}_scores")().keys()
        for wrong in (-1, 10**6, min(set(range(200)) - legal)):
            with pytest.raises(InputError, match="no legal choice"):
                batch.step_by_id(wrong)
        choices = legal - set(batch.candidate_ids(0))
        unlisted[kind] += bool(choices)
        batch.step_by_id(min(choices or legal))
    assert len(+unlisted) == 3


@pytest.mark.parametrize("grown", ["neither", "source", "copies"])
def test_copies_start_alike_and_meet_other_orders(grown):
    source, rollouts = RealtimeBatch(SCENARIO), RealtimeBatch(SCENARIO, 3)
    source.reset([0])
    for _ in range(50):
        source.step(0)
    if grown != "neither":
        {"source": source, "copies": rollouts}[grown].make_room(source.grown())
    fork_into(rollouts, source, 0, seeds=[7, 7, 8])
    assert (rollouts.state.observation == source.state.observation).all()
    while not rollouts.ended.all():
        rollouts.step(0)
    assert rollouts.measures(0) == rollouts.measures(1) != rollouts.measures(2)


@pytest.mark.parametrize(
    ("rules", "published", "tolerance"),
    [("pod-match/demand/nearest", 94.8, 4), ("random", 24.5, 5)],
)
def test_the_study_gives_its_published_share_of_capacity(rules, published, tolerance):
    batch = RealtimeBatch(load_scenario("realtime-study"), 1, (), rules=RuleSet.parse(rules))
    batch.reset([0])
    assert batch.measures(0)["units_per_hour"] / 4.8 == pytest.approx(published, abs=tolerance)
