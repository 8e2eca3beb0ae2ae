"""Recognise other programs' formats that are not supported, so that they are not misread."""

import re
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError

DRAW_IT = "Draw it as a text map, with o for a location and P and R for stations."


class Foreign(NamedTuple):
    name: str
    mark: re.Pattern[str]
    remedy: str


FORMATS = (
    Foreign(
        "a floor in RHCR's format for sorting centers",
        re.compile(r"\bid\W+type\W+station\W+x\W+y\W+weight_to_", re.IGNORECASE),
        DRAW_IT,
    ),
    Foreign(
        "a list of orders in the format of Henn's batching instances",
        re.compile(r"^\W*order \d+\W+number of articles\b", re.IGNORECASE | re.MULTILINE),
        "Write it as a table with the columns order and sku, and a row for each article. Its aisle "
        "and location together are its SKU.",
    ),
    Foreign(
        "a list of starts and goals in MovingAI's format",
        re.compile(r"^version [\d.]+\s+\d+\s+\S+\.map\s", re.IGNORECASE | re.MULTILINE),
        "For the floor, give the .map file that it names.",
    ),
)


def refuse_foreign(path: Path, start: str) -> None:
    """Raise an `InputError` if the file, which begins with `start`, has one of these formats."""
    for own in (own for own in FORMATS if own.mark.search(start[:2000])):
        raise InputError(f"{path} is {own.name}, which is not read. {own.remedy}")
