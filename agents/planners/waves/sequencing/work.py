"""What one station has to do, and the steps that any way of sequencing it needs."""

from collections import Counter
from dataclasses import dataclass
from typing import Self

from rmfs_gym.wave import Plan, Problem
from rmfs_gym.wave.problem import Pick, Units, Visit


@dataclass(frozen=True)
class Work:
    """One station's orders, pods and bins. With unlimited stock, a line counts as one unit."""

    orders: dict[int, Units]
    pods: dict[int, Units]
    """Each pod's stock, of only the SKUs that the orders want."""
    bins: int

    @classmethod
    def of(cls, problem: Problem, plan: Plan, station: int, bins: int) -> Self:
        orders = {
            order: problem.orders[order]
            if problem.finite
            else dict.fromkeys(problem.orders[order], 1)
            for order in plan.orders[station]
        }
        wanted = {sku for order in orders.values() for sku in order}
        pods = {
            pod: {k: n if problem.finite else len(orders) for k, n in stock.items() if k in wanted}
            for pod, stock in plan.stock_at(problem, station).items()
        }
        return cls(orders, {pod: stock for pod, stock in pods.items() if stock}, bins)


def order_by_order(work: Work) -> list[Visit]:
    """The sequence that always exists, with as many revisits as it takes."""
    stock = {pod: Counter(units) for pod, units in work.pods.items()}
    visits = []
    for order, units in work.orders.items():
        needs = Counter(units)
        while needs:
            pod = max(stock, key=lambda pod: (stock[pod] & needs).total())
            taken = stock[pod] & needs
            stock[pod], needs = stock[pod] - taken, needs - taken
            visits.append(Visit(pod, [Pick(order, *line) for line in taken.items()]))
    return visits


def in_picking_order(problem: Problem, visits: list[Visit]) -> list[Visit]:
    """Sort each visit's picks: orders that it closes, orders that it serves alone, the rest.

    Visits without a pick are dropped, and consecutive visits of one pod are merged.
    """
    merged: list[tuple[int, Counter[tuple[int, int]]]] = []
    for pod, picks in visits:
        if picks and not (merged and merged[-1][0] == pod):
            merged.append((pod, Counter()))
        for order, sku, units in picks:
            merged[-1][1][order, sku] += units if problem.finite else problem.orders[order][sku]
    last = {order: at for at, (_, taken) in enumerate(merged) for order, _ in taken}
    opened: set[int] = set()
    result = []
    for at, (pod, taken) in enumerate(merged):
        ranked = sorted((last[o] > at, o not in opened, o, sku, n) for (o, sku), n in taken.items())
        result.append(Visit(pod, [Pick(*line[2:]) for line in ranked]))
        opened |= {order for order, _ in taken}
    return result
