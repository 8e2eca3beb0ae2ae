"""Each row of the outside data's `awkward/expected.csv` holds."""

import csv
import re

import pytest

from rmfs_agents.inspection import inspect_file
from rmfs_gym import InputError
from rmfs_gym.formats.floors import read_layout

pytestmark = pytest.mark.filterwarnings("ignore::rmfs_gym.InputWarning")

COUNT = re.compile(r"(\d+) (orders|lines|units|SKUs|locations)\b")
REFUSALS = {
    "henn_orders.txt": "^(?!.*basket).*Henn",
    "rhcr_sorting_short.grid": "is a floor .* not read",
    "numbered_grid.csv": r"'99' is none of o \(location\)",
    "coordinates.csv": "a floor is a grid",
}
OTHER_FACTS = {
    "etsy_sold_items.csv": {"first": "2023-03-14 00:00:00", "last": "2023-03-18 00:00:00"},
    "ebay_orders.csv": {"first": "2024-03-13 00:00:00", "last": "2024-03-22 00:00:00"},
    "arrival_seconds.csv": {"first": "1970-01-01 00:00:00", "last": "1970-01-01 00:37:30"},
    "qap.dat": {"kind": "assignment instance", "items": 4},
}
SETTINGS = {"arrival_seconds.csv": {"demand.columns.time": "order_arrival"}}


def test_every_file_gives_what_is_right(data):
    with (data / "awkward" / "expected.csv").open(encoding="utf-8") as file:
        rows = {row["file"]: row["what is right"] for row in csv.DictReader(file)}
    assert rows.keys() >= {*REFUSALS, *OTHER_FACTS}
    for name, right in rows.items():
        path = data / "awkward" / name
        if name in REFUSALS:
            for reader in (read_layout, lambda path: inspect_file(path, {})):
                with pytest.raises(InputError, match=REFUSALS[name]):
                    reader(path)
            continue
        counts = {word.lower(): int(count) for count, word in COUNT.findall(right)}
        expected, facts = (
            counts | OTHER_FACTS.get(name, {}),
            inspect_file(path, SETTINGS.get(name, {})),
        )
        assert expected, name
        assert {key: facts[key] for key in expected} == expected, name
