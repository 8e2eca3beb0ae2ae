"""The real-time warehouse for PettingZoo, with robots or stations as its agents."""

from importlib.util import find_spec
from typing import Any

from ..errors import InputError


def aec_env(agents: str = "robots", env: str = "RMFS-Realtime-v1", **arguments: Any) -> Any:
    """A PettingZoo environment in which the agents [take turns](multi-agent.md).

    - `agents`: `robots` or `stations`.
    - `env`: the id of a real-time environment.
    - `arguments`: as for `gym.make`.

    ```python
    import rmfs_gym

    env = rmfs_gym.aec_env(agents="stations", scenario="realtime-small")
    env.reset(seed=0)
    for agent in env.agent_iter(100):
        observation, reward, terminated, truncated, info = env.last()
        env.step(None if terminated or truncated else 0)
    ```
    """
    check_installed()
    from .environments import AgentCycle

    return AgentCycle(agents, env, arguments)


def parallel_env(agents: str = "robots", env: str = "RMFS-Realtime-v1", **arguments: Any) -> Any:
    """A PettingZoo parallel environment, with the same arguments as `aec_env`.

    Each step is still one agent's decision. The other agents' actions in that step are ignored.

    ```python
    import rmfs_gym

    env = rmfs_gym.parallel_env(agents="robots", scenario="realtime-small")
    observations, infos = env.reset(seed=0)
    observations, rewards, *_ = env.step(dict.fromkeys(env.agents, 0))
    ```
    """
    check_installed()
    from .environments import Parallel

    return Parallel(agents, env, arguments)


def check_installed() -> None:
    if not find_spec("pettingzoo"):
        raise InputError("This needs PettingZoo. Install it with: pip install pettingzoo")
