"""JSON and JSON Lines as a table, with a row for each line of each order."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import chain, count, islice, repeat
from operator import itemgetter
from pathlib import Path
from typing import Any

from ..errors import InputError
from .cells import Coder, Column
from .headers import MOST_COLUMNS
from .roles import ROLES, plays, simplified
from .tables import TOP_ROWS, ListTable, Row, Table, Text, check_rows, pieces

JSON = re.compile(rb"""\s*(\{\s*["'}]|\[\s*[\[{\]]|\[\s*"[^"]*"\s*[,\]])""")
MOST_MB = 300
"""The size limit of one JSON document, which is parsed whole. JSON Lines are read piece by
piece."""
MOST_CELLS, SAMPLE = 500_000_000, 1000
LINES = re.compile(r"^(order|line)?(line|item|product|sku|article|position|artikel|detail)(s|en)?$")
DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=lambda _: None)
ORDER_IDS = ("id", "number", "name", "reference", "ref", "code")
PARENT = "__parentId"
Record = dict[str, Any]


class JsonTable(Table):
    """JSON records as a table. The keys count as row 0."""

    def __init__(self, path: Path, rows: Iterable[Record]) -> None:
        super().__init__(path)
        coders, self.count, rows = dict[str, Coder](), 0, iter(rows)
        while chunk := list(islice(rows, SAMPLE)):
            names = dict.fromkeys(chain(coders, chain.from_iterable(chunk)))
            if len(names) > MOST_COLUMNS or len(names) * self.count > MOST_CELLS:
                raise InputError(f"{path} has too many different keys to be a list of orders.")
            for name in names:
                if name not in coders:
                    coders[name] = Coder(repeat("", self.count))
                try:
                    coders[name].add(map(itemgetter(name), chunk))
                except (KeyError, TypeError):
                    coders[name].add(text_of(row.get(name)) for row in chunk)
            self.count += len(chunk)
            check_rows(path, self.count)
        self.names, self.cells = list(coders), [coder.column() for coder in coders.values()]

    def rows(self) -> Iterator[Row]:
        yield self.names
        yield from ([column[row] for column in self.cells] for row in range(self.count))

    def place(self, row: int) -> str:
        return f"{self.path}, order line {row}"

    def columns(self, first: int, width: int, positions: Sequence[int]) -> list[Column]:
        return [self.cells[position] for position in positions]


def text_of(value: Any) -> str:
    if isinstance(value, str):
        return value
    return json.dumps(value) if isinstance(value, bool) else ""


def json_table(text: Text) -> Table:
    path = text.path
    try:
        values = documents(path, text.content, text.lines_above)
        sample = list(islice(values, SAMPLE))
        if len(sample) == 1:
            sample = listed(sample[0])
        if any(isinstance(record, dict) and PARENT in record for record in sample):
            return JsonTable(
                path, lines_of(with_parents(chain(sample, values)), ["lines"], count(1))
            )
        if sample and all(isinstance(row, list) for row in sample[:TOP_ROWS]):
            rows = [row if isinstance(row, list) else [row] for row in chain(sample, values)]
            if not any(isinstance(cell, dict | list) for row in rows for cell in row):
                return ListTable(path, rows)
            sample = [{"lines": row} for row in rows]
        return JsonTable(path, lines_of(chain(sample, values), route_in(sample[:SAMPLE]), count(1)))
    except RecursionError:
        raise InputError(f"{path} is nested too deeply to be a list of orders.") from None


def documents(path: Path, content: bytearray, above: int) -> Iterator[Any]:
    """Yield the file's JSON documents one after another, whether each takes one line or many."""
    is_by_line = re.match(rb"\s*\{[^\n]*\}[ \t]*\n\s*\{", content[: 2**22])
    if not is_by_line and len(content) > MOST_MB * 1e6:
        raise InputError(f"{path} passes the limit of {MOST_MB} MB. Save it as JSON Lines or CSV.")
    gap = re.compile(r"[\s,]*").match
    for text in pieces(content) if is_by_line else [content.decode()]:
        at = 0
        if is_by_line:
            with suppress(json.JSONDecodeError):  # All at once is faster.
                yield from DECODER.decode("[" + text.rstrip().replace("\n", ",") + "]")
                at = len(text)
        while (at := gap(text, at).end()) < len(text):  # type: ignore[union-attr]
            try:
                value, at = DECODER.raw_decode(text, at)
            except json.JSONDecodeError as error:
                raise InputError(
                    f"{path}, line {above + error.lineno}: this is no valid JSON, or is cut off."
                ) from None
            yield value
        above += text.count("\n")


def listed(document: Any) -> list[Any]:
    """The records of a JSON document: a list, a form that pandas writes, or a mapping by id."""
    if not isinstance(document, dict):
        return document
    parts = list(document.values())
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        return [document["columns"], *document["data"]]
    if not parts or not all(isinstance(part, dict | list) for part in parts):
        return [document]
    if plays("sku", *document) and plays("order", *document):
        if all(isinstance(part, list) and len(part) == len(parts[0]) for part in parts):
            return [dict(zip(document, row, strict=True)) for row in zip(*parts, strict=True)]
        if all(isinstance(part, dict) and part.keys() == dict(parts[0]).keys() for part in parts):
            return [{name: part[at] for name, part in document.items()} for at in parts[0]]
    if all(re.search(r"\d", key) for key in document):
        return [
            {"id": key, **(own if isinstance(own, dict) else {"lines": own})}
            for key, own in document.items()
        ]
    return [document]


def with_parents(records: Iterable[Any]) -> Iterator[Record]:
    """Join each line item to its order in Shopify's bulk export, where it points to its parent."""
    orders: dict[str, Record] = {}
    for record in (record for record in records if isinstance(record, dict)):
        own_id, parent = text_of(record.get("id")), text_of(record.pop(PARENT, None))
        if is_line_item(own_id, tuple(flattened(record))) and parent in orders:
            yield orders[parent] | {"lines": [record]}
        elif not parent or "/Order/" in own_id:
            orders[own_id] = record


def is_line_item(own_id: str, keys: tuple[str, ...]) -> bool:
    """Whether an order's child is a line item, and not a shipping line, discount or event."""
    return "/LineItem/" in own_id if own_id.startswith("gid:") else plays("quantity", *keys)


def flattened(record: Any) -> Record:
    """Flatten a record, giving the fields of inner objects dotted keys.

    A bare value is a SKU. So are the keys of a mapping to units under a name such as `items`.
    """
    if not isinstance(record, dict):
        return {"sku": record}
    if dict not in map(type, record.values()):
        return record
    flat = {}
    for key, value in record.items():
        if key == "parent_item":  # Magento's copy of another line
            continue
        if not isinstance(value, dict):
            flat[key] = value
        elif isinstance(inner := value.get("edges", value.get("nodes")), list):
            flat[key] = inner
        elif is_plural(key) and all(isinstance(units, str) for units in value.values()):
            flat[key] = [{"sku": sku, "quantity": units} for sku, units in value.items()]
        else:
            prefix = "" if key == "node" else f"{key}."
            flat |= {prefix + name: own for name, own in flattened(value).items()}
    return flat


def is_plural(key: str) -> bool:
    match = LINES.search(simplified(key.rpartition(".")[2]))
    return bool(match and match[3])


def route_in(sample: Sequence[Any]) -> list[str]:
    """The keys of the lists that lead from these records down to their order lines."""
    flat, lists = list(map(flattened, sample)), dict[str, list[Any]]()
    for key, value in chain.from_iterable(record.items() for record in flat):
        if isinstance(value, list) and value and len(lists.setdefault(key, [])) < SAMPLE:
            lists[key] += value[:SAMPLE]
    keys = {key for record in flat for key, value in record.items() if not isinstance(value, list)}
    is_line = plays("sku", *keys) and plays("quantity", *keys)
    found = []
    for key, values in lists.items():
        is_named = bool(LINES.search(simplified(key.rpartition(".")[2])))
        if is_named or (isinstance(values[0], dict) and not is_line):
            route = route_in(values)
            has_goods = any(plays(role, *flattened(values[0])) for role in ("sku", "quantity"))
            if is_named or has_goods or route or len(flat) == 1:
                found.append(((has_goods or bool(route), is_named, -len(route)), [key, *route]))
    return max(found, key=lambda pair: pair[0])[1] if found else []


def lines_of(
    records: Iterable[Any], route: Sequence[str], numbers: Iterator[int]
) -> Iterator[Record]:
    """Yield each order line together with its order's fields.

    An order without an id gets the next of `numbers`.
    """
    for record in map(flattened, records):
        if not route:
            yield record
        elif isinstance(children := record.get(route[0]), list) and route[1:]:
            yield from lines_of(children, route[1:], numbers)
        elif isinstance(children, list):
            order = {name: record[key] for key, name in order_names(tuple(record)).items()}
            number = {} if has_order(tuple(order)) else {"order": str(next(numbers))}
            for line in map(flattened, children):
                own = {line_name(key, key in order): value for key, value in line.items()}
                yield own if has_order(tuple(line)) and number else number | order | own


@lru_cache(1024)
def has_order(keys: tuple[str, ...]) -> bool:
    return any(simplified(key) in tier for key in keys for tier in ROLES["order"].usual)


@lru_cache(1024)
def order_names(keys: tuple[str, ...]) -> dict[str, str]:
    """The column name for each key of an order. The order's own id becomes `order id`.

    Keys that would be mistaken for a line's SKU, quantity or name are left out.
    """
    ids = [key for name in ORDER_IDS for key in keys if simplified(key) == name]
    own = {} if has_order(keys) or not ids else {ids[0]: "order id"}
    roles = ("sku", "quantity", "name")
    others = (key for key in keys if key not in ids and not any(plays(r, key) for r in roles))
    return own | {key: key for key in others}


def line_name(key: str, is_the_orders: bool) -> str:
    if key in ("name", "title"):
        return f"item {key}"
    return f"line {key}" if is_the_orders else key
