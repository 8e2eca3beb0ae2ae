from types import SimpleNamespace

import pytest

from rmfs_gym.compiled import announcing


def test_a_planners_first_decision_is_not_charged_for_compiling(monkeypatch):
    now = SimpleNamespace(s=100.0)
    monkeypatch.setattr(announcing, "time", SimpleNamespace(perf_counter=lambda: now.s))
    elapsed_s = announcing.stopwatch()
    now.s += 2
    with announcing.announcing():
        now.s += 30
    now.s += 1
    assert elapsed_s() == pytest.approx(3)
