"""The tables that all graph observations share, and the kernels that fill them.

A simulation's kernel adds stations, pods, and orders with their lines, the most relevant first,
and then joins each pod to the lines whose SKU it holds. A node is a row of its table.
"""

from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..compiled import NOBODY, Array, Record, clear, inlined_kernel, kernel
from ..decisions import Batch
from ..decisions.batch import ALL, Indexes
from ..decisions.memory import Layout
from .tables import TableObserver


class Counts(Record):
    orders: int
    lines: int
    pods: int
    stations: int
    robots: int
    locations: int
    edges: int


class Notebook(NamedTuple):
    """Scratch memory for building a graph, reused from one graph to the next."""

    used: Array  # one `Counts`: the rows that are filled so far
    left_out: Array  # `Counts` for each warehouse of the batch. All threads share this one
    order_nodes: Array  # each order's node, by the order's number; the next two are alike
    pod_nodes: Array
    station_nodes: Array
    relevance: Array  # by pod
    contenders: Array  # the pods that may be among the most relevant
    scores: Array  # their relevance
    last_lines: Array  # by SKU: the last line that has it
    earlier_lines: Array  # by line: the line before it with the same SKU
    needs: Array  # by line: the units that it needs
    next_edges: Array  # by a pod's node plus 1: the row of its next edge


@kernel
def begin_graph(graph: Any, notebook: Notebook) -> None:
    clear(notebook.used[0])
    notebook.order_nodes[:] = notebook.pod_nodes[:] = notebook.station_nodes[:] = NOBODY
    notebook.last_lines[:] = NOBODY
    graph.candidate_order[:] = graph.candidate_pod[:] = graph.candidate_station[:] = NOBODY


@kernel
def add_station(graph: Any, notebook: Notebook, station: int) -> None:
    used = notebook.used[0]
    if notebook.station_nodes[station] == NOBODY and used.stations < len(graph.stations):
        notebook.station_nodes[station], graph.station_ids[used.stations] = used.stations, station
        used.stations += 1


@inlined_kernel
def node_of(nodes: Array, number: int) -> int:
    return NOBODY if number < 0 else nodes[number]


@kernel
def add_pod(graph: Any, notebook: Notebook, pod: int) -> None:
    """Add a pod as a node, unless it is one already or the table is full."""
    used = notebook.used[0]
    if pod >= 0 and notebook.pod_nodes[pod] == NOBODY and used.pods < len(graph.pod_ids):
        notebook.pod_nodes[pod], graph.pod_ids[used.pods] = used.pods, pod
        used.pods += 1


@kernel
def add_most_relevant_pods(graph: Any, notebook: Notebook) -> None:
    """Fill the table with other pods of finite relevance. A tie goes to the lower number.

    A pod's row is found by counting the better pods. That is faster than a sort, whose branches
    the processor mispredicts.
    """
    used, relevance = notebook.used[0], notebook.relevance
    room = len(graph.pod_ids) - used.pods
    if room == 0:
        return
    for pod in graph.pod_ids[: used.pods]:
        relevance[pod] = -np.inf
    least, count = relevance_that_fills(relevance, room, notebook.scores), 0
    for pod, own in enumerate(relevance):
        notebook.contenders[count], notebook.scores[count] = pod, own
        count += (own >= least) & (own > -np.inf)
    numbers = graph.pod_ids[used.pods :]
    numbers[:] = NOBODY
    for at in range(count):
        rank = count_above(notebook.scores[:count], notebook.scores[at])
        while rank < room and numbers[rank] != NOBODY:  # A pod of equal relevance came first.
            rank += 1
        if rank < room:
            numbers[rank] = notebook.contenders[at]
            notebook.pod_nodes[numbers[rank]] = used.pods + rank
    used.pods += min(count, room)


@kernel
def relevance_that_fills(relevance: Array, room: int, best: Array) -> np.float32:
    """A relevance that `room` pods reach: the least among the best pods of that many groups."""
    if len(relevance) < 2 * room:
        return np.float32(-np.inf)
    best[:room] = -np.inf
    for first in range(0, len(relevance) - room + 1, room):
        for group in range(room):
            own = relevance[first + group]
            best[group] = own if own > best[group] else best[group]
    least = best[0]
    for own in best[:room]:
        least = min(least, own)
    return least


@inlined_kernel
def count_above(scores: Array, limit: np.float32) -> int:
    above = np.int32(0)
    for at in range(len(scores)):
        above = np.int32(above + (scores[at] > limit))
    return int(above)


@inlined_kernel
def new_order(graph: Any, notebook: Notebook, order: int, station: int) -> int:
    """Add an order and return its node. NOBODY if it has a node already or the table is full."""
    used = notebook.used[0]
    if notebook.order_nodes[order] != NOBODY or used.orders == len(graph.orders):
        return NOBODY
    notebook.order_nodes[order] = node = used.orders
    graph.order_ids[node] = order
    graph.order_station[node] = node_of(notebook.station_nodes, station)
    used.orders += 1
    return node


@inlined_kernel
def new_line(graph: Any, notebook: Notebook, order_node: int, sku: int, units: int) -> int:
    """Add an order line and return its node, or NOBODY if the table is full."""
    used = notebook.used[0]
    node = used.lines
    if node == len(graph.lines):
        return NOBODY
    graph.line_order[node], graph.line_skus[node], notebook.needs[node] = order_node, sku, units
    notebook.earlier_lines[node], notebook.last_lines[sku] = notebook.last_lines[sku], node
    used.lines += 1
    return node


@inlined_kernel
def add_edges(graph: Any, notebook: Notebook, pod_node: int, sku: int, units: int) -> None:
    """Add an edge from a pod to each line of a SKU. Edges that do not fit are only counted."""
    used, line = notebook.used[0], notebook.last_lines[sku]
    while line != NOBODY and units > 0:
        if used.edges < len(graph.edge_shares):
            graph.edges[used.edges, 0], graph.edges[used.edges, 1] = pod_node, line
            graph.edge_shares[used.edges] = min(np.float32(units) / notebook.needs[line], 1)
        used.edges += 1
        line = notebook.earlier_lines[line]


@kernel
def pad(rows: Any, mask: Array, ids: Array, used: int) -> None:
    mask[:used], mask[used:], ids[used:] = 1, 0, NOBODY
    for row in rows[used:]:
        clear(row)


@kernel
def finish_graph(graph: Any, notebook: Notebook, left_out: Counts) -> None:
    """Pad the tables, and turn `left_out` from the warehouse's totals into the counts omitted."""
    used = notebook.used[0]
    pad(graph.orders, graph.order_mask, graph.order_ids, used.orders)
    pad(graph.lines, graph.line_mask, graph.line_skus, used.lines)
    pad(graph.pods, graph.pod_mask, graph.pod_ids, used.pods)
    pad(graph.stations, graph.station_mask, graph.station_ids, used.stations)
    graph.order_station[used.orders :] = graph.line_order[used.lines :] = NOBODY
    graph.pod_station[used.pods :], graph.trips[used.pods :] = NOBODY, 0
    graph.trips[:, used.stations :] = 0
    edges = min(used.edges, len(graph.edge_shares))
    graph.edge_mask[:edges], graph.edge_mask[edges:] = 1, 0
    graph.edge_shares[edges:] = 0
    for edge in range(edges, len(graph.edge_shares)):
        graph.edges[edge, 0] = graph.edges[edge, 1] = NOBODY

    left_out.orders -= used.orders
    left_out.lines -= used.lines
    left_out.pods -= used.pods
    left_out.stations -= used.stations
    left_out.robots -= used.robots
    left_out.locations -= used.locations
    left_out.edges = used.edges - edges


class GraphObserver(TableObserver):
    """The base of graph observers. `options` gives the number of rows of each table."""

    nodes: ClassVar[Mapping[str, type[Record]]]
    """The features of each kind of node, by the name of its table."""
    too_large = "Give that table fewer rows, as in 'graph,edges=2000', or use fewer environments."

    def __init__(self, batch: Batch, **options: int) -> None:
        super().__init__(batch, **options)
        self.left_out = np.zeros(batch.size, Counts.dtype)

    def layout(self) -> Layout:
        sizes, rows = self.options, self.batch.candidates
        numbered = [name for name in self.nodes if name != "lines"]
        return {
            **{name: (record, sizes[name]) for name, record in self.nodes.items()},
            **{f"{name[:-1]}_mask": (np.int8, size) for name, size in sizes.items()},
            **{f"{name[:-1]}_ids": (np.int32, sizes[name]) for name in numbered},
            **{f"candidate_{name[:-1]}": (np.int32, rows) for name in numbered},
            "line_skus": (np.int32, sizes["lines"]),
            "order_station": (np.int32, sizes["orders"]),
            "line_order": (np.int32, sizes["lines"]),
            "pod_station": (np.int32, sizes["pods"]),
            "trips": (np.float32, sizes["pods"], sizes["stations"]),
            "edges": (np.int32, sizes["edges"], 2),
            "edge_shares": (np.float32, sizes["edges"]),
        }

    def scratch(self) -> Notebook:
        state, lines = self.batch.state, self.options["lines"]
        return Notebook(
            used=np.zeros(1, Counts.dtype),
            left_out=self.left_out,
            order_nodes=np.empty(state.orders.shape[1], np.int32),
            pod_nodes=np.empty(state.pods.shape[1], np.int32),
            station_nodes=np.empty(state.stations.shape[1], np.int32),
            relevance=np.empty(state.pods.shape[1], np.float32),
            contenders=np.empty(state.pods.shape[1], np.int32),
            scores=np.empty(state.pods.shape[1], np.float32),
            last_lines=np.empty(state.skus.shape[1], np.int32),
            earlier_lines=np.empty(lines, np.int32),
            needs=np.empty(lines, np.float32),
            next_edges=np.empty(self.options["pods"] + 1, np.int64),
        )

    def notes(self, indexes: Indexes = ALL) -> dict[str, Array]:
        left_out = {f"left_out_{n}": self.left_out[n][indexes].astype(int) for n in self.options}
        return super().notes(indexes) | left_out
