"""Simulate a slotting beside its baseline on the later orders, and say what came of it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from rmfs_gym.errors import warn
from rmfs_gym.scenario import RealtimeScenario
from rmfs_gym.seeds import TEST_SEEDS

from ...evaluation.results import interval
from ...evaluation.table import percent
from ...pages.page import Table
from ...playing.base import Policy
from ...statistics import Estimate, estimate, paired
from ..task import Task
from .trials import TITLES, Trial, trial

SEEDS, LATER_H = TEST_SEEDS[:8], 100
BEHIND = 0.85
PERIODS = {"at first": "at_first", f"after {LATER_H} h": "later_on"}
Trials = dict[str, dict[str, Trial]]
"""Trials by period, and within a period the baseline's and then the slotting's."""


def judged(policy: Policy, scenarios: Mapping[str, RealtimeScenario], task: Task) -> Trials:
    """Simulate each scenario in each period. Ctrl-C skips the remaining trials."""
    trials: Trials = {}
    for period, hours in zip(PERIODS, ({}, {"warmup_h": LATER_H}), strict=True):
        found = {}
        for name, scenario in scenarios.items():
            if task.interrupt.is_set():
                return trials
            found[name] = trial(policy, scenario.on_part("test"), SEEDS, **hours)
        trials[period] = found
    return trials


def change(trials: Mapping[str, Trial], measure: str) -> tuple[Estimate, float]:
    """The slotting's paired difference from the baseline, and the baseline's mean."""
    baseline, own = (each[measure] for each in trials.values())
    return paired(own, baseline), estimate(baseline).mean


def verdict(trials: Trials, orders: str) -> str:
    if not trials:
        return "The slotting was stopped before it was judged, so any saving is unproven."
    baseline, _ = next(iter(trials.values()))
    changes = {period: change(own, "visits_per_unit") for period, own in trials.items()}
    for period, (added, _) in changes.items():
        if not added.mean + np.nan_to_num(added.margin) < 0:
            warn(f"On {orders}, the slotting shows no clear saving of visits {period}.")
    said = " and ".join(f"{percent(*own)} {period}" for period, own in changes.items())
    return f"Pod visits per unit on {orders}, against {baseline}: {said}."


def check_replenishment(trials: Trials, factor: float) -> None:
    """Warn if the slotting gets well under `factor` times the baseline's puts per unit.

    Replenishment then falls behind, and the stock runs down.
    """
    for period, own in trials.items():
        added, usual = change(own, "puts_per_unit")
        if usual + added.mean + added.margin < BEHIND * factor * usual:
            warn(
                f"With this slotting, replenishment falls behind {period}, so part of any saving "
                "comes from running the stock down. Raise fleet.robots and "
                f"fleet.replenishment_robots{', or lower --puts' * (factor > 1)}."
            )
            return


def table_of(trials: Trials) -> Table:
    rows = [["", *(title for title, _ in TITLES.values())]]
    for period, own in trials.items():
        for name, found in own.items():
            means = (factor * estimate(found[key]).mean for key, (_, factor) in TITLES.items())
            rows.append([f"{name}, {period}", *(f"{mean:.2f}" for mean in means)])
        rows.append(["change", *(percent(*change(own, measure)) for measure in TITLES)])
    return Table("", rows, "change", f"Means of {len(SEEDS)} paired seeds, with 95% intervals.")


def facts_of(trials: Trials) -> dict[str, Any]:
    return {
        PERIODS[period]: {
            role: {measure: interval(estimate(values)) for measure, values in found.items()}
            for role, found in zip(("baseline", "slotted"), own.values(), strict=True)
        }
        for period, own in trials.items()
    }
