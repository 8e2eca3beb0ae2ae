"""Read YAML as plain data."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import yaml

from ..errors import InputError
from .text import read_text


class PlainLoader(yaml.SafeLoader):
    """Refuses aliases, which can expand without bound, and a key that is given twice."""

    def compose_node(self, parent: Any, index: Any) -> Any:
        if self.check_event(yaml.AliasEvent):
            mark = self.peek_event().start_mark
            raise yaml.MarkedYAMLError(problem="aliases are not supported", problem_mark=mark)
        return super().compose_node(parent, index)

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                problem = f"'{key.value}' is given twice"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def parse(text: str, origin: object, read: Callable[..., Any] = yaml.load) -> Any:
    """Parse YAML. With `yaml.compose` as `read`, return nodes that keep their text and line."""
    try:
        return read(text.replace("\xa0", " ").expandtabs(2), PlainLoader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{origin}{line}: {error.problem}.") from None
    except (yaml.YAMLError, ValueError, RecursionError):
        raise InputError(f"{origin} is not valid YAML.") from None


def read_settings(path: Path) -> dict[str, Any]:
    values = parse(read_text(path, most_mb=1), path)
    if not isinstance(values, dict):
        raise InputError(f"{path} must hold lines of the form 'key: value'.")
    return values
