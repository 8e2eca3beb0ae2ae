"""Which policy is best, in a sentence."""

import math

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
    return f"{name} {column.verb} {mean:,.{column.digits}f} {column.unit}"


def verdict(comparison: Comparison) -> str:
    """Compare the best policy with the baseline, or with the runner-up if the baseline is best."""
    column, (best, *others) = comparison.lead_column, ranked(comparison)
    rival = comparison.baseline if best != comparison.baseline else next(iter(others), best)
    base = comparison.mean(rival, column.measure).mean
    change, margin = comparison.difference(best, column.measure, rival)
    limit = limits(comparison, best, rival)
    if merit(comparison, best) == -math.inf:
        return f"No policy has picked anything.{limit}"
    if rival == best or not base > 0 or math.isnan(change):
        return f"{achievement(comparison, best)}.{limit}"
    if abs(change) <= margin or change == 0:
        held = {comparison.limit(best), comparison.limit(rival)} in ({"pickers"}, {"demand"})
        if held and column.measure == "units_per_hour":
            return f"{achievement(comparison, best)}, and {rival} about as many.{limit}"
        return (
            f"{achievement(comparison, best)}, which these seeds cannot tell from {rival}.{limit}"
        )

    interval = "" if math.isnan(margin) else f" ± {100 * margin / base:.1f}"
    amount = f"{abs(change) / base:.1%}{interval} {'more' if change > 0 else 'fewer'}"
    late, late_margin = comparison.difference(best, "late_share", rival)
    caveat = ", but more of its orders are late" if late > late_margin else ""
    caveat = caveat if interval else ", on one seed alone"
    return f"{best} {column.verb} {amount} {column.unit} than {rival}{caveat}.{limit}"


def limits(comparison: Comparison, best: str, rival: str) -> str:
    own, theirs = (LIMITS.get(comparison.limit(name) or "") for name in (best, rival))
    if not (own and theirs):
        return ""
    if own == theirs:
        return f" {own.capitalize()} the limit."
    return f" For {best} {own} the limit, and for {rival} {theirs}."
