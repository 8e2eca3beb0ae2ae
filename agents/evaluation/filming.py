"""Play one episode of a policy, and record a stretch of it."""

from dataclasses import dataclass

import numpy as np

from rmfs_gym.decisions import Decision
from rmfs_gym.realtime import RealtimeBatch
from rmfs_gym.scenario import Scenario, WaveScenario
from rmfs_gym.view.choices import describe_choice
from rmfs_gym.view.film import Film
from rmfs_gym.view.realtime_recorder import LOG_ENTRIES, RealtimeRecorder
from rmfs_gym.view.recorder import Recorder
from rmfs_gym.view.wave_recorder import WaveRecorder
from rmfs_gym.wave import WaveBatch

from ..policies.base import Policy
from ..policies.planning import WavePolicy
from ..progress import Report, silent

SLOT = np.array([0])


@dataclass(frozen=True)
class Stretch:
    length: float
    """Hours, or waves."""
    start_h: float | None = None
    """If unset, when the warm-up is over and there is something to decide."""


def film(
    policy: Policy,
    scenario: Scenario,
    seed: int,
    stretch: Stretch,
    with_choices: bool = False,
    report: Report = silent,
) -> Film:
    """The episode is the one that an evaluation plays on that seed."""
    recorder = start_recording(policy, scenario, seed, stretch)
    batch = recorder.batch
    recorder.look()
    while not recorder.is_done:
        if isinstance(policy, WavePolicy):
            policy.act(batch, SLOT)
        else:
            decide(policy, recorder, with_choices and recorder.now_s >= recorder.start_s)
        recorder.look()
        report(min(recorder.now_s / recorder.end_s, 1))
    return recorder.film()


def start_recording(policy: Policy, scenario: Scenario, seed: int, stretch: Stretch) -> Recorder:
    candidates, rules = policy.candidates, policy.rules
    batch = (
        WaveBatch(scenario, 1, None, candidates, rules)
        if isinstance(scenario, WaveScenario)
        else RealtimeBatch(scenario, 1, None, candidates, rules, log_entries=LOG_ENTRIES)
    )
    policy.begin(batch, [seed])
    batch.reset([seed])
    if isinstance(batch, WaveBatch):
        return WaveRecorder(batch, int(stretch.length))
    usual_s = max(
        batch.state.settings["warmup_s"], batch.state.status["now_s"][0] * ~batch.ended[0]
    )
    start_s = float(usual_s) if stretch.start_h is None else 3600 * stretch.start_h
    return RealtimeRecorder(batch, start_s, 3600 * stretch.length)


def decide(policy: Policy, recorder: Recorder, is_shown: bool) -> None:
    batch = recorder.batch
    kind = Decision(batch.state.turn["decision"][0]).label
    is_own = policy.decisions is None or kind in policy.decisions
    row = int(policy.choose(batch, SLOT)[0] if is_own else batch.rule_actions(policy.rules)[0])
    if is_shown:
        scores = policy.scores(batch, SLOT) if is_own else None
        own_scores = None if scores is None else scores[0]
        choice = describe_choice(batch, recorder.now_s, own_scores, by_rule=not is_own)
        recorder.choices.append(choice._replace(taken=row % len(choice.rows)))
    batch.step(row)
