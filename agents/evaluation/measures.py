"""The measures in result files. Those that an environment lacks stay as empty columns."""

from collections.abc import Iterable

from rmfs_gym.envs import Description

FIRST_COLUMNS = (
    "units_per_hour",
    "orders_per_hour",
    "energy_kj",
    "kj_per_unit",
    "pod_visits",
    "pile_on",
    "distance_m",
    "turnover_s",
    "offset_s",
    "turnover_p99_s",
    "oldest_open_s",
    "late_share",
    "station_idle",
    "unserved_orders",
    "decision_ms",
)
"""The measures that come first in every `episodes.csv`."""
ALSO_SUMMARISED = ("gap", "picked_orders", "cost_eur_h", "moves", "well_sortedness")
"""Further measures that every `summary.json` has."""


def with_own(measures: Iterable[str], *envs: Description) -> list[str]:
    """The given measures, followed by the environments' other measures."""
    return list(dict.fromkeys([*measures, *(name for env in envs for name in env.measures)]))
