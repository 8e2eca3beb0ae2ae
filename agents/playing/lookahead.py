"""Play a scorer's best few candidates forward on sampled futures, and take the best."""

import math
import time
from collections.abc import Sequence
from copy import copy
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from rmfs_gym.compiled import Array
from rmfs_gym.compiled.cores import available_cores
from rmfs_gym.decisions import Batch
from rmfs_gym.envs import Description
from rmfs_gym.envs.rewards import Reward
from rmfs_gym.scenario.section import Section

from .base import Policy, Scorer

USUAL_ROLLOUTS, MOST_ROLLOUTS = 4, 4096
ROLLOUTS_PER_MS = 2.5
"""Turns a time budget into a rough number of rollouts, which sets the search's width and depth."""
MARGIN = 0.4
"""Candidates further behind the best score are not tried. The unit is a gap: the usual distance
from the best score of a list to its mean score."""
TRUST = 5.0
"""Weight of the scorer's opinion, per gap, relative to the return of one rollout."""
HOPELESS = 3.0
"""A candidate whose return is this far behind after one rollout is dropped. Returns are in units
of a step's usual reward, and the limit shrinks with more rollouts."""


class Budget(Section):
    rollouts: int | None = Field(None, ge=1, le=MOST_ROLLOUTS)
    """The most rollouts per candidate, each on another sampled future."""
    ms: float | None = Field(None, ge=0.01, le=10_000)
    """Time budget of the look-ahead: the mean ms per decision, on one core."""

    @model_validator(mode="after")
    def check_one(self) -> Self:
        if self.rollouts and self.ms:
            raise ValueError("Give a budget as rollouts or as ms, not both.")
        return self


class Lookahead(Policy):
    env: Description

    def __init__(self, scorer: Scorer, env: Description, reward: Reward, budget: Budget) -> None:
        super().__init__(scorer.rules)
        self.scorer, self.env, self.ms = copy(scorer), env, budget.ms
        self.decisions, self.candidates = scorer.decisions, scorer.candidates
        kinds = env.batch_type.decision_kinds
        self.is_searched = np.array([kind.label in env.searched for kind in kinds])
        self.work_term, self.prices = env.work_and_cost(reward)
        self.pay = env.reward_weights(reward)[self.work_term]

        size = budget.ms * ROLLOUTS_PER_MS if budget.ms else budget.rollouts or USUAL_ROLLOUTS
        self.rollouts = MOST_ROLLOUTS if budget.ms else int(size)
        doublings = min(max(math.log2(size / USUAL_ROLLOUTS), 0), 4)
        self.width, self.depth = 3 + int(doublings / 2 + 0.5), int(24 + 6 * doublings)

    def threads_for(self, episodes: int) -> int:
        return available_cores()

    def begin(self, batch: Batch, seeds: Sequence[int]) -> None:
        # Step weights fall in a rollout's second half, which averages over where a trip is cut off.
        step_weights = np.minimum(2 * np.arange(self.depth, 0, -1) / self.depth, 1)
        self.scorer.begin(batch, seeds)
        self.rollout_settings = *self.scorer.in_simulation, step_weights
        self.generators = [np.random.default_rng(seed) for seed in seeds]
        self.term_weights = np.zeros(batch.state.step_terms.shape)
        self.work, self.cost, self.swing, self.steps = np.ones((4, batch.size))
        self.gaps, self.lists = np.zeros((2, batch.size, len(self.is_searched)))
        self.spare_s = 0.0

    def begin_again(self, index: int, seed: int) -> None:
        self.generators[index] = np.random.default_rng(seed)
        self.work[index] = self.cost[index] = self.swing[index] = self.steps[index] = 1
        self.gaps[index] = self.lists[index] = 0

    def act(self, batch: Batch, indexes: Array) -> Array | float:
        """Step, and return the time summed over all the cores that the search keeps busy."""
        return super().act(batch, indexes) * min(batch.threads, len(indexes))

    def choose(self, batch: Batch, indexes: Array) -> Array:
        start_s, cores = time.perf_counter(), min(batch.threads, len(indexes))
        self.spare_s += (self.ms or math.inf) / 1000 * len(indexes) / cores
        self.centre_reward(batch, indexes)
        behind = self.scores_behind(batch, indexes)
        tried = self.worth_trying(batch, indexes, behind)

        sums, values = np.zeros(behind.shape), -behind
        for count in range(1, self.rollouts + 1):
            (undecided,) = np.nonzero(tried.sum(axis=1) > 1)
            if not len(undecided) or time.perf_counter() - start_s > self.spare_s:
                break
            sums[undecided] += self.outcomes(batch, indexes[undecided], tried[undecided])
            merits = sums / count - TRUST * behind / math.sqrt(count)
            values[undecided] = np.where(tried, merits, -np.inf)[undecided]
            tried &= values > values.max(axis=1, keepdims=True) - HOPELESS / math.sqrt(count)
        self.spare_s -= time.perf_counter() - start_s
        return values.argmax(axis=1)

    def centre_reward(self, batch: Batch, indexes: Array) -> None:
        """Scale the costs so that the reward has averaged zero so far, and its usual size is 1.

        With any other average, a rollout would gain just from fitting more or less work into its
        fixed number of decisions.
        """
        terms = batch.state.step_terms[indexes]
        self.work[indexes] += self.pay * terms[:, self.work_term]
        self.cost[indexes] += (terms * self.prices).sum(axis=1)
        is_centred = (self.pay > 0) & (self.cost[indexes] > 1)
        rates = np.divide(
            self.work[indexes], self.cost[indexes], np.ones(len(indexes)), where=is_centred
        )
        weights = -rates[:, None] * self.prices
        weights[:, self.work_term] = self.pay
        self.swing[indexes] += abs((terms * weights).sum(axis=1))
        self.steps[indexes] += 1
        self.term_weights[indexes] = weights * (self.steps / self.swing)[indexes, None]

    def scores_behind(self, batch: Batch, indexes: Array) -> Array:
        """How far each row's score is behind the best, in gaps. An empty row is far behind."""
        scores, masks = self.scorer.scores(batch, indexes), batch.masks(indexes)
        behind = np.where(masks, scores.max(axis=1, keepdims=True) - scores, 0)
        own = indexes, batch.state.turn["decision"][indexes]
        self.gaps[own] += behind.sum(axis=1) / masks.sum(axis=1)
        self.lists[own] += 1
        gaps = np.maximum(self.gaps[own] / self.lists[own], 1e-9)
        return np.where(masks, behind / gaps[:, None], 1e9)

    def worth_trying(self, batch: Batch, indexes: Array, behind: Array) -> Array:
        ranks = np.argsort(np.argsort(behind, kind="stable"))
        is_searched = self.is_searched[batch.state.turn["decision"][indexes], None]
        return (ranks < self.width) & (behind < MARGIN) & is_searched

    def outcomes(self, batch: Batch, indexes: Array, tried: Array) -> Array:
        """The reward that follows from each tried row, in one new future for each warehouse."""
        futures = np.array([self.generators[index].integers(2**63) for index in indexes])
        batch.allow_rollouts(*self.rollout_settings)
        terms = batch.roll_out(tried, futures, indexes)
        return (terms * self.term_weights[indexes, None]).sum(axis=2)
