"""Read the files of RAWSim-O. Its output stations pick, and its input stations replenish."""

from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from ..errors import InputError, warn
from .cells import Array, Coder, Column
from .layout import MOST_STOPS, Drawing, Layout, Lift, check_cells, storey_pitch_m
from .order_file import MOST_UNITS, OrderFile, collect
from .xml import number, read_xml

SAME_M = 0.02
"""Coordinates that differ by less lie in one row or column."""
SIDES = ("West", "East", "South", "North")


def read_xitem(path: Path) -> OrderFile:
    root = read_xml(path)
    if root.tag != "OrderList":
        raise InputError(f"{path} holds no orders: its root is {root.tag}, not OrderList.")
    orders = list(root.iter("Order"))
    rows = [
        (at, str(number(path, line, "ItemDescriptionID")), number(path, line, "Count"))
        for at, order in enumerate(orders)
        for line in order.iter("Position")
    ]
    for at, _, count in rows:
        if count % 1 or count > MOST_UNITS:
            raise InputError(f"{path}: order {at + 1} has a Count of {count}.")
    kept = [row for row in rows if row[2] > 0]
    used, codes = np.unique(np.array([row[0] for row in kept], int), return_inverse=True)
    history = collect(
        path,
        Column([str(at + 1) for at in used], codes),
        Coder(row[1] for row in kept).column(),
        np.array([row[2] for row in kept]),
        np.array([number(path, orders[at], "TimeStamp", 0) for at in used], float),
    )
    history.columns.update(
        order=["Order"], sku=["ItemDescriptionID"], quantity=["Count"], time=["TimeStamp"]
    )
    history.skipped.update({"cancelled": len(rows) - len(kept)} if len(kept) < len(rows) else {})
    return history


def read_floor(path: Path) -> Layout:
    root = read_xml(path)
    if root.tag not in ("Instance", "LayoutConfiguration"):
        raise InputError(f"{path} is no floor: its root is {root.tag}.")
    return read_xinst(path, root) if root.tag == "Instance" else read_xlayo(path, root)


def read_xinst(path: Path, root: Element) -> Layout:
    waypoints, robots = root.findall("Waypoints/Waypoint"), root.findall("Bots/Bot")
    if not waypoints:
        raise InputError(f"{path} has no waypoints.")
    ids = {str(number(path, waypoint, "ID")): at for at, waypoint in enumerate(waypoints)}
    ends = [
        (at, (end.text or "").strip())
        for at, waypoint in enumerate(waypoints)
        for end in waypoint.iterfind("Paths/*")
    ]
    for at, end in ends:
        if end not in ids:
            raise InputError(f"{path}: waypoint {waypoints[at].get('ID')} leads to no '{end:.20}'.")
    x_m, y_m = (aligned(np.array([number(path, w, axis) for w in waypoints])) for axis in "XY")
    edges = np.array([(at, ids[end]) for at, end in ends], int).reshape(-1, 2)
    tiers, storeys = np.unique([number(path, w, "Tier", 0) for w in waypoints], return_inverse=True)
    storey_m = storey_pitch_m(np.ptp(x_m)) if len(tiers) > 1 else 0
    drawing = Drawing(
        x_m + storeys * storey_m,
        y_m,
        edges[storeys[edges[:, 0]] == storeys[edges[:, 1]]],
        np.flatnonzero([w.get("PodStorageLocation", "").lower() == "true" for w in waypoints]),
        np.flatnonzero([number(path, w, "OutputStation", -1) >= 0 for w in waypoints]),
        np.flatnonzero([number(path, w, "InputStation", -1) >= 0 for w in waypoints]),
        lifts=tuple(read_lift(path, own, ids) for own in root.findall("Elevators/Elevator")),
        storeys=storeys,
        storey_m=storey_m,
    )
    check_grid(path, drawing)
    picking, putting = root.find("OutputStations/*"), root.find("InputStations/*")
    timings = robot_timings(path, robots[0]) if robots else {}
    if picking is not None:
        timings |= pick_timings(path, picking, "Capacity")
    if putting is not None:
        timings["replenishment.put_s"] = number(path, putting, "ItemBundleTransferTime")
    pods = len(root.findall("Pods/Pod"))
    return Layout.drawn(drawing, pods, len(robots) or None, floors=len(tiers), timings=timings)


def read_lift(path: Path, element: Element, ids: dict[str, int]) -> Lift:
    """Read a lift from RAWSim-O's `Elevator`.

    A ride takes the longer time of its two directions. Two stops without a time have no ride.
    """
    names = [*dict.fromkeys((own.text or "").strip() for own in element.iterfind("Waypoints/*"))]
    if len(names) > MOST_STOPS:
        raise InputError(f"{path}: a lift has more stops than the limit of {MOST_STOPS}.")
    ride_s = np.zeros((len(names), len(names)))
    try:
        for timing in element.iterfind("Timings/*"):
            start, end, seconds = (part.strip() for part in (timing.text or "").split("/"))
            ride_s[names.index(start), names.index(end)] = float(seconds.replace(",", "."))
        stops = np.array([ids[name] for name in names], int)
    except (ValueError, KeyError):
        raise InputError(
            f"{path}: the lift (Elevator) {element.get('ID')} needs waypoints of the floor, and "
            "timings between them such as 140/2212/10."
        ) from None
    return Lift(stops, np.maximum(ride_s, ride_s.T))


def aligned(values: Array) -> Array:
    distinct, at = np.unique(values.astype(float), return_inverse=True)
    is_new = np.diff(distinct, prepend=-np.inf) > SAME_M
    return distinct[is_new][np.cumsum(is_new) - 1][at].round(4)


def check_grid(path: Path, drawing: Drawing) -> None:
    x_m, y_m, (starts, ends) = drawing.x_m, drawing.y_m, drawing.edges.T
    check_cells(path, len(np.unique(x_m)) * len(np.unique(y_m)))
    for start, end in drawing.edges[(x_m[starts] == x_m[ends]) == (y_m[starts] == y_m[ends])]:
        raise InputError(
            f"{path}: the path from ({x_m[start]:g}, {y_m[start]:g}) to "
            f"({x_m[end]:g}, {y_m[end]:g}) runs along neither a row nor a column."
        )


def robot_timings(path: Path, robot: Element) -> dict[str, Any]:
    """A robot's timings, as settings.

    The acceleration is the harmonic mean of the file's acceleration and deceleration, which gives
    every leg the same time as those two do.
    """
    up, down = (number(path, robot, name) for name in ("MaxAcceleration", "MaxDeceleration"))
    return {
        "physics.speed_m_s": number(path, robot, "MaxVelocity"),
        "physics.acceleration_m_s2": 2 * up * down / (up + down or 1),
        "physics.turn_s": number(path, robot, "TurnSpeed") / 4,
        "physics.lift_s": number(path, robot, "PodTransferTime"),
    }


def pick_timings(path: Path, station: Element, capacity: str) -> dict[str, Any]:
    handle_s = number(path, station, "ItemTransferTime")
    return {
        "picking.handle_s": handle_s,
        "picking.pick_s": min(number(path, station, "ItemPickTime", handle_s), handle_s),
        "picking.order_slots": number(path, station, capacity),
    }


def read_xlayo(path: Path, root: Element) -> Layout:
    def count(name: str, default: int | None = None) -> int:
        return int(number(path, root, name, default))

    picking, putting = (
        {side: count(f"N{kind}Station{side}", 0) for side in SIDES}
        for kind in ("Pick", "Replenishment")
    )
    blocks = {
        "block_columns": count("NrVerticalAisles") + 1,
        "block_rows": count("NrHorizontalAisles") + 1,
        "block_width": count("HorizontalLengthBlock"),
        "hall_m": count("WidthHall"),
        "buffer_m": count("WidthBuffer"),
        "pick_stations": sum(picking.values()),
        "replenishment_stations": sum(putting.values()),
    }
    if (blocks["pick_stations"], blocks["replenishment_stations"]) != (
        picking["East"],
        putting["West"],
    ):
        warn(f"{path}: all pick stations are put to the east, and all others to the west.")
    if root.findtext("AislesTwoDirectional") == "true" or root.findtext("SingleLane") == "false":
        warn(f"{path}: its aisles are taken to be one-way, with a single lane.")
    if (floors := count("TierCount", 1)) > 1:
        blocks |= {
            side: floors * blocks[side] for side in ("pick_stations", "replenishment_stations")
        }
        lifts = max(sum(count(f"NElevators{side}", 0) for side in SIDES), 0)
        ride_s = number(path, root, "ElevatorTransportationTimePerTier", 10)
        blocks |= {"storeys": floors, "lifts": lifts, "ride_s": ride_s}
    locations = 2 * floors * blocks["block_columns"] * blocks["block_rows"] * blocks["block_width"]
    timings = robot_timings(path, root) | pick_timings(path, root, "OStationCapacity")
    timings["replenishment.put_s"] = number(path, root, "ItemBundleTransferTime")
    return Layout(
        blocks,
        locations,
        int(number(path, root, "PodAmount") * locations + 1e-9),
        blocks["pick_stations"],
        blocks["replenishment_stations"],
        count("BotCount"),
        floors,
        timings=timings,
    )
