"""An order file for slotting: fit to its earlier orders, and evaluate on its later ones."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rmfs_gym import InputError
from rmfs_gym.demand.history import history_of, orders_until
from rmfs_gym.errors import warn
from rmfs_gym.formats.assignments import kind_in
from rmfs_gym.formats.numbers import has_only_numbers
from rmfs_gym.formats.order_file import OrderFile
from rmfs_gym.formats.storage_instances import is_storage_instance
from rmfs_gym.scenario import Demand

from ..inspection import order_facts
from ..reading import say_read

FEWEST_TO_JUDGE = 100
"""With fewer orders, the last 20% are too few to evaluate on."""


def check_is_orders(path: Path, demand: Demand) -> None:
    """Refuse an instance file, which would otherwise be read as baskets of numbered SKUs."""
    if demand.baskets or not has_only_numbers(path):
        return
    try:
        kind = kind_in(path) or ("aisles" if is_storage_instance(path) else None)
    except InputError:
        return
    if kind:
        raise InputError(
            f"{path} looks like an instance, and not like orders. Add --problem {kind}, or if each "
            "line is a basket, --set demand.baskets=true."
        )


def export_in(path: Path, reading: Demand) -> OrderFile:
    check_is_orders(path, demand := reading.model_copy(update={"orders": str(path)}))
    say_read(path, order_facts(demand))
    history = history_of(demand)
    assert history
    return history


def has_later_orders(history: OrderFile) -> bool:
    if history.orders < FEWEST_TO_JUDGE:
        warn(
            f"{history.orders} orders are too few to hold enough back, which takes "
            f"{FEWEST_TO_JUDGE}. Any saving is unproven, and may be gone on fresh orders."
        )
    return history.orders >= FEWEST_TO_JUDGE


def split(history: OrderFile) -> tuple[range, range]:
    """The first 80% of the orders and the last 20%. A short file gives all orders and none."""
    fitted = orders_until(history, "validation") if has_later_orders(history) else history.orders
    return range(fitted), range(fitted, history.orders)


def apart(changes: Mapping[str, Any], prefix: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """Split settings into those with the prefix, which is removed, and the others."""
    own = {key.removeprefix(prefix): v for key, v in changes.items() if key.startswith(prefix)}
    return own, {key: value for key, value in changes.items() if not key.startswith(prefix)}
