"""Tell from its content what kind of file a user has given."""

from contextlib import suppress
from enum import StrEnum
from pathlib import Path

from ..errors import InputError
from .assignments import MOST_ITEMS, kind_in
from .floors import is_floor, is_meant_as_floor
from .instances import is_instance
from .numbers import BETWEEN, has_only_numbers, is_number
from .shelves import first_stock_line
from .storage_instances import is_storage_instance, read_storage_instance


class Kind(StrEnum):
    ORDERS = "orders"
    POD_CONTENTS = "pod contents"
    FLOOR = "floor"
    SCENARIO = "scenario"
    INSTANCE = "instance"
    ASSIGNMENT = "assignment instance"
    STORAGE = "storage instance"
    SHELF_FLOOR = "floor of shelves"
    SHELF_STOCK = "stock of shelves"
    CONFIG = "config"


WHAT_TO_DO = {
    Kind.FLOOR: "is a floor, and holds no orders. Give it as --layout.",
    Kind.INSTANCE: "is an instance, with orders and pods. Give it to rmfs plan.",
    Kind.ASSIGNMENT: "is an assignment instance, and holds no orders. Give it to rmfs slot",
    Kind.STORAGE: "is an instance of storage in aisles. Give it to rmfs slot --problem aisles.",
    Kind.SHELF_STOCK: "is the stock of a floor of shelves. Give it to rmfs batch as --stock.",
}
"""The advice for each kind of file that was given in place of an order file."""


def kind_of_text(path: Path, start: str) -> Kind | None:
    """The kind of a file that is no table, XML or YAML settings. `start` is its beginning."""
    if is_instance(start):
        return Kind.INSTANCE
    if is_floor(start):
        return Kind.FLOOR
    if first_stock_line(start.lstrip("\ufeff")) and start.count("/") > 2 * start.count("\n"):
        return Kind.SHELF_STOCK
    first = start.lstrip().partition("\n")[0].translate(BETWEEN).split()
    if 0 < len(first) < 5 and is_number(first[0]) and float(first[0]) <= MOST_ITEMS:
        with suppress(InputError):
            if has_only_numbers(path) and kind_in(path):
                return Kind.ASSIGNMENT
            if is_storage_instance(path) and read_storage_instance(path):
                return Kind.STORAGE
    return Kind.FLOOR if is_meant_as_floor(start) else None
