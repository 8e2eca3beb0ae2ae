"""A floor drawn with a letter for each cell."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, unknown
from .cells import Array
from .layout import (
    MARKED,
    MOST_STOPS,
    Drawing,
    Layout,
    Lift,
    check_cells,
    storey_pitch_m,
)
from .text import read_text

FORMAT_VERSION = 2
"""Version 2 added storeys. A map with only one storey is still written as version 1."""
MOST_MB = 10
STEPS = {"E": (1, 0), "S": (0, 1), "W": (-1, 0), "N": (0, -1)}
OPPOSITE = dict(zip("ESWN", "WNES", strict=True))
ARROWS = {">": "E", "v": "S", "<": "W", "^": "N"}
EXITS = ARROWS | {"3": "ES", "1": "SW", "7": "WN", "9": "EN", "-": "EW", "|": "SN"}
"""The headings by which a robot may leave each kind of cell. A digit points the way that it lies
from the 5 on a number pad."""
OPEN, WALLS = "+.", "# "
LOCATION, PICKING, REPLENISHING, CHARGER, LIFT = "o", "p", "r", "c", "l"
MARKS = dict(zip(MARKED, (LOCATION, PICKING, REPLENISHING, CHARGER), strict=True))
LEGEND = {*EXITS, *OPEN, LOCATION, PICKING, REPLENISHING, CHARGER, LIFT, *WALLS}
SPELLINGS = str.maketrans("\u2192\u2193\u2190\u2191\xa0", ">v<^ ")
QUOTED_CELL = re.compile(r'(?:^|(?<=[,;\t]))"([^"\n]*)"(?=[,;\t]|$)', re.MULTILINE)
SETTINGS = ("version", "cell_m", "robots", "pods", "ride_s", "storey")
SETTING = re.compile(r"\s*([a-z_]+)\s*[:=]\s*(\d{1,9}(?:[.,]\d+)?)[\s,;]*")
POD_SHARE, RIDE_S = 0.85, 10.0


def lines_in(text: str) -> list[str]:
    """The lines in lower case, with the format's own arrows, and without a spreadsheet's quotes."""
    return QUOTED_CELL.sub(r"\1", text.lower().translate(SPELLINGS)).split("\n")


def is_prose(line: str) -> bool:
    letters = re.sub(r"[\s,;\d]", "", line)
    foreign = sum(letter not in LEGEND for letter in letters)
    return foreign > 0 and foreign + sum(map(letters.count, CHARGER + LIFT)) > max(
        len(letters) / 3, 1
    )


def is_text_map(text: str) -> bool:
    lines = lines_in(text)
    rows = [line for line in lines if line.strip() and not is_prose(line)]
    drawn = re.sub(r"[\s,;]", "", "".join(rows))
    aisles = sum(map(drawn.count, "<>^+."))
    has_settings = any(own and own[1] in SETTINGS for own in map(SETTING.fullmatch, lines[:9]))
    is_table = aisles <= sum(map(str.isdigit, drawn)) and not has_settings
    return len(rows) > 1 and LOCATION in drawn and not is_table


def read_text_map(path: Path) -> Layout:
    settings, rows, heights = split_map(path)
    if not (width := max(map(len, rows.values()))):
        raise InputError(f"{path} holds no map.")
    check_cells(path, width * max(heights) * len(heights))
    for line, row in rows.items():
        for letter in sorted(set(row) - LEGEND, key=row.index):
            raise unknown_cell(path, line, row.index(letter), letter)
    cells = np.array([list(row.ljust(width)) for row in rows.values()]).T
    storeys = np.split(cells, np.cumsum(heights)[:-1], axis=1)
    drawing = draw_storeys(storeys, settings.get("cell_m", 1.0), settings.get("ride_s", RIDE_S))
    pods = int(settings.get("pods", max(1, POD_SHARE * len(drawing.locations))))
    robots = int(settings["robots"]) if "robots" in settings else None
    return Layout.drawn(drawing, pods, robots, floors=len(storeys))


def unknown_cell(path: Path, line: int, at: int, cell: str) -> InputError:
    return InputError(
        f"{path}, line {line}, cell {at + 1}: '{cell:.20}' is none of o (location), P and R "
        "(stations), C (charger), L (lift), > < ^ v (one-way), + (open) and # (wall). A floor is a "
        "grid with one of these letters for each cell."
    )


def split_map(path: Path) -> tuple[dict[str, float], dict[int, str], list[int]]:
    """A map's settings, its rows by line number, and the number of rows of each storey.

    Text above and below a storey is ignored.
    """
    settings, rows, remark, heights = dict[str, float](), dict[int, str](), 0, [0]
    lines = lines_in(read_text(path, MOST_MB))
    for number, line in enumerate(lines, start=1):
        if match := SETTING.fullmatch(line):
            if match[1] not in SETTINGS:
                raise InputError(f"{path}, line {number}: {unknown('setting', match[1], SETTINGS)}")
            if match[1] in ("pods", "robots") and not re.fullmatch(r"\d+([.,]0)?", match[2]):
                raise InputError(
                    f"{path}, line {number}: {match[1]} is a count, not {match[2]}. Write it in "
                    "digits alone, as in 1200."
                )
            settings[match[1]] = float(match[2].replace(",", "."))
            if match[1] == "storey":
                remark, heights = 0, heights + [0] * (heights[-1] > 0)
                if settings["storey"] != len(heights):
                    raise InputError(f"{path}, line {number}: expected 'storey: {len(heights)}'.")
        elif line.partition(":")[0].strip() in SETTINGS:
            raise InputError(f"{path}, line {number}: this setting needs a positive number.")
        elif is_prose(line):
            remark = number if heights[-1] else 0
        elif line.strip(" \t,;"):
            if remark:
                raise InputError(f"{path}, line {remark}: text in the middle of the map.")
            rows[number], heights[-1] = line, heights[-1] + 1
    if settings.get("version", 1) > FORMAT_VERSION:
        raise InputError(f"{path} has a later format version. Upgrade rmfs-gym to read it.")
    if not heights[-1] or not 0.1 <= settings.get("cell_m", 1) <= 100:
        raise InputError(f"{path} holds no map, or its cell_m is not from 0.1 to 100.")
    check_spreadsheet(path, rows)
    return settings, dict(zip(rows, unpadded(list(rows.values())), strict=True)), heights


def check_spreadsheet(path: Path, rows: dict[int, str]) -> None:
    """In a map with separated cells, blame a cell of several letters rather than the separator."""
    for separator in (own for own in ",;" if all(own in row for row in rows.values())):
        for line, row in rows.items():
            for at, cell in enumerate(map(str.strip, row.split(separator))):
                if len(cell) > 1:
                    raise unknown_cell(path, line, at, cell)


def unpadded(rows: list[str]) -> list[str]:
    """Remove separators, indentation and the spaces between cells from a map's rows."""
    for separator in ",;\t":
        if all(separator in row.strip() for row in rows) and all(
            len(cell.strip()) < 2 for row in rows for cell in row.split(separator)
        ):
            return ["".join(cell.strip() or " " for cell in row.split(separator)) for row in rows]
    rows = [row.expandtabs(4).rstrip() for row in rows]
    indent = min(len(row) - len(row.lstrip()) for row in rows)
    rows = [row[indent:] for row in rows]
    return rows if any(row[1::2].strip() for row in rows) else [row[::2] for row in rows]


def may_drive(here: str, heading: str, there: str) -> bool:
    if here in WALLS or there in WALLS:
        return False
    if {LOCATION, CHARGER} & {here, there}:
        return True
    if here not in EXITS:
        return heading in EXITS.get(there, heading) or OPPOSITE[heading] not in EXITS[there]
    is_branch = ARROWS.get(there) == heading or there not in EXITS
    turns_off = here in ARROWS and is_branch and heading != OPPOSITE[ARROWS[here]]
    return heading in EXITS[here] or turns_off


def draw_storeys(storeys: list[Array], cell_m: float, ride_s: float) -> Drawing:
    """Draw the storeys side by side. The letters L in the same column and row form one lift."""
    width, height = len(storeys[0]), max(own.shape[1] for own in storeys)
    pads = (((0, 1), (0, height - own.shape[1])) for own in storeys)
    cells = np.vstack(
        [np.pad(*pair, constant_values=" ") for pair in zip(storeys, pads, strict=True)]
    )
    drawing, (x, y) = draw(cells, cell_m), np.nonzero(~np.isin(cells, list(WALLS)))
    (storey, column), stops = np.divmod(x, width + 1), np.flatnonzero(cells[x, y] == LIFT)
    shafts = column[stops] * height + y[stops]
    groups = (stops[shafts == shaft] for shaft in np.unique(shafts)[: MOST_STOPS + 1])
    storey_m = storey_pitch_m(width * cell_m) if len(storeys) > 1 else 0
    return replace(
        drawing,
        x_m=column * cell_m + storey * storey_m,
        lifts=tuple(Lift.between(own, storey[own], ride_s) for own in groups),
        storeys=storey,
        storey_m=storey_m,
    )


def draw(cells: Array, cell_m: float) -> Drawing:
    letters, kinds = np.unique(np.pad(cells, 1, constant_values=" "), return_inverse=True)
    kinds = kinds.reshape(len(cells) + 2, -1)
    x, y = np.nonzero(~np.isin(cells, list(WALLS)))
    ids = np.zeros(kinds.shape, int)
    ids[x + 1, y + 1] = np.arange(len(x))
    edges = []
    for heading, (dx, dy) in STEPS.items():
        allowed = np.array([[may_drive(a, heading, b) for b in letters] for a in letters])
        there = x + 1 + dx, y + 1 + dy
        is_open = allowed[kinds[x + 1, y + 1], kinds[there]]
        edges.append(np.c_[np.flatnonzero(is_open), ids[there][is_open]])
    marked: Any = {name: np.flatnonzero(cells[x, y] == mark) for name, mark in MARKS.items()}
    return Drawing(x * cell_m, y * cell_m, np.concatenate(edges), **marked)


def write_text_map(drawing: Drawing, pods: int, robots: int | None) -> str:
    """A drawing as a text map. A cell with three or four exits is written as open."""
    storeys = np.broadcast_to(drawing.storeys, drawing.x_m.shape)
    x_m = (drawing.x_m - storeys * drawing.storey_m).round(4)
    (xs, x), (ys, y) = (np.unique(own, return_inverse=True) for own in (x_m, drawing.y_m))
    exits, locations = [set[str]() for _ in x], {*drawing.locations, *drawing.chargers}
    headings = {step: heading for heading, step in STEPS.items()}
    for start, end in drawing.edges.tolist():
        if end not in locations:
            exits[start].add(headings[np.sign(x[end] - x[start]), np.sign(y[end] - y[start])])
    letters = {frozenset(headings): letter for letter, headings in EXITS.items()}
    marks = np.array([letters.get(frozenset(own), OPEN[0]) for own in exits])
    marks[drawing.locations] = LOCATION
    marks[drawing.chargers] = CHARGER.upper()
    marks[drawing.pick_stations] = PICKING.upper()
    marks[drawing.replenishment_stations] = REPLENISHING.upper()
    for lift in drawing.lifts:
        marks[lift.stops] = LIFT.upper()
    cells = np.full((storeys.max() + 1, len(ys), len(xs)), WALLS[0])
    cells[storeys, y, x] = marks
    cell_m = np.median(np.concatenate([np.diff(xs), np.diff(ys)]))
    version = FORMAT_VERSION if drawing.lifts else 1
    settings = {"version": version, "cell_m": f"{cell_m:g}", "pods": pods, "robots": robots}
    for lift in drawing.lifts[:1]:
        settings["ride_s"] = f"{lift.ride_s[lift.ride_s > 0].min():g}"
    lines = [f"{key}: {value}" for key, value in settings.items() if value]
    for number, rows in enumerate(cells, start=1):
        lines += ["", *[f"storey: {number}"] * (len(cells) > 1), *map("".join, rows)]
    return "\n".join(lines)
