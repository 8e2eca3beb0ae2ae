"""Bring the episodes of one batch to their end, inside the simulation as far as possible."""

import math
import time
from collections.abc import Sequence

import numpy as np

from rmfs_gym.decisions import Batch

from ..progress import Report, silent
from .base import Policy, Scorer

TIMED_DECISIONS = 500
"""A scorer takes so many from Python. The simulation takes the rest, several times as fast."""
FIRST_STRETCH, STRETCH_S = 16, 0.1
"""The decisions between two pauses of the simulation double until they take this long."""


def finish(policy: Policy, batch: Batch, seeds: Sequence[int], report: Report = silent) -> None:
    """Play an episode in each slot."""
    if policy.decisions == () or isinstance(policy, Scorer):
        hand_over(policy, batch)
        batch.reset(seeds)
        play_on(batch, report)
    else:
        finish_timed(policy, batch, seeds, report)


def finish_timed(policy: Policy, batch: Batch, seeds: Sequence[int], report: Report) -> list[float]:
    """Also return the policy's milliseconds for a decision, in each slot."""
    policy.begin(batch, seeds)
    batch.reset(seeds)
    thinking_s, decisions = np.zeros((2, len(seeds)))
    most = TIMED_DECISIONS if isinstance(policy, Scorer) else math.inf
    while len(slots := np.flatnonzero(~batch.ended)) and decisions.max() < most:
        thinking_s[slots] += policy.act(batch, slots)
        decisions[slots] += 1
        report(batch.elapsed().mean())
    if len(slots):
        hand_over(policy, batch)
        policy.act(batch, slots)
        play_on(batch, report)
    return (1000 * thinking_s / np.maximum(decisions, 1)).tolist()


def hand_over(policy: Policy, batch: Batch) -> None:
    """After its next command the simulation decides by itself, up to a first pause."""
    if isinstance(policy, Scorer):
        batch.score_by(*policy.compiled(batch))
    batch.pause_after(FIRST_STRETCH)


def play_on(batch: Batch, report: Report) -> None:
    """In stretches, since progress and Ctrl-C have to wait for the end of a compiled call."""
    stretch = FIRST_STRETCH
    while len(slots := np.flatnonzero(~batch.ended)):
        report(batch.elapsed().mean())
        start_s = time.perf_counter()
        batch.pause_after(stretch)
        batch.go_on(slots)
        if time.perf_counter() - start_s < STRETCH_S:
            stretch *= 2
    batch.pause_after(0)
    report(1)
