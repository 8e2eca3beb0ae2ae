"""Record a stretch of one episode, for a replay or for a report's maps."""

import numpy as np

from rmfs_gym import InputError
from rmfs_gym.decisions import Batch
from rmfs_gym.envs import Description
from rmfs_gym.view.recorder import Recorder, Stretch
from rmfs_gym.view.scenes import Camera
from rmfs_gym.view.trace import Trace

from ..progress import Report
from .base import Policy

ONLY_WAREHOUSE = np.array([0])


def recorder_of(env: Description) -> type[Recorder]:
    if env.recorder is None:
        raise InputError(f"{env.id} has no floor to replay. Use rmfs evaluate.")
    return env.recorder


def record(
    policy: Policy,
    env: Description,
    batch: Batch,
    stretch: Stretch,
    with_choices: bool,
    report: Report,
) -> Trace:
    """Record a trace. The batch must have one warehouse, which has just been reset."""
    assert env.camera
    assert issubclass(env.camera, Camera)
    recorder = recorder_of(env)(env.camera(batch), stretch)
    recorder.look()
    while not recorder.is_done:
        if policy.takes_own_steps:
            policy.act(batch, ONLY_WAREHOUSE)
        else:
            decide(policy, recorder, with_choices and recorder.now_s >= recorder.start_s)
        recorder.look()
        report(min(recorder.now_s / recorder.end_s, 1))
    return recorder.trace()


def decide(policy: Policy, recorder: Recorder, is_shown: bool) -> None:
    batch = recorder.batch
    is_own = policy.decisions is None or batch.pending(0).label in policy.decisions
    row = int((policy.choose(batch, ONLY_WAREHOUSE) if is_own else batch.rule_actions())[0])
    if is_shown:
        scores = policy.scores(batch, ONLY_WAREHOUSE) if is_own else None
        recorder.note_choice(row, None if scores is None else scores[0], by_rule=not is_own)
    batch.step(row)
