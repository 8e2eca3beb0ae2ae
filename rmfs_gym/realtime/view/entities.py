"""The raw state, for `observation="entities"`. An index of -1 stands for nothing."""

from typing import ClassVar

import numpy as np

from ...compiled import NOBODY, Array
from ...envs.observations import Entities
from ..model.batteries import charges
from ..model.entities import Stage
from ..model.packing import all_holdings


class RealtimeEntities(Entities):
    columns: ClassVar = {
        "locations": ("x_m", "y_m", "pod"),
        "pods": ("x_m", "y_m", "location", "robot", "fill"),
        "robots": (
            "x_m",
            "y_m",
            "phase",
            "station",
            "pod",
            "units",
            "busy_s",
            "charge",
            "is_deciding",
        ),
        "stations": ("x_m", "y_m", "is_picking", "is_open", "orders", "robots", "is_deciding"),
        "orders": ("station", "units", "unreserved", "age_s", "slack_s"),
    }

    def tables(self, index: int) -> dict[str, Array]:
        state = self.batch.state
        status, locations = state.status[index], state.floor.locations
        pods, robots, stations = state.pods[index], state.robots[index], state.stations[index]
        docks, numbers = state.floor.roads.waypoints[state.floor.stations], np.arange(len(stations))
        fill = state.pod_stock["slots"][index] / state.settings["pod_slots"]
        places = locations["waypoint"][robots["location"]]
        chargers = state.batteries["dock"][index]
        places[np.flatnonzero(chargers != NOBODY)] = chargers[chargers != NOBODY]
        return {
            "locations": table(locations, state.occupant[index]),
            "pods": table(locations[pods["location"]], pods["location"], pods["robot"], fill),
            "robots": table(
                state.floor.roads.waypoints[places],
                *(robots[name] for name in ("phase", "station", "pod", "units")),
                np.maximum(robots["booked_until_s"] - status["now_s"], 0),
                charges(state, index) if self.batch.scenario.chargers else np.ones(len(robots)),
                np.arange(len(robots)) == self.deciding_robot(index),
            ),
            "stations": table(
                docks,
                numbers < state.floor.pick_stations,
                ~stations["closed"],
                stations["orders"],
                stations["inbound"],
                numbers == status["station"],
            ),
            **self.stock(index),
            **self.orders(index),
        }

    def deciding_robot(self, index: int) -> int:
        is_about_robot = self.batch.pending(index).label in ("pod", "storage", "move", "charge")
        return self.batch.state.status["robot"][index] if is_about_robot else NOBODY

    def stock(self, index: int) -> dict[str, Array]:
        state = self.batch.state
        width = min(state.settings["pod_skus"], state.skus.shape[1])
        is_held = np.arange(width) < state.pod_stock["skus"][index, :, None]
        skus, units = padded(all_holdings(state, index)[1], is_held)
        return {"pod_skus": skus, "pod_units": units}

    def orders(self, index: int) -> dict[str, Array]:
        state = self.batch.state
        orders, now_s = state.orders[index], state.status["now_s"][index]
        is_open, stations = orders["stage"] != Stage.SPARE, np.full(len(orders), NOBODY)
        for station, own in enumerate(state.station_orders[index]):
            stations[own[: state.stations["orders"][index, station]]] = station
        times = now_s - orders["arrival_s"], orders["due_s"] - now_s
        rows = np.stack([stations, orders["units"], orders["unreserved"], *times], axis=1)

        places = np.arange(state.demand.most_lines)
        is_line = (places < orders["lines"][:, None]) & is_open[:, None]
        lines = state.lines[index, (orders["first_line"][:, None] + places)[is_line]]
        skus, units = padded(lines, is_line)
        return {
            "orders": np.where(is_open[:, None], rows, 0).astype(np.float32),
            "order_mask": is_open.astype(np.int8),
            "order_skus": skus,
            "order_units": units,
        }


def table(places: Array, *columns: Array) -> Array:
    return np.stack([places["x_m"], places["y_m"], *columns], axis=1, dtype=np.float32)


def padded(items: Array, is_used: Array) -> tuple[Array, Array]:
    """The SKUs and the units of records, in the cells that are used."""
    skus, units = np.full(is_used.shape, NOBODY, np.int32), np.zeros(is_used.shape, np.int32)
    skus[is_used], units[is_used] = items["sku"], items["units"]
    return skus, units
