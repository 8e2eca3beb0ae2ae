"""A real-time warehouse as a graph, for `observation="graph"`."""

import math
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ...compiled import NOBODY, Array, Table, entry_point, kernel, select
from ...compiled.preloading import load_whole, preload, preload_small_rows
from ...decisions.memory import Layout
from ...envs.graphs import (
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
    pad,
)
from ...envs.tables import columns_of, has_places_left, next_places, write_candidates
from ...rules import Decision
from ...rules.stock_entries import stock_entries_of
from ..choices.dispatch import has_candidate_for, spans_stations
from ..choices.order import urgency
from ..choices.outlook import PODS_SAMPLED, VISIT_S, work_per_visit
from ..model.entities import Phase
from ..model.prices import units_per_line
from ..model.state import Warehouse
from ..model.stock import holdings_of
from ..model.waiting import lines_of
from ..observers.observation import MINUTE_S
from .entities import charge_share, deciding_robot
from .nodes import LineNode, OrderNode, PodNode, RobotNode, StationNode


class RealtimeTables(NamedTuple):
    orders: Table[OrderNode]
    lines: Table[LineNode]
    pods: Table[PodNode]
    stations: Table[StationNode]
    robots: Table[RobotNode]
    order_ids: Array
    line_skus: Array
    pod_ids: Array
    station_ids: Array
    robot_ids: Array
    order_mask: Array
    line_mask: Array
    pod_mask: Array
    station_mask: Array
    robot_mask: Array
    edge_mask: Array
    order_station: Array
    line_order: Array
    pod_station: Array
    robot_station: Array
    robot_pod: Array
    trips: Array
    edges: Array
    edge_shares: Array
    candidate_order: Array
    candidate_pod: Array
    candidate_station: Array
    candidate_robot: Array


@kernel
def deciding_station(warehouse: Warehouse) -> int:
    kind = warehouse.turn.decision
    has_one = kind != Decision.MOVE and kind != Decision.FLEET and kind != Decision.CHARGE
    return warehouse.status.station if has_one and warehouse.turn.options else NOBODY


@kernel
def station_of(warehouse: Warehouse, row: int) -> int:
    if warehouse.turn.options and spans_stations(warehouse):
        return warehouse.options[warehouse.candidates[row]].station
    return deciding_station(warehouse)


@kernel
def is_candidates_station(warehouse: Warehouse, station: int) -> bool:
    """Whether a candidate is for this station. Only true when robots may serve any station."""
    is_shared = warehouse.turn.options > 0 and spans_stations(warehouse)
    return is_shared and has_candidate_for(warehouse, station)


@kernel
def subjects_of(warehouse: Warehouse, row: int) -> tuple[int, int]:
    """The order and the pod that a candidate is about. Waiting and staying have the id NOBODY."""
    kind = warehouse.turn.decision
    if warehouse.turn.options == 0 or kind == Decision.FLEET or kind == Decision.CHARGE:
        return NOBODY, NOBODY
    choice = warehouse.options[warehouse.candidates[row]].id
    if kind == Decision.ORDER:
        return choice, NOBODY
    if kind == Decision.STORAGE:
        return NOBODY, warehouse.robots[warehouse.status.robot].pod
    return NOBODY, choice // len(warehouse.occupant) if kind == Decision.MOVE else choice


@kernel
def add_order(
    warehouse: Warehouse, graph: RealtimeTables, notebook: Notebook, number: int, station: int
) -> None:
    node = new_order(graph, notebook, number, station)
    if node == NOBODY:
        return
    order, row, status = warehouse.orders[number], graph.orders[node], warehouse.status
    open_lines, mean_units = 0, units_per_line(warehouse)
    for at, line in enumerate(lines_of(warehouse, number), order.first_line):
        open_lines += line.units > 0
        new = new_line(graph, notebook, node, line.sku, line.units) if line.units else NOBODY
        if new != NOBODY:
            own = graph.lines[new]
            own.units, own.work = line.units / mean_units / 2, warehouse.prices[at] * line.units / 2
            own.scarcity = 1 / math.sqrt(np.float32(max(warehouse.skus[line.sku].copies, 1)))
    row.is_assigned, row.lines = station != NOBODY, open_lines / 4
    row.urgency, row.overdue = urgency(order.due_s - status.now_s), order.due_s < status.now_s
    row.passed = min(
        (status.drawn_orders - order.number) / warehouse.settings.starving_seniority, 1
    )


@kernel
def add_station_orders(
    warehouse: Warehouse, graph: RealtimeTables, notebook: Notebook, station: int
) -> None:
    for order in warehouse.station_orders[station, : warehouse.stations[station].orders]:
        add_order(warehouse, graph, notebook, order, station)


@kernel
def rate_pods(warehouse: Warehouse, relevance: Array, station: int) -> None:
    """Rate each pod by the work that it could do, minus the work that its travel time is worth.

    The work is that for waiting single-line orders and for this pick station's open lines. Without
    a station, the travel time is that to the nearest pick station.
    """
    floor, cost = warehouse.floor, np.float32(work_per_visit(warehouse) / VISIT_S)
    if station == NOBODY:
        for pod, score in enumerate(warehouse.pod_scores):
            relevance[pod] = score.waiting - cost * floor.locations[score.location].to_picking_s
        return
    trips = floor.trips[station, :]
    for pod, score in enumerate(warehouse.pod_scores):
        relevance[pod] = score.waiting - cost * trips[score.location].out_s
    for order in warehouse.station_orders[station, : warehouse.stations[station].orders]:
        for at, line in enumerate(lines_of(warehouse, order), warehouse.orders[order].first_line):
            for entry in stock_entries_of(warehouse, line.sku)[: PODS_SAMPLED * (line.units > 0)]:
                relevance[entry.pod] += warehouse.prices[at] * min(entry.units, line.units)


@kernel
def add_best_pods(
    warehouse: Warehouse, graph: RealtimeTables, notebook: Notebook, order: int
) -> None:
    """Add the most relevant pod for each open line of the order, while half the table is free."""
    for line in lines_of(warehouse, order):
        if line.units and 2 * notebook.used[0].pods < len(graph.pod_ids):
            best, highest = NOBODY, np.float32(-np.inf)
            for entry in stock_entries_of(warehouse, line.sku)[:PODS_SAMPLED]:
                if notebook.relevance[entry.pod] > highest:
                    best, highest = entry.pod, notebook.relevance[entry.pod]
            add_pod(graph, notebook, best)


@kernel
def choose_pods(
    warehouse: Warehouse, graph: RealtimeTables, notebook: Notebook, picking: int
) -> None:
    """Choose the graph's pod nodes.

    The candidates come first, then the station's pods, then the best pods for the lines of the
    station's orders and of the candidate orders, and then the most relevant of the rest.
    """
    rate_pods(warehouse, notebook.relevance, picking)
    for row in range(warehouse.turn.candidates):
        add_pod(graph, notebook, subjects_of(warehouse, row)[1])
    if picking != NOBODY:
        station = warehouse.stations[picking]
        for robot in warehouse.inbound[picking, : station.inbound]:
            add_pod(graph, notebook, warehouse.robots[robot].pod)
        for order in warehouse.station_orders[picking, : station.orders]:
            add_best_pods(warehouse, graph, notebook, order)
    for row in range(warehouse.turn.candidates):
        order = subjects_of(warehouse, row)[0]
        if order != NOBODY:
            add_best_pods(warehouse, graph, notebook, order)
    add_most_relevant_pods(graph, notebook)
    for pod in graph.pod_ids[: notebook.used[0].pods]:
        preload(warehouse.pod_stock[pod : pod + 1])
        preload(warehouse.pods[pod : pod + 1])
    for pod in graph.pod_ids[: notebook.used[0].pods]:
        preload(holdings_of(warehouse, pod))


@kernel
def choose_orders(
    warehouse: Warehouse, graph: RealtimeTables, notebook: Notebook, picking: int
) -> None:
    """Choose the graph's order nodes.

    The candidates come first, then the station's orders, then the orders that the graph's pods can
    serve, and then the rest.
    """
    used = notebook.used[0]
    for row in range(warehouse.turn.candidates):
        order = subjects_of(warehouse, row)[0]
        if order != NOBODY:
            add_order(warehouse, graph, notebook, order, NOBODY)
    if picking != NOBODY:
        add_station_orders(warehouse, graph, notebook, picking)
    for station in range(warehouse.floor.pick_stations):
        if is_candidates_station(warehouse, station):
            add_station_orders(warehouse, graph, notebook, station)
    for pod in graph.pod_ids[: used.pods]:
        if used.orders == len(graph.orders):
            return
        for holding in holdings_of(warehouse, pod):
            link = warehouse.skus[holding.sku].waiting_line
            while link != NOBODY:
                if notebook.order_nodes[warehouse.lines[link].order] == NOBODY:
                    add_order(warehouse, graph, notebook, warehouse.lines[link].order, NOBODY)
                link = warehouse.lines[link].next
    for order in warehouse.by_age[: warehouse.status.waiting_orders]:
        add_order(warehouse, graph, notebook, order, NOBODY)
    for station in range(warehouse.floor.pick_stations):
        add_station_orders(warehouse, graph, notebook, station)


@kernel
def open_lines(warehouse: Warehouse) -> int:
    count = warehouse.status.waiting_lines
    for station in range(warehouse.floor.pick_stations):
        for order in warehouse.station_orders[station, : warehouse.stations[station].orders]:
            for line in lines_of(warehouse, order):
                count += line.units > 0
    return count


@kernel
def write_pod(warehouse: Warehouse, graph: RealtimeTables, notebook: Notebook, node: int) -> None:
    number, row = graph.pod_ids[node], graph.pods[node]
    pod = warehouse.pods[number]
    row.is_stored, row.waiting_work = pod.robot == NOBODY, warehouse.pod_scores[number].waiting / 8
    row.to_picking_min = warehouse.floor.locations[pod.location].to_picking_s / MINUTE_S
    row.fill = warehouse.pod_stock[number].slots / warehouse.settings.pod_slots
    graph.pod_station[node] = NOBODY
    for holding in holdings_of(warehouse, number):
        add_edges(graph, notebook, node, holding.sku, holding.units)


@kernel
def write_station(
    warehouse: Warehouse, graph: RealtimeTables, notebook: Notebook, number: int
) -> None:
    node, station = notebook.station_nodes[number], warehouse.stations[number]
    row, is_picking = graph.stations[node], number < warehouse.floor.pick_stations
    row.is_deciding = is_deciding = number == deciding_station(warehouse)
    row.is_involved = (is_deciding and is_picking) or is_candidates_station(warehouse, number)
    row.is_picking, row.is_absent, row.robots = is_picking, station.is_absent, station.inbound / 4
    row.is_open = not (station.closed or station.winds_down)
    row.orders = station.orders / warehouse.station_orders.shape[1]
    for robot in warehouse.inbound[number, : station.inbound]:
        pod = node_of(notebook.pod_nodes, warehouse.robots[robot].pod)
        if pod != NOBODY:
            graph.pod_station[pod] = node
    for pod in range(notebook.used[0].pods):
        trip = warehouse.floor.trips[number, warehouse.pods[graph.pod_ids[pod]].location]
        graph.trips[pod, node] = (trip.out_s + trip.back_s) / MINUTE_S


@kernel
def add_robot(warehouse: Warehouse, graph: RealtimeTables, notebook: Notebook, number: int) -> None:
    used, robot = notebook.used[0], warehouse.robots[number]
    node = used.robots
    if node == len(graph.robots):
        return
    used.robots += 1
    row, graph.robot_ids[node] = graph.robots[node], number
    row.is_deciding = warehouse.turn.options > 0 and number == deciding_robot(warehouse)
    row.is_idle, row.is_charging = robot.phase == Phase.IDLE, robot.phase >= Phase.QUEUED
    row.is_failed = robot.is_failed
    row.busy_min = max(robot.booked_until_s - warehouse.status.now_s, 0.0) / MINUTE_S
    row.units = robot.units / units_per_line(warehouse) / 4
    row.charge = charge_share(warehouse, number)
    graph.robot_station[node] = node_of(notebook.station_nodes, robot.assigned_station)
    graph.robot_pod[node] = node_of(notebook.pod_nodes, robot.pod)


@kernel
def add_robots(warehouse: Warehouse, graph: RealtimeTables, notebook: Notebook) -> None:
    """Add the deciding robot, then the robots of the deciding station, and then the others."""
    first = deciding_robot(warehouse) if warehouse.turn.options else NOBODY
    station = deciding_station(warehouse)
    graph.candidate_robot[:] = graph.robot_station[:] = graph.robot_pod[:] = NOBODY
    if first != NOBODY:
        add_robot(warehouse, graph, notebook, first)
        graph.candidate_robot[: warehouse.turn.candidates] = 0
    for is_there in (True, False):
        for number, robot in enumerate(warehouse.robots):
            if number != first and (robot.assigned_station == station) == is_there:
                add_robot(warehouse, graph, notebook, number)
    pad(graph.robots, graph.robot_mask, graph.robot_ids, notebook.used[0].robots)


@kernel
def write_graph(
    warehouse: Warehouse, graph: RealtimeTables, notebook: Notebook, counts: Counts
) -> None:
    load_whole((warehouse.pod_scores, warehouse.orders, warehouse.lines, warehouse.skus))
    begin_graph(graph, notebook)
    deciding = deciding_station(warehouse)
    for row in range(warehouse.turn.candidates * (deciding != NOBODY)):
        add_station(graph, notebook, station_of(warehouse, row))
    for station in range(len(warehouse.stations)):
        add_station(graph, notebook, station)
    picking = deciding if deciding < warehouse.floor.pick_stations else NOBODY
    choose_pods(warehouse, graph, notebook, picking)
    choose_orders(warehouse, graph, notebook, picking)

    for node in range(notebook.used[0].pods):
        write_pod(warehouse, graph, notebook, node)
    for station in range(len(warehouse.stations)):
        if notebook.station_nodes[station] != NOBODY:
            write_station(warehouse, graph, notebook, station)
    add_robots(warehouse, graph, notebook)
    for row in range(warehouse.turn.candidates):
        order, pod = subjects_of(warehouse, row)
        graph.candidate_order[row] = node_of(notebook.order_nodes, order)
        graph.candidate_pod[row] = node_of(notebook.pod_nodes, pod)
        graph.candidate_station[row] = node_of(notebook.station_nodes, station_of(warehouse, row))

    counts.orders, counts.lines = warehouse.status.open_orders, open_lines(warehouse)
    counts.pods, counts.robots = len(warehouse.pods), len(warehouse.robots)
    counts.stations = len(warehouse.stations)
    finish_graph(graph, notebook, counts)


@entry_point
def write_graphs(
    batch: Warehouse, candidates: Any, tables: Any, notebook: Notebook, places: Array, taken: Array
) -> None:
    while has_places_left(places, taken):
        for place, index in next_places(places, taken):
            preload_small_rows(batch, index)
            preload_small_rows(tables, place)
            warehouse = select(batch, index)
            write_candidates(warehouse, select(candidates, place))
            write_graph(warehouse, select(tables, place), notebook, notebook.left_out[index])


class RealtimeGraph(GraphObserver):
    fill_kernel, tables_type = write_graphs, RealtimeTables
    nodes: ClassVar = {
        "orders": OrderNode,
        "lines": LineNode,
        "pods": PodNode,
        "stations": StationNode,
        "robots": RobotNode,
    }
    columns = columns_of(nodes)
    default_options: ClassVar = {
        "orders": 96,
        "lines": 192,
        "pods": 32,
        "stations": 4,
        "robots": 8,
        "edges": 512,
    }

    def layout(self) -> Layout:
        pointers = dict.fromkeys(("robot_station", "robot_pod"), (np.int32, self.options["robots"]))
        return {**super().layout(), **pointers}
