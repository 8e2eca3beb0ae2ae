"""Which policy is best, in a sentence."""

import math

from .comparison import Comparison
from .table import COLUMNS, COSTS, Column

(THROUGHPUT, ENERGY, *_), (WAVE_ENERGY, VISITS, *_) = COLUMNS["realtime"], COLUMNS["wave"]
COST = COSTS[0]
WORDS = {
    THROUGHPUT: ("picks", "units an hour"),
    ENERGY: ("uses", "kJ a unit"),
    COST: ("costs", "EUR an hour"),
    WAVE_ENERGY: ("uses", "kJ"),
    VISITS: ("needs", "pod visits"),
}


def lead_column(comparison: Comparison) -> Column:
    """The measure that the reward is mostly about."""
    reward = comparison.reward if isinstance(comparison.reward, str) else ""
    if comparison.scenario.kind == "wave":
        return VISITS if reward in ("visits", "throughput") else WAVE_ENERGY
    return {"energy": ENERGY, "cost": COST}.get(reward, THROUGHPUT)


def merit(comparison: Comparison, name: str) -> float:
    column = lead_column(comparison)
    return column.merit(comparison.mean(name, column.measure).mean)


def ranked(comparison: Comparison) -> list[str]:
    return sorted(comparison.episodes, key=lambda name: -merit(comparison, name))


def clear_winner(comparison: Comparison) -> str | None:
    """The best, unless its lead over the next is within the interval."""
    best, *others = ranked(comparison)
    if not others:
        return None
    change, margin = comparison.difference(best, lead_column(comparison).measure, others[0])
    return best if abs(change) > (0 if math.isnan(margin) else margin) else None


def achievement(comparison: Comparison, name: str) -> str:
    column = lead_column(comparison)
    (verb, unit), mean = WORDS[column], comparison.mean(name, column.measure).mean
    return f"{name} {verb} {mean:,.{column.digits}f} {unit}"


def verdict(comparison: Comparison) -> str:
    """The best against the baseline; or, if it is the baseline, against the next."""
    column, (best, *others) = lead_column(comparison), ranked(comparison)
    rival = comparison.baseline if best != comparison.baseline else next(iter(others), best)
    base = comparison.mean(rival, column.measure).mean
    change, margin = comparison.difference(best, column.measure, rival)
    if merit(comparison, best) == -math.inf:
        return "No policy has picked anything."
    if rival == best or not base > 0 or math.isnan(change):
        return f"{achievement(comparison, best)}."
    if abs(change) <= margin or change == 0:
        return f"{achievement(comparison, best)}, which these seeds cannot tell from {rival}."

    verb, unit = WORDS[column]
    interval = "" if math.isnan(margin) else f" ± {100 * margin / base:.1f}"
    amount = f"{abs(change) / base:.1%}{interval} {'more' if change > 0 else 'fewer'}"
    late, late_margin = comparison.difference(best, "late_share", rival)
    caveat = ", but more of its orders are late" if late > late_margin else ""
    caveat = caveat if interval else ", on one seed alone"
    return f"{best} {verb} {amount} {unit} than {rival}{caveat}."
