"""Read a table of pod, SKU and quantity."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from ..errors import InputError
from .cells import Array, joined
from .containers import open_tables
from .headers import headers_of, unfamiliar_header
from .order_columns import KEY_GLUE
from .order_file import MOST_SKUS, warn_of_spellings
from .screening import Screen
from .text import stamp

NEEDED = ("pod", "sku", "quantity")


@dataclass(frozen=True)
class PodContents:
    """A row for each SKU on a pod, pod by pod."""

    pod_count: int
    """The number of pods, including those that are listed as empty."""
    names: Sequence[str]
    pods: Array
    skus: Array
    units: Array
    columns: dict[str, list[str]]
    skipped: dict[str, int]
    pod_names: Sequence[str]


def read_contents(path: Path, sku_columns: Sequence[str] = ()) -> PodContents:
    """Read a table of pod contents.

    `sku_columns` are the order file's SKU columns, which are used if this table has them too.
    """
    return cached_contents(path, tuple(sku_columns), path.absolute(), stamp(path))


@lru_cache(maxsize=2)
def cached_contents(path: Path, sku_columns: tuple[str, ...], *identity: object) -> PodContents:
    tables, named = open_tables(path), {"sku": sku_columns}
    headers = [*headers_of(tables, NEEDED, named), *headers_of(tables, NEEDED, {})]
    for header in headers:
        has_key = sku_columns and None not in map(header.position, sku_columns)
        key = header.positions(sku_columns) if has_key else header.best("sku")
        if key and header.best("pod") and header.best("quantity"):
            break
    else:
        found = headers[0] if headers else unfamiliar_header(tables)
        has = f" It has {found.listing}." * found.is_named
        raise InputError(f"{path} needs a header with the columns pod, sku and quantity.{has}")
    pod, quantity = (header.only(r, header.best(r), "Rename one.") for r in ("pod", "quantity"))
    key = key if has_key else [header.only("SKU", key, "Rename one.")]
    pods, quantities, *parts = header.read([pod, quantity, *key])
    skus = joined(parts, KEY_GLUE)
    screen = Screen(header, len(pods.codes), None)
    screen.skip_trimmings(pods, skus, quantities)
    screen.refuse(~pods.filled, lambda _: "the pod is missing")
    listed = screen.kept.copy()
    screen.skip(~skus.filled & ~quantities.filled, "empty")
    units = screen.quantities(quantities, "empty")
    screen.refuse(~skus.filled, lambda _: "the SKU is missing")
    if not screen.kept.any():
        raise InputError(f"{path} holds no stock.")
    pods, skus = pods.rows(listed).alphabetical(), skus.rows(screen.kept).alphabetical()
    if len(skus.texts) > MOST_SKUS:
        raise InputError(f"{path} has {len(skus.texts):,} SKUs, and the limit is {MOST_SKUS:,}.")
    warn_of_spellings(path, skus.texts)
    keys = pods.codes[screen.kept[listed]] * len(skus.texts) + skus.codes
    pairs, pair_of_row = np.unique(keys, return_inverse=True)
    columns = {"pod": [pod], "sku": key, "quantity": [quantity]}
    return PodContents(
        len(pods.texts),
        skus.texts,
        pairs // len(skus.texts),
        pairs % len(skus.texts),
        np.bincount(pair_of_row, units[screen.kept]).astype(np.int64),
        {role: [header.names[at] for at in group] for role, group in columns.items()},
        screen.skipped,
        pods.texts,
    )
