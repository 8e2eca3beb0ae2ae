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
"""The agents that commands play by default, each with its environment and its reward."""
LATER_AGENTS = {
    "ppo-throughput-mixed": ("RMFS-Realtime-v1", "throughput"),
    "ppo-energy-mixed": ("RMFS-Realtime-v1", "energy"),
    "ppo-energy-graph": ("RMFS-Realtime-v1", "energy"),
    "ppo-wave-graph": ("RMFS-Wave-v0", "energy"),
}
"""Agents that play only when a user names them. They were added after release 0.2, so users may
have run folders of the same names."""
SHIPPED_AGENTS = USUAL_AGENTS | LATER_AGENTS


def is_shipped(run: str | os.PathLike[str]) -> bool:
    """Whether `run` means a shipped agent, and not a folder of the same name.

    A user's run folder takes precedence only over the names in `LATER_AGENTS`.
    """
    return run in USUAL_AGENTS or (run in LATER_AGENTS and not Path(run, "run.json").is_file())


def located(run: str | os.PathLike[str]) -> Path:
    """The folder of the shipped agent named `run`, or else `run` as a path."""
    return TRAINED / run if is_shipped(run) else Path(run)
