"""From scores to one figure, after Agarwal et al. (2021). Every task weighs the same.

A task's scores are a matrix: a row for each training seed, and a column for each test seed.
"""

from collections.abc import Sequence

import numpy as np

from rmfs_gym.compiled import Array

from ..statistics import estimate

RESAMPLES = 5000


def weights_of(tasks: Sequence[Array]) -> Array:
    """The weight of each training seed of each task."""
    return np.concatenate([np.full(len(own), 1 / len(own) / len(tasks)) for own in tasks])


def interquartile_mean(scores: Array, weights: Array) -> Array:
    """Average along the last axis. A score that straddles a quartile counts only in part."""
    order = np.argsort(scores)
    ends = np.cumsum(weights[order], axis=-1)
    inside = np.clip(ends, 0.25, 0.75) - np.clip(ends - weights[order], 0.25, 0.75)
    return 2 * (inside * np.take_along_axis(scores, order, -1)).sum(axis=-1)


def resampled(scores: Array, generator: np.random.Generator) -> Array:
    """The rows' means, with both the rows and the columns drawn again: (resamples, rows)."""
    rows, columns = (generator.integers(n, size=(RESAMPLES, n)) for n in scores.shape)
    return scores[rows[:, :, None], columns[:, None, :]].mean(axis=2)


def task_score(scores: Array) -> list[float]:
    """The mean, and the ends of a Student interval that adds up the noise of both kinds of seed."""
    margins = [estimate(scores.mean(axis=axis).tolist()).margin for axis in (0, 1)]
    mean, margin = float(scores.mean()), float(np.sqrt(np.nansum(np.square(margins))))
    return [mean, mean - margin, mean + margin]


def overall_score(tasks: Sequence[Array]) -> list[float]:
    """The interquartile mean, and the ends of its interval by a bootstrap within each task."""
    generator, weights = np.random.default_rng(0), weights_of(tasks)
    draws = np.hstack([resampled(own, generator) for own in tasks])
    means = np.concatenate([own.mean(axis=1) for own in tasks])
    ends = np.percentile(interquartile_mean(draws, weights), [2.5, 97.5])
    return [float(interquartile_mean(means, weights)), *ends.tolist()]


def performance_profile(tasks: Sequence[Array]) -> list[tuple[float, float]]:
    """Each score that occurs, with the share of the tasks that reach it."""
    means, weights = np.concatenate([own.mean(axis=1) for own in tasks]), weights_of(tasks)
    return [(float(score), float(weights[means >= score].sum())) for score in np.unique(means)]
