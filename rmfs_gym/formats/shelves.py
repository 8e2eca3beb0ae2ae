"""Read a floor of fixed shelves, and the stock and the orders of Xie, Li and Luttmann."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from ..errors import InputError
from .cells import Array
from .order_file import MOST_UNITS
from .text import beginning, read_text
from .xml import MOST_MB, is_xml, number, read_xml

Name = int | str
"""The name of a shelf, a depot, a SKU or an order, as its file gives it."""
STOCK_LINE = re.compile(
    r'^[ \t]*"?\d+(?:\.0)?"?([;,\t])"?-?[\d.eE+-]+/-?[\d.eE+-]+"?(\1|\s*$)', re.MULTILINE
)
SAME_M = 0.05


@dataclass(frozen=True, eq=False)
class ShelfFloor:
    points_m: Array
    """The x and y of each waypoint, with the shape (waypoints, 2)."""
    edges: Array
    """The pairs of waypoints that are joined, in both directions, with the shape (edges, 2)."""
    depots: Array
    """The waypoints of the depots."""
    fronts: Array
    """For each shelf, the waypoint from which it is picked."""
    shelves_m: Array
    """The x and y of each shelf, with the shape (shelves, 2)."""
    depot_names: Sequence[Name]
    shelf_names: Sequence[Name]


@dataclass(frozen=True)
class Catalogue:
    """An order file in the format of Xie, Li and Luttmann."""

    skus: dict[str, int]
    """The SKUs, keyed by their colour and letter."""
    kg: dict[int, float]
    orders: list[dict[int, int]]


def shelf_layout_in(path: Path) -> Element | None:
    root = read_xml(path) if is_xml(path) else None
    return root if root is not None and root.find("Pods/Pod[@PickLocation]") is not None else None


def read_shelf_floor(path: Path, root: Element) -> ShelfFloor:
    waypoints, shelves = root.findall("Waypoints/Waypoint"), root.findall("Pods/Pod")

    def by(name: str) -> dict[int, int]:
        pairs = ((number(path, own, name, -1), at) for at, own in enumerate(waypoints))
        return {key: at for key, at in pairs if key >= 0}

    def places_m(elements: list[Element]) -> Array:
        return np.reshape([number(path, own, axis) for own in elements for axis in "XY"], (-1, 2))

    ids, fronts, depots = by("ID"), by("PickLocation"), dict(sorted(by("OutputStation").items()))
    edges = []
    for at, waypoint in enumerate(waypoints):
        for end in ((end.text or "").strip() for end in waypoint.iterfind("Paths/*")):
            if not (end.isdecimal() and int(end[:18]) in ids):
                raise InputError(f"{path}: waypoint {waypoint.get('ID')} leads to no '{end:.20}'.")
            edges.append((at, ids[int(end)]))
    if not depots:
        raise InputError(f"{path} has no depot: no waypoint has an OutputStation.")
    wanted = [number(path, shelf, "PickLocation") for shelf in shelves]
    for shelf, front in zip(shelves, wanted, strict=True):
        if front not in fronts:
            raise InputError(
                f"{path}: shelf {shelf.get('ID')} cannot be reached, since no waypoint has its "
                f"PickLocation {front}."
            )
    return ShelfFloor(
        places_m(waypoints).astype(float),
        np.array(edges, int).reshape(-1, 2),
        np.array([*depots.values()]),
        np.array([fronts[front] for front in wanted]),
        places_m(shelves),
        [*depots],
        [number(path, shelf, "ID") for shelf in shelves],
    )


def read_catalogue(path: Path) -> Catalogue:
    root = read_xml(path)
    if root.tag != "OrderList":
        raise InputError(f"{path} holds no orders: its root is {root.tag}, not OrderList.")
    items = {number(path, item, "ID"): item for item in root.iter("ItemDescription")}
    orders = []
    for at, order in enumerate(root.iter("Order")):
        lines: dict[int, int] = {}
        for line in order.iter("Position"):
            sku, units = number(path, line, "ItemDescriptionID"), number(path, line, "Count")
            if sku not in items:
                raise InputError(f"{path}: order {at} has the item {sku}, which is not described.")
            if units % 1 or not 0 < units <= MOST_UNITS:
                raise InputError(f"{path}: order {at} has a Count of {units}.")
            lines[sku] = lines.get(sku, 0) + units
        if not lines:
            raise InputError(f"{path}: order {at} has no Position. Remove it.")
        orders.append(lines)
    if not orders:
        raise InputError(f"{path} holds no orders.")
    skus = {f"{item.get('Color')}/{item.get('Letter')}": sku for sku, item in items.items()}
    return Catalogue(skus, {sku: number(path, own, "Weight") for sku, own in items.items()}, orders)


def first_stock_line(text: str) -> re.Match[str] | None:
    """Match the first line of a stock list, if at most a title stands above it.

    A table's header or a damaged stock line above it gives None.
    """
    match = STOCK_LINE.search(text, 0, 2000)
    above = text[: match.start()].split("\n") if match else []
    is_table = any(len(re.findall(r"[^;,\t]+", line)) > 2 for line in above)
    return None if is_table or any(re.search(r'[;,\t]"?-?[\d.]+/', own) for own in above) else match


def is_shelf_list(path: Path) -> bool:
    return bool(first_stock_line(beginning(path, MOST_MB).lstrip("\ufeff")))


def read_shelf_list(path: Path, floor: ShelfFloor) -> list[tuple[str, str, int]]:
    """The shelf, the SKU and the units of each entry. Shelves must stand as on the floor."""
    text, rows = read_text(path, MOST_MB), list[tuple[str, str, int]]()
    separator = match[1] if (match := first_stock_line(text)) else ";"
    above = text.count("\n", 0, match.start()) if match else 0
    places_m = dict(zip(map(str, floor.shelf_names), floor.shelves_m, strict=True))
    for line, content in enumerate(text.split("\n")[above:], start=above + 1):
        if not (cells := [it for cell in content.split(separator) if (it := cell.strip(' \t"'))]):
            continue
        try:
            shelf, place, *entries = cells
            shelf = shelf.removesuffix(".0")
            x_m, y_m = map(float, place.split("/"))
            own = [
                (shelf, sku, int(units)) for sku, _, units in (e.rpartition("/") for e in entries)
            ]
        except ValueError:
            raise InputError(
                f"{path}, line {line}: expected shelf;x/y;colour/letter/units;..."
            ) from None
        if any(not (sku and 0 <= units < 10**9) for _, sku, units in own):
            raise InputError(
                f"{path}, line {line}: expected colour/letter/units, with 0 units or more."
            )
        if shelf not in places_m or not abs(places_m[shelf] - (x_m, y_m)).max() <= SAME_M:
            raise InputError(
                f"{path} does not belong to this layout, which has no shelf {shelf:.20} at "
                f"({x_m:g}, {y_m:g}). Take both from one folder."
            )
        rows += own
    return rows
