"""An agent that plans: it plays each wave in many copies of the warehouse, and keeps the best."""

import numpy as np
from pydantic import Field

from rmfs_gym import WaveV0
from rmfs_gym.decisions.copies import fork_into
from rmfs_gym.envs.rewards import Reward
from rmfs_gym.rules import Decision
from rmfs_gym.scenario import WaveScenario
from rmfs_gym.scenario.section import Section
from rmfs_gym.seeds import FOLLOWING_SEEDS
from rmfs_gym.wave import Plan, Problem, WaveBatch

from ..playing.lookahead import MOST_ROLLOUTS
from ..ppo.policy import AgentPolicy
from .wave_policy import WavePolicy


class AgentOptions(Section):
    rollouts: int = Field(ge=1, le=MOST_ROLLOUTS)
    """Number of times that the agent simulates each wave. The best attempt is played."""


class RolloutPolicy(WavePolicy):
    def __init__(
        self, agent: AgentPolicy, rollouts: int, scenario: WaveScenario, reward: Reward
    ) -> None:
        super().__init__(agent.rules)
        self.agent, self.candidates = agent, agent.candidates
        self.weights = WaveV0().reward_weights(reward)
        self.copies = WaveBatch(scenario, rollouts, None, agent.candidates, agent.rules)

    def plan(self, batch: WaveBatch, index: int, problem: Problem) -> Plan:
        """Return the best rollout's plan. The first rollout is greedy, and the others sample."""
        copies, wave = self.copies, int(batch.wave[index])
        generator = np.random.default_rng([self.seeds[index], wave])
        seeds = generator.integers(FOLLOWING_SEEDS.start, FOLLOWING_SEEDS[-1], copies.size)
        fork_into(copies, batch, index, seeds)
        learned = self.agent.decisions
        is_learned = np.array([not learned or kind.label in learned for kind in Decision])
        rewards = np.zeros(copies.size)
        while len(indexes := np.flatnonzero(copies.wave == wave)):
            logits = self.agent.scores(copies, indexes)
            noise = generator.gumbel(size=logits.shape) * (indexes > 0)[:, None]
            drawn = (logits + noise).argmax(1)
            is_agents = is_learned[copies.state.turn["decision"][indexes]]
            copies.step(np.where(is_agents, drawn, copies.rule_actions()[indexes]), indexes)
            rewards[indexes] += copies.state.step_terms[indexes] @ self.weights
        return copies.plan_of(int(rewards.argmax()), wave, batch.waiting(index))
