"""Play episodes: timed or not, recorded or not."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rmfs_gym.decisions import Batch, Rules
from rmfs_gym.decisions.finite import FiniteBatch
from rmfs_gym.envs import Description, description_for
from rmfs_gym.envs.rewards import Reward
from rmfs_gym.scenario import Scenario
from rmfs_gym.view.recorder import Stretch

from ..progress import Report, silent
from .base import Policy, Scorer
from .recording import record, recorder_of
from .tables import table_of

SIDE_BY_SIDE, LOGGED_SIDE_BY_SIDE = 32, 2
"""Episodes per batch, without and with event logs, which take much memory."""
TIMED_DECISIONS = 500
"""Decisions on which a scorer is timed. The simulation then plays on alone, several times as
fast."""
FIRST_STRETCH, STRETCH_S = 16, 0.1
"""The number of decisions between two pauses starts at `FIRST_STRETCH`, and doubles until a stretch
takes `STRETCH_S` seconds."""


@dataclass(frozen=True)
class Episode:
    seed: int
    measures: dict[str, float]
    terms: dict[str, float]
    """The reward terms of the measured time."""
    timeline: dict[str, list[float]] = field(default_factory=dict, compare=False)
    recording: Any = field(default=None, compare=False, repr=False)
    """The trace or the event log, if `play` was asked for one."""

    def score(self, env: Description, reward: Reward) -> float:
        """The episode's score under this reward. Higher is better."""
        return env.score(reward, self.measures, list(self.terms.values()))


def play(
    policy: Policy,
    scenario: Scenario,
    seeds: Sequence[int],
    report: Report = silent,
    *,
    timed: bool = True,
    rules: Sequence[Rules] | None = None,
    trace: Stretch | None = None,
    with_choices: bool = False,
    log_entries: int = 0,
    finish: Callable[[Episode], Episode] = lambda episode: episode,
) -> list[Episode]:
    """Play an episode for each seed.

    - `timed`: whether to measure `decision_ms`. Rules run in the simulation, and are never timed.
    - `rules`: a rule set for each seed, in place of the policy's own.
    - `trace`: a stretch to record for a replay, with its candidate lists if `with_choices`. The
      episode stops at the end of the stretch, and has no measures.
    - `log_entries`: the room for a recorded event log.
    - `finish`: called with each whole episode once its batch has ended. Its result is kept in place
      of the episode, so it can write out a log and drop it.
    """
    env = description_for(scenario, policy.env)
    if (
        trace is None
        and policy.decisions != ()
        and (table := table_of(policy, scenario)) is not None
    ):
        policy = Policy(policy.rules, env)
    else:
        table = None
    decisions = policy.decisions
    more: dict[str, Any] = {"log_entries": log_entries} if log_entries else {}
    if trace is not None:
        more = recorder_of(env).batch_settings
        decisions = decisions if policy.takes_own_steps else env.traced_decisions(decisions)

    episodes: list[Episode] = []
    side_by_side = 1 if trace is not None else LOGGED_SIDE_BY_SIDE if log_entries else SIDE_BY_SIDE
    while own := seeds[len(episodes) :][:side_by_side]:
        done, size = len(episodes), len(own)
        own_rules = rules[done : done + size] if rules else policy.rules
        settings = decisions, policy.candidates, own_rules, policy.threads_for(size)
        batch = env.make_batch(scenario, size, *settings, **more)
        if table is not None and isinstance(batch, FiniteBatch):
            batch.follow(table)

        def show(share: float, done: int = done, size: int = size) -> None:
            report((done + share * size) / len(seeds))

        policy.begin(batch, own)
        if trace is not None:
            batch.reset(own)
            recording = record(policy, env, batch, trace, with_choices, show)
            episodes.append(Episode(own[0], {}, {}, recording=recording))
            continue
        timings = run_to_end(policy, batch, own, timed, show)
        for index, seed in enumerate(own):
            measures = batch.measures(index) | timings[index] | policy.remarks(index)
            log = batch.log(index).copy() if log_entries else None  # type: ignore[attr-defined]
            terms = batch.ledger(index)["measured"]
            episodes.append(finish(Episode(seed, measures, terms, batch.timeline(index), log)))
    return episodes


def run_to_end(
    policy: Policy, batch: Batch, seeds: Sequence[int], timed: bool, report: Report
) -> list[dict[str, float]]:
    """Play the episodes to their ends. Return each one's `decision_ms`, if it was measured."""
    in_python = math.inf if policy.decisions != () else 0
    if isinstance(policy, Scorer):
        in_python = TIMED_DECISIONS if timed else 0
    if not in_python:
        hand_over(policy, batch)
    batch.reset(seeds)
    thinking_s, decisions = np.zeros((2, batch.size))
    while len(indexes := np.flatnonzero(~batch.ended)) and decisions.max() < in_python:
        thinking_s[indexes] += policy.act(batch, indexes)
        decisions[indexes] += 1
        report(batch.elapsed().mean())
    if len(indexes) and in_python:
        hand_over(policy, batch)
        policy.act(batch, indexes)

    stretch = FIRST_STRETCH
    while len(indexes := np.flatnonzero(~batch.ended)):  # Progress and Ctrl-C wait for each pause.
        report(batch.elapsed().mean())
        start_s = time.perf_counter()
        batch.pause_after(stretch)
        batch.go_on(indexes)
        stretch *= 2 if time.perf_counter() - start_s < STRETCH_S else 1
    report(1)
    thinking_ms = 1000 * thinking_s / np.maximum(decisions, 1)
    return [{"decision_ms": ms} if in_python else {} for ms in thinking_ms.tolist()]


def hand_over(policy: Policy, batch: Batch) -> None:
    """Let the simulation decide by itself after its next command, up to a first pause."""
    if isinstance(policy, Scorer):
        batch.score_by(*policy.in_simulation)
    batch.pause_after(FIRST_STRETCH)
