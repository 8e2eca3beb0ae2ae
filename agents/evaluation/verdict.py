"""Which policy is best, in a sentence."""

import math

from ..playing.controls import CONTROLS
from .comparison import Comparison

LIMITS = {
    "robots": "the robots are",
    "pickers": "the pickers are",
    "replenishment": "replenishment is",
    "demand": "demand is",
    "chargers": "the chargers are",
}


def merit(comparison: Comparison, name: str) -> float:
    column = comparison.lead_column
    return column.merit(comparison.mean(name, column.measure).mean)


def ranked(comparison: Comparison) -> list[str]:
    return sorted(comparison.episodes, key=lambda name: -merit(comparison, name))


def clear_winner(comparison: Comparison) -> str | None:
    """The best policy, if its lead over the next exceeds the 95% interval. None with one seed."""
    best, *others = ranked(comparison)
    if not others:
        return None
    change, margin = comparison.difference(best, comparison.lead_column.measure, others[0])
    return best if abs(change) > margin else None


def achievement(comparison: Comparison, name: str) -> str:
    column = comparison.lead_column
    mean = comparison.mean(name, column.measure).mean
    return f"{name} {column.verb} {column.shown(mean)} {column.unit}"


def headlined(comparison: Comparison) -> str:
    """The best policy apart from the controls, or the best control if there are only controls."""
    names = ranked(comparison)
    return next((name for name in names if name not in CONTROLS), names[0])


def rival_of(comparison: Comparison, best: str) -> str:
    """The baseline if it is behind `best`, or else the next policy. `best` itself if there is none.

    A control stands in for the next policy only if `best` is ahead of all controls.
    """
    names = ranked(comparison)
    behind = names[names.index(best) + 1 :]
    if comparison.baseline in behind:
        return comparison.baseline
    others = [name for name in behind if name not in CONTROLS]
    return next(iter(others or behind * (best == names[0])), best)


def verdict(comparison: Comparison) -> str:
    """Compare the best policy with its rival, and then name a control that does clearly better."""
    best, leader = headlined(comparison), ranked(comparison)[0]
    rival = rival_of(comparison, best)
    limit = limits(comparison, best, rival)
    if merit(comparison, best) == -math.inf:
        nobody = "No policy" if best == leader else "No policy but the controls"
        return f"{nobody} has picked anything.{limit}"
    control = advantage(comparison, leader, best)
    remark = f" The control {control}." if control else ""
    return f"{advantage(comparison, best, rival) or tie(comparison, best, rival)}.{limit}{remark}"


def advantage(comparison: Comparison, name: str, rival: str) -> str | None:
    """Say how far `name` is ahead of `rival`. None if the seeds show no difference."""
    column = comparison.lead_column
    base = comparison.mean(rival, column.measure).mean
    change, margin = comparison.difference(name, column.measure, rival)
    if not (base > 0 and abs(change) > 0) or abs(change) <= margin:
        return None
    interval = "" if math.isnan(margin) else f" ± {100 * margin / base:.1f}"
    amount = f"{abs(change) / base:.1%}{interval} {'more' if change > 0 else 'fewer'}"
    late, late_margin = comparison.difference(name, "late_share", rival)
    caveat = ", but more of its orders are late" if late > late_margin else ""
    caveat = caveat if interval else ", on one seed alone"
    return f"{name} {column.verb} {amount} {column.unit} than {rival}{caveat}"


def tie(comparison: Comparison, name: str, rival: str) -> str:
    """Say what `name` achieves, where no advantage over `rival` can be stated."""
    measure, own = comparison.lead_column.measure, achievement(comparison, name)
    change = comparison.difference(name, measure, rival).mean
    if rival == name or not comparison.mean(rival, measure).mean > 0 or math.isnan(change):
        return own
    held = {comparison.limit(name), comparison.limit(rival)} in ({"pickers"}, {"demand"})
    if held and measure == "units_per_hour":
        return f"{own}, and {rival} about as many"
    return f"{own}, which these seeds cannot tell from {rival}"


def limits(comparison: Comparison, best: str, rival: str) -> str:
    own, theirs = (LIMITS.get(comparison.limit(name) or "") for name in (best, rival))
    if not (own and theirs):
        return ""
    if own == theirs:
        return f" {own.capitalize()} the limit."
    return f" For {best} {own} the limit, and for {rival} {theirs}."
