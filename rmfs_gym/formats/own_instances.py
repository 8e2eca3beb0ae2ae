"""Read this package's own instance format, as YAML or JSON. Ids stay text."""

import re
from collections import Counter
from pathlib import Path
from typing import Any, NoReturn

import yaml

from ..errors import InputError, unknown
from .instance import MOST_UNITS, Contents, Id, Instance
from .settings import parse

FORMAT_VERSION = 1
KEYS = ("version", "orders", "pods", "required", "floor", "physics", "locations")
MOST_MB = 2


class Reader:
    """Reads values from YAML nodes, which know their line and have not turned `007` into 7."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def origin(self, node: Any) -> str:
        return f"{self.path}, line {node.start_mark.line + 1}"

    def fail(self, node: Any, problem: str) -> NoReturn:
        stop = "" if problem.endswith((".", "?")) else "."
        raise InputError(f"{self.origin(node)}: {problem}{stop}")

    def text(self, node: Any) -> str:
        if not (isinstance(node, yaml.ScalarNode) and node.value.strip()):
            self.fail(node, "expected a name")
        # JSON writes rare characters as two escapes, which YAML leaves apart.
        return str(node.value.strip().encode("utf-16", "surrogatepass").decode("utf-16", "replace"))

    def number(self, node: Any, low: int, high: int) -> int:
        match = re.fullmatch(r"([0-9]{1,9})(\.0+)?", str(node.value).strip())
        if not (match and low <= int(match[1]) <= high):
            self.fail(node, f"expected a whole number from {low} to {high:,}")
        return int(match[1])

    def mapping(self, node: Any, what: str) -> dict[str, Any]:
        if not isinstance(node, yaml.MappingNode):
            self.fail(node, f"expected {what}")
        entries = {}
        for key, value in node.value:
            if self.text(key) in entries:
                self.fail(key, f"'{key.value}' is given twice")
            entries[self.text(key)] = value
        return entries

    def contents(self, node: Any, fewest: int) -> Contents:
        if isinstance(node, yaml.SequenceNode):
            return dict(Counter[Id](map(self.text, node.value)))
        entries = self.mapping(node, "SKUs with their units, as in {mug: 2, pen: 1}")
        units = {sku: self.number(value, fewest, MOST_UNITS) for sku, value in entries.items()}
        return {sku: count for sku, count in units.items() if count}

    def faces(self, node: Any) -> list[Contents]:
        is_list = isinstance(node, yaml.SequenceNode) and node.value
        has_faces = is_list and not isinstance(node.value[0], yaml.ScalarNode)
        return [self.contents(face, 0) for face in (node.value if has_faces else [node])]


def read_own(path: Path, text: str) -> Instance:
    if len(text) > MOST_MB * 1e6:
        raise InputError(f"{path} is larger than the limit of {MOST_MB} MB.")
    reader, root = Reader(path), parse(text, path, yaml.compose)
    if root is None:
        raise InputError(f"{path} is empty.")
    parts = reader.mapping(
        root, "an instance: the keys 'orders' and 'pods', or a rack file's header"
    )
    for key, _ in root.value:
        if reader.text(key) not in KEYS:
            reader.fail(key, unknown("key", key.value, KEYS))
    for name in (
        "orders",
        "pods",
        *["locations"] * ("floor" in parts),
        *["floor"] * ("locations" in parts),
    ):
        if name not in parts:
            raise InputError(f"{path}, line {root.end_mark.line}: the file ends without '{name}'.")
    if "version" in parts and reader.number(parts["version"], 1, 10**9) > FORMAT_VERSION:
        reader.fail(parts["version"], "this format version needs a later rmfs-gym")

    instance = Instance({}, {})
    for order, node in reader.mapping(parts["orders"], "orders by id").items():
        instance.orders[order] = reader.contents(node, 1)
        if not instance.orders[order]:
            reader.fail(node, f"order '{order}' is empty")
    for pod, node in reader.mapping(parts["pods"], "pods by id").items():
        instance.pods[pod] = reader.faces(node)
    if "required" in parts:
        listed = parts["required"]
        for node in listed.value if isinstance(listed, yaml.SequenceNode) else [listed]:
            if reader.text(node) not in instance.orders:
                reader.fail(node, f"there is no order '{node.value}'")
            instance.required.append(reader.text(node))
    if "floor" in parts:
        read_site(reader, parts, instance)
    return instance


def read_site(reader: Reader, parts: dict[str, Any], instance: Instance) -> None:
    for name in parts.keys() & {"floor", "physics"}:
        settings = reader.mapping(parts[name], "settings by name")
        instance.origins[name] = reader.origin(parts[name])
        instance.site[name] = {key: reader.text(node) for key, node in settings.items()}
    taken = set()
    for pod, node in reader.mapping(parts["locations"], "a location for each pod").items():
        location = instance.locations[pod] = reader.number(node, 0, 10**9)
        if pod not in instance.pods or location in taken:
            reader.fail(node, f"there is no pod '{pod}', or another one is at location {location}")
        instance.origins[f"locations.{pod}"] = reader.origin(node)
        taken.add(location)
    for missing in instance.pods.keys() - instance.locations.keys():
        reader.fail(parts["locations"], f"pod '{missing}' has no location")
