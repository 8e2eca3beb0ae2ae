"""Choose the best of several policies that have played the same seeds.

Where demand is the limit, every policy picks everything, and noise alone would decide. So policies
that tie in score are compared by their lateness, and then by their energy. At each step, a
difference within its paired 95% interval is a tie.
"""

from collections.abc import Sequence

import numpy as np

from rmfs_gym.compiled import Array
from rmfs_gym.envs import Description
from rmfs_gym.envs.rewards import Reward

from ..statistics import paired
from .episodes import Episode

TIE_BREAKERS = ("late_share", "kj_per_unit")
UNDEFINED = -1e12
"""The merit of a measure that has no value, as when nothing was picked."""


def merits_of(episodes: Sequence[Episode], env: Description, reward: Reward) -> Array:
    """A row for the score and for each tie-breaker, and a column per seed. Higher is better."""
    rows = [[episode.score(env, reward) for episode in episodes]]
    for name in TIE_BREAKERS:
        rows += [[-episode.measures[name] for episode in episodes]] if name in env.measures else []
    return np.nan_to_num(rows, nan=UNDEFINED)


def tied_for_best(merits: Array, criteria: int) -> list[int]:
    """The policies still tied after the first `criteria` rows. `merits` has a table per policy."""
    left = list(range(len(merits)))
    for values in merits.swapaxes(0, 1)[:criteria]:
        leader = values[max(left, key=values.mean(axis=1).__getitem__)]
        leads = {policy: paired(leader, values[policy]) for policy in left}
        left = [policy for policy, lead in leads.items() if not lead.mean > lead.margin]
    return left


def best_of(merits: Sequence[Array]) -> int:
    """The index of the best policy. If all criteria tie, the first with the best mean score."""
    table = np.array(merits)
    return max(tied_for_best(table, table.shape[1]), key=lambda policy: table[policy, 0].mean())
