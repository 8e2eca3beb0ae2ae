"""Say why a wave has no plan."""

from collections import Counter, defaultdict

from rmfs_gym.wave import Problem

from ..limits import Infeasible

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
    if len(problem.required) > problem.wave_orders:
        raise Infeasible(
            f"{len(problem.required)} orders must be picked, in a wave of {problem.wave_orders}."
        )
    held: Counter[int] = Counter()
    for pod in problem.pods:
        held.update(pod)
    hopeless = [order for order in problem.orders if shortages(problem, Counter(order), held)]
    needed = least_needed(problem)
    if len(problem.orders) - len(hopeless) < problem.wave_orders:
        for order in hopeless:
            needed |= Counter(order)
    if short := shortages(problem, needed, held):
        more = [f"and {len(short) - SKUS_SHOWN} more"] * (len(short) > SKUS_SHOWN)
        raise Infeasible(f"Too little stock: {'; '.join(short[:SKUS_SHOWN] + more)}.")


def least_needed(problem: Problem) -> Counter[int]:
    """The fewest units of each SKU that are needed, whichever orders are picked."""
    needed: Counter[int] = Counter()
    optional: defaultdict[int, list[int]] = defaultdict(list)
    for number, order in enumerate(problem.orders):
        for sku, units in order.items():
            if number in problem.required:
                needed[sku] += units
            else:
                optional[sku].append(units)
    left_out = len(problem.orders) - problem.wave_orders
    for sku, amounts in optional.items():
        needed[sku] += sum(sorted(amounts, reverse=True)[left_out:])
    return +needed


def shortages(problem: Problem, needed: Counter[int], held: Counter[int]) -> list[str]:
    texts = []
    for sku, units in sorted(needed.items()):
        name = problem.sku_names[sku] if problem.sku_names else sku
        if not held[sku]:
            texts.append(f"no pod holds SKU {name}")
        elif problem.finite and held[sku] < units:
            texts.append(f"SKU {name} has {held[sku]} of {units} units")
    return texts


def conflict(problem: Problem) -> Infeasible:
    """The error that explains a problem which a solver has proven infeasible."""
    conditions = {
        "each pod goes to one station": not problem.shared,
        "a pod shows one face": problem.faces,
        f"{len(problem.required)} given orders are among them": problem.required,
        f"lines differ by {problem.balance_lines} at most": problem.balance_lines is not None,
        f"each station takes up to {problem.station_orders}": True,
    }
    binding = " and ".join(text for text, applies in conditions.items() if applies)
    return Infeasible(f"The stock does not stretch to {problem.wave_orders} orders if {binding}.")
