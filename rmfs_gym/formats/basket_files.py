"""Read an order file that has a basket on each line, and tell it from a table."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from .cells import Coder, Column
from .headers import most_divided
from .order_file import OrderFile, collect
from .screening import TOTALS
from .tables import CHUNK_ROWS, Row, Table, TextTable

NUMBERED = re.compile(r"(item|product|sku|article)[ _]?(\d{1,4})", re.IGNORECASE)


def basket_table(tables: Sequence[Table]) -> Table:
    """Numbers may be separated by spaces."""
    table = most_divided(tables)
    if isinstance(table, TextTable) and re.fullmatch(r"[\d \n]+", table.text[:100_000]):
        return TextTable(table.path, table.text, " ")
    return table


def has_baskets(table: Table) -> bool:
    """Its rows are ragged. Where a spreadsheet has padded them, the same SKUs show it."""
    rows = [row for row in table.top if any(row) and not TOTALS.fullmatch(row[0])]
    below_title = rows[next((at for at, row in enumerate(rows) if len(row) > 1), 0) :]
    if item_columns(rows):
        return True
    if is_ragged([len(row) for row in (below_title if len(below_title) > 2 else rows)]):
        return True
    items = [[cell for cell in row if cell] for row in rows]
    is_padded = all(row[: len(own)] == own for row, own in zip(rows, items, strict=True))
    firsts, seconds = {row[0] for row in items}, {row[1] for row in items if len(row) > 1}
    is_mixed = len(firsts & seconds) > len(seconds) / 4
    return is_padded and is_mixed and is_ragged([len(row) for row in items])


def is_ragged(widths: Sequence[int]) -> bool:
    return bool(widths) and max(Counter(widths).values()) <= 0.9 * len(widths)


def item_columns(rows: Sequence[Row]) -> list[int]:
    """Those that the first row heads `Item 1`, `Item 2` and so on, if these are no SKUs."""
    heading, *others = rows or [[]]
    matches = {at: match for at, cell in enumerate(heading) if (match := NUMBERED.fullmatch(cell))}
    is_counted = [int(match[2]) for match in matches.values()] == [*range(1, len(matches) + 1)]
    has_more = any(NUMBERED.fullmatch(cell) for row in others for cell in row)
    return list(matches) if len(matches) > 1 and is_counted and not has_more else []


def read_baskets(table: Table) -> OrderFile:
    first, columns = opening(table)
    coder, sizes, rows = Coder(), list[int](), islice(table.rows(), first, None)
    skipped = Counter(heading=sum(map(any, table.top[:first])))
    while chunk := list(islice(rows, CHUNK_ROWS)):
        baskets = [row[columns] for row in chunk if row and not TOTALS.fullmatch(row[0].strip())]
        skipped["totals"] += sum(map(bool, chunk)) - len(baskets)
        sizes += map(len, baskets)
        coder.add(cell for basket in baskets for cell in basket)
    skus = coder.column()
    orders = Column(
        [str(n + 1) for n in range(len(sizes))], np.repeat(np.arange(len(sizes)), sizes)
    )
    kept = skus.filled
    history = collect(table.path, orders.rows(kept), skus.rows(kept), np.ones(kept.sum()), None)
    return replace(history, skipped=dict(+skipped))


def opening(table: Table) -> tuple[int, slice]:
    """The first row with a basket, and its cells."""
    top, known = table.top, Counter(cell for row in table.top for cell in row)

    def is_title(at: int) -> bool:
        """It is no known SKU, and reads like a title or has an empty line below it."""
        text, is_apart = top[at][0], not all(map(any, top[at + 1 : at + 2]))
        looks_so = re.search(r"[:=]|( .*){3}", text) or (is_apart and " " in text)
        return bool(looks_so) and known[text] == 1 and not any(top[at][2:])

    first = next((at for at, row in enumerate(top) if any(row) and not is_title(at)), 0)
    if columns := item_columns(top[first:]):
        return first + 1, slice(columns[0], columns[-1] + 1)
    return first, slice(None)
