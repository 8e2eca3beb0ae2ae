"""Play one episode of a policy, and record a stretch of it."""

import numpy as np

from rmfs_gym import InputError
from rmfs_gym.envs import Description, description_for
from rmfs_gym.scenario import Scenario
from rmfs_gym.view.film import Film
from rmfs_gym.view.recorder import Recorder, Stretch
from rmfs_gym.view.scenes import Camera

from ..policies.base import Policy
from ..progress import Report, silent

SLOT = np.array([0])


def recorder_of(env: Description) -> type[Recorder]:
    if env.recorder is None:
        raise InputError(f"{env.id} has no floor to replay. Use rmfs evaluate.")
    return env.recorder


def film(
    policy: Policy,
    scenario: Scenario,
    seed: int,
    stretch: Stretch,
    with_choices: bool = False,
    report: Report = silent,
) -> Film:
    """The episode is the one that an evaluation plays on that seed, but for rounding."""
    env = description_for(scenario, policy.env)
    settings = recorder_of(env).batch_settings
    batch = env.make_batch(
        scenario,
        1,
        policy.decisions if policy.takes_own_steps else env.filmed_decisions(policy.decisions),
        policy.candidates,
        policy.rules,
        **settings,
    )
    policy.begin(batch, [seed])
    batch.reset([seed])
    assert env.camera
    assert issubclass(env.camera, Camera)
    recorder = recorder_of(env)(env.camera(batch), stretch)
    recorder.look()
    while not recorder.is_done:
        if policy.takes_own_steps:
            policy.act(batch, SLOT)
        else:
            decide(policy, recorder, with_choices and recorder.now_s >= recorder.start_s)
        recorder.look()
        report(min(recorder.now_s / recorder.end_s, 1))
    return recorder.film()


def decide(policy: Policy, recorder: Recorder, is_shown: bool) -> None:
    batch = recorder.batch
    is_own = policy.decisions is None or batch.pending(0).label in policy.decisions
    scores = policy.scores(batch, SLOT) if is_own else None
    if scores is not None:
        row = int(scores.argmax())
    else:
        row = int((policy.choose(batch, SLOT) if is_own else batch.rule_actions())[0])
    if is_shown:
        recorder.note_choice(row, None if scores is None else scores[0], by_rule=not is_own)
    batch.step(row)
