"""The agents that come with the package."""

import os
from pathlib import Path

TRAINED = Path(__file__).parent.parent / "trained"
SHIPPED_AGENTS = {
    "ppo-throughput": ("RMFS-Realtime-v0", "throughput"),
    "ppo-energy": ("RMFS-Realtime-v0", "energy"),
    "ppo-throughput-v1": ("RMFS-Realtime-v1", "throughput"),
    "ppo-energy-v1": ("RMFS-Realtime-v1", "energy"),
    "ppo-wave": ("RMFS-Wave-v0", "energy"),
    "ppo-cobots": ("RMFS-Cobots-v0", "distance"),
}
"""The run folders in there, each with its environment and its reward."""


def located(run: str | os.PathLike[str]) -> Path:
    """A shipped agent's name, or a path. A folder of that name does not hide the agent."""
    return TRAINED / run if run in SHIPPED_AGENTS else Path(run)
