"""A scenario's failures, breaks, closures and cut-offs, in sentences."""

from collections.abc import Sequence

from . import RealtimeScenario
from .demand import Cutoff

CLOSURES_SHOWN = 5


def clock(hour: float) -> str:
    return "{}:{:02}".format(*divmod(round(60 * hour), 60))


def describe_spans(spans_h: Sequence[tuple[float, float]]) -> str:
    return ", ".join(f"{clock(begin)} to {clock(end)}" for begin, end in spans_h)


def describe_cutoff(cutoff: Cutoff) -> str:
    days, hour = divmod(cutoff.ship_by_h, 24) if cutoff.ship_by_h > 24 else (0, cutoff.ship_by_h)
    later = f", {days:g} days later" if days > 1 else " on the next day" if days else ""
    return f"Orders until {clock(cutoff.order_by_h)} ship at {clock(hour)}{later}."


def describe_disruptions(scenario: RealtimeScenario) -> list[str]:
    """The sentences for a report. Empty for a scenario that has none of these settings."""
    fleet, shifts, lines = scenario.fleet, scenario.shifts, []
    if fleet.mtbf_h:
        lines.append(
            f"On average, each robot fails after {fleet.mtbf_h:g} h, and its repair takes "
            f"{fleet.repair_min:g} min."
        )
    if variation := scenario.picking.variation:
        lines.append(f"Pick times vary, with a standard deviation of {variation:.0%} of the mean.")
    if shifts.pause_h:
        lines.append(f"Work stops from {describe_spans([shifts.pause_h])}.")
    if shifts.breaks:
        lines.append(f"Pickers take breaks from {describe_spans(shifts.breaks)}.")
    lines += [
        f"Pick station {own.station} is closed from hour {own.from_h:g} to hour {own.to_h:g} of "
        "the episode."
        for own in shifts.closures[:CLOSURES_SHOWN]
    ]
    if len(shifts.closures) > CLOSURES_SHOWN:
        lines.append(f"There are {len(shifts.closures):,} closures in all.")
    return lines + [describe_cutoff(own) for own in scenario.demand.cutoffs]
