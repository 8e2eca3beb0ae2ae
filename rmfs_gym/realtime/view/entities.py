"""The raw state, for `observation="entities"`. An index of -1 stands for nothing."""

from typing import Any, NamedTuple

import numpy as np

from ...compiled import NOBODY, Array, Float32, Record, Table, clear, entry_point, kernel, select
from ...compiled.preloading import preload
from ...compiled.records import fill_bytes
from ...decisions.memory import Layout
from ...envs.tables import TableObserver, columns_of, has_places_left, next_places, write_candidates
from ...rules import Decision
from ..model.batteries import standing_at
from ..model.entities import Stage
from ..model.state import Warehouse
from ..model.stock import holdings_of
from ..model.waiting import lines_of

PODS_AHEAD = 12
"""The stock is most of an observation. Its rows are preloaded this far ahead of the writing."""


class Placed(Record):
    x_m: Float32
    y_m: Float32


class LocationRow(Placed):
    pod: Float32


class PodRow(Placed):
    location: Float32
    robot: Float32
    fill: Float32


class RobotRow(Placed):
    phase: Float32
    station: Float32
    pod: Float32
    units: Float32
    busy_s: Float32
    charge: Float32
    is_deciding: Float32


class StationRow(Placed):
    is_picking: Float32
    is_open: Float32
    orders: Float32
    robots: Float32
    is_deciding: Float32


class OrderRow(Record):
    station: Float32
    units: Float32
    unreserved: Float32
    age_s: Float32
    slack_s: Float32


class EntityTables(NamedTuple):
    locations: Table[LocationRow]
    pods: Table[PodRow]
    robots: Table[RobotRow]
    stations: Table[StationRow]
    orders: Table[OrderRow]
    pod_skus: Array
    pod_units: Array
    order_mask: Array
    order_skus: Array
    order_units: Array


ROWS: dict[str, type[Record]] = {
    "locations": LocationRow,
    "pods": PodRow,
    "robots": RobotRow,
    "stations": StationRow,
    "orders": OrderRow,
}


@kernel
def deciding_robot(warehouse: Warehouse) -> int:
    kind = warehouse.turn.decision
    is_about_pod = kind == Decision.POD or kind == Decision.STORAGE or kind == Decision.MOVE
    return warehouse.status.robot if is_about_pod or kind == Decision.CHARGE else NOBODY


@kernel
def charge_share(warehouse: Warehouse, robot: int) -> float:
    if not warehouse.settings.has_batteries:
        return 1.0
    return warehouse.batteries[robot].charge_kj / warehouse.settings.capacity_kj


@kernel
def write_items(items: Any, skus: Array, units: Array) -> None:
    """Write a pod's stock or an order's lines into `skus` and `units`, and pad the rest."""
    fill_bytes(skus, NOBODY)
    fill_bytes(units, 0)
    for at in range(len(items)):
        skus[at], units[at] = items[at].sku, items[at].units


@kernel
def write_pods(warehouse: Warehouse, tables: EntityTables) -> None:
    locations = warehouse.floor.locations
    for number, place in enumerate(tables.locations):
        place.x_m, place.y_m = locations[number].x_m, locations[number].y_m
        place.pod = warehouse.occupant[number]
    for number, row in enumerate(tables.pods):
        later = min(number + PODS_AHEAD, len(tables.pods) - 1)
        preload(tables.pod_skus[later])
        preload(tables.pod_units[later])
        preload(holdings_of(warehouse, later))
        pod = warehouse.pods[number]
        row.x_m, row.y_m = locations[pod.location].x_m, locations[pod.location].y_m
        row.location, row.robot = pod.location, pod.robot
        row.fill = warehouse.pod_stock[number].slots / warehouse.settings.pod_slots
        write_items(
            holdings_of(warehouse, number), tables.pod_skus[number], tables.pod_units[number]
        )


@kernel
def write_robots(warehouse: Warehouse, tables: EntityTables) -> None:
    for number, row in enumerate(tables.robots):
        robot = warehouse.robots[number]
        place = warehouse.floor.roads.waypoints[standing_at(warehouse, number)]
        row.x_m, row.y_m, row.phase, row.pod = place.x_m, place.y_m, robot.phase, robot.pod
        row.station, row.units = robot.station, robot.units
        row.busy_s = max(robot.booked_until_s - warehouse.status.now_s, 0.0)
        row.charge = charge_share(warehouse, number)
        row.is_deciding = number == deciding_robot(warehouse)


@kernel
def write_stations(warehouse: Warehouse, tables: EntityTables) -> None:
    floor = warehouse.floor
    for number, row in enumerate(tables.stations):
        station, place = warehouse.stations[number], floor.roads.waypoints[floor.stations[number]]
        row.x_m, row.y_m, row.is_picking = place.x_m, place.y_m, number < floor.pick_stations
        row.is_open = not (station.closed or station.winds_down)
        row.orders, row.robots = station.orders, station.inbound
        row.is_deciding = number == warehouse.status.station


@kernel
def write_orders(warehouse: Warehouse, tables: EntityTables) -> None:
    now_s = warehouse.status.now_s
    for number, row in enumerate(tables.orders):
        order, lines = warehouse.orders[number], lines_of(warehouse, number)
        tables.order_mask[number] = is_open = order.stage != Stage.SPARE
        shown = lines[: len(lines) * is_open]
        write_items(shown, tables.order_skus[number], tables.order_units[number])
        clear(row)
        if is_open:
            row.station, row.units, row.unreserved = NOBODY, order.units, order.unreserved
            row.age_s, row.slack_s = now_s - order.arrival_s, order.due_s - now_s
    for station in range(warehouse.floor.pick_stations):
        for number in warehouse.station_orders[station, : warehouse.stations[station].orders]:
            tables.orders[number].station = station


@entry_point
def write_entities(
    batch: Warehouse, candidates: Any, tables: Any, _: Any, places: Array, taken: Array
) -> None:
    while has_places_left(places, taken):
        for place, index in next_places(places, taken):
            warehouse, own = select(batch, index), select(tables, place)
            write_candidates(warehouse, select(candidates, place))
            write_pods(warehouse, own)
            write_robots(warehouse, own)
            write_stations(warehouse, own)
            write_orders(warehouse, own)


class RealtimeEntities(TableObserver):
    """The shapes of the tables depend on the scenario alone."""

    fill_kernel, tables_type, columns = write_entities, EntityTables, columns_of(ROWS)

    def layout(self) -> Layout:
        state = self.batch.state
        counts = {name: getattr(state, name).shape[1] for name in ROWS if name != "locations"}
        counts["locations"] = len(state.floor.locations)
        holdings = counts["pods"], min(int(state.settings["pod_skus"]), state.skus.shape[1])
        lines = counts["orders"], int(state.demand.most_lines)
        return {
            **{name: (row, counts[name]) for name, row in ROWS.items()},
            "pod_skus": (np.int32, *holdings),
            "pod_units": (np.int32, *holdings),
            "order_mask": (np.int8, counts["orders"]),
            "order_skus": (np.int32, *lines),
            "order_units": (np.int32, *lines),
        }
