"""Traces as a page that plays them side by side."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from rmfs_gym.compiled import Array
from rmfs_gym.floor import Floor
from rmfs_gym.scenario import Scenario
from rmfs_gym.view.choices import Choice, Facts
from rmfs_gym.view.frames import bounds_m, cell_m
from rmfs_gym.view.legs import physics_of, points_of
from rmfs_gym.view.palette import DEMAND, FLOOR
from rmfs_gym.view.scenes import shades_of, top_demand
from rmfs_gym.view.trace import Trace

from ..evaluation.orders import describe_replay
from .rendering import render

NEVER_S = 1e12
"""Stands in for infinity, which JSON lacks."""


def replay_page(traces: Mapping[str, Trace], facts: Facts, scenario: Scenario, seed: int) -> bytes:
    first, top = next(iter(traces.values())), shared_top_demand(traces)
    data = {
        "floor": floor_data(first.floor),
        "colours": FLOOR | {"demand": DEMAND},
        "facts": {kind: list(shown) for kind, shown in facts.items()},
        "start": min(trace.start_s for trace in traces.values()),
        "end": max(trace.end_s for trace in traces.values()),
        "wave": first.wave_s,
        "disrupted": any(len(trace.outages) for trace in traces.values()),
        "traces": [trace_data(trace, top) for trace in traces.values()],
    }
    values = {"scenario": scenario.name, "seed": seed, "names": list(traces), "top_demand": top}
    return render("replay.html", data=data, notes=describe_replay(scenario), **values)


def shared_top_demand(traces: Mapping[str, Trace]) -> int:
    """One top of the demand scale, so that a shade means the same in all traces at all times."""
    return top_demand(np.concatenate([d for trace in traces.values() for _, d in trace.demands]))


def rounded(values: Array) -> list[Any]:
    return np.minimum(np.asarray(values, float), NEVER_S).round(2).tolist()


def floor_data(floor: Floor) -> dict[str, Any]:
    corner_m, size_m = bounds_m(floor)
    waypoints = floor.roads.waypoints
    return {
        "points": rounded(points_of(floor, np.arange(len(waypoints))) - corner_m),
        "size": rounded(size_m),
        "cell": cell_m(floor),
        "locations": floor.locations["waypoint"].tolist(),
        "stations": floor.stations.tolist(),
        "chargers": floor.chargers["waypoint"].tolist(),
        "lifts": floor.roads.stops["waypoint"].tolist(),
        "storeys": waypoints["storey"].tolist() if len(floor.roads.stops) else [],
        "pickStations": floor.pick_stations,
        "speed": float(physics_of(floor).speed_m_s),
        "acceleration": float(physics_of(floor).acceleration_m_s2),
    }


def trace_data(trace: Trace, top: int) -> dict[str, Any]:
    """A trace as JSON data. Rows are lists, to keep the page small; trace.js names their parts."""

    def rows(table: Array, ids: list[str], times: list[str]) -> list[list[Any]]:
        seconds = rounded(np.transpose([table[name] for name in times]))
        return [[*own, *when] for own, when in zip(table[ids].tolist(), seconds, strict=True)]

    stages = ["sent_s", "lifted_s", "arrived_s", "left_s", "stored_s"]
    return {
        "robots": trace.robots.tolist(),
        "locations": trace.locations.tolist(),
        "legs": [
            rows(legs, ["start", "end"], ["departure_s", "arrival_s"])
            for legs in trace.legs_by_robot
        ],
        "missions": rows(trace.missions, ["robot", "pod", "station", "goal"], stages),
        "snapshots": [
            [*rounded(np.array(row[:-1])), row.station_orders] for row in trace.snapshots
        ],
        "shades": [[s, "".join(map(str, shades_of(demand, top)))] for s, demand in trace.demands],
        "charges": [
            [round(s, 2), (100 * own).round().astype(int).tolist()] for s, own in trace.charges
        ],
        "visits": rows(trace.charger_visits, ["charger"], ["queued_s", "plugged_s", "unplugged_s"]),
        "outages": rows(trace.outages, ["robot", "station"], ["from_s", "until_s"]),
        "choices": [choice_data(choice) for choice in trace.choices],
    }


def choice_data(choice: Choice) -> list[Any]:
    """A decision as JSON data, with its candidates sorted from the best score down."""
    order = sorted(range(len(choice.rows)), key=lambda at: -(choice.rows[at].score or 0))
    rows = [
        [row.label, row.location, score_text(row.score), [round(f) for f in row.facts], row.rules]
        for row in (choice.rows[at] for at in order)
    ]
    about = [round(choice.time_s, 2), choice.kind, choice.station, choice.judge]
    return [*about, order.index(choice.taken), rows]


def score_text(score: float | None) -> str:
    """Format a score. The huge ones of the rules Fixed and Class read "first" or "last"."""
    if score is None or math.isnan(score):
        return ""
    return f"{score + 0.0:.2f}" if abs(score) < 1e8 else "first" if score > 0 else "last"
