"""Which pods are worth fetching next for a station, given its orders and its pods under way.

A pod's value is the work that it could do, less the work that its trip is worth. A wanted SKU is
one that the station may need next: for an open line, or to complete a waiting order.
"""

import math
from typing import Any

import numpy as np

from ...compiled import NOBODY, clear, kernel
from ...compiled.preloading import preload
from ...rules.stock_entries import stock_entries_of
from ..model.entities import PodScore, WantedSku
from ..model.parts import FEATURES_V1, part
from ..model.prices import pod_work, units_per_line
from ..model.state import Warehouse
from ..model.stock import holdings_of
from ..model.waiting import lines_of
from .order import mark_station

PODS_SAMPLED = 64
"""If a SKU is on more pods than this, only this many are looked at."""
MOST_WANTED_SKUS = 128
CLOSING_SHARE = 0.42
"""The weight of the line that would complete a waiting order. It is below 1, since that order still
needs a slot."""
VISIT_S = 64.0
"""The travel time to the station that costs as much as the work of a mean pod visit."""
MOST_REGRET = 4.0


@part(FEATURES_V1)
def fill_outlook(warehouse: Warehouse, number: int) -> None:
    """Score the pods for a station. This leaves marks, which `clear_outlook` removes."""
    outlook, station = warehouse.outlook, warehouse.stations[number]
    clear(outlook)
    warehouse.status.outlooks = warehouse.status.outlooks % 2**30 + 1
    outlook.trip_cost = work_per_visit(warehouse) / VISIT_S
    mark_station(warehouse, number, 1)
    for order in warehouse.station_orders[number, : station.orders]:
        for at, line in enumerate(lines_of(warehouse, order), warehouse.orders[order].first_line):
            if line.units:
                wanted = wanted_sku_for(warehouse, line.sku)
                wanted.open_units += line.units
                wanted.open += warehouse.prices[at] * line.units
    for place in range(station.inbound):
        count_pod_under_way(warehouse, number, place)

    outlook.marked = min(outlook.wanted_skus, MOST_WANTED_SKUS - 1)
    for wanted in warehouse.wanted_skus[: outlook.marked]:
        add_to_pod_scores(warehouse, wanted)
    outlook.pod, outlook.best = NOBODY, -math.inf
    for wanted in warehouse.wanted_skus[: outlook.marked]:
        compare_pods(warehouse, wanted, number)
        if wanted.best > outlook.best:
            outlook.pod, outlook.best = wanted.pod, wanted.best
    outlook.best = 0.0 if outlook.pod == NOBODY else outlook.best
    station.ready, station.best_value = outlook.ready_next + outlook.ready_later, outlook.best


@kernel
def clear_outlook(warehouse: Warehouse, number: int) -> None:
    mark_station(warehouse, number, -1)
    for wanted in warehouse.wanted_skus[: warehouse.outlook.marked]:
        for entry in stock_entries_of(warehouse, wanted.sku)[:PODS_SAMPLED]:
            warehouse.pod_scores[entry.pod].open = warehouse.pod_scores[entry.pod].closing = 0


@kernel
def work_per_visit(warehouse: Warehouse) -> float:
    """The mean work per pod visit so far, starting from a prior that counts as ten visits."""
    totals = warehouse.totals
    return (totals.work / units_per_line(warehouse) + 40) / (totals.pod_visits + 10)


@kernel
def count_pod_under_way(warehouse: Warehouse, station: int, place: int) -> None:
    """Count the waiting orders that the pod serves. An order counts for its first pod alone."""
    outlook, pod = warehouse.outlook, warehouse.robots[warehouse.inbound[station, place]].pod
    stamp = warehouse.status.outlooks
    for holding in holdings_of(warehouse, pod):
        link = warehouse.skus[holding.sku].waiting_line
        while link != NOBODY:
            order = warehouse.orders[warehouse.lines[link].order]
            link = warehouse.lines[link].next
            if order.counted_in_outlook == stamp:
                continue
            order.counted_in_outlook, work, missing, lacking = stamp, 0.0, 0, NOBODY
            for at in range(order.first_line, order.first_line + order.lines):
                line = warehouse.lines[at]
                work += warehouse.prices[at] * line.units
                if warehouse.skus[line.sku].under_way < line.units:
                    missing, lacking = missing + 1, at
                    if missing > 1:
                        break
            if missing == 0 and place == 0:
                outlook.ready_next += work
            elif missing == 0:
                outlook.ready_later += work
            elif missing == 1:
                outlook.closing += 1
                wanted = wanted_sku_for(warehouse, warehouse.lines[lacking].sku)
                wanted.closing += CLOSING_SHARE * pod_work(warehouse, lacking)


@kernel
def wanted_sku_for(warehouse: Warehouse, sku: int) -> WantedSku:
    """The SKU's entry among the wanted SKUs, added if new. A full table reuses its last entry."""
    outlook, record = warehouse.outlook, warehouse.skus[sku]
    if record.wanted >= outlook.wanted_skus or warehouse.wanted_skus[record.wanted].sku != sku:
        outlook.wanted_skus = min(outlook.wanted_skus + 1, MOST_WANTED_SKUS)
        record.wanted = outlook.wanted_skus - 1
        wanted = warehouse.wanted_skus[record.wanted]
        clear(wanted)
        wanted.sku, wanted.pod = sku, NOBODY
        preload(stock_entries_of(warehouse, sku)[:PODS_SAMPLED])
    return warehouse.wanted_skus[record.wanted]


@kernel
def add_to_pod_scores(warehouse: Warehouse, wanted: WantedSku) -> None:
    per_unit: Any = np.float32(wanted.open / max(wanted.open_units, 1))
    for entry in stock_entries_of(warehouse, wanted.sku)[:PODS_SAMPLED]:
        pod_score = warehouse.pod_scores[entry.pod]
        pod_score.open += per_unit * np.float32(min(entry.units, wanted.open_units))
        pod_score.closing += wanted.closing


@kernel
def work_of(pod_score: PodScore) -> float:
    return pod_score.waiting + pod_score.open + pod_score.closing


@kernel
def value_of(warehouse: Warehouse, pod: int, station: int) -> float:
    pod_score = warehouse.pod_scores[pod]
    out_s = warehouse.rankings.out_s[station, pod_score.location]
    return work_of(pod_score) - warehouse.outlook.trip_cost * out_s


@kernel
def compare_pods(warehouse: Warehouse, wanted: WantedSku, station: int) -> None:
    best: Any = np.float32(-math.inf)
    out_s, pod_scores = warehouse.rankings.out_s[station], warehouse.pod_scores
    pod, trip_cost = NOBODY, warehouse.outlook.trip_cost
    for entry in stock_entries_of(warehouse, wanted.sku)[:PODS_SAMPLED]:
        value = work_of(pod_scores[entry.pod]) - trip_cost * out_s[pod_scores[entry.pod].location]
        pod, best = (int(entry.pod), value) if value > best else (pod, best)
    wanted.pod, wanted.best = pod, best


@kernel
def with_best_pod(warehouse: Warehouse, sku: int) -> WantedSku:
    wanted = wanted_sku_for(warehouse, sku)
    if wanted.pod == NOBODY:
        compare_pods(warehouse, wanted, warehouse.status.station)
    return wanted


@kernel
def regret(warehouse: Warehouse, value: float) -> float:
    """How far a pod's value is behind the best: from 0 to 1, and below 0 if it is ahead."""
    return max(min((warehouse.outlook.best - value) / MOST_REGRET, 1.0), -1.0)


@kernel
def is_open(warehouse: Warehouse, sku: int) -> bool:
    """Whether an order at the deciding station needs another pod for the SKU."""
    at = warehouse.skus[sku].wanted
    wanted = warehouse.wanted_skus[at]
    return at < warehouse.outlook.marked and wanted.sku == sku and wanted.open_units > 0


@kernel
def scarcity(warehouse: Warehouse, sku: int) -> float:
    return 1 / math.sqrt(warehouse.skus[sku].copies)
