"""Read an order file that has a basket on each line, and tell it from a table."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, pairwise

import numpy as np

from ..errors import InputError, warn
from .cells import Coder, Column
from .headers import DIGIT, NUMERIC, most_divided
from .order_file import MOST_LINES, OrderFile, collect
from .screening import TOTALS
from .tables import CHUNK_ROWS, TOP_ROWS, Row, Table, TextTable

NUMBERED = re.compile(r"(item|product|sku|article)[ _]?(\d{1,4})", re.IGNORECASE)
GOODS = re.compile(r"(?=.*\w)(?!.*(: |:$|[!?] |^[@.*\[-]|^# ))[^{}<>=\\\n]{1,100}")
"""Matches text that could name a product: no markup, setting, code or prose."""
CODE = re.compile(r"\w[\w./-]*")


def basket_table(tables: Sequence[Table]) -> Table:
    """Choose the table to read baskets from. In a file of numbers, spaces may separate them."""
    table = most_divided(tables)
    if isinstance(table, TextTable) and re.fullmatch(rb"[\d \n]+", table.content[:100_000]):
        return TextTable(table.text, " ")
    return table


def sampled(table: Table) -> list[Row]:
    """A sample of the first rows, without empty rows, a title or totals."""
    try:
        rows = islice(table.rows(), opening(table)[0], TOP_ROWS)
        cells = ([cell.strip() for cell in row[:MOST_LINES]] for row in rows)
        return [row for row in cells if any(row) and not TOTALS.fullmatch(row[0])]
    except InputError:
        return []


def could_be_baskets(table: Table) -> bool:
    """Whether nearly all of the table's cells could be product names."""
    cells = [cell for row in sampled(table) for cell in row if cell]
    return sum(bool(GOODS.fullmatch(cell[:101])) for cell in cells) > 0.9 * len(cells)


def may_be_baskets(table: Table) -> bool:
    """Whether an error message should suggest `demand.baskets=true`.

    In an ordinary table, a value that recurs stays in its column. In baskets it does not.
    """
    baskets = [[cell for cell in row if cell] for row in sampled(table)]
    if len(baskets) < 2 or not could_be_baskets(table) or has_columns(baskets):
        return False
    recurring, moving = recurring_goods(baskets)
    return not recurring or moving > len(recurring) / 4


def recurring_goods(baskets: Sequence[Row]) -> tuple[dict[str, int], int]:
    """The values that occur in several rows, with their counts, and how many change column."""
    counts = Counter(cell for basket in baskets for cell in set(basket))
    places = Counter(cell for _, cell in {pair for own in baskets for pair in enumerate(own)})
    recurring = {cell: count for cell, count in counts.items() if count > 1}
    return recurring, sum(places[cell] > 1 for cell in recurring)


def has_baskets(table: Table) -> bool:
    """Whether the table has one order per row.

    The signs are rows of different lengths, and the same products in different columns.
    """
    if item_columns([row for row in table.top if any(row)]):
        return True
    rows = sampled(table)
    below_title = rows[next((at for at, row in enumerate(rows) if any(row[1:])), 0) :]
    rows = below_title if len(below_title) > 2 else rows
    baskets = [[cell for cell in row if cell] for row in rows]
    is_packed = all(row[: len(own)] == own for row, own in zip(rows, baskets, strict=True))
    was_ragged = is_ragged([len(row) for row in rows])
    if not (could_be_baskets(table) and (was_ragged or is_packed)):
        return False
    if not is_ragged([len(basket) for basket in baskets]) or has_columns(baskets):
        return False

    recurring, moving = recurring_goods(baskets)
    is_common = sum(recurring.values()) > sum(len(set(basket)) for basket in baskets) / 5
    if moving > len(recurring) / 4 and is_common:
        return True
    # A table whose last cells are left out has no row of one cell.
    singles = sum(len(basket) == 1 for basket in baskets)
    are_codes = all(CODE.fullmatch(cell) for basket in baskets for cell in basket)
    return was_ragged and singles > len(baskets) / 20 and (are_codes or is_common)


def has_columns(baskets: Sequence[Row]) -> bool:
    """Whether the rows form a table: a header above numbers, or both number and word columns."""
    first, *others = baskets
    is_widest = len(first) >= max(map(len, others))
    is_apart = set(first).isdisjoint(cell for row in others for cell in row)
    is_numbered = sum(bool(DIGIT.match(row[0])) for row in others) > len(others) / 2
    if is_widest and is_apart and is_numbered and not any(map(DIGIT.match, first)):
        return True
    columns = list(zip(*(row for row in baskets if len(row) > 1), strict=False))
    kinds = [{bool(NUMERIC.match(cell)) for cell in own} for own in columns[has_ids(baskets) :]]
    return len(baskets) > 2 and {True} in kinds and {False} in kinds


def has_ids(baskets: Sequence[Row]) -> bool:
    """Whether each basket begins with its number or its date, which is no SKU."""
    firsts, others = (
        [row[0] for row in baskets],
        {cell for row in baskets for cell in row[1:] if cell},
    )
    if len(firsts) < 3 or not all(any(row[1:]) for row in baskets) or others & set(firsts):
        return False
    if not all(map(DIGIT.match, firsts)):
        return False
    numbers = [int(re.sub(r"[^0-9]", "", first)[-9:] or 0) for first in firsts]
    is_counted = all(later == number + 1 for number, later in pairwise(numbers))
    return is_counted or all(map(NUMERIC.match, firsts)) > any(map(NUMERIC.match, others))


def is_ragged(widths: Sequence[int]) -> bool:
    return bool(widths) and max(Counter(widths).values()) <= 0.9 * len(widths)


def item_columns(rows: Sequence[Row]) -> list[int]:
    """The columns that the first row heads `Item 1`, `Item 2` and so on, unless these are SKUs."""
    heading, *others = rows or [[]]
    matches = {at: match for at, cell in enumerate(heading) if (match := NUMBERED.fullmatch(cell))}
    is_counted = [int(match[2]) for match in matches.values()] == [*range(1, len(matches) + 1)]
    has_more = any(NUMBERED.fullmatch(cell) for row in others for cell in row)
    return list(matches) if len(matches) > 1 and is_counted and not has_more else []


def read_baskets(table: Table) -> OrderFile:
    first, columns = opening(table)
    if columns.start is None and has_ids(some := sampled(table)):
        warn(f"{table.path}: each line begins with an id, such as '{some[0][0]}', and not a SKU.")
        columns = slice(1, None)
    coder, sizes, rows = Coder(), list[int](), islice(table.rows(), first, None)
    skipped = Counter(heading=sum(map(any, table.top[:first])))
    while chunk := list(islice(rows, CHUNK_ROWS)):
        baskets = [row[columns] for row in chunk if row and not TOTALS.fullmatch(row[0].strip())]
        skipped["totals"] += sum(map(bool, chunk)) - len(baskets)
        sizes += map(len, baskets)
        coder.add(cell for basket in baskets for cell in basket)
    skus = coder.column().plain()
    orders = Column(
        [str(n + 1) for n in range(len(sizes))], np.repeat(np.arange(len(sizes)), sizes)
    )
    kept = skus.filled
    history = collect(table.path, orders.rows(kept), skus.rows(kept), np.ones(kept.sum()), None)
    return replace(history, skipped=dict(+skipped))


def opening(table: Table) -> tuple[int, slice]:
    """The index of the first row with a basket, and the slice of columns that hold its SKUs."""
    top, known = table.top, Counter(cell for row in table.top for cell in row)

    def is_title(at: int) -> bool:
        """Whether the row is no known SKU, and reads like a title or has an empty line below it."""
        text, is_apart = top[at][0], not all(map(any, top[at + 1 : at + 2]))
        looks_so = re.search(r"[:=]|( .*){3}", text) or (is_apart and " " in text)
        return bool(looks_so) and known[text] == 1 and not any(top[at][2:])

    first = next((at for at, row in enumerate(top) if any(row) and not is_title(at)), 0)
    if columns := item_columns(top[first:]):
        return first + 1, slice(columns[0], columns[-1] + 1)
    return first, slice(None)
