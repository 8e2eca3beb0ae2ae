"""What the benchmarks of agents share: paired episodes on test seeds, and a command line."""

import os
import sys
from collections.abc import Callable, Mapping
from pathlib import Path

from rmfs_agents.evaluation.comparison import Comparison
from rmfs_agents.evaluation.names import policy_for
from rmfs_agents.evaluation.table import percent
from rmfs_agents.playing.base import Policy
from rmfs_agents.playing.episodes import play

DATA = Path(os.environ.get("RMFS_DATA", ""))
RMFS = Path(sys.executable).with_name("rmfs")


def compare(
    policies: Mapping[str, str | Policy], scenario, aim: str, seeds: int, env=None
) -> Comparison:
    """The first is the baseline."""
    scenario, episodes = scenario.on_part("test"), {}
    for label, own in policies.items():
        policy = policy_for(own, scenario, aim, env) if isinstance(own, str) else own
        episodes[label] = play(policy, scenario, range(seeds))
    return Comparison(scenario, aim, range(seeds), next(iter(policies)), episodes)


def change(results: Comparison, label: str, rival: str) -> str:
    """In the measure that the aim is about."""
    measure = results.lead_column.measure
    gain = percent(results.difference(label, measure, rival), results.mean(rival, measure).mean)
    return gain * (label != rival)


def run_part(usage: str, *parts: Callable[..., None]) -> None:
    """The one that the first argument names, with the others."""
    by_name = {part.__name__.replace("_", "-"): part for part in parts}
    if not (part := by_name.get("".join(sys.argv[1:2]).replace("_", "-"))):
        sys.exit(usage)
    part(*sys.argv[2:])
