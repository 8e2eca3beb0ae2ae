"""Tell users of a setting that they gave and that another setting leaves without effect."""

from collections.abc import Container, Iterator, Mapping
from typing import Any, NamedTuple

from ..errors import warn

SWITCHED_OFF = (None, False, (), (1,), "backlog")
"""A setting with such a value, or with 0, asks for nothing."""


class Ignored(NamedTuple):
    keys: tuple[str, ...]
    """Dotted keys. The key of a section stands for all of the settings in it."""
    reason: str
    """The rest of a sentence after "because", followed by a remedy."""


def dotted(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each value of nested settings, under its dotted key."""
    for key, value in values.items():
        if isinstance(value, Mapping):
            yield from dotted(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def asks_for_something(key: str, value: Any) -> bool:
    """An empty list of columns does ask for something: to read the file without that column."""
    return value not in SWITCHED_OFF or (value == () and ".columns." in key)


def warn_of_ignored(
    ignored: Iterator[Ignored], values: Mapping[str, Any], given: Container[str]
) -> None:
    """Each of the `given` dotted keys is named once, with the first reason that applies to it."""
    left = [key for key, value in dotted(values) if key in given and asks_for_something(key, value)]
    for keys, reason in ignored:
        sections = tuple(f"{key}." for key in keys)
        if named := [key for key in left if f"{key}.".startswith(sections)]:
            verb = "has" if len(named) == 1 else "have"
            warn(f"{' and '.join(named)} {verb} no effect, because {reason}")
            left = [key for key in left if key not in named]
