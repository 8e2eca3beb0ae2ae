"""The settings that follow from a floor file, a table of pod contents or an order file."""

from collections.abc import Container
from pathlib import Path
from typing import Any

from ..errors import InputError, warn
from ..formats.layout import Layout
from ..formats.pod_contents import PodContents, read_contents
from .demand import RATE, Arrivals, Demand
from .history import daily_profile, history_of, mean_per_hour
from .locations import MOST_LOCATIONS, checked_layout


def layout_in(path: str) -> Layout:
    try:
        return checked_layout(path)
    except ValueError as error:
        raise InputError(str(error)) from None


def contents_in(path: str, demand: Demand) -> tuple[PodContents, dict[str, Any]]:
    """Read a table of pod contents. Return it, and its pod and SKU counts as settings."""
    contents = read_contents(Path(path), demand.columns.sku or ())
    if contents.pod_count > MOST_LOCATIONS:
        raise InputError(
            f"{path} has {contents.pod_count:,} pods, and the limit is {MOST_LOCATIONS:,}."
        )
    values = {"stock.pods": contents.pod_count, "demand.skus": len(contents.names)}
    if demand.orders is None:
        values["demand.lines.high"] = min(demand.lines.high, len(contents.names))
    return contents, values


def implied_arrivals(demand: Demand, given: Container[str]) -> dict[str, Any]:
    """Use the order file's rate if the user asked for Poisson arrivals with a volume but no rate.

    In other cases where the default rate could be mistaken for the file's rate, give a warning.
    """
    arrivals, default = demand.arrivals, Arrivals().orders_per_hour
    is_asked = "demand.arrivals.kind" in given and arrivals.kind != "backlog" and not demand.replay
    is_chosen = RATE in given or arrivals.orders_per_hour != default
    if not is_asked or is_chosen or not (demand.orders or demand.volume):
        return {}
    history = history_of(demand)
    times_s = history.times_s if history and arrivals.kind == "poisson" else None
    if times_s is not None and demand.volume:
        profile = {"daily_profile": daily_profile(times_s).tolist()}
        own = {} if "demand.arrivals.daily_profile" in given else profile
        return {"demand.arrivals": {"orders_per_hour": mean_per_hour(times_s), **own}}
    scaled = f", times a demand.volume of {demand.volume:g}" if demand.volume else ""
    other = "" if times_s is None else f", or demand.volume=1 for that of {demand.orders}"
    warn(
        f"No rate of orders was given, so the default of {default:g} per hour is used{scaled}. "
        f"Set {RATE} to your rate{other}."
    )
    return {}
