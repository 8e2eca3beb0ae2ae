"""A decision as a person would look at it: the candidates, their scores, and which was taken."""

from typing import NamedTuple

import numpy as np

from ..compiled import NOBODY, Array
from ..decisions import Batch, Decision, Rule
from ..decisions.options import preference
from ..realtime import RealtimeBatch
from ..realtime.move_options import STAY
from .legs import in_python

FACTS: dict[str, dict[str, dict[str, tuple[str, float]]]] = {
    "realtime": {
        "order": {
            "Units": ("order_units", 4),
            "Under way": ("order_served_units", 4),
            "Lines missing": ("order_missing_lines", 2),
        },
        "pod": {
            "Units": ("pod_units", 2),
            "For the backlog": ("pod_backlog_units", 4),
            "Trip, s": ("pod_out_min", 60),
        },
        "storage": {
            "Trip, s": ("storage_trip_min", 60),
            "To picking, s": ("storage_to_picking_min", 60),
        },
        "move": {"Nearer, s": ("move_nearer_min", 60), "Drive, s": ("move_drive_min", 60)},
        "fleet": {
            "Workers picking, %": ("fleet_pickers", 100),
            "Robots picking, %": ("fleet_pick_robots", 100),
        },
    },
    "wave": {
        "order": {
            "Lines served": ("order_served_lines", 2),
            "Lines missing": ("order_missing_lines", 2),
        },
        "pod": {"Lines": ("pod_units", 2), "SKUs that no station has": ("pod_lacking", 4)},
        "storage": {"Nearer locations, %": ("storage_to_picking", 100)},
    },
}
"""What is shown of a candidate: a title, the feature, and the factor that undoes its scaling."""


class Row(NamedTuple):
    label: str
    location: int  # NOBODY if it has none
    score: float | None
    facts: list[float]
    rules: list[str]  # those that would take it


class Choice(NamedTuple):
    time_s: float
    kind: str
    station: int
    judge: str  # the rule that the scores are from; empty if they are the policy's own
    rows: list[Row]
    taken: int


def describe_choice(batch: Batch, time_s: float, scores: Array | None, by_rule: bool) -> Choice:
    """The pending decision in slot 0. A rule's score is the first thing that it compares."""
    state, decision = batch.state, Decision(batch.state.turn["decision"][0])
    ids, judge = batch.candidate_ids(0).tolist(), ""
    if by_rule:
        rule = Rule(state.rules[0, decision])
        options = state.options[0, state.candidates[0, : len(ids)]].view(np.recarray)
        judge = rule.label
        scores = np.array([in_python(preference)(rule, option)[0] for option in options], float)

    features = state.observation[0, : -len(batch.context_row.fields)]
    features = features.view(batch.candidate_row.dtype)[: len(ids)]
    shown = FACTS[batch.scenario.kind][decision.label].values()
    facts = np.transpose([features[name] * factor for name, factor in shown]).tolist()
    rules: list[list[str]] = [[] for _ in ids]
    for name, rule in batch.rules_of(decision, 0).items():
        if rule not in (Rule.RANDOM, Rule.FAST_LANE):
            rules[state.rule_rows[0, rule]].append(name)
    rows = [
        Row(
            *name_of(batch, decision, subject),
            None if scores is None else float(scores[row]),
            facts[row],
            rules[row],
        )
        for row, subject in enumerate(ids)
    ]
    has_station = isinstance(batch, RealtimeBatch) or decision != Decision.ORDER
    station = int(state.status["station"][0]) if has_station else NOBODY
    return Choice(time_s, decision.label, station, judge, rows, NOBODY)


def name_of(batch: Batch, decision: Decision, subject: int) -> tuple[str, int]:
    """A label, and the location to point at."""
    state = batch.state
    if decision == Decision.POD:
        return f"Pod {subject}", int(state.pods["location"][0, subject])
    if decision == Decision.STORAGE:
        return f"Location {subject}", subject
    if decision == Decision.FLEET:
        return f"Allocation {subject + 1}", NOBODY
    if decision == Decision.MOVE:
        pod, location = divmod(subject, len(state.floor.locations))
        return ("Stay", NOBODY) if subject == STAY else (f"Pod {pod} to {location}", location)
    if isinstance(batch, RealtimeBatch):
        return f"Order {state.orders['number'][0, subject]}", NOBODY
    order, station = divmod(subject, len(state.floor.stations))
    return f"Order {order} to P{station + 1}", NOBODY
