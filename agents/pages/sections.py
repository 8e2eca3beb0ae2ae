"""The parts that the reports of an evaluation and of a sweep have in common."""

from collections.abc import Mapping, Sequence

from ..evaluation.comparison import Comparison
from ..evaluation.verdict import ranked
from . import charts
from .charts import Curve, Looks
from .drawing import Chart
from .page import Section

MOST_NAMED, MOST_TRACED = 8, 4


def leading(comparison: Comparison, most: int) -> list[str]:
    """The baseline and the best of the others, in the comparison's own order."""
    chosen = list(dict.fromkeys([comparison.baseline, *ranked(comparison)]))[:most]
    return [name for name in comparison.episodes if name in chosen]


def measures_section(
    everywhere: Sequence[Comparison], one: Comparison, styles: Looks, where: str = ""
) -> Section:
    spread = Chart(
        "seeds",
        f"A dot for each seed{where}, and a line for the mean.",
        charts.spread(one, one.lead_column, styles),
    )
    if not one.description.trade_off:
        return Section("The spread over seeds", charts=[spread])
    trade_off = Chart(
        "energy-throughput",
        "Energy against throughput: means with 95% intervals. The lower right is better.",
        charts.trade_off(everywhere, styles),
    )
    return Section("Energy, throughput and the spread over seeds", charts=[trade_off, spread])


def time_section(comparison: Comparison, styles: Looks) -> Section:
    timelines = [episode.timeline for name in styles for episode in comparison.episodes[name]]
    rates = [rate for rate in timelines[0] if rate != "hours" and all(timelines)]
    caption = "Each point is the mean since the one before, over all seeds."
    drawn = (charts.over_time(comparison, rate, styles) for rate in rates)
    return Section(
        "Over time", charts=[Chart(f"time-{n}", caption, svg) for n, svg in enumerate(drawn, 1)]
    )


def learning_section(curves: Mapping[str, Curve], comparison: Comparison, styles: Looks) -> Section:
    shown = dict([(name, curve) for name, curve in curves.items() if curve][:MOST_NAMED])
    if not shown:
        return Section("Learning")
    svg = charts.learning(shown, comparison.lead_column, styles)
    caption = "On validation seeds of the scenario that each was trained on. The best is kept."
    return Section("Learning", charts=[Chart("learning", caption, svg)])
