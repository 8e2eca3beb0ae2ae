"""Read a floor of any format."""

from functools import lru_cache
from pathlib import Path

from .layout import Layout
from .rawsim_o import read_floor
from .text import stamp
from .text_maps import read_text_map
from .xml import is_xml


def read_layout(path: Path) -> Layout:
    return cached_layout(path, path.absolute(), stamp(path))


@lru_cache(maxsize=4)
def cached_layout(path: Path, *identity: object) -> Layout:
    return read_floor(path) if is_xml(path) else read_text_map(path)
