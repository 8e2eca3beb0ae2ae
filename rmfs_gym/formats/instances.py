"""Read a planning instance: orders, and what the pods hold."""

import re
from pathlib import Path

from .instance import MOST_MB, Instance
from .own_instances import read_own
from .text import read_text
from .valle_beasley import SEQUENCING, read_racks, read_sequencing

RACKS = re.compile(r"^[ \t]*(N|R|O|RS)[ \t]+\d+[ \t]*(#.*)?$", re.MULTILINE | re.IGNORECASE)
OWN = re.compile(
    r"""(^|[{,])[ \t]*["']?(orders|pods)["']?[ \t]*:[ \t]*(\{|\n)(?!\s*(\[|"edges"|"nodes"))""",
    re.MULTILINE,
)


def is_instance(start: str) -> bool:
    """Whether a file that begins with `start` is a planning instance."""
    return bool(
        OWN.search(start) or RACKS.search(start[:10_000]) or SEQUENCING.search(start[:10_000])
    )


def read_instance(path: Path) -> Instance:
    """Read an instance, in the format that the file's content shows."""
    text = read_text(path, MOST_MB)
    if SEQUENCING.search(text[:10_000]):
        return read_sequencing(path, text)
    if RACKS.search(text[:10_000]):
        return read_racks(path, text)
    return read_own(path, text)
