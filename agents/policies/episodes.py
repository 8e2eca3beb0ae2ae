"""Play whole episodes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from rmfs_gym.compiled import Array
from rmfs_gym.compiled.cores import available_cores
from rmfs_gym.decisions import Batch, Rules
from rmfs_gym.decisions.finite import FiniteBatch
from rmfs_gym.envs import Description, description_for
from rmfs_gym.envs.rewards import Reward
from rmfs_gym.scenario import Scenario

from ..progress import Report, silent
from .base import Policy, Scorer
from .playthrough import finish, finish_timed
from .tables import table_of

SIDE_BY_SIDE = 32
"""Episodes in one batch."""


@dataclass(frozen=True)
class Episode:
    seed: int
    measures: dict[str, float]
    terms: dict[str, float]
    """The reward terms of the measured time."""
    timeline: dict[str, list[float]] = field(default_factory=dict, compare=False)

    def score(self, env: Description, reward: Reward) -> float:
        """How well it served the reward's aim. Higher is better."""
        return env.score(reward, self.measures, list(self.terms.values()))


def play(
    policy: Policy, scenario: Scenario, seeds: Sequence[int], report: Report = silent
) -> list[Episode]:
    table = None if policy.decisions == () else table_of(policy, scenario)
    if policy.decisions == () or table is not None:
        env = description_for(scenario, policy.env)
        rules = policy.rules or env.parse_rules(None)
        return play_rules([rules] * len(seeds), scenario, seeds, report, env, table)
    episodes: list[Episode] = []
    for some, show in in_batches(len(seeds), report):
        batch = policy.make_batch(scenario, len(seeds[some]))
        thinking_ms = finish_timed(policy, batch, seeds[some], show)
        episodes += [
            episode_of(batch, slot, seed, decision_ms=thinking_ms[slot], **policy.remarks(slot))
            for slot, seed in enumerate(seeds[some])
        ]
    return episodes


def play_untimed(
    policy: Policy, scenario: Scenario, seeds: Sequence[int], report: Report = silent
) -> list[Episode]:
    """A scorer plays inside the simulation from the start."""
    if not isinstance(policy, Scorer):
        return play(policy, scenario, seeds, report)
    env, episodes = description_for(scenario, policy.env), list[Episode]()
    settings = policy.decisions, policy.candidates, policy.rules, available_cores()
    for some, show in in_batches(len(seeds), report):
        batch = env.make_batch(scenario, len(seeds[some]), *settings)
        finish(policy, batch, seeds[some], show)
        episodes += [episode_of(batch, slot, seed) for slot, seed in enumerate(seeds[some])]
    return episodes


def play_rules(
    rules: Sequence[Rules],
    scenario: Scenario,
    seeds: Sequence[int],
    report: Report = silent,
    env: Description | None = None,
    table: Array | None = None,
) -> list[Episode]:
    """An episode for each pair of a rule set and a seed. A table takes the rules' place."""
    env, episodes = description_for(scenario, env), list[Episode]()
    for some, show in in_batches(len(seeds), report):
        batch = env.make_batch(scenario, len(seeds[some]), decisions=(), rules=rules[some])
        if table is not None and isinstance(batch, FiniteBatch):
            batch.follow(table)
        finish(Policy(), batch, seeds[some], show)
        episodes += [episode_of(batch, slot, seed) for slot, seed in enumerate(seeds[some])]
    return episodes


def in_batches(episodes: int, report: Report) -> Iterator[tuple[slice, Report]]:
    """The episodes of each, and what takes its progress as a part of the whole."""

    def part(first: int, size: int) -> tuple[slice, Report]:
        return slice(first, first + size), lambda share: report((first + share * size) / episodes)

    for first in range(0, episodes, SIDE_BY_SIDE):
        yield part(first, min(SIDE_BY_SIDE, episodes - first))


def episode_of(batch: Batch, slot: int, seed: int, **more: float) -> Episode:
    return Episode(
        seed, batch.measures(slot) | more, batch.ledger(slot)["measured"], batch.timeline(slot)
    )
