"""Move an order or a pod, or work out what that would do to the weighted shortage."""

from rmfs_gym.compiled import NOBODY, Array, Table, kernel, slicing_kernel
from rmfs_gym.compiled.draws import below

from .state import Line, Search, Sku

WHIM_EVERY = 100


@slicing_kernel
def order_lines(search: Search, number: int) -> Table[Line]:
    order = search.orders[number]
    return search.lines[order.first_line : order.first_line + order.lines]


@slicing_kernel
def pod_lines(search: Search, number: int) -> Table[Line]:
    pod = search.pods[number]
    return search.lines[pod.first_line : pod.first_line + pod.lines]


@slicing_kernel
def orders_with(search: Search, sku: Sku) -> Array:
    return search.holders[sku.first_order : sku.first_order + sku.orders]


@slicing_kernel
def pods_with(search: Search, sku: Sku) -> Array:
    return search.holders[sku.first_pod : sku.first_pod + sku.pods]


@kernel
def draw(search: Search, limit: int) -> int:
    search.status.draws += 1
    return below(search.status.key, search.status.draws, limit)


@kernel
def on_a_whim(search: Search) -> bool:
    """Whether to make this move blindly. Without such moves, a small problem could cycle."""
    return draw(search, WHIM_EVERY) == 0


@kernel
def effect(search: Search, station: int, lines: Table[Line], sign: int) -> float:
    """The change in weighted shortage if the station needed these units too (-1: fewer)."""
    change, cells = 0.0, search.cells[station, :]
    for line in lines:
        cell = cells[line.sku]
        change += cell.weight * (max(cell.short + sign * line.units, 0) - max(cell.short, 0))
    return change


@kernel
def try_out(search: Search, station: int, lines: Table[Line], sign: int) -> None:
    """Like `shift`, for a change that is undone before the shortages are looked at."""
    for line in lines:
        search.cells[station, line.sku].short += sign * line.units


@kernel
def shift(search: Search, station: int, lines: Table[Line], sign: int) -> None:
    status = search.status
    for line in lines[: 0 if station == status.stations else len(lines)]:
        cell = search.cells[station, line.sku]
        was_short = cell.short > 0
        cell.short += sign * line.units
        if cell.short > 0 and not was_short:
            cell.place, shortage = status.shortages, search.shortages[status.shortages]
            shortage.station, shortage.sku = station, line.sku
            status.shortages += 1
        elif was_short and cell.short <= 0:
            status.shortages -= 1
            last = search.shortages[status.shortages]
            search.cells[last.station, last.sku].place = cell.place
            search.shortages[cell.place] = last


@kernel
def place_order(search: Search, number: int, target: int) -> None:
    order, station = search.orders[number], search.stations[target]
    order.station, order.place = target, station.orders
    search.members[target, station.orders] = number
    station.orders += 1
    station.lines += order.lines
    shift(search, target, order_lines(search, number), 1)


@kernel
def move_order(search: Search, number: int, target: int) -> None:
    order = search.orders[number]
    station = search.stations[order.station]
    station.orders -= 1
    station.lines -= order.lines
    last = search.members[order.station, station.orders]
    search.members[order.station, order.place], search.orders[last].place = last, order.place
    shift(search, order.station, order_lines(search, number), -1)
    place_order(search, number, target)
    order.moved = search.status.iteration


@kernel
def move_pod(search: Search, number: int, target: int) -> None:
    """Move a pod to a station, or back into storage if `target` is NOBODY."""
    status, pod = search.status, search.pods[number]
    if pod.station != NOBODY:
        shift(search, pod.station, pod_lines(search, number), 1)
        status.cost -= search.costs[number, pod.station]
        status.fetched -= 1
        last = search.fetched[status.fetched]
        search.fetched[pod.place], search.pods[last].place = last, pod.place
    pod.station, pod.moved = target, status.iteration
    if target != NOBODY:
        shift(search, target, pod_lines(search, number), -1)
        status.cost += search.costs[number, target]
        search.fetched[status.fetched], pod.place = number, status.fetched
        status.fetched += 1


@kernel
def imbalance_after(search: Search, source: int, target: int, lines: int) -> int:
    """By how much the balance would be missed if these lines went from one station to another."""
    most, fewest = 0, 2**30
    for number, station in enumerate(search.stations[: search.status.stations]):
        total = station.lines + lines * ((number == target) - (number == source))
        most, fewest = max(most, total), min(fewest, total)
    return max(0, most - fewest - search.status.balance_lines)
