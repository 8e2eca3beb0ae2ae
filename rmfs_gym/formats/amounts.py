"""Read a weight, a volume or a length of each SKU, from an order export or a stock table."""

import math
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..errors import InputError, warn
from .cells import Array, joined
from .containers import open_tables
from .headers import Header, headers_of
from .json_cells import unpacked
from .order_columns import KEY_GLUE
from .quantities import GROUPED, read_quantities
from .roles import spaced

OF_A_LINE = re.compile(r"total|\bline\b(?! ?item)|gesamt")
AMOUNT = re.compile(r"(\d[\d.,'\s]{0,20}?|[.,]\d+)(e[-+]?\d\d?)? ?([a-z]+3?)?")
NO_DIGIT, SAME = r"\D", 0.01


class Measure(NamedTuple):
    name: str
    heading: str
    """A pattern for the name of its column."""
    other_heading: str
    """A pattern for similar names that mean something else."""
    unit_heading: str
    units: dict[str, float]
    """The size of each unit that a file may use, in the unit of the result."""
    examples: str
    default_unit: float = math.nan
    """The unit for a file that names none. Without a default, such a column is not used."""


def by_name(sizes: dict[float, str]) -> dict[str, float]:
    return {name: size for size, names in sizes.items() for name in names.split()}


WEIGHT = Measure(
    "weight",
    r"weight|gewicht|\b(wt|poids|peso|mass|kgs?|grams?|lbs?|brgew|ntgew)\b",
    r"\b(order|shipping|shipment|uom|price|cost|class)\b(?! (line|item))|(weight|wt) unit",
    r"(weight|wt) (unit|uom)|gewichtseinheit|gewei",
    by_name(
        {
            1: "kg kgs kilo kilos kilogram kilograms kilogramm kilogramme kilogrammes kilogramos",
            1e-3: "g gr gram grams gramm gramme grammes gramos gramas",
            0.45359237: "lb lbs pound pounds",
            0.028349523: "oz ounce ounces",
            1e-6: "mg",
            1e3: "tonne tonnes",
        }
    ),
    "kg, g, lb and oz",
    default_unit=1,
)
VOLUME = Measure(
    "volume",
    r"volum|\b(vol|cube|cbm|m3|cm3|litres?|liters?)\b",
    r"\b(order|shipping|shipment|sales|uom|price|cost|class|weight)\b(?! (line|item))|volume? unit",
    r"(volume|vol) (unit|uom)|volumeneinheit|voleh",
    by_name(
        {
            1: "l ltr litre litres liter liters dm3",
            1e-3: "ml cm3 ccm cc",
            1e-6: "mm3",
            1e3: "m3 cbm",
            0.016387064: "in3 cuin",
            28.316847: "ft3 cuft cft",
        }
    ),
    "l, cm3, m3, in3 and ft3",
)
DECIMETRES = by_name({0.01: "mm", 0.1: "cm", 10: "m", 0.254: "in inch inches", 3.048: "ft"})
SIDES = [
    Measure(
        name,
        rf"\b({heading})\b",
        r"\b(order|shipping|shipment|uom|pallet|location)\b(?! (line|item))",
        r"(dimensions?|length) (unit|uom)",
        DECIMETRES,
        "mm, cm, m and in",
    )
    for name, heading in {
        "length": "length|depth|lange|laenge|longueur",
        "width": "width|breite|largeur",
        "height": "height|hohe|hoehe|hauteur",
    }.items()
]


def read_weights(path: Path, columns: dict[str, list[str]], is_export: bool) -> dict[str, float]:
    """Each SKU's weight in kg, or nothing without a weight column.

    `columns` are the columns that were used for the orders, by role.
    """
    header = header_with_skus(path, columns)
    return read_amounts(header, WEIGHT, columns, is_export) if header else {}


def read_volumes(path: Path, columns: dict[str, list[str]]) -> dict[str, float]:
    """Each SKU's volume in litres, from a volume column or from length, width and height."""
    if (header := header_with_skus(path, columns)) is None:
        return {}
    volumes = read_amounts(header, VOLUME, columns, True)
    if volumes or any(column_of(header, side) is None for side in SIDES):
        return volumes
    lengths, widths, heights = (read_amounts(header, side, columns, False) for side in SIDES)
    complete = lengths.keys() & widths.keys() & heights.keys()
    return {sku: lengths[sku] * widths[sku] * heights[sku] for sku in complete}


def header_with_skus(path: Path, columns: dict[str, list[str]]) -> Header | None:
    named = {"sku": tuple(columns.get("sku", ()))}
    headers = headers_of(unpacked(open_tables(path)), ("sku",), named) if named["sku"] else []
    return headers[0] if headers else None


def read_amounts(
    header: Header, measure: Measure, columns: dict[str, list[str]], is_export: bool
) -> dict[str, float]:
    """The amount per unit of each SKU. An export may give that of a whole line instead."""
    if (at := column_of(header, measure)) is None:
        return {}
    path, name, cells = header.table.path, header.names[at], header.column(at)
    skus = joined(header.read(header.positions(columns["sku"])), KEY_GLUE)
    # In "length in cm", the last word is the unit.
    named_units = [measure.units[word] for word in spaced(name).split() if word in measure.units]
    named_units = named_units[::-1] if measure.units is DECIMETRES else named_units
    factors = unit_column(
        header, measure, len(cells.codes), [*named_units, measure.default_unit][0]
    )
    parsed = [amount(text, measure) for text in cells.texts]
    plain, whole, own_units = np.transpose(parsed)[:, cells.codes]
    factors = np.where(own_units > 0, own_units, factors)
    if np.isnan(factors[cells.filled & (plain > 0)]).any() or np.isnan(factors).all():
        warn(
            f"{path}: '{name}' names no unit, and is not used. Put one of {measure.examples} into "
            "the column's name."
        )
        return {}
    if re.search(r"[(\[]", name) and not named_units and measure is WEIGHT:
        warn(f"{path}: '{name}' names no unit that is known, such as kg, g, lb or oz.")
    is_small = np.isin(factors, (1e-3,) if measure is WEIGHT else (1e-6, 1e-3, 0.01))
    values = np.nan_to_num(factors) * np.where(is_small, whole, plain)
    is_heading = skus.where(lambda text: text == KEY_GLUE.join(columns["sku"]))
    for row in np.flatnonzero(np.isnan(values) & cells.filled & skus.filled & ~is_heading).tolist():
        raise InputError(
            f"{header.place(row)}: '{cells[row]:.30}' under '{name}' is no {measure.name}."
        )

    units = np.ones(len(values))
    if columns.get("quantity"):
        units = read_quantities(header.column(header.positions(columns["quantity"])[0]))
    rows = np.flatnonzero((values > 0) & (units > 0) & skus.filled)
    readings = [values[rows], values[rows] / units[rows]]
    readings = readings[1:] if OF_A_LINE.search(spaced(name)) else readings[: 1 + is_export]
    codes, first = np.unique(skus.codes[rows], return_index=True)
    for own in readings:
        differs = ~np.isclose(own, own[first][np.searchsorted(codes, skus.codes[rows])], SAME, 5e-3)
        if not differs.any():
            return {
                skus.texts[code]: float(unit) for code, unit in zip(codes, own[first], strict=True)
            }
    raise InputError(
        f"{header.place(rows[differs][0])}: under '{name}', the SKU '{skus[rows[differs][0]]}' has "
        f"another {measure.name} than above. Give the {measure.name} of one unit"
        + ", or that of the line" * (measure not in SIDES)
        + "."
    )


def amount(text: str, measure: Measure) -> tuple[float, float, float]:
    """Parse a cell. Return two readings of its number, and the size of its unit or 0.

    The first reading takes `1,250` as a fraction. The second takes it as 1250, as suits a small
    unit such as grams.
    """
    match = AMOUNT.fullmatch(text.lower().replace("³", "3"))
    if not match or (match[3] and match[3] not in measure.units):
        return math.nan, math.nan, 0
    digits, power = match[1].strip(), float(f"1{match[2] or ''}")
    whole, fraction = re.split(r"[.,](?=\d*$)|$", digits)[:2]
    is_sound = not whole or whole.isdecimal() or GROUPED.fullmatch(whole)
    value = float(f"0{re.sub(NO_DIGIT, '', whole)}.{fraction}") * power if is_sound else math.nan
    is_grouped = GROUPED.fullmatch(digits) and not match[2]
    grouped = float(re.sub(NO_DIGIT, "", digits)) if is_grouped else value
    return value, grouped, measure.units.get(match[3], 0)


def column_of(header: Header, measure: Measure) -> int | None:
    found = [
        at
        for at, name in enumerate(map(spaced, header.names))
        if re.search(measure.heading, name)
        and not re.search(f"{measure.other_heading}|{measure.unit_heading}", name)
        and any(header.column(at).texts)
    ]
    of_units = [at for at in found if not OF_A_LINE.search(spaced(header.names[at]))] or found
    gross = [at for at in of_units if re.search("gross|brut|brgew", spaced(header.names[at]))]
    return header.only(measure.name, gross or of_units, "Rename one.") if found else None


def unit_column(header: Header, measure: Measure, rows: int, otherwise: float) -> Array:
    """For each row, the size of the unit that a column such as `Weight unit` gives."""
    for at, name in enumerate(map(spaced, header.names)):
        if re.search(measure.unit_heading, name):
            column = header.column(at)
            units = [text.lower().replace("³", "3") for text in column.texts]
            for text, unit in zip(column.texts, units, strict=True):
                if unit and unit not in measure.units:
                    raise InputError(
                        f"{header.table.path}: '{text:.20}' is none of {measure.examples}."
                    )
            return np.array([measure.units.get(unit, otherwise) for unit in units])[column.codes]
    return np.full(rows, otherwise)
