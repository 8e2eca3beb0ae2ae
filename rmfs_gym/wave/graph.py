"""A wave as a graph, for `observation="graph"`."""

import math
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..compiled import NOBODY, Array, Float32, Record, Table, entry_point, kernel, select
from ..envs.graphs import (
    Counts,
    GraphObserver,
    Notebook,
    add_edges,
    add_most_relevant_pods,
    add_pod,
    add_station,
    begin_graph,
    finish_graph,
    new_line,
    new_order,
    node_of,
)
from ..envs.tables import columns_of, write_candidates
from ..rules import Decision
from ..rules.stock_entries import stock_entries_of
from .backlog import lines_of, waiting_orders
from .observation import lead, popularity, room, scaled
from .prices import is_lacking
from .state import Warehouse


class OrderNode(Record):
    is_assigned: Float32
    """1 for the order that pods are being fetched for. The other nodes are the waiting orders."""
    lines: Float32
    """The order's number of lines, over 4."""


class LineNode(Record):
    units: Float32
    """The units that the line needs, over 2. With unlimited stock, a line needs one."""
    scarcity: Float32
    """1 over the square root of the number of pods that hold the line's SKU."""
    wanted: Float32
    """The units of the line's SKU that the other orders in the wave and the backlog need, over
    4."""


class PodNode(Record):
    is_stored: Float32
    """1 if the pod is at its location, and 0 if it is at a station."""
    popularity: Float32
    """The popularity of the pod's SKUs, scaled like the feature `pod_popularity`."""
    to_picking: Float32
    """The share of all locations that are nearer to a station than the pod's last location."""


class StationNode(Record):
    is_involved: Float32
    """1 if the pending decision affects which pods this station gets. In waves that is every
    station, since each order could go to any of them."""
    is_deciding: Float32
    """1 for the station of a `pod` or `storage` decision."""
    room: Float32
    """The share of the station's order slots that are free."""
    lead: Float32
    """The order lines assigned to the station minus the mean of all stations, over 4."""


class WaveTables(NamedTuple):
    orders: Table[OrderNode]
    lines: Table[LineNode]
    pods: Table[PodNode]
    stations: Table[StationNode]
    order_ids: Array
    line_skus: Array
    pod_ids: Array
    station_ids: Array
    order_mask: Array
    line_mask: Array
    pod_mask: Array
    station_mask: Array
    edge_mask: Array
    order_station: Array
    line_order: Array
    pod_station: Array
    trips: Array
    edges: Array
    edge_shares: Array
    candidate_order: Array
    candidate_pod: Array
    candidate_station: Array


@kernel
def subjects_of(warehouse: Warehouse, row: int) -> tuple[int, int, int]:
    """The order, the pod and the station that a candidate is about."""
    status, turn = warehouse.status, warehouse.turn
    if turn.options == 0:  # The episode has ended.
        return NOBODY, NOBODY, NOBODY
    choice = warehouse.options[warehouse.candidates[row]].id
    if turn.decision == Decision.ORDER:
        return choice // len(warehouse.stations), NOBODY, choice % len(warehouse.stations)
    pod = choice if turn.decision == Decision.POD else warehouse.fetched[status.returned]
    return status.order, pod, status.station


@kernel
def add_order(warehouse: Warehouse, graph: WaveTables, notebook: Notebook, number: int) -> None:
    if number == NOBODY:
        return
    order = warehouse.orders[number]
    node = new_order(graph, notebook, number, order.station)
    if node == NOBODY:
        return
    graph.orders[node].is_assigned = order.station != NOBODY
    graph.orders[node].lines = order.lines / 4
    for line in lines_of(warehouse, number):
        at = new_line(graph, notebook, node, line.sku, line.need)
        if at != NOBODY:
            row, sku = graph.lines[at], warehouse.skus[line.sku]
            row.units, row.wanted = line.need / 2, (sku.wanted - line.need) / 4
            row.scarcity = 1 / math.sqrt(max(sku.copies, 1))


@kernel
def rate_pods(warehouse: Warehouse, relevance: Array) -> None:
    """Rate each stored pod by its lacking SKUs per kJ of its cheapest round trip.

    A SKU is lacking if it is wanted and no station has any to spare. While the wave still takes
    orders, a wanted SKU that a station has to spare counts a quarter. Pods at stations come first.
    """
    relevance[:], is_open = 0, warehouse.status.allocating
    for number, sku in enumerate(warehouse.skus):
        if sku.wanted:
            worth = 0.25 if is_open and not is_lacking(warehouse, number) else 1.0
            for entry in stock_entries_of(warehouse, number):
                relevance[entry.pod] += worth
    for number, pod in enumerate(warehouse.pods):
        cheapest_kj = math.inf
        for leg in warehouse.site.legs[pod.location, :]:
            cheapest_kj = min(cheapest_kj, leg.out_kj + leg.back_kj)
        if relevance[number] == 0:
            relevance[number] = -math.inf
        else:
            relevance[number] = math.inf if pod.away else relevance[number] / cheapest_kj


@kernel
def write_pod(warehouse: Warehouse, graph: WaveTables, notebook: Notebook, node: int) -> None:
    number, row = graph.pod_ids[node], graph.pods[node]
    pod = warehouse.pods[number]
    row.is_stored, row.popularity = not pod.away, popularity(warehouse, pod)
    row.to_picking = warehouse.site.share_nearer[pod.location]
    graph.pod_station[node] = notebook.station_nodes[pod.station] if pod.away else NOBODY
    for station, leg in enumerate(warehouse.site.legs[pod.location, :]):
        column = notebook.station_nodes[station]
        if column != NOBODY:
            graph.trips[node, column] = scaled(warehouse, leg.out_kj + leg.back_kj)
    for holding in warehouse.holdings[number, :]:
        add_edges(graph, notebook, node, holding.sku, holding.units)


@kernel
def write_stations(warehouse: Warehouse, graph: WaveTables, notebook: Notebook) -> None:
    is_about_one = warehouse.turn.options > 0 and warehouse.turn.decision != Decision.ORDER
    for station, node in enumerate(notebook.station_nodes):
        if node != NOBODY:
            row = graph.stations[node]
            row.is_involved = 1
            row.is_deciding = is_about_one and station == warehouse.status.station
            row.room, row.lead = room(warehouse, station), lead(warehouse, station)


@kernel
def count_nodes(warehouse: Warehouse, notebook: Notebook, counts: Counts) -> None:
    status = warehouse.status
    counts.orders = status.waiting_orders + (status.order != NOBODY)
    counts.lines = 0 if status.order == NOBODY else warehouse.orders[status.order].lines
    counts.lines += warehouse.sizes[: status.waiting_orders].sum()
    counts.stations, counts.robots, counts.pods = len(warehouse.stations), 0, 0
    for pod, relevance in enumerate(notebook.relevance):
        counts.pods += relevance > -np.inf or notebook.pod_nodes[pod] != NOBODY


@kernel
def write_graph(
    warehouse: Warehouse, graph: WaveTables, notebook: Notebook, counts: Counts
) -> None:
    begin_graph(graph, notebook)
    for row in range(warehouse.turn.candidates):
        order, pod, station = subjects_of(warehouse, row)
        if station != NOBODY:
            add_station(graph, notebook, station)
        add_pod(graph, notebook, pod)
        add_order(warehouse, graph, notebook, order)
        graph.candidate_order[row] = node_of(notebook.order_nodes, order)
        graph.candidate_pod[row] = node_of(notebook.pod_nodes, pod)
        graph.candidate_station[row] = node_of(notebook.station_nodes, station)
    for station in range(len(warehouse.stations)):
        add_station(graph, notebook, station)
    for order in waiting_orders(warehouse):
        add_order(warehouse, graph, notebook, order)
    rate_pods(warehouse, notebook.relevance)
    add_most_relevant_pods(graph, notebook)

    write_stations(warehouse, graph, notebook)
    for node in range(notebook.used[0].pods):
        write_pod(warehouse, graph, notebook, node)
    count_nodes(warehouse, notebook, counts)
    finish_graph(graph, notebook, counts)


@entry_point
def write_graphs(
    batch: Warehouse, candidates: Any, tables: Any, notebook: Notebook, places: Array
) -> None:
    for place, index in places:
        warehouse = select(batch, index)
        write_candidates(warehouse, select(candidates, place))
        write_graph(warehouse, select(tables, place), notebook, notebook.left_out[index])


class WaveGraph(GraphObserver):
    fill_kernel, tables_type = write_graphs, WaveTables
    nodes: ClassVar = {
        "orders": OrderNode,
        "lines": LineNode,
        "pods": PodNode,
        "stations": StationNode,
    }
    columns = columns_of(nodes)
    default_options: ClassVar = {
        "orders": 64,
        "lines": 128,
        "pods": 96,
        "stations": 4,
        "edges": 512,
    }
