"""Warn users when a setting that they gave has no effect because of another setting."""

from collections.abc import Container, Iterator, Mapping
from typing import Any, NamedTuple

from ..errors import warn

SWITCHED_OFF = (None, False, (), (1,), "backlog")
"""A setting with one of these values, or with 0, is switched off and causes no warning."""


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
    """Whether a setting is switched on.

    An empty list of columns counts as on, because it asks to read the file without that column.
    """
    return value not in SWITCHED_OFF or (value == () and ".columns." in key)


def warn_of_ignored(
    ignored: Iterator[Ignored], values: Mapping[str, Any], given: Container[str]
) -> None:
    """Warn at most once about each dotted key in `given`, with the first reason that applies."""
    left = [key for key, value in dotted(values) if key in given and asks_for_something(key, value)]
    for keys, reason in ignored:
        sections = tuple(f"{key}." for key in keys)
        if named := [key for key in left if f"{key}.".startswith(sections)]:
            verb = "has" if len(named) == 1 else "have"
            warn(f"{' and '.join(named)} {verb} no effect, because {reason}")
            left = [key for key in left if key not in named]
