"""`rmfs inspect`"""

import json
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Annotated, Any

from typer import Argument

from rmfs_gym.formats.instances import is_instance, read_instance
from rmfs_gym.formats.orders import read_orders

from ..planners.instances import checked_site
from .options import JsonOption


def inspect(
    file: Annotated[Path, Argument(help="An order file, or an instance for rmfs plan.")],
    as_json: JsonOption = False,
) -> None:
    """Count what a file holds."""
    if is_instance(file):
        instance = read_instance(file)
        checked_site(instance, stations=1)
        faces = [face for pod in instance.pods.values() for face in pod]
        counts = order_counts(instance.orders.values(), 0) | {
            "pods": len(instance.pods),
            "stocked_skus": len(set().union(*faces)),
            "stocked_units": sum(sum(face.values()) for face in faces),
        }
    else:
        orders = read_orders(file, needs_times=False)
        counts = order_counts(orders.baskets, orders.skipped_rows)
    lines = (f"{name.replace('_', ' '):<14}{count:>10,}" for name, count in counts.items())
    print(json.dumps(counts, indent=2) if as_json else "\n".join(lines))


def order_counts(baskets: Collection[Mapping[Any, int]], skipped_rows: int) -> dict[str, int]:
    return {
        "orders": len(baskets),
        "lines": sum(map(len, baskets)),
        "skus": len(set().union(*baskets)),
        "units": sum(sum(basket.values()) for basket in baskets),
        "skipped_rows": skipped_rows,
    }
