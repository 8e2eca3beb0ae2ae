"""Which measures results have. Those of another environment are empty, and keep their places."""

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
"""Of every `episodes.csv`."""
ALSO_SUMMARISED = ("gap", "picked_orders", "cost_eur_h", "moves", "well_sortedness")
"""In every `summary.json`."""


def with_own(measures: Iterable[str], *envs: Description) -> list[str]:
    """These, and then the environments' others."""
    return list(dict.fromkeys([*measures, *(name for env in envs for name in env.measures)]))
