"""Read an order file from its content."""

import re
import shlex

from rmfs_agents.cli.options import assignments
from rmfs_gym.formats.orders import read_orders
from rmfs_gym.scenario import Demand
from rmfs_gym.scenario.section import merged


def read(tmp_path, content, **options):
    path = tmp_path / "orders.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_orders(path, Demand.checked(options).read_options)


def baskets(history):
    lines = [(history.names[s], n) for s, n in zip(history.skus, history.units, strict=True)]
    return [dict(lines[a:b]) for a, b in zip(history.starts, history.starts[1:], strict=False)]


def as_options(message):
    """The settings of the first `--set` that a message suggests, as a shell would pass it."""
    (word,) = shlex.split(re.search(r"--set ('[^']*'|[^ ]*[^ .,])", str(message))[1])
    return merged({}, assignments([word]))["demand"]
