"""Say why a wave has no plan."""

from collections import Counter

from rmfs_gym.wave import Problem

from .task import Infeasible

SKUS_SHOWN = 10


def check_supply(problem: Problem) -> None:
    """Refuse a problem for the reasons that need no solver."""
    if problem.wave_orders > problem.stations * problem.station_orders:
        raise Infeasible(
            f"Too little capacity: {problem.stations} stations of {problem.station_orders} orders "
            f"cannot take {problem.wave_orders}."
        )
    if problem.wave_orders > len(problem.orders):
        raise Infeasible(
            f"{problem.wave_orders} orders are asked for, of only {len(problem.orders)}."
        )
    held: Counter[int] = Counter()
    for pod in problem.pods:
        held.update(pod)
    hopeless = [order for order in problem.orders if shortages(problem, Counter(order), held)]
    needed: Counter[int] = Counter()
    if problem.wave_orders == len(problem.orders):
        for order in problem.orders:
            needed.update(order)
    elif len(problem.orders) - len(hopeless) < problem.wave_orders:
        for order in hopeless:
            needed |= Counter(order)
    if short := shortages(problem, needed, held):
        more = [f"and {len(short) - SKUS_SHOWN} more"] * (len(short) > SKUS_SHOWN)
        raise Infeasible(f"Too little stock: {'; '.join(short[:SKUS_SHOWN] + more)}.")


def shortages(problem: Problem, needed: Counter[int], held: Counter[int]) -> list[str]:
    return [
        f"SKU {sku} has {held[sku]} of {units} units" if held[sku] else f"no pod holds SKU {sku}"
        for sku, units in sorted(needed.items())
        if held[sku] < (units if problem.finite else 1)
    ]


def conflict(problem: Problem) -> Infeasible:
    """For a problem that a solver has proven infeasible."""
    balance = problem.balance_lines
    condition = "" if balance is None else f", with lines that differ by {balance} at most"
    return Infeasible(
        f"The stock does not stretch to {problem.wave_orders} orders if each pod goes to one "
        f"station, and each station takes up to {problem.station_orders}{condition}."
    )
