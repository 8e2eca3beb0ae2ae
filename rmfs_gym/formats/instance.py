"""A planning instance, with the ids that its file uses."""

from dataclasses import dataclass, field
from typing import Any

Id = int | str
Contents = dict[Id, int]
"""Units by SKU."""
MOST_MB = 50
MOST_UNITS = 100_000


@dataclass(frozen=True)
class Instance:
    orders: dict[Id, Contents]
    pods: dict[Id, list[Contents]]
    """For each pod, the contents of each of its faces."""
    required: list[Id] = field(default_factory=list)
    site: dict[str, Any] = field(default_factory=dict)
    """The unchecked settings `floor` and `physics`."""
    locations: dict[Id, int] = field(default_factory=dict)
    origins: dict[str, str] = field(default_factory=dict)
    """The file and line of each entry of `site` and `locations`, for later error messages."""
