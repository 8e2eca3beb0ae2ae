"""Read the cells of an order export that list several SKUs."""

import re
from pathlib import Path

import numpy as np

from ..errors import warn
from .cells import Array, Coder, Column

COUNTED = re.compile(r"([1-9]\d{0,4}) ?(?:\u00d7|x )\s*(.+)")
COUNT_BEHIND = re.compile(r".*([:=*]| [x\u00d7]) ?\d+|.*\((x|qty:?)? ?\d+\)", re.IGNORECASE)


def split_lists(path: Path, orders: Column, lists: Column) -> tuple[Column, Column, Array]:
    """Split cells such as `tea, rice` or `2 x tea, 1 x rice` into orders, SKUs and units."""
    split = [[item.strip("[]'\" ") for item in re.split("[,;|]", text)] for text in lists.texts]
    split = [
        list(filter(None, own)) or [text] for own, text in zip(split, lists.texts, strict=True)
    ]
    rows = np.repeat(np.arange(len(lists.codes)), np.array(list(map(len, split)))[lists.codes])
    items = Coder(item for code in lists.codes.tolist() for item in split[code]).column()
    counted = [COUNTED.fullmatch(item) for item in items.texts]
    if any(counted) and not all(counted):
        warn(
            f"{path}: '{next(filter(None, counted))[0]}' looks like a count and a SKU, but "
            f"'{items.texts[counted.index(None)]}' has no count. So each item is one unit of a SKU "
            "by its whole name. Give every item a count, if they are counts."
        )
    if not all(counted):
        return orders.rows(rows), items, np.ones(len(rows), int)
    skus = Coder(match[2] for match in counted if match).column()
    units = np.array([int(match[1]) for match in counted if match])
    return orders.rows(rows), Column(skus.texts, skus.codes[items.codes]), units[items.codes]


def warn_of_lists(path: Path, skus: Column, has_quantity: bool) -> None:
    """Warn if what was read as one SKU looks like a list of SKUs, or like a SKU with a count."""
    if has_quantity and (several := next(filter(re.compile("[,;|]").search, skus.texts), None)):
        warn(
            f"{path}: '{several:.60}' is read as one SKU, since the file has a quantity column. "
            "If it lists several, export the file with a row for each line."
        )
    elif 2 * len(counted := list(filter(COUNT_BEHIND.fullmatch, skus.texts))) > len(skus.texts):
        warn(
            f"{path}: '{counted[0]:.60}' is read as the name of a SKU. If it ends in a count, "
            "write the count first, as in '2 x tea'."
        )
