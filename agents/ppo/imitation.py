"""Teach the network to predict what look-ahead rollouts find and a linear scorer misses.

A trial is a decision at which the scorer's best few candidates were each rolled out on the same
sampled future. A gap is the distance from the best score of a candidate list to its mean score.
"""

import math
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor

from rmfs_gym.compiled import Array
from rmfs_gym.decisions import Batch
from rmfs_gym.scenario import Scenario
from rmfs_gym.seeds import TRAINING_SEEDS

from ..playing.lookahead import Budget, Lookahead
from ..progress import Report, console
from ..runs.config import TrainingConfig
from ..tuned.scorer import LinearScorer
from .credit import linear_residuals
from .network import CandidateScorer

WAREHOUSES, MOST_TRIALS = 64, 1_000_000
EPOCHS, MINIBATCH, LEARNING_RATE, WEIGHT_DECAY = 12, 1024, 6e-3, 0.1
GAPS_PER_REWARD = 0.35
"""Weight of the network's forecast relative to the scorer, in score gaps per unit of reward."""


class Trials(NamedTuple):
    """The observations and returns of trials. `width` is the most candidates that a trial has."""

    rows: Array  # (trials, width, features)
    context: Array  # (trials, context features)
    tried: Array  # (trials, width), whether the candidate was rolled out
    outcomes: Array  # (trials, width), the return of its rollout


class RecordingLookahead(Lookahead):
    """A look-ahead that records the outcomes of its rollouts, but plays the scorer's choice."""

    def trials(self, scenario: Scenario, decisions: float, seed: int, report: Report) -> Trials:
        """Collect trials until `decisions` decisions have been simulated, rollouts included."""
        settings = self.decisions, self.candidates, self.rules, self.threads_for(WAREHOUSES)
        batch = self.env.make_batch(scenario, WAREHOUSES, *settings)
        first = np.random.default_rng(seed).integers(len(TRAINING_SEEDS) - WAREHOUSES)
        self.begin(batch, seeds := TRAINING_SEEDS[first : first + WAREHOUSES])
        batch.reset(seeds)
        found, played, count = [], 0, 0
        while (share := max(played / decisions, count / MOST_TRIALS)) < 1:
            report(share)
            found.append(self.try_and_step(batch))
            played += batch.size + self.depth * found[-1].tried.sum()
            count += len(found[-1].tried)
            if batch.ended.any():
                batch.reset_to_following_seeds(batch.ended.copy())
        return Trials(*map(np.concatenate, zip(*found, strict=True)))

    def try_and_step(self, batch: Batch) -> Trials:
        warehouses, features = np.arange(batch.size), len(self.env.features)
        self.centre_reward(batch, warehouses)
        behind = self.scores_behind(batch, warehouses)
        tried = self.worth_trying(batch, warehouses, behind)
        (indexes,) = np.nonzero(tried.sum(axis=1) > 1)
        outcomes = self.outcomes(batch, indexes, tried[indexes])
        best = np.arange(len(indexes))[:, None], np.argsort(behind[indexes])[:, : self.width]
        seen = batch.state.observation[indexes].astype(np.float16)
        rows, context = np.split(seen, [batch.candidates * features], axis=1)
        rows = rows.reshape(len(indexes), batch.candidates, features)
        batch.step(behind.argmin(axis=1))
        return Trials(rows[best], context.copy(), tried[indexes][best], outcomes[best])

    def mean_gaps(self) -> tuple[float, dict[Any, float]]:
        """The mean gaps so far, in the scorer's own units.

        Returns one gap for all kinds of decision that are rolled out, and one for each other kind.
        """
        gaps, lists, searched = self.gaps.sum(axis=0), self.lists.sum(axis=0), self.is_searched
        kinds = self.env.batch_type.decision_kinds
        others = {k: gaps[k] / lists[k] for k in kinds if gaps[k] and not searched[k]}
        return gaps[searched].sum() / max(lists[searched].sum(), 1), others


def imitate(
    network: CandidateScorer,
    scorer: LinearScorer,
    config: TrainingConfig,
    scenario: Scenario,
    report: Report,
) -> None:
    """Make the network's logits the scorer's, plus a forecast of what rollouts would add."""
    env = config.environment_for(scenario)
    lookahead = RecordingLookahead(
        scorer, env, env.reward_or_default(config.reward), Budget(rollouts=1)
    )
    decisions = config.ppo.imitation * config.steps * config.tuning.decisions_per_step
    trials = lookahead.trials(
        scenario.on_part("training"), decisions, config.seed, lambda share: report(0.9 * share)
    )
    fit(network, trials, lambda share: report(0.9 + 0.1 * share))

    gap, other_gaps = lookahead.mean_gaps()
    for layer in (network.score, network.score_directly):
        layer.weight.data *= config.ppo.sharpness * GAPS_PER_REWARD * gap
    for column, name in enumerate(env.features):
        # Decisions with small gaps get larger weights, or the network's noise would decide them.
        stretch = max(gap / other_gaps.get(env.batch_type.decision_of(name), math.inf), 1)
        weight = config.ppo.sharpness * stretch * scorer.weights.get(name, 0.0)
        network.score_directly.weight.data[0, column] += weight


def fit(network: CandidateScorer, trials: Trials, report: Report) -> None:
    """Fit the network to the nonlinear part of the outcomes.

    The linear part is better tuned on whole episodes.
    """
    if (steps := EPOCHS * len(trials.rows) // MINIBATCH) < EPOCHS:
        console.print(
            f"Imitation is left out, because it has {len(trials.rows):,} decisions to learn from, "
            f"and needs {MINIBATCH:,}. Raise the steps, or ppo.imitation."
        )
        return
    rows, context, tried, outcomes = map(torch.from_numpy, trials)
    differences = centred(rows, tried[..., None]).flatten(0, 1)
    targets = linear_residuals(centred(outcomes, tried).flatten(), differences).view(tried.shape)
    optimizer = torch.optim.AdamW(network.parameters(), weight_decay=WEIGHT_DECAY)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, LEARNING_RATE, steps, pct_start=0.1)
    for step in range(steps):
        minibatch = torch.randint(len(rows), (MINIBATCH,))
        forecasts = network.logits(rows[minibatch].float(), context[minibatch].float())
        optimizer.zero_grad()
        (centred(forecasts, tried[minibatch]) - targets[minibatch]).square().mean().backward()
        optimizer.step()
        schedule.step()
        report(step / steps)
    optimizer.zero_grad()


def centred(values: Tensor, tried: Tensor) -> Tensor:
    """Subtract each decision's mean, since only differences among its candidates matter."""
    return (values - (values * tried).sum(1, keepdim=True) / tried.sum(1, keepdim=True)) * tried
