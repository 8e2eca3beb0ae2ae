"""The report's section on the floor, for which the leading policies are played again."""

from collections.abc import Mapping

import numpy as np

from rmfs_gym import InputError
from rmfs_gym.decisions.finite import FiniteBatch, StateMap
from rmfs_gym.scenario import Scenario
from rmfs_gym.view import accounts
from rmfs_gym.view.trace import Trace

from ..evaluation.comparison import Comparison
from ..playing.base import Policy
from ..playing.controls import CONTROLS
from ..playing.episodes import play
from ..playing.recording import recorder_of
from ..playing.tables import table_of
from ..progress import console, progress
from . import floor_charts
from .drawing import Chart
from .page import Section
from .policy_maps import policy_maps
from .sections import MOST_TRACED, leading


def to_trace(comparison: Comparison) -> list[str]:
    env = comparison.description
    if env.recorder is None and not issubclass(env.batch_type, FiniteBatch):
        return []
    names = leading(comparison, MOST_TRACED)
    return [name for name in names if name not in CONTROLS] or names


def floor_section(
    comparison: Comparison, policies: Mapping[str, Policy], where: str = ""
) -> Section:
    """Replay a stretch of the first seed with each policy, and chart it."""
    scenario, seed, traces = comparison.scenario, comparison.seeds[0], {}
    if not policies:
        return Section("On the floor")
    if issubclass(simulation := comparison.description.batch_type, FiniteBatch):
        return states_section(simulation.state_map(scenario), policies, scenario)
    stretch, span = recorder_of(comparison.description).report_stretch(scenario)
    for name, policy in policies.items():
        with progress(f"Tracing {name}") as report:
            try:
                traces[name] = play(policy, scenario, [seed], report, trace=stretch)[0].recording
            except InputError as error:
                console.print(f"The report has no maps for {name}: {error}")
    note = f"From seed {seed} alone{where}, over {span}."
    return Section("On the floor", note, charts=floor_figures(traces) if traces else [])


def states_section(layout: StateMap, policies: Mapping[str, Policy], scenario: Scenario) -> Section:
    tables = {name: table_of(own, scenario, even_if_unsure=True) for name, own in policies.items()}
    known = {name: own for name, own in tables.items() if own is not None and own.min() >= 0}
    caption = "Who picks in each state; the others replenish. White is no state."
    charts = [Chart("policies", caption, policy_maps(layout, known))] if known else []
    return Section("Over the states", charts=charts)


def floor_figures(traces: Mapping[str, Trace]) -> list[Chart]:
    first = next(iter(traces.values()))
    floor, energy, time, traffic, popularity, waits = first.floor, {}, {}, {}, {}, {}
    for name, own in traces.items():
        units = max(own.snapshots[-1].units, 1)
        energy_kj, robot_s = accounts.energy_and_time(own)
        energy[name] = {use: kj / units for use, kj in energy_kj.items()}
        time[name] = {use: s / units for use, s in robot_s.items()}
        traffic[name], popularity[name] = 100 * accounts.passes(own) / units, 100 * own.popularity
        waits[name] = 100 * accounts.waits_s(own) / units
    everywhere, locations = np.arange(len(floor.roads.waypoints)), floor.locations["waypoint"]
    caption = f"The batteries, of {floor_charts.MOST_ROBOTS} robots at most."
    batteries = [Chart("charge", caption, floor_charts.charges(traces))] if first.charges else []
    waiting = []
    if max(own.max() for own in waits.values()) > 0.01:
        svg = floor_charts.heatmaps(floor, everywhere, waits, "Seconds per 100 units", 0.4)
        waiting = [Chart("waiting", "Where robots wait on their way.", svg)]
    return [
        Chart("energy", "Where the energy goes.", floor_charts.shares(energy, "kJ per unit")),
        Chart(
            "time", "Where the robots' time goes.", floor_charts.shares(time, "Seconds per unit")
        ),
        Chart(
            "traffic",
            "Traffic. Black squares are pick stations.",
            floor_charts.heatmaps(floor, everywhere, traffic, "Passes per 100 units", 0.5),
        ),
        Chart(
            "popularity",
            "How popular the pod on each location is, on average over time.",
            floor_charts.heatmaps(floor, locations, popularity, "% of demand for its SKUs", 1),
        ),
        *waiting,
        *batteries,
    ]
