"""The kind of a file that `rmfs inspect` is given, told before the file is read."""

import re
from pathlib import Path

from rmfs_gym import InputError
from rmfs_gym.formats.containers import open_tables
from rmfs_gym.formats.foreign import refuse_foreign
from rmfs_gym.formats.grid_maps import dialect_of
from rmfs_gym.formats.headers import headers_of
from rmfs_gym.formats.kinds import Kind, kind_of_text
from rmfs_gym.formats.tables import MOST_MB
from rmfs_gym.formats.text import beginning
from rmfs_gym.formats.xml import is_xml
from rmfs_gym.scenario import PRESETS
from rmfs_gym.scenario.loading import scenario_keys

CONFIG_KEY = re.compile(
    r"""^["']?(scenario|env|method|policies|grid|ppo|tuned)["']?[ \t]*:""", re.M
)
"""Keys of a training config or a sweep, which no scenario has."""


def kind_of(path: Path) -> Kind | None:
    """Detect a file's kind, or return None. A file of no known kind may still hold baskets."""
    if str(path) in PRESETS:
        return Kind.SCENARIO
    refuse_foreign(path, start := beginning(path, MOST_MB))
    if not start.strip() and path.stat().st_size < 1000:
        raise InputError(f"{path} is empty, or is no text.")
    if is_xml(path):
        has_shelves = re.search(r"<Pod\b[^>]*\bPickLocation=", start)
        floor = Kind.SHELF_FLOOR if has_shelves else Kind.FLOOR
        return Kind.ORDERS if "<OrderList" in start else floor
    kind, suffix = kind_of_text(path, start), path.suffix.lower()
    if kind is Kind.INSTANCE or (kind is Kind.FLOOR and dialect_of(start[:100_000])):
        return kind
    if suffix in (".yaml", ".yml") or (suffix == ".json" and is_settings(start)):
        return Kind.CONFIG if CONFIG_KEY.search(start) else Kind.SCENARIO
    return kind or kind_of_table(path)


def kind_of_table(path: Path) -> Kind | None:
    if path.stat().st_size > 50e6:
        return Kind.ORDERS
    roles = ("order", "pod", "sku", "quantity")
    for header in headers_of(open_tables(path), roles, {})[:1]:
        has_pods = header.has("pod", {}) and not header.has("order", {})
        return Kind.POD_CONTENTS if has_pods else Kind.ORDERS
    return None


def is_settings(start: str) -> bool:
    """Whether JSON begins with a scenario's key, and lists no objects."""
    first = re.match(r'\s*\{\s*"([^".]*)', start)
    known = {"extends", *(key.partition(".")[0] for key in scenario_keys())}
    return bool(first and first[1] in known and not re.search(r"\[\s*\{", start))
