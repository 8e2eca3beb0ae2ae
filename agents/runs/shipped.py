"""The agents that come with the package."""

import os
from pathlib import Path

TRAINED = Path(__file__).parent.parent / "trained"
USUAL_AGENTS = {
    "ppo-throughput": ("RMFS-Realtime-v0", "throughput"),
    "ppo-energy": ("RMFS-Realtime-v0", "energy"),
    "ppo-throughput-v1": ("RMFS-Realtime-v1", "throughput"),
    "ppo-energy-v1": ("RMFS-Realtime-v1", "energy"),
    "ppo-wave": ("RMFS-Wave-v0", "energy"),
    "ppo-cobots": ("RMFS-Cobots-v0", "distance"),
}
"""The run folders in there that are shown unasked, each with its environment and its reward."""
LATER_AGENTS = {
    "ppo-throughput-mixed": ("RMFS-Realtime-v1", "throughput"),
    "ppo-energy-mixed": ("RMFS-Realtime-v1", "energy"),
    "ppo-energy-graph": ("RMFS-Realtime-v1", "energy"),
    "ppo-wave-graph": ("RMFS-Wave-v0", "energy"),
}
"""Agents that play only when they are named. Users may have run folders of these names."""
SHIPPED_AGENTS = USUAL_AGENTS | LATER_AGENTS


def is_shipped(run: str | os.PathLike[str]) -> bool:
    """A folder does not hide an agent of its name, unless it is a run and the agent came later."""
    return run in USUAL_AGENTS or (run in LATER_AGENTS and not Path(run, "run.json").is_file())


def located(run: str | os.PathLike[str]) -> Path:
    """From a shipped agent's name, or a path."""
    return TRAINED / run if is_shipped(run) else Path(run)
