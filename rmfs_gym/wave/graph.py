"""A wave as a graph, for `observation="graph"`."""

import math
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..compiled import NOBODY, Array, Float32, Record, Table, entry_point, kernel, select
from ..decisions.memory import Layout
from ..envs.graphs import (
    Counts,
    GraphObserver,
    Notebook,
    add_most_relevant_pods,
    add_pod,
    add_station,
    begin_graph,
    finish_graph,
    new_line,
    new_order,
    node_of,
    pad,
)
from ..envs.tables import columns_of, has_places_left, next_places, write_candidates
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


class LocationNode(Record):
    to_picking: Float32
    """The share of all locations that are nearer to a station than this one."""
    round_trip: Float32
    """The energy of the round trip to the nearest station, scaled like the table `trips`."""


class WaveTables(NamedTuple):
    orders: Table[OrderNode]
    lines: Table[LineNode]
    pods: Table[PodNode]
    stations: Table[StationNode]
    locations: Table[LocationNode]
    order_ids: Array
    line_skus: Array
    pod_ids: Array
    station_ids: Array
    location_ids: Array
    order_mask: Array
    line_mask: Array
    pod_mask: Array
    station_mask: Array
    location_mask: Array
    edge_mask: Array
    order_station: Array
    line_order: Array
    pod_station: Array
    trips: Array
    location_trips: Array
    edges: Array
    edge_shares: Array
    candidate_order: Array
    candidate_pod: Array
    candidate_station: Array
    candidate_location: Array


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
        rating = relevance[number] / warehouse.site.cheapest_trips_kj[pod.location]
        rating = rating if rating > 0 else -math.inf
        relevance[number] = math.inf if pod.away else rating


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


@kernel
def write_edges(warehouse: Warehouse, graph: WaveTables, notebook: Notebook) -> None:
    """Write the edges pod by pod, with a counting sort.

    They are found from the lines, since a wave needs few of the SKUs on its pods.
    """
    used, rows = notebook.used[0], notebook.next_edges
    rows[: used.pods + 1] = 0
    for sku in graph.line_skus[: used.lines]:
        for entry in stock_entries_of(warehouse, sku):
            rows[notebook.pod_nodes[entry.pod] + 1] += 1
    rows[0] = len(graph.edge_shares)  # The pods without a node get no row.
    for at in range(1, used.pods + 1):
        rows[at], used.edges = used.edges, used.edges + rows[at]
    for line, sku in enumerate(graph.line_skus[: used.lines]):
        for entry in stock_entries_of(warehouse, sku):
            node = notebook.pod_nodes[entry.pod]
            row = rows[node + 1]
            rows[node + 1] += 1
            if row < len(graph.edge_shares):
                graph.edges[row, 0], graph.edges[row, 1] = node, line
                graph.edge_shares[row] = min(np.float32(entry.units) / notebook.needs[line], 1)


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
def add_location(warehouse: Warehouse, graph: WaveTables, notebook: Notebook, number: int) -> int:
    """Add a location and return its node, or NOBODY if the table is full."""
    node = notebook.used[0].locations
    if node == len(graph.locations):
        return NOBODY
    notebook.used[0].locations += 1
    row, graph.location_ids[node] = graph.locations[node], number
    row.to_picking = warehouse.site.share_nearer[number]
    row.round_trip = scaled(warehouse, warehouse.site.cheapest_trips_kj[number])
    for station, leg in enumerate(warehouse.site.legs[number, :]):
        column = notebook.station_nodes[station]
        if column != NOBODY:
            graph.location_trips[node, column] = scaled(warehouse, leg.back_kj)
    return node


@kernel
def add_locations(warehouse: Warehouse, graph: WaveTables, notebook: Notebook) -> None:
    """In a `storage` decision, add the candidates, and then the free locations near stations."""
    used = notebook.used[0]
    graph.candidate_location[:], graph.location_trips[:] = NOBODY, 0
    if is_storing(warehouse):
        for row in range(warehouse.turn.candidates):
            number = warehouse.options[warehouse.candidates[row]].id
            graph.candidate_location[row] = add_location(warehouse, graph, notebook, number)
        listed = graph.location_ids[: used.locations]
        for number in warehouse.site.by_nearness:
            if warehouse.occupant[number] == NOBODY and number not in listed:
                add_location(warehouse, graph, notebook, number)
    pad(graph.locations, graph.location_mask, graph.location_ids, used.locations)


@kernel
def is_storing(warehouse: Warehouse) -> bool:
    return warehouse.turn.options > 0 and warehouse.turn.decision == Decision.STORAGE


@kernel
def count_nodes(warehouse: Warehouse, notebook: Notebook, counts: Counts) -> None:
    status = warehouse.status
    counts.orders = status.waiting_orders + (status.order != NOBODY)
    counts.lines = 0 if status.order == NOBODY else warehouse.orders[status.order].lines
    counts.lines += warehouse.sizes[: status.waiting_orders].sum()
    counts.stations, counts.robots = len(warehouse.stations), 0
    counts.locations = status.free_locations * is_storing(warehouse)
    pods = 0
    for pod, relevance in enumerate(notebook.relevance):
        pods += (relevance > -np.inf) | (notebook.pod_nodes[pod] != NOBODY)
    counts.pods = pods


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
    write_edges(warehouse, graph, notebook)
    add_locations(warehouse, graph, notebook)
    count_nodes(warehouse, notebook, counts)
    finish_graph(graph, notebook, counts)


@entry_point
def write_graphs(
    batch: Warehouse, candidates: Any, tables: Any, notebook: Notebook, places: Array, taken: Array
) -> None:
    while has_places_left(places, taken):
        for place, index in next_places(places, taken):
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
        "locations": LocationNode,
    }
    columns = columns_of(nodes)
    default_options: ClassVar = {
        "orders": 64,
        "lines": 128,
        "pods": 96,
        "stations": 4,
        "locations": 64,
        "edges": 512,
    }

    def layout(self) -> Layout:
        trips = np.float32, self.options["locations"], self.options["stations"]
        return {**super().layout(), "location_trips": trips}
