"""Read what a unit of each SKU weighs, from a column of an order export or of a stock table."""

import math
import re
from pathlib import Path

import numpy as np

from ..errors import InputError, warn
from .cells import Array, joined
from .containers import open_tables
from .headers import Header, headers_of
from .json_cells import unpacked
from .order_columns import KEY_GLUE
from .quantities import GROUPED, read_quantities
from .roles import spaced

WEIGHT = re.compile(r"weight|gewicht|\b(wt|poids|peso|mass|kgs?|grams?|lbs?|brgew|ntgew)\b")
NO_WEIGHT = re.compile(
    r"\b(order|shipping|shipment|uom|price|cost|class)\b(?! (line|item))|(weight|wt) unit"
)
OF_A_LINE = re.compile(r"total|\bline\b(?! ?item)|gesamt")
UNIT_NAMES = {
    1: "kg kgs kilo kilos kilogram kilograms kilogramm kilogramme kilogrammes kilogramos",
    1e-3: "g gr gram grams gramm gramme grammes gramos gramas",
    0.45359237: "lb lbs pound pounds",
    0.028349523: "oz ounce ounces",
    1e-6: "mg",
    1e3: "tonne tonnes",
}
KG_IN = {name: kg for kg, names in UNIT_NAMES.items() for name in names.split()}
AMOUNT = re.compile(rf"(\d[\d.,'\s]{{0,20}}?|[.,]\d+)(e[-+]?\d\d?)? ?({'|'.join(KG_IN)})?")
NO_DIGIT, SAME = r"\D", 0.01


def read_weights(path: Path, columns: dict[str, list[str]], is_export: bool) -> dict[str, float]:
    """In kg, by SKU; empty without such a column. `columns` are those that were taken, by role."""
    named = {"sku": tuple(columns.get("sku", ()))}
    headers = headers_of(unpacked(open_tables(path)), ("sku",), named) if named["sku"] else []
    if not headers or (at := weight_column(header := headers[0])) is None:
        return {}
    name, cells = header.names[at], header.column(at)
    skus = joined(header.read(header.positions(named["sku"])), KEY_GLUE)
    factor = next((KG_IN[word] for word in spaced(name).split() if word in KG_IN), 1)
    if re.search(r"[(\[]", name) and KG_IN.keys().isdisjoint(spaced(name).split()):
        warn(f"{path}: '{name}' names no unit that is known, such as kg, g, lb or oz.")
    factors = unit_column(header, len(cells.codes), factor)
    plain, grams, own_units = np.transpose([amount(text) for text in cells.texts])[:, cells.codes]
    factors = np.where(own_units > 0, own_units, factors)
    kg = factors * np.where(factors == KG_IN["g"], grams, plain)
    is_heading = skus.where(lambda text: text == KEY_GLUE.join(named["sku"]))
    for row in np.flatnonzero(np.isnan(kg) & cells.filled & skus.filled & ~is_heading).tolist():
        raise InputError(f"{header.place(row)}: '{cells[row]:.30}' under '{name}' is no weight.")

    units = np.ones(len(kg))
    if columns.get("quantity"):
        units = read_quantities(header.column(header.positions(columns["quantity"])[0]))
    rows = np.flatnonzero((kg > 0) & (units > 0) & skus.filled)
    readings = [kg[rows], kg[rows] / units[rows]]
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
        "another weight than above. Give the weight of one unit, or that of the line."
    )


def amount(text: str) -> tuple[float, float, float]:
    """Its number; the same as grams, where `1,250` is no fraction; and the kg in its unit."""
    if not (match := AMOUNT.fullmatch(text.lower())):
        return math.nan, math.nan, 0
    digits, power = match[1].strip(), float(f"1{match[2] or ''}")
    whole, fraction = re.split(r"[.,](?=\d*$)|$", digits)[:2]
    is_sound = not whole or whole.isdecimal() or GROUPED.fullmatch(whole)
    value = float(f"0{re.sub(NO_DIGIT, '', whole)}.{fraction}") * power if is_sound else math.nan
    grams = (
        float(re.sub(NO_DIGIT, "", digits)) if GROUPED.fullmatch(digits) and not match[2] else value
    )
    return value, grams, KG_IN.get(match[3], 0)


def weight_column(header: Header) -> int | None:
    found = [
        at
        for at, name in enumerate(map(spaced, header.names))
        if WEIGHT.search(name) and not NO_WEIGHT.search(name) and any(header.column(at).texts)
    ]
    of_units = [at for at in found if not OF_A_LINE.search(spaced(header.names[at]))] or found
    gross = [at for at in of_units if re.search("gross|brut|brgew", spaced(header.names[at]))]
    return header.only("weight", gross or of_units, "Rename one.") if found else None


def unit_column(header: Header, rows: int, otherwise: float) -> Array:
    """For each row, the kg in the unit that a column such as `Weight unit` gives."""
    for at, name in enumerate(map(spaced, header.names)):
        if re.search(r"(weight|wt) (unit|uom)|gewichtseinheit|gewei", name):
            column = header.column(at)
            for text in (text for text in column.texts if text and text.lower() not in KG_IN):
                raise InputError(f"{header.table.path}: '{text:.20}' is none of kg, g, lb and oz.")
            return np.array([KG_IN.get(t.lower(), otherwise) for t in column.texts])[column.codes]
    return np.full(rows, otherwise)
