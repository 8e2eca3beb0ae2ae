"""Move pods to a cheaper station together with the orders that they serve.

No shortage points to such a move, since it changes nothing but the length of the trips.
"""

from rmfs_gym.compiled import Array, kernel

from .moves import (
    draw,
    imbalance_after,
    move_order,
    move_pod,
    order_lines,
    orders_with,
    pod_lines,
    pods_with,
)
from .state import Search

TOLERATED_KJ = 0.5


@kernel
def trade_clusters(search: Search) -> None:
    """Try a random cluster at another station: alone, or in exchange for one there."""
    status, members = search.status, search.cluster
    first, second = (
        search.fetched[draw(search, status.fetched)],
        search.fetched[draw(search, status.fetched)],
    )
    source, target = search.pods[first].station, search.pods[second].station
    if source == target:
        target = draw(search, status.stations)
    if source == target:
        return
    size = middle = gather(search, first, members, 0)
    if search.pods[second].station == target and draw(search, 2):
        size = gather(search, second, members, middle)
    change, orders, lines = 0.0, 0, 0
    for at, member in enumerate(members[:size]):
        sign = 1 if at < middle else -1
        if member >= 0:
            change += sign * (search.costs[member, target] - search.costs[member, source])
        else:
            orders += sign
            lines += sign * search.orders[~member].lines
    fullest = max(search.stations[target].orders + orders, search.stations[source].orders - orders)
    if (
        change >= TOLERATED_KJ * status.per_kj * draw(search, 100) / 100
        or fullest > status.station_orders
    ):
        return
    if imbalance_after(search, source, target, lines) > status.imbalance:
        return
    for at, member in enumerate(members[:size]):
        if member >= 0:
            move_pod(search, member, target if at < middle else source)
        else:
            move_order(search, ~member, target if at < middle else source)
    status.imbalance = imbalance_after(search, source, target, 0)


@kernel
def gather(search: Search, pod: int, members: Array, size: int) -> int:
    """Append the pod's cluster, storing each order as `~order`. Return the new size."""
    search.status.draws += 1
    station, stamp, at = search.pods[pod].station, search.status.draws, size
    members[size], search.pods[pod].seen = pod, stamp
    size += 1
    while at < size:
        member = members[at]
        at += 1
        if member >= 0:
            for line in pod_lines(search, member):
                sku = search.skus[line.sku]
                for number in orders_with(search, sku):
                    order = search.orders[number]
                    if order.station == station and order.seen != stamp:
                        members[size], order.seen = ~number, stamp
                        size += 1
        else:
            for line in order_lines(search, ~member):
                sku = search.skus[line.sku]
                for number in pods_with(search, sku):
                    other = search.pods[number]
                    if other.station == station and other.seen != stamp:
                        members[size], other.seen = number, stamp
                        size += 1
    return size
