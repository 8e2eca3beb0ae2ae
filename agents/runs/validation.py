"""Play a policy in training on validation seeds, and keep the learning curve."""

import json
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from rmfs_gym.scenario import Scenario
from rmfs_gym.seeds import VALIDATION_SEEDS

from ..files import write_json
from ..playing.base import Policy
from ..playing.episodes import play
from ..playing.ties import best_of, merits_of
from ..progress import console
from ..statistics import estimate, finite
from .config import TrainingConfig
from .folder import CURVE, FORMAT_VERSION, HEAD_START


class Validated(NamedTuple):
    """A policy's mean validation score, and its per-seed results for breaking ties."""

    score: float
    merits: list[list[float]] | None = None
    """The table that `merits_of` returns. Run folders of releases 0.1 and 0.2 lack it."""

    def beats(self, other: Self | None) -> bool:
        if other is None:
            return True
        if not (self.merits and other.merits) or np.shape(other.merits) != np.shape(self.merits):
            return self.score > other.score
        return best_of([np.array(other.merits), np.array(self.merits)]) == 1


def validate(
    policy: Policy, config: TrainingConfig, scenario: Scenario, folder: Path, steps: int
) -> tuple[Validated, dict[str, float]]:
    """Play the validation seeds, and add a point to the learning curve.

    Returns the score and the policy's mean measures, over all scenarios that it is trained on.
    """
    env = config.environment_for(scenario)
    reward = env.reward_or_default(config.reward)
    seeds = VALIDATION_SEEDS[: config.validation.episodes]
    scenarios = [each.on_part("validation") for each in config.trained_on(scenario)]
    played = [play(policy, each, seeds) for each in scenarios]
    measures = [episode.measures for episodes in played for episode in episodes]
    shared = [name for name in measures[0] if all(name in row for row in measures)]
    means = {name: estimate([row[name] for row in measures]).mean for name in shared}
    shown = [
        f"{column.title} {means[column.measure] * column.scale:.{column.digits}f}"
        for column in env.columns(scenario, reward)
        if column.measure in means
    ]
    mixed = f", mean of {len(played)} scenarios" if len(played) > 1 else ""
    console.print(f"{steps:>11,} steps, validation{mixed}: {', '.join(shown)}")

    point = {"steps": steps} | {m: finite(mean) for m, mean in means.items() if m != "decision_ms"}
    earlier = [other for other in read_points(folder) if other["steps"] < steps]
    write_json(folder / CURVE, {"version": FORMAT_VERSION, "points": [*earlier, point]})
    by_scenario = np.array([merits_of(episodes, env, reward) for episodes in played])
    merits, scores = by_scenario.mean(axis=0), by_scenario[:, 0]
    if len(scores) > 1 and (scores >= 0).all():
        # In a geometric mean, a small warehouse counts as much as a large one.
        merits[0] = (scores ** (1 / len(scores))).prod(axis=0)
    return Validated(float(merits[0].mean()), merits.tolist()), means


def read_curve(folder: Path) -> list[dict[str, Any]]:
    """The run's learning curve, with the validations of its head start first."""
    head = read_points(folder / HEAD_START)
    before = head[-1]["steps"] if head else 0
    return head + [point | {"steps": before + point["steps"]} for point in read_points(folder)]


def read_points(folder: Path) -> list[dict[str, Any]]:
    """The steps and measures of each validation. Empty if the file is missing or damaged."""
    try:
        points = json.loads((folder / CURVE).read_bytes())["points"]
        return [
            {name: value and float(value) for name, value in point.items()}
            | {"steps": int(point["steps"])}
            for point in points
        ]
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return []
