"""Read the maps of other simulators: MovingAI, the League of Robot Runners, RHCR, rware, POGEMA."""

import math
import re
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..errors import InputError, warn
from .cells import Array
from .layout import Layout, check_cells
from .text_maps import LOCATION, PICKING, POD_SHARE, REPLENISHING, draw

AISLE, WALL, TREE = ".", "#", "t"
"""Letters for cells. `TREE` is MovingAI's T, which marks both the outer wall and the shelves of its
warehouses."""
POGEMA_NAME = r"[^\n:]+:[ \t]*\|[-+]?\n"


class Dialect(NamedTuple):
    name: str
    header: re.Pattern[str]
    legend: dict[str, str]
    """Maps the dialect's letters to those of this package's text maps."""
    shelves: str
    """How the dialect draws shelves, for an error message."""


DIALECTS = (
    Dialect(
        "MovingAI",
        re.compile(
            r"^type[ \t]+\w+\n(?=(?:.*\n)?height[ \t]+(?P<rows>[0-9]{1,9})\n)"
            r"(?=(?:.*\n)?width[ \t]+(?P<columns>[0-9]{1,9})\n).*\n.*\nmap\n",
            re.MULTILINE,
        ),
        dict.fromkeys(".g", AISLE)
        | dict.fromkeys("@ow", WALL)
        | {"t": TREE, "s": LOCATION, "e": PICKING},
        "T, inside the outer wall",
    ),
    Dialect(
        "RHCR",
        re.compile(
            r"^(?P<rows>[0-9]{1,9})[,; \t]+(?P<columns>[0-9]{1,9})\n"
            r"[0-9]+\n(?P<robots>[0-9]{1,9})\n[0-9]+\n(?=[.@erw]{2})",
            re.MULTILINE,
        ),
        dict.fromkeys(".er", AISLE) | {"@": LOCATION, "w": PICKING},
        "@",
    ),
    Dialect(
        "rware",
        re.compile(r"^(?=(?:[.xg][.xg ]+\n){2})(?=[.xg \n]{0,20000}?x)", re.MULTILINE),
        {".": AISLE, "x": LOCATION, "g": PICKING},
        "x",
    ),
    Dialect(
        "POGEMA",
        re.compile(rf"^{POGEMA_NAME}(?=(?:[!@$#.]+\n){{2,}}+(?:{POGEMA_NAME}|[^>+<^o]*\Z))", re.M),
        dict.fromkeys(".!@$", AISLE) | {"#": LOCATION},
        "#",
    ),
)
ABOVE_MAP = 30
"""The most lines that may stand above a map's header."""


def plain(text: str) -> str:
    return "".join(f"{line}\n" for line in map(str.strip, text.lower().split("\n")) if line)


def dialect_of(text: str) -> tuple[Dialect, re.Match[str]] | None:
    text = plain(text)
    starts = [0, *(match.end() for match in islice(re.finditer("\n", text), ABOVE_MAP))]
    for dialect in DIALECTS:
        for start in starts:
            if match := dialect.header.match(text, start):
                return dialect, match
    return None


def read_grid_map(path: Path, dialect: Dialect, header: re.Match[str]) -> Layout:
    if dialect.name == "POGEMA" and (maps := len(re.findall(POGEMA_NAME, header.string))) > 1:
        raise InputError(f"{path} holds {maps:,} maps of POGEMA. Save one in a file of its own.")
    cells = without_trees(path, read_cells(path, dialect, header))
    if not (cells == LOCATION).any():
        raise InputError(
            f"{path} has no shelves. In the maps of {dialect.name}, they are {dialect.shelves}."
        )
    cells = within_reach(path, cells)
    has_stations = bool((cells == PICKING).any())
    count = max(1, round(math.sqrt((cells == LOCATION).sum()) / 8))
    if not has_stations:
        place_stations(path, cells, PICKING, count)
    place_stations(path, cells, REPLENISHING, count)
    lack = "replenishment station. For" if has_stations else "stations. For picking and for"
    warn(
        f"{path} has no {lack} restocking, {count}{' each' * (not has_stations)} "
        f"{'is' if count == 1 else 'are'} placed at the edge. To choose the places, edit the map "
        "that 'rmfs inspect --map' prints."
    )
    drawing = draw(cells, 1.0)
    pods, robots = max(1, int(POD_SHARE * len(drawing.locations))), header.groupdict().get("robots")
    return Layout.drawn(
        drawing, pods, int(robots or 0) or None, added_stations=count * has_stations
    )


def read_cells(path: Path, dialect: Dialect, header: re.Match[str]) -> Array:
    """The cells in this package's letters, by column and row. Text below the map is ignored."""
    lines = header.string[header.end() :].replace(" ", "").split()
    sizes = {name: int(value) for name, value in header.groupdict().items()}
    known = "".join(dialect.legend)
    drawn = [at for at, line in enumerate(lines) if 2 * sum(map(line.count, known)) > len(line)]
    rows = lines[: drawn[-1] + 1] if drawn else []
    height, width = sizes.get("rows", len(rows)), sizes.get("columns", len(rows[0]) if rows else 0)
    check_cells(path, width * height)
    for number, row in enumerate(rows, start=1):
        if strange := row.strip(known):
            raise InputError(
                f"{path}, row {number} of the map: '{strange[0]}' is none of the letters of "
                f"{dialect.name}, which are {' '.join(known.upper())}."
            )
        if len(row) != width:
            raise InputError(f"{path}, row {number} of the map has {len(row)} cells, not {width}.")
    if len(rows) != height or not rows:
        raise InputError(f"{path} has {len(rows)} rows, and its header promises {height}.")
    return np.array([list(row.translate(str.maketrans(dialect.legend))) for row in rows]).T


def without_trees(path: Path, cells: Array) -> Array:
    """Replace MovingAI's T: by locations inside the outer wall, or by walls if the map has an S."""
    is_tree, is_inner = cells == TREE, np.zeros(cells.shape, bool)
    x, y = np.nonzero(~np.isin(cells, [TREE, WALL])[1:-1, 1:-1])
    if len(x):
        is_inner[x.min() + 1 : x.max() + 2, y.min() + 1 : y.max() + 2] = True
    if not (cells == LOCATION).any():
        cells = np.where(is_tree & is_inner, LOCATION, cells)
    elif count := int((is_tree & is_inner).sum()):
        warn(
            f"{path}: its S are the shelves, as in the League of Robot Runners, and its {count:,} "
            "inner T are walls. If those are the shelves, replace each S with a dot."
        )
    return np.where(cells == TREE, WALL, cells)


def main_aisles(cells: Array) -> Array:
    """A mask of the largest connected area that a loaded robot can drive on."""
    from scipy.ndimage import label

    stretches = label(np.isin(cells, [AISLE, PICKING, REPLENISHING]))[0]
    return stretches == 1 + np.bincount(stretches.ravel(), minlength=2)[1:].argmax()


def within_reach(path: Path, cells: Array) -> Array:
    """Turn the shelves and stations that touch no aisle into walls, with a warning.

    Other simulators let robots drive through shelves, or mark the cells around a block as its
    shelves. In the second case, the blocks become the locations.
    """
    from scipy.ndimage import binary_dilation, binary_fill_holes

    def cut_off(cells: Array) -> Array:
        return np.isin(cells, [LOCATION, PICKING]) & ~binary_dilation(main_aisles(cells))

    ringed = binary_fill_holes(cells == LOCATION) & (cells == WALL)
    if cut_off(cells).sum() > (cells == LOCATION).sum() / 2 and ringed.any():
        warn(
            f"{path}: its shelves close the aisles, so the blocks that they ring are the locations."
        )
        cells = np.where(
            ringed | served_blocks(cells), LOCATION, np.where(cells == LOCATION, AISLE, cells)
        )
    if (lost := cut_off(cells)).any():
        if not ((cells == LOCATION) & ~lost).any():
            raise InputError(f"{path}: no aisle leads to any of its shelves.")
        warn(f"{path}: {lost.sum():,} shelves or stations touch no aisle, and are left out.")
    return np.where(lost, WALL, cells)


def served_blocks(cells: Array) -> Array:
    """A mask of the blocks of wall that touch a shelf and do not touch the map's edge."""
    from scipy.ndimage import binary_dilation, label

    blocks = label(cells == WALL)[0]
    at_edge = np.r_[0, blocks[0], blocks[-1], blocks[:, 0], blocks[:, -1]]
    return np.isin(blocks, np.setdiff1d(blocks[binary_dilation(cells == LOCATION)], at_edge))


def place_stations(path: Path, cells: Array, letter: str, count: int) -> None:
    """Spread stations evenly along an edge: pick stations in the east, and others in the west."""
    from scipy.ndimage import binary_dilation

    x, y = np.nonzero(main_aisles(cells) & (cells == AISLE))
    if len(x) < count:
        raise InputError(f"{path} has no room in its aisles for a station.")
    from_edge = abs(x - (x.max() if letter == PICKING else x.min())).astype(float)
    # Robots stand in a station, which should therefore not be the way to anything.
    from_edge += len(cells) * binary_dilation(~np.isin(cells, [AISLE, WALL]))[x, y]
    for wanted in np.linspace(y.min(), y.max(), 2 * count + 1)[1::2]:
        best = (2 * from_edge + abs(y - wanted)).argmin()
        cells[x[best], y[best]], from_edge[best] = letter, np.inf
