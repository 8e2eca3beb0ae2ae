"""PettingZoo's AEC and parallel interfaces, wrapped around a single environment."""

from copy import deepcopy
from typing import Any

import numpy as np
from gymnasium import spaces
from gymnasium.error import ResetNeeded
from pettingzoo import AECEnv, ParallelEnv

from ..compiled import Array
from ..envs import description_of
from ..envs.adapter import METADATA
from ..envs.observations import feature_space
from ..envs.single import WarehouseEnv
from ..errors import InputError, look_up
from ..realtime.batch import RealtimeBatch
from .teams import TEAMS


class Agents:
    """The base of both interfaces. `warehouse` is the single environment that they wrap."""

    metadata: dict[str, Any] = {**METADATA, "name": "rmfs_v0", "is_parallelizable": False}  # noqa: RUF012

    def __init__(self, agents: str, env_id: str, arguments: dict[str, Any]) -> None:
        self.team = team = look_up("kind of agent", str(agents), TEAMS)
        if not issubclass(description_of(env_id).batch_type, RealtimeBatch):
            raise InputError(f"{env_id} has no robots or stations that decide. Use real time.")
        decisions = arguments.pop("decisions", None) or team.decisions
        decisions = [decisions] if isinstance(decisions, str) else decisions
        for name in sorted({*decisions} - {*team.decisions}):
            raise InputError(
                f"No {team.member} takes the decision '{name}'. Choose from: "
                f"{', '.join(team.decisions)}. Rules take the others."
            )
        self.warehouse = WarehouseEnv(env_id=env_id, decisions=decisions, **arguments)
        self.render_mode, self.agent_features = self.warehouse.render_mode, team.features
        self.members = team.described(self.batch.state)
        self.possible_agents = [f"{team.member}_{number}" for number in range(len(self.members))]
        self.numbers = {agent: number for number, agent in enumerate(self.possible_agents)}
        self.agents: list[str] = []

        rows, space = self.batch.candidates, self.warehouse.observation_space
        parts = {"action_mask": spaces.MultiBinary(rows), "own": feature_space(len(team.features))}
        whole = spaces.Dict({"observation": space, **parts})
        self.observation_spaces = {agent: deepcopy(whole) for agent in self.possible_agents}
        self.action_spaces = {agent: spaces.Discrete(rows) for agent in self.possible_agents}
        self.state_space = feature_space(self.batch.observation_size + self.members.size)
        self.blank, self.blank_mask = zeros_in(space), np.eye(1, rows, dtype=np.int8)[0]

    @property
    def batch(self) -> Any:
        return self.warehouse._warehouses.groups[0].batch

    def observation_space(self, agent: str) -> spaces.Space[Any]:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> spaces.Space[Any]:
        return self.action_spaces[agent]

    def begin(self, seed: int | None, options: dict[str, Any] | None) -> None:
        pending = self.warehouse.reset(seed=seed, options=options)
        if len(self.team.described(self.batch.state)) != len(self.possible_agents):
            self.agents = []
            raise InputError(
                f"That scenario has another number of {self.team.member}s, and the agents are "
                "fixed. Make a new environment for it."
            )
        self.agents = self.possible_agents.copy()
        self.follow(*pending)

    def play(self, action: Any) -> tuple[dict[str, float], dict[str, bool], dict[str, bool]]:
        """Take a step.

        The deciding agent gets all the reward that accrues until the next decision.
        """
        if not self.agents:
            raise ResetNeeded("Call reset before the first step, and after an episode has ended.")
        observation, reward, terminated, truncated, info = self.warehouse.step(action)
        rewards = dict.fromkeys(self.agents, 0.0) | {self.deciding: reward}
        self.follow(observation, info)
        return rewards, dict.fromkeys(rewards, terminated), dict.fromkeys(rewards, truncated)

    def follow(self, observation: Any, info: dict[str, Any]) -> None:
        state = self.batch.state
        self.pending, self.mask = observation, info.pop("action_mask").astype(np.int8)
        self.members = self.team.described(state)
        self.deciding = self.possible_agents[self.team.deciding(state)]
        self.infos = {
            agent: info | {"has_turn": bool(self.members[number, 0])}
            for agent, number in self.numbers.items()
        }

    def observe(self, agent: str) -> dict[str, Any]:
        """An agent that is not deciding sees only its own features, and may only take action 0."""
        is_deciding = agent == self.deciding
        return {
            "observation": self.pending if is_deciding else deepcopy(self.blank),
            "action_mask": self.mask if is_deciding else self.blank_mask.copy(),
            "own": self.members[self.numbers[agent]],
        }

    def state(self) -> Array:
        """The global state for a central critic: the decision's features, then each agent's own."""
        return np.concatenate([self.batch.state.observation[0], self.members.ravel()])

    def render(self) -> Any:
        return self.warehouse.render()

    def close(self) -> None:
        self.warehouse.close()


class AgentCycle(Agents, AECEnv):
    def reset(self, seed: int | None = None, options: dict[str, Any] | None = None) -> None:
        self.begin(seed, options)
        self.rewards, self._cumulative_rewards = (dict.fromkeys(self.agents, 0.0) for _ in "12")
        self.terminations, self.truncations = (dict.fromkeys(self.agents, False) for _ in "12")
        self.agent_selection = self.deciding

    def step(self, action: Any) -> None:
        agent = self.agent_selection if self.agents else ""
        if agent and (self.terminations[agent] or self.truncations[agent]):
            self._was_dead_step(action)
            return
        self.rewards, self.terminations, self.truncations = self.play(action)
        self._cumulative_rewards[agent] = self.rewards[agent]
        self.agent_selection = self.deciding


class Parallel(Agents, ParallelEnv):
    def reset(
        self, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        self.begin(seed, options)
        return {agent: self.observe(agent) for agent in self.agents}, self.infos

    def step(self, actions: dict[str, Any]) -> tuple[dict[str, Any], ...]:
        if self.agents and self.deciding not in actions:
            raise InputError(f"It is the turn of {self.deciding}. Give an action for that agent.")
        rewards, terminations, truncations = self.play(self.agents and actions[self.deciding])
        observations = {agent: self.observe(agent) for agent in self.agents}
        if terminations[self.deciding] or truncations[self.deciding]:
            self.agents = []
        return observations, rewards, terminations, truncations, self.infos


def zeros_in(space: Any) -> Any:
    if isinstance(space, spaces.Dict):
        return {name: zeros_in(part) for name, part in space.items()}
    return np.zeros(space.shape, space.dtype)
