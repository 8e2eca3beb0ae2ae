"""Play a policy on a slotting, and measure visits, energy and puts per unit."""

import math
from collections.abc import Sequence

from rmfs_gym.scenario import RealtimeScenario

from ...playing.base import Policy
from ...playing.episodes import play
from .scenarios import changed

Trial = dict[str, list[float]]
"""Each measure, seed by seed."""
TITLES = {
    "visits_per_unit": ("visits per 100 units", 100),
    "kj_per_unit": ("kJ/unit", 1),
    "puts_per_unit": ("puts per 100 units", 100),
    "units_per_hour": ("units/h", 1),
}
"""Each measure's title, and the factor by which it is multiplied for display."""


def trial(
    policy: Policy, scenario: RealtimeScenario, seeds: Sequence[int], **hours: float
) -> Trial:
    episodes = [
        each.measures for each in play(policy, changed(scenario, hours), seeds, timed=False)
    ]
    visits = [1 / each["pile_on"] if each["pile_on"] else math.nan for each in episodes]
    return {
        "visits_per_unit": visits,
        "kj_per_unit": [each["kj_per_unit"] for each in episodes],
        "puts_per_unit": [
            own * each["puts"] / max(each["pod_visits"], 1)
            for own, each in zip(visits, episodes, strict=True)
        ],
        "units_per_hour": [each["units_per_hour"] for each in episodes],
    }
